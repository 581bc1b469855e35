"""`ruler explain`."""

import sys
from typing import Unpack

import click

from ruler import api
from ruler.cli import options, output
from ruler.cli.usage import examples
from ruler.explaining.by_file import AskedLine, as_json, joined_line
from ruler.messages import note
from ruler.reports import json
from ruler.reports.terminal import Screen
from ruler.results import SCHEMA


def _asked_line(ctx: click.Context, param: click.Parameter, value: str | None) -> AskedLine | None:
    if value is None:
        return None
    file, _, number = value.rpartition(":")
    return AskedLine(file, options.POSITIVE(number, param, ctx))


@click.command(
    "explain",
    epilog=examples(
        "ruler explain sum.py sum.cpp --line 3",
        "ruler explain sum.py sum.cpp --line 3 --tests tests.json",
        "ruler explain sum.py sum.cpp --line 3 --why-not 5",
        "ruler explain python/ java/src --line cache.py:12 --why-not Cache.java:20",
        "ruler explain sum.py sum.cpp --line 3 --why-not 5 --format json",
        "ruler explain sum.py sum.cpp --line 3 --dump facts && cd facts && souffle program.dl",
    ),
)
@click.option(
    "--line", callback=_asked_line, required=True, metavar="[FILE:]N", help="The line of SOURCE to explain."
)
@click.option(
    "--why-not",
    callback=_asked_line,
    metavar="[FILE:]M",
    help="Ask why no rule aligns it with this line of TARGET.",
)
@options.path_option("--dump", metavar="DIR", help="Write the Datalog and its facts there.")
@options.format_option("text", "json")
@options.path_option("--tests", metavar="FILE", help="Run SOURCE on these, and use the kinds of value seen.")
@options.pair_options
@options.sandbox_option
@options.rule_options
def command(
    source: str,
    target: str,
    line: AskedLine,
    why_not: AskedLine | None,
    dump: str | None,
    tests: str | None,
    format: str,
    **chosen: Unpack[api.Options],
) -> None:
    """Show why a statement of SOURCE aligned as it did: the rules, their bindings, and the rivals that lost.

    With --why-not, show where the nearest rule fails, and a draft rule that would align the two.
    Without --tests, neither program is run.
    """
    from ruler.explaining.explainer import explain_line
    from ruler.pipeline import align_case, observe_tests
    from ruler.reports import explanation

    with output.errors_as_results(format, target):
        settings = api.settings_from(**chosen)
        case = api.read_pair(source, target, tests, **chosen).case
        ours = joined_line(case.source, line, "--line")
        theirs = joined_line(case.target, why_not, "--why-not") if why_not else None
        alignment, table = align_case(case, settings)
        if tests is not None:
            observe_tests(case, alignment, table, settings)
        explanations = explain_line(alignment, table, settings, ours, theirs, dump)
    if format == "json":
        file = {"file": case.source.own(ours)[0]} if case.source.files[1:] else {}
        found = {"line": line.number, **file, "statements": [as_json(case, each) for each in explanations]}
        output.emit(json.to_line({"schema": SCHEMA, "id": case.id, **found}))
    else:
        output.emit(explanation.render(case, explanations, Screen.of(sys.stdout)))
    if dump is not None:
        note(f"`souffle --no-preprocessor program.dl` in {dump} writes the relations")
