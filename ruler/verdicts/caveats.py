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
from ruler.locating.wording import caveat_message, remark_message
from ruler.results import Caveat, CaveatKind
from ruler.running.contract import Outcome
from ruler.values.comparing import EXACT

_Found = Iterator[tuple[Operation, Caveat]]


def caveats_of(survey: Survey) -> dict[Operation, list[Caveat]]:
    """One for each kind, and each line that is to blame."""
    found: defaultdict[Operation, dict[object, Caveat]] = defaultdict(dict)
    if examination := survey.examination:
        for of in (_of_differences, _of_remarks, _of_untaken):
            for operation, caveat in of(survey, examination):
                found[operation].setdefault((caveat.kind, caveat.target_line), caveat)
    return {operation: list(own.values()) for operation, own in found.items()}


def _of_differences(survey: Survey, examination: Examination) -> _Found:
    shown: tuple[tuple[CaveatKind, dict[Check, Outcome]], ...] = (
        ("unchecked", examination.survived),
        ("range", examination.out_of_range),
        ("domain", examination.outside),
        ("precision", _rough(survey, examination)),
    )
    for kind, outcomes in shown:
        for check, got in outcomes.items():
            wrong = survey.locator.wrong_call(check, got, EXACT if kind == "precision" else None)
            message, line = caveat_message(kind, wrong), _blamed(survey, check, got)
            if kind != "range" or all(line != each.diagnosis.suspects[0].line for each in survey.faults):
                yield wrong.operation, Caveat(kind, message, check.test.to_json(), line)


def _blamed(survey: Survey, check: Check, got: Outcome) -> int:
    return survey.locator.diagnose(survey.alignment, {check: got}).suspects[0].line


def _rough(survey: Survey, examination: Examination) -> dict[Check, Outcome]:
    """For each operation, the smallest test whose last call passes only by the tolerance."""
    oracle, outcomes = survey.locator.oracle, examination.trial.outcomes
    found: dict[Operation, tuple[Check, Outcome]] = {}
    for check in sorted(survey.passing, key=lambda each: each.size):
        if not (check.expected.failure or oracle.passes(check, got := outcomes[check], EXACT)):
            place = oracle.first_wrong(check, got, EXACT)
            if (made := oracle.calls_of(check.test)[-1 if place is None else place]).is_outermost:
                found.setdefault(made.operation, _up_to_call(survey, check, got, place))
    return dict(found.values())


def _up_to_call(survey: Survey, check: Check, got: Outcome, place: int | None) -> tuple[Check, Outcome]:
    """The test up to the call that has this one, with how both runs stood then."""
    calls = survey.locator.oracle.calls_of(check.test)
    if place is None or calls[place].position == calls[-1].position:
        return check, got
    count = sum(each.position <= calls[place].position for each in calls)
    ours, theirs = (replace(x.calls[count - 1], calls=x.calls[:count]) for x in (check.expected, got))
    return Check(up_to(check.test, calls[place].position), ours), theirs


def _of_remarks(survey: Survey, examination: Examination) -> _Found:
    """A field that differs is told of once, at the earliest call."""
    oracle, told = survey.locator.oracle, set[object]()
    for (operation, *_), (whole, place, found) in sorted(
        examination.trial.remarks.items(), key=lambda x: x[1].size
    ):
        subject = (operation.owner, found.sign) if found.aspect == "state" else (operation, found.symptom)
        if subject in told or operation in oracle.unsteady or found.weight in ("wrong", "unseen"):
            continue
        told.add(subject)
        check, got = _up_to_call(survey, whole, examination.trial.outcomes[whole], place)
        line = _line_of(survey, operation)
        if found.weight == "unread":
            yield operation, Caveat("unchecked", oracle.uncompared[operation], check.test.to_json(), line)
        else:
            line = got.line or (_blamed(survey, check, got) if found.aspect != "stdout" else line)
            message = remark_message(found, check.expected, got)
            yield operation, Caveat(found.weight, message, check.test.to_json(), line)


def _of_untaken(survey: Survey, examination: Examination) -> _Found:
    """A generated input that the target cannot take is none, but the user vouches for a given one."""
    suite = survey.locator.suite
    for check, (operation, reason) in examination.trial.untaken.items():
        if suite.is_given or check in suite.given:
            message = f"the target cannot take a test: {reason}"
            yield operation, Caveat("unchecked", message, check.test.to_json(), _line_of(survey, operation))


def _line_of(survey: Survey, operation: Operation) -> int | None:
    entry = survey.locator.entry_in(survey.target, operation)
    return survey.target.line(entry.span.start) if entry else None
