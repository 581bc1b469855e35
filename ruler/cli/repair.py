"""`ruler repair`."""

import sys
from pathlib import Path
from typing import Any

import click

from ruler import api
from ruler.cli import options, output
from ruler.cli.translator_options import chosen_translator, llm_options
from ruler.cli.usage import examples
from ruler.errors import InputError, Place
from ruler.inputs.decoding import read_bytes
from ruler.inputs.writing import check_writable, is_same_file
from ruler.messages import note
from ruler.reports import RENDERERS, text
from ruler.reports.diff import diff_folder
from ruler.reports.terminal import Screen


@click.command(
    "repair",
    epilog=examples(
        "ruler repair sum.py sum.cpp --tests tests.json",
        "ruler repair sum.py sum.cpp | git apply",
        "ruler repair Sum.java sum.cpp --effort 5000 -o mended.cpp",
        "ruler repair sum.py sum.cpp --llm",
    ),
)
@options.tests_option
@click.option("-o", "--output", "destination", type=options.ANY_PATH, help="Write the repaired target here.")
@click.option("--in-place", is_flag=True, help="Write the repaired target over TARGET.")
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
    Exit status 0 means repaired or already agreeing, and 1 that a difference remains.
    """
    if in_place and destination:
        raise click.UsageError("-o and --in-place cannot be used together")
    destination = target if in_place else destination
    with output.errors_as_results(format, target), chosen_translator(flags) as translator:
        if destination:
            _check_destination(destination, source, tests)
        result = api.repair(source, target, tests, translator=translator, **flags)
    try:
        if destination:
            _write(result, destination)
    finally:  # A failed write must not lose the repair, nor a closed pipe the write.
        _show(result, format, applied=bool(destination))
    output.finish(result)


def _check_destination(destination: str, source: str, tests: str | None) -> None:
    if destination == "-":
        raise InputError("standard output is for the diff", hint="name a file with -o")
    for role, path in (("source", source), ("tests", tests)):
        if path and is_same_file(destination, path):
            raise InputError(f"the repaired target would overwrite the {role}", Place(destination))
    check_writable(destination)


def _write(result: api.PairResult, destination: str) -> None:
    """A copy is made of a target that already agrees, so that a later step finds its file."""
    saved = result.pair.saved
    in_place = is_same_file(destination, saved.path)
    if result.status == "unrepaired" or (in_place and result.status == "agrees"):
        return
    if in_place and read_bytes(destination) != saved.data:
        raise InputError("it changed during the search, and is left as it is", Place(destination))
    result.save(destination)


def _show(result: api.PairResult, format: str, applied: bool) -> None:
    if format != "text":
        output.emit_result(result, format)
        return
    target = result.pair.case.target
    print(text.findings(result.pair.case, result, Screen.of(sys.stderr)), end="", file=sys.stderr)
    if result.repaired is None:
        return
    if sys.stdout.isatty():
        output.emit(
            text.painted_diff(result.pair.saved.text, result.repaired, target.path, Screen.of(sys.stdout))
        )
        return
    if not applied and (folder := diff_folder(target.path)) != Path.cwd():
        note(f"the diff applies in {folder}")
    output.emit(result.diff())
