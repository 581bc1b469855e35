"""The caveats of a survey: what is true of an operation, but may lie outside what it is for."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ruler.calling.surface import Operation
from ruler.checking.examination import Examination
from ruler.checking.oracle import Check
from ruler.generating.editing import up_to
from ruler.locating.survey import Survey
from ruler.locating.wording import caveat_message
from ruler.results import Caveat, CaveatKind
from ruler.running.contract import Outcome
from ruler.values.comparing import EXACT


def caveats_of(survey: Survey) -> dict[Operation, list[Caveat]]:
    """One for each kind, and each line that is to blame."""
    found: defaultdict[Operation, dict[object, Caveat]] = defaultdict(dict)
    if examination := survey.examination:
        for operation, caveat in (
            *_of_differences(survey, examination),
            *_of_uncompared(survey, examination),
        ):
            found[operation].setdefault((caveat.kind, caveat.target_line), caveat)
    return {operation: list(own.values()) for operation, own in found.items()}


def _of_differences(survey: Survey, examination: Examination) -> Iterator[tuple[Operation, Caveat]]:
    locator, oracle = survey.locator, survey.locator.oracle
    shown: tuple[tuple[CaveatKind, dict[Check, Outcome]], ...] = (
        ("unchecked", examination.survived),
        ("range", examination.out_of_range),
        ("precision", _rough(survey, examination)),
    )
    for kind, outcomes in shown:
        for check, got in outcomes.items():
            operation, ours, theirs = locator.wrong_call(check, got)
            line = locator.diagnose(survey.alignment, {check: got}).suspects[0].line
            message = caveat_message(kind, ours, theirs, oracle.is_procedure(operation, ours))
            yield operation, Caveat(kind, message, check.test.to_json(), line)


def _rough(survey: Survey, examination: Examination) -> dict[Check, Outcome]:
    """For each operation, the smallest test whose last call passes only by the tolerance."""
    oracle, outcomes = survey.locator.oracle, examination.trial.outcomes
    found: dict[Operation, dict[Check, Outcome]] = {}
    for check in sorted(survey.passing, key=lambda each: each.size):
        if not (check.expected.failure or oracle.passes(check, got := outcomes[check], EXACT)):
            place = oracle.first_wrong(check, got, EXACT)
            count = len(got.calls) if place is None else place + 1
            ours, theirs = (_after(each, count) for each in (check.expected, got))
            made = oracle.calls_of(check.test)[count - 1]
            if made.is_outermost:
                found.setdefault(made.operation, {Check(up_to(check.test, made.position), ours): theirs})
    return {check: got for each in found.values() for check, got in each.items()}


def _after(outcome: Outcome, count: int) -> Outcome:
    """How a run stood after so many calls."""
    return replace(outcome.calls[count - 1], stdout=outcome.stdout, calls=outcome.calls[:count])


def _of_uncompared(survey: Survey, examination: Examination) -> Iterator[tuple[Operation, Caveat]]:
    oracle = survey.locator.oracle
    shown = {
        operation: (check, f"the field {place.removeprefix('.')} of its result cannot be compared")
        for operation, (check, place) in examination.trial.unread.items()
    }
    for check in reversed(survey.passing):
        for made in oracle.calls_of(check.test):
            if oracle.uncompared.get(made.operation) == "":
                shown[made.operation] = (
                    check,
                    "the source returns a value, and the target is declared to return none",
                )
    for operation, (check, message) in shown.items():
        entry = survey.locator.entry_in(survey.target, operation)
        line = survey.target.line(entry.span.start) if entry else None
        yield operation, Caveat("unchecked", message, check.test.to_json(), line)
