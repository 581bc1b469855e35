"""`ruler repair`."""

import io
import sys
from contextlib import redirect_stderr
from pathlib import Path
from typing import Any

import click

from ruler import api, progress
from ruler.cli import options, output
from ruler.cli.translator_options import chosen_translator, llm_options
from ruler.cli.usage import examples
from ruler.errors import InputError, Place
from ruler.inputs.writing import check_writable, is_same_file
from ruler.messages import note
from ruler.reports import RENDERERS, text
from ruler.reports.diff import diff_folder
from ruler.reports.saving import check_destination
from ruler.reports.terminal import Screen


@click.command(
    "repair",
    epilog=examples(
        "ruler repair sum.py sum.cpp --tests tests.json",
        "ruler repair sum.py sum.cpp | git apply",
        "ruler repair Sum.java sum.cpp --effort 5000 -o mended.cpp",
        "ruler repair python/ java/src -o mended/",
        "ruler repair sum.py sum.cpp --llm",
    ),
)
@options.tests_option
@options.path_option(
    "-o",
    "--output",
    "destination",
    help="Write the repaired target to this file, or several files into this folder.",
)
@click.option("--in-place", is_flag=True, help="Write the changed files over those of TARGET.")
@options.search_options
@options.format_option(*RENDERERS)
@options.pair_options
@options.rule_options
@options.run_options
@llm_options
def command(
    source: str,
    target: str,
    tests: str | None,
    destination: str | None,
    in_place: bool,
    format: str,
    **flags: Any,
) -> None:
    """Patch TARGET until it agrees with SOURCE, and print the unified diff.

    The reasons go to standard error. Only a patch that passed every test is printed or written.
    Exit status 0 means repaired or already agreeing, and 1 that a difference remains, or that
    --strict is not met.
    """
    if in_place and destination:
        raise click.UsageError("-o and --in-place cannot be used together")
    destination = target if in_place else destination
    with output.errors_as_results(format, target), chosen_translator(flags) as translator, progress.shown():
        if destination:
            _check_destination(destination, source, target, tests, flags)
        result = api.repair(source, target, tests, translator=translator, **flags)
    try:
        # A target that already agrees is copied too, so that a later step finds it.
        if destination and result.status in ("repaired", "agrees"):
            result.save(destination)
    finally:  # A failed write must not lose the repair, nor a closed pipe the write.
        _show(result, format, applied=bool(destination))
    output.finish(result)


def _check_destination(destination: str, source: str, target: str, tests: str | None, flags: Any) -> None:
    if destination == "-":
        raise InputError("standard output is for the diff", hint="name a file with -o")
    for role, path in (("source", source), ("tests", tests)):
        if path and is_same_file(destination, path) and not Path(path).is_dir():
            raise InputError(f"the repaired target would overwrite the {role}", Place(destination))
    if not all(Path(each).is_file() or Path(each).is_dir() for each in (source, target)):
        check_writable(destination)  # A pipe can be read only once.
        return
    with redirect_stderr(io.StringIO()):  # The repair reads the pair again, and gives its notes then.
        pair = api.read_pair(source, target, **flags)
    check_destination(pair, destination, [tests] if tests else [])


def _show(result: api.PairResult, format: str, applied: bool) -> None:
    if format != "text":
        output.emit_result(result, format)
        return
    said = text.findings(result.pair.case, result.joined, Screen.of(sys.stderr), result.settings.strict)
    print(said, end="", file=sys.stderr)
    if not (changed := result.changed()):
        return
    if sys.stdout.isatty():
        output.emit(text.painted_diff(changed, Screen.of(sys.stdout)))
        return
    if not applied and (folder := diff_folder(changed)) != Path.cwd():
        note(f"the diff applies in {folder}")
    output.emit(result.diff())
