"""The verdict on each part, from a survey."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cache

from ruler.alignment.parts import name_of
from ruler.calling.surface import SOURCE, Operation
from ruler.checking.coverage import is_traced
from ruler.locating.survey import Fault, Survey
from ruler.syntax.program import Routine, Statement

NOT_REACHED = "no call reaches it"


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
    # That both refuse some calls says little of a function, unless that is all it does.
    reached.update(
        x for x in {each.routine for each in ran} if all(y in ran for y in x.statements if is_traced(y))
    )
    for one, verdict in verdicts.items():
        operation = operation_of.get(one)
        is_sure = operation and (len(operation.routines[SOURCE]) == 1 or not partners[one].statements)
        if not verdict.faults:
            is_reached = partners[one] in reached or (operation in called and bool(is_sure))
            verdict.cause = _of_files(survey, one) or _cause(survey, partners[one], operation, is_reached)
    return verdicts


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


def covered(survey: Survey) -> set[Statement]:
    """The target's statements that passing tests run, as far as a result needs to know them.

    Where there is a fault, it lists no lines, and only needs to know which functions are reached.
    """
    if examination := survey.examination:
        examination.cover(survey.passing)
        ran, oracle = _ran(survey), survey.locator.oracle
        left = traced_statements(survey) - ran
        left -= {each for routine in {x.routine for x in ran if survey.faults} for each in routine.statements}
        names, reached_by = {each.routine.full_name for each in left}, cache(oracle.surface.names_reached)
        hopeful = (
            check
            for check in survey.passing
            if any(names & reached_by(each.operation) for each in oracle.calls_of(check.test))
        )
        examination.coverage.cover(hopeful, until=None if survey.faults else left)
    return _ran(survey)


def _ran(survey: Survey) -> set[Statement]:
    return set[Statement]().union(*(survey.reached.get(each, ()) for each in survey.passing))


def traced_statements(survey: Survey) -> set[Statement]:
    return {x for x in survey.target.statements if is_traced(x, survey.locator.oracle.selection.is_program)}


def _shown_in(fault: Fault, survey: Survey) -> Routine | None:
    """For a fault in a constant, or in a function without a partner: the part whose call shows it."""
    partners, line = survey.alignment.partners, fault.diagnosis.suspects[0].line
    through = (
        x for operation, each in survey.through.items() if each is fault for x in operation.routines[SOURCE]
    )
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
        return f"its results differ, but on calls that run the fault in {behind}"
    if operation and any(trial.culprit(each) is operation for each in trial.failing):
        return "its results differ; mend the faults that were found, and check again"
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
    if any(each.routine is partner for found in survey.reached.values() for each in found):
        return "only failing calls reach it"
    return "no test calls it" if is_public else NOT_REACHED
