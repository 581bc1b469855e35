"""Gathers what `ruler explain` says of a line: its links, and its place on the list to review."""

from __future__ import annotations

from ruler import pipeline
from ruler.cases import Case
from ruler.errors import RulerError
from ruler.explaining import standing
from ruler.explaining.explainer import explain_line, explain_target_line, statements_on
from ruler.reports.explanation import Explained
from ruler.settings import Settings


def answer(
    case: Case, settings: Settings, ours: int | None, theirs: int | None, run: bool, dump: str | None
) -> Explained:
    """Of a line of either side; of both, why they do not align. Only tests or `run` make the programs run."""
    alignment, table = pipeline.align_case(case, settings)
    for program, line in ((alignment.pair.source, ours), (alignment.pair.target, theirs)):
        if line:
            statements_on(program, line)  # A wrong line is refused before anything runs.
    located, advice = None, "ask with --run or --tests"
    if case.tests:
        pipeline.observe_tests(case, alignment, table, settings)
        try:
            located = pipeline.locate(case, settings)
        except RulerError as error:  # What the source has shown still explains the link.
            advice = f"but {error.cause}"
    elif run:
        located = pipeline.locate(case, settings)
        alignment, table = pipeline.align_case(case, settings, located.observed)
    if ours:
        statements = explain_line(alignment, table, settings, ours, theirs, dump)
    else:
        statements = explain_target_line(alignment, table, settings, theirs or 0, dump)
    lines = {theirs} if theirs else {line for each in statements if each.link for line in each.link.target}
    if located and located.review is not None:
        review = standing.as_located(located, lines, None if theirs else ours)
    else:
        review = standing.by_rules_alone(alignment, lines, advice)
    return Explained(case, ours, theirs, statements, review)
