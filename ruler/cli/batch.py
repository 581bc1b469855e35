"""`ruler batch`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias, Unpack, get_args

import click

from ruler import api
from ruler.batch.results_file import STDOUT, Mode
from ruler.batch.run import default_schedule, run_batch
from ruler.batch.work import Work
from ruler.cli import options
from ruler.cli.translator_options import chosen_translator, llm_options
from ruler.cli.usage import examples
from ruler.errors import InputError, Place
from ruler.inputs.cases_file import STDIN, count_records, read_records
from ruler.inputs.folder_pairs import FolderPairs
from ruler.inputs.records import CaseRecord
from ruler.inputs.writing import is_same_file
from ruler.languages import language_named
from ruler.messages import counted, note

_Input: TypeAlias = tuple[Iterator[CaseRecord], Callable[[], int | None]]
"""The records, and a way to count them."""


@click.command(
    "batch",
    epilog=examples(
        "ruler batch align cases.jsonl.gz -o results.jsonl",
        "ruler batch repair cases.jsonl -o results.jsonl -j 8 --resume",
        "ruler batch locate python/ cpp/ --tests tests/ -o results.jsonl",
        "ruler batch align cases.jsonl -o results.jsonl --scheduler tcp://127.0.0.1:8786",
    ),
)
@click.argument("task", type=click.Choice(get_args(api.Command)))
@click.argument("given", metavar="INPUT", type=options.ANY_PATH)
@click.argument("targets", required=False, type=options.ANY_PATH)
@options.path_option("-o", "--output", default=STDOUT, help="The results.  [default: standard output]")
@click.option("--resume", is_flag=True, help="Keep the records in the results file, and add the rest.")
@click.option("--overwrite", is_flag=True, help="Replace the results file.")
@options.worker_options
@options.typed_option("--chunk-size", options.POSITIVE, "Cases that a worker takes at once.", "N")
@options.typed_option(
    "--timeout", click.FloatRange(0.01, 100_000), "A worker's CPU time for one case.", "SECONDS"
)
@options.path_option("--tests", metavar="FOLDER", help="For two folders: STEM.json or STEM.jsonl files.")
@options.language_options
@options.encoding_option
@options.rule_options
@options.run_options
@options.search_options
@llm_options
def command(
    task: api.Command,
    given: str,
    targets: str | None,
    output: str,
    resume: bool,
    overwrite: bool,
    **flags: Any,
) -> None:
    """Align, locate or repair many pairs, and write one JSON record for each, in order.

    INPUT is JSON Lines, plain or gzipped, or - for standard input. Or it is a folder of sources,
    paired by name with the folder TARGETS. A bad case gives an error record, and the batch goes on.
    """
    if resume and overwrite:
        raise click.UsageError("--resume and --overwrite cannot be used together")
    if flags["llm"] and task != "repair":
        raise click.UsageError("--llm is only for repair")
    if is_same_file("/dev/stdin" if given == STDIN else given, output) and Path(output).is_file():
        raise InputError("the results would overwrite the cases", Place(output))
    mode: Mode = "resume" if resume else "overwrite" if overwrite else "new"
    planned = {name: flags.pop(name) for name in ("jobs", "scheduler", "chunk_size")}
    planned["cpu_seconds"], tests = flags.pop("timeout"), flags.pop("tests")
    translator = click.get_current_context().with_resource(chosen_translator(flags))
    settings = api.settings_from(translator=translator, **flags)
    schedule = replace(
        default_schedule(task, settings), **{name: value for name, value in planned.items() if value}
    )
    records, count = _folders(given, targets, tests, **flags) if targets else _cases(given, tests, **flags)
    try:
        summary = run_batch(Work(task, settings), records, output, schedule, mode, count)
    except KeyboardInterrupt:
        if output != STDOUT:
            note(f"the records so far are in {output}; --resume adds the rest")
        raise
    note(str(summary))
    if settings.strict and task != "align" and (failing := summary.tally.failing_strict):
        note(f"{counted(failing, 'case')} did not pass --strict")


def _cases(path: str, tests: str | None, **chosen: Unpack[api.Options]) -> _Input:
    if Path(path).is_dir():
        raise InputError("this is a folder", Place(path), "give the folder of its translations after it")
    if tests or chosen.get("source_language") or chosen.get("target_language"):
        raise click.UsageError("--tests and the language flags are for two folders; a case names its own")
    return read_records(path, chosen.get("encoding")), lambda: count_records(path)


def _folders(sources: str, targets: str, tests: str | None, **chosen: Unpack[api.Options]) -> _Input:
    names = (chosen.get("source_language"), chosen.get("target_language"))
    languages = [language_named(name) if name else None for name in names]
    pairs = FolderPairs.find(Path(sources), Path(targets), Path(tests) if tests else None, *languages)
    for path in pairs.unpaired():
        note(f"{path}: it has no partner, and is skipped")
    return pairs.records(chosen.get("encoding")), lambda: len(pairs.stems())
