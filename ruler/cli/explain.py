"""`ruler explain`."""

import sys
from typing import Unpack

import click

from ruler import api, progress
from ruler.cli import options, output
from ruler.cli.usage import examples
from ruler.messages import note
from ruler.reports import json
from ruler.reports.terminal import Screen


def _asked_line(ctx: click.Context, param: click.Parameter, value: str | None) -> str | None:
    if value is None:
        return None
    file, _, number = value.rpartition(":")
    return f"{file}:{options.POSITIVE(number, param, ctx)}"


@click.command(
    "explain",
    epilog=examples(
        "ruler explain sum.py sum.cpp --line 3",
        "ruler explain sum.py sum.cpp --line 3 --tests tests.json",
        "ruler explain sum.py sum.cpp --target-line 5 --run",
        "ruler explain sum.py sum.cpp --line 3 --why-not 5",
        "ruler explain python/ java/src --line cache.py:12 --why-not Cache.java:20",
        "ruler explain sum.py sum.cpp --line 3 --why-not 5 --format json",
        "ruler explain sum.py sum.cpp --line 3 --dump facts && cd facts && souffle program.dl",
    ),
)
@click.option("--line", callback=_asked_line, metavar="[FILE:]N", help="The line of SOURCE to explain.")
@click.option("--target-line", callback=_asked_line, metavar="[FILE:]M", help="Or the line of TARGET.")
@click.option(
    "--why-not",
    callback=_asked_line,
    metavar="[FILE:]M",
    help="Ask why no rule aligns it with this line of TARGET.",
)
@options.path_option("--dump", metavar="DIR", help="Write the Datalog and its facts there.")
@options.format_option("text", "json")
@options.path_option("--tests", metavar="FILE", help="Run both programs on these, as locate does.")
@click.option("--run", is_flag=True, help="Run both on generated inputs.")
@options.pair_options
@options.rule_options
@options.run_options
@options.search_options
def command(
    source: str,
    target: str,
    line: str | None,
    target_line: str | None,
    why_not: str | None,
    dump: str | None,
    tests: str | None,
    run: bool,
    format: str,
    **chosen: Unpack[api.Options],
) -> None:
    """Show why a statement aligned as it did, and why it is on the list to review or off it.

    With --why-not, show where the nearest rule fails, and a draft rule that would align the two.
    Without --tests or --run, neither program is run.
    """
    if bool(line) == bool(target_line):
        raise click.UsageError("give one of --line and --target-line")
    if why_not and not line:
        raise click.UsageError("--why-not needs --line")
    with output.errors_as_results(format, target), progress.shown():
        found = api.explain(
            source, target, tests, line=line, target_line=target_line or why_not, run=run, dump=dump, **chosen
        )
    output.emit(json.to_line(found.to_json()) if format == "json" else found.render(Screen.of(sys.stdout)))
    if dump is not None:
        note(f"`souffle --no-preprocessor program.dl` in {dump} writes the relations")
