"""`ruler locate`."""

from typing import Unpack

import click

from ruler import api, progress
from ruler.cli import options, output
from ruler.cli.usage import examples
from ruler.reports import RENDERERS


@click.command(
    "locate",
    epilog=examples(
        "ruler locate sum.py sum.cpp --tests tests.json",
        "ruler locate Sum.java sum.cpp --source-entry digitSum --target-entry digit_sum",
        "ruler locate sum.py sum.js --format sarif > findings.sarif",
    ),
)
@options.tests_option
@options.format_option(*RENDERERS)
@options.pair_options
@options.rule_options
@options.run_options
@options.search_options
def command(source: str, target: str, tests: str | None, format: str, **chosen: Unpack[api.Options]) -> None:
    """Run SOURCE and its translation TARGET, and show how they differ and what is left to review.

    Exit status 0 means that they agree on all the inputs tried, and 1 that they differ, or that
    --strict is not met.
    """
    with output.errors_as_results(format, target), progress.shown():
        result = api.locate(source, target, tests, **chosen)
    output.emit_result(result, format)
    output.finish(result)
