"""The verdict on each part, from a survey."""

from __future__ import annotations

from dataclasses import dataclass, field

from ruler.alignment.parts import name_of
from ruler.calling.entries import Selection
from ruler.calling.surface import SOURCE, Operation
from ruler.locating.faults import Fault
from ruler.locating.survey import Survey
from ruler.syntax.program import Routine
from ruler.verdicts.extent import covered, too_little

NOT_REACHED = "no call reaches it"
DIFFERS = "its results differ"
THROUGH = f"{DIFFERS}, but on calls that run the fault in"
_BEHIND_UNCOMPARED = "only calls whose results cannot be compared reach it"


@dataclass(eq=False)
class Verdict:
    """What was found of one part. It agrees if it has neither a fault nor a cause."""

    faults: list[Fault] = field(default_factory=list)
    cause: str | None = None
    """Why it is unchecked."""


def verdicts_of(survey: Survey) -> dict[Routine, Verdict]:
    """By the source's routine."""
    oracle, partners = survey.locator.oracle, survey.alignment.partners
    verdicts = {one: Verdict(faults) for one, faults in faults_by_part(survey).items()}
    operation_of = {routine: each for each in oracle.surface.operations for routine in each.routines[SOURCE]}
    ran = covered(survey)
    accepted = [each for each in survey.passing if not each.expected.failure]
    reached = {each.routine for check in accepted for each in survey.reached.get(check, ())}
    called = {each.operation for check in accepted for each in oracle.calls_of(check.test)}
    seen, unseen = (
        {name for each in operations for name in oracle.surface.names_reached(each)}
        for operations in (called - oracle.uncompared.keys(), called & oracle.uncompared.keys())
    )
    for one, verdict in verdicts.items():
        operation, other = operation_of.get(one), partners[one]
        is_sure = operation and (len(operation.routines[SOURCE]) == 1 or not other.statements)
        if not verdict.faults:
            is_reached = other in reached or (operation in called and bool(is_sure))
            verdict.cause = (
                _of_files(survey, one)
                or _cause(survey, other, operation, is_reached)
                or (_BEHIND_UNCOMPARED if other.full_name in unseen - seen else None)
                or too_little(survey, [one], ran)
            )
    return verdicts


def unported(selection: Selection) -> list[str]:
    """The source's public functions that have no partner, where all of the source is to be checked."""
    surface = selection.surface
    paired = {*surface.alignment.partners, *(x for each in surface.operations for x in each.routines[SOURCE])}
    return [
        each.full_name
        for each in surface.programs[SOURCE].routines[1:]
        if each not in paired
        and not each.is_constructor
        and surface.offers(SOURCE, each)
        and selection.is_whole
    ]


def faults_by_part(survey: Survey) -> dict[Routine, list[Fault]]:
    partners = survey.alignment.partners
    found: dict[Routine, list[Fault]] = {one: [] for one in partners}
    source_of = {other: one for one, other in partners.items()}
    for fault in survey.faults:
        if holder := source_of.get(fault.routine) if fault.routine else _shown_in(fault, survey):
            found[holder].append(fault)
    return found


def cause_of_single(survey: Survey, operation: Operation) -> str | None:
    """Why the only operation is unchecked, if it is."""
    return _cause(survey, None, operation, any(not each.expected.failure for each in survey.passing))


def _shown_in(fault: Fault, survey: Survey) -> Routine | None:
    """For a fault in a constant or in an unpaired function: the innermost part whose call shows it."""
    partners, line = survey.alignment.partners, fault.diagnosis.suspects[0].line
    reached_by = survey.locator.oracle.surface.names_reached
    showing = [operation for operation, each in survey.through.items() if each is fault]
    through = (x for each in sorted(showing, key=lambda x: len(reached_by(x))) for x in each.routines[SOURCE])
    nearest = sorted(
        (each for each in partners if each.outer),
        key=lambda each: abs(survey.target.line(partners[each].span.start) - line),
    )
    return next((each for each in (*through, *nearest) if each in partners), None)


def _of_files(survey: Survey, routine: Routine) -> str | None:
    """The cause where either side's file does not compile."""
    pair = survey.alignment.pair
    sides = zip(
        survey.locator.oracle.callers,
        (pair.source, pair.target),
        (routine, survey.alignment.partners[routine]),
        strict=True,
    )
    for caller, program, each in sides:
        if message := caller.broken_files.get(path := program.file_at(each.span.start).path):
            return f"{path} does not compile: {message}"
    return None


def _cause(
    survey: Survey, partner: Routine | None, operation: Operation | None, is_reached: bool
) -> str | None:
    oracle = survey.locator.oracle
    if not survey.examination:
        return ": ".join(["the target does not compile", *[*oracle.target.broken_files.values()][:1]])
    trial = survey.examination.trial
    if operation and (fault := survey.through.get(operation)):
        behind = name_of(fault.routine) if fault.routine else "code outside the parts"
        return f"{THROUGH} {behind}"
    if operation and any(trial.culprit(each) is operation for each in trial.failing):
        return f"{DIFFERS}; mend the faults that were found, and check again"
    if operation and (lack := oracle.lacks.get(operation) or trial.lacks.get(operation)):
        return lack
    if operation and oracle.uncompared.get(operation):
        return oracle.uncompared[operation]
    if is_reached:
        return None
    is_public = operation and (operation in oracle.selection.wanted or oracle.surface.is_public(operation))
    if (
        operation
        and is_public
        and (cause := trial.misfits.get(operation) or survey.locator.suite.causes.get(operation))
    ):
        return cause
    if any(each.routine is partner for x in survey.passing for each in survey.reached.get(x, ())):
        return "the source refuses every call that reaches it"
    if any(each.routine is partner for found in survey.reached.values() for each in found):
        return "only failing calls reach it"
    return "no test calls it" if is_public else NOT_REACHED
