"""The verdict on each part, from a survey."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from ruler.alignment.parts import name_of
from ruler.calling.surface import SOURCE, TARGET, Operation, Surface
from ruler.checking.coverage import is_traced
from ruler.checking.oracle import Check
from ruler.checking.trial import Trial
from ruler.locating.part_tests import PartTests
from ruler.locating.survey import Fault, Survey
from ruler.locating.wording import caveat_message
from ruler.results import Caveat, CaveatKind
from ruler.running.contract import Outcome
from ruler.syntax.program import Routine
from ruler.values.comparing import EXACT

NOT_REACHED = "no call reaches it"


@dataclass(eq=False)
class PartVerdict:
    """It agrees if it has neither a fault nor a cause."""

    faults: list[Fault] = field(default_factory=list)
    cause: str | None = None
    caveats: list[Caveat] = field(default_factory=list)


def part_verdicts(
    survey: Survey, surface: Surface, tests: PartTests, far: Sequence[Check]
) -> dict[Routine, PartVerdict]:
    """By the source's routine. `far` are the extreme inputs."""
    partners = survey.alignment.partners
    verdicts = {one: PartVerdict() for one in partners}
    source_of = {other: one for one, other in partners.items()}
    operation_of = {routine: each for each in surface.operations for routine in each.routines[SOURCE]}
    for fault in survey.faults:
        if holder := source_of.get(fault.routine) if fault.routine else _shown_in(fault, survey, verdicts):
            verdicts[holder].faults.append(fault)
    trial = survey.trial
    passing = [each for each in trial.passing if not each.expected.failure] if trial else []
    reached = {each.routine for check in passing for each in survey.reached.get(check, ())}
    called = {each.operation for check in passing for each in survey.locator.oracle.calls_of(check.test)}
    # That both refuse some calls says little of a function, unless that is all it does.
    ran = {each for check in (trial.passing if trial else ()) for each in survey.reached.get(check, ())}
    reached.update(
        routine
        for routine in {each.routine for each in ran}
        if all(each in ran for each in routine.statements if is_traced(each, routine))
    )
    for one, verdict in verdicts.items():
        operation = operation_of.get(one)
        is_alone = operation in called and operation and len(operation.routines[SOURCE]) == 1
        is_reached = (
            partners[one] in reached
            or bool(is_alone)
            or (operation in called and not partners[one].statements)
        )
        if not verdict.faults:
            verdict.cause = _cause(survey, surface, tests, one, operation, is_reached)
    for operation, caveat in _caveats(survey, tests, far, trial) if trial else ():
        for routine in [each for each in operation.routines[SOURCE] if each in verdicts][:1]:
            if all(each.kind != caveat.kind for each in verdicts[routine].caveats):
                verdicts[routine].caveats.append(caveat)
    return verdicts


def _shown_in(fault: Fault, survey: Survey, verdicts: dict[Routine, PartVerdict]) -> Routine | None:
    """For a fault in a constant, or in a function without a partner: the part whose call shows it."""
    through = (
        routine
        for operation, each in survey.through.items()
        if each is fault
        for routine in operation.routines[SOURCE]
    )
    target, line = (
        survey.alignment.pair.target,
        fault.diagnosis.suspects[0].line if fault.diagnosis.suspects else 0,
    )
    partners = survey.alignment.partners
    nearest = sorted(
        (each for each in verdicts if each.outer),
        key=lambda each: abs(target.line(partners[each].span.start) - line),
    )
    return next((each for each in (*through, *nearest) if each in verdicts), None)


def _cause(
    survey: Survey,
    surface: Surface,
    tests: PartTests,
    routine: Routine,
    operation: Operation | None,
    is_reached: bool,
) -> str | None:
    oracle, trial = survey.locator.oracle, survey.trial
    for side, each in enumerate((routine, survey.alignment.partners[routine])):
        program = (survey.alignment.pair.source, survey.alignment.pair.target)[side]
        if message := oracle.scripts[side].broken_files.get(path := program.file_at(each.span.start).path):
            return f"{path} does not compile: {message}"
    if not trial:
        return "the target does not compile"
    if operation and (fault := survey.through.get(operation)):
        behind = name_of(fault.routine) if fault.routine else "code outside the parts"
        return f"its results differ, but on calls that run the fault in {behind}"
    if operation and any(trial.culprit(each) is operation for each in trial.failing):
        return "its results differ; mend the faults that were found, and check again"
    if operation and oracle.uncompared.get(operation):
        return oracle.uncompared[operation]
    if is_reached:
        return None
    partner, is_public = survey.alignment.partners[routine], operation and surface.is_public(operation)
    if operation and is_public and (cause := trial.misfits.get(operation) or tests.causes.get(operation)):
        return cause
    if any(each.routine is partner for found in survey.reached.values() for each in found):
        return "only failing calls reach it"
    return "no test calls it" if is_public else NOT_REACHED


def _caveats(
    survey: Survey, tests: PartTests, far: Sequence[Check], trial: Trial
) -> list[tuple[Operation, Caveat]]:
    oracle, target = survey.locator.oracle, survey.alignment.pair.target
    found: defaultdict[CaveatKind, list[tuple[Check, Outcome, int]]] = defaultdict(list)
    accidents = [check for group in tests.accidents for check in group[:2]]
    for kind, checks in (("unchecked", accidents), ("range", far)):
        outcomes = (
            trial.build.run([0], [each.test for each in checks], oracle.seconds_for(checks), 2)[0]
            if checks
            else []
        )
        for check, got in zip(checks, outcomes, strict=True):
            if got.failure not in ("arguments", "skipped", "timeout", "memory") and not oracle.passes(
                check, got
            ):
                place = oracle.first_wrong(check, got)
                found[kind] += [(check, got, -1)] * (place is None or place == len(check.expected.calls) - 1)  # type: ignore[index]
    for check in sorted(trial.passing, key=lambda each: each.size):
        got = trial.outcomes[check]
        if not check.expected.failure and (place := oracle.first_wrong(check, got, EXACT)) is not None:
            found["precision"].append((check, got, place))
    caveats = []
    for kind, cases in found.items():
        for check, got, place in cases:
            operation, expected = oracle.calls_of(check.test)[place].operation, check.expected.calls[place]
            if operation not in survey.through:
                message = caveat_message(
                    kind, expected, got.calls[place] if got.calls else got, not operation.gives(SOURCE)
                )
                line = next((target.line(each.span.start) for each in operation.routines[TARGET]), None)
                caveats.append((operation, Caveat(kind, message, check.test.to_json(), line)))
    for operation in (each for each, cause in oracle.uncompared.items() if not cause):
        test = next(
            (
                check.test
                for check in trial.passing
                if any(each.operation is operation for each in oracle.calls_of(check.test))
            ),
            None,
        )
        line = next((target.line(each.span.start) for each in operation.routines[TARGET]), None)
        message = "the source returns a value, and the target is declared to return none"
        caveats += [(operation, Caveat("unchecked", message, test.to_json(), line))] if test else []
    return caveats
