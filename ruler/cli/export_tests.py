"""`ruler export-tests`."""

from __future__ import annotations

from typing import Unpack

import click

from ruler import api, progress
from ruler.cli import options, output
from ruler.cli.usage import examples
from ruler.messages import counted, note, printable


@click.command(
    "export-tests",
    epilog=examples(
        "ruler export-tests python/shop java/src/main/java",
        "ruler export-tests Cart.java cart.py --tests tests.json -o tests/",
    ),
)
@options.path_option(
    "-o", "--output", "folder", metavar="FOLDER", help="[default: beside the target's files]"
)
@click.option("--overwrite", is_flag=True, help="Replace an earlier file of tests, and add no numbered one.")
@options.tests_option
@options.pair_options
@options.rule_options
@options.run_options
@options.search_options
def command(
    source: str,
    target: str,
    folder: str | None,
    overwrite: bool,
    tests: str | None,
    **chosen: Unpack[api.Options],
) -> None:
    """Write each input on which TARGET differs from SOURCE as a test in the target's own framework.

    The tests need nothing of RulER. Exit status 0 means that every difference has a test, and 1 that
    some could not be written.
    """
    with progress.shown():
        result = api.locate(source, target, tests, **chosen)
    click.get_current_context().exit(0 if _export(result, folder, overwrite) else 1)


def _export(result: api.PairResult, folder: str | None, overwrite: bool) -> bool:
    """Whether every difference has a test."""
    exported = api.export_tests(result, folder, overwrite=overwrite)
    for each in exported.files:
        output.emit(printable(f"{each.path}: {counted(len(each.ids), 'test')}; run with {each.command}\n"))
    for name, path in exported.earlier.items():
        note(f"difference {name} already has a test in {path}")
    for name, caution in exported.cautions.items():
        note(f"the test of difference {name} may need an edit: {caution}")
    for name, cause in exported.unwritten.items():
        note(f"difference {name} has no test: {cause}")
    if not result.differences:
        note(f"{result.pair.case.target.path}: there is no difference to export")
    return not exported.unwritten
