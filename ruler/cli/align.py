"""`ruler align`."""

from typing import Unpack

import click

from ruler import api, progress
from ruler.cli import options, output
from ruler.cli.usage import examples


@click.command(
    "align",
    epilog=examples(
        "ruler align sum.py sum.cpp",
        "ruler align Sum.java reply.md --target-language c++ --rules mine.rrl",
        "ruler align sum.py sum.cpp --format html > alignment.html",
    ),
)
@options.format_option("text", "json", "html")
@options.pair_options
@options.rule_options
def command(source: str, target: str, format: str, **chosen: Unpack[api.Options]) -> None:
    """Show which statements of TARGET stand for each statement of SOURCE, and by what rules.

    Neither program is run.
    """
    with output.errors_as_results(format, target), progress.shown():
        result = api.align(source, target, **chosen)
    output.emit_result(result, format)
