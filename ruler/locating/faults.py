"""Groups a target's failing tests by cause, and finds the fault behind each."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ruler import progress
from ruler.alignment.model import Alignment
from ruler.calling.surface import Operation
from ruler.checking.examination import Examination
from ruler.checking.oracle import Check
from ruler.grouping import grouped
from ruler.locating.findings import TraceComparison
from ruler.locating.locator import Diagnosis, Locator
from ruler.locating.ranking import Runs
from ruler.running.contract import SLOW_FAILURES, Diagnostic, Outcome
from ruler.syntax.flow import principal_writes
from ruler.syntax.program import Routine, Statement

_DIAGNOSES = 48
"""In one survey."""
_CAUSES = 4
"""Diagnoses for one operation."""
_LEADING = 2
_LARGEST_OUTCOME = 20_000
"""In characters. A trace would show what grows into a larger one at every step."""
_SAMPLES = 4
"""Failing tests, each with a way of its own, that are traced to see whether a fault explains them."""
_CALIBRATING = 3
"""Passing tests that are traced to learn which differences are harmless."""


@dataclass(eq=False)
class Fault:
    routine: Routine | None
    """The target's part that holds it."""
    diagnosis: Diagnosis
    failures: dict[Check, Outcome] = field(default_factory=dict)
    """Those that it may explain, the simplest first."""
    errors: Sequence[Diagnostic] = ()
    aspect: str = ""
    """Of the outcome, in which it shows."""


class Grouping:
    """Adds to the `faults` of one version of the target."""

    def __init__(
        self, locator: Locator, alignment: Alignment, examination: Examination, faults: list[Fault]
    ) -> None:
        self._locator, self._oracle, self._alignment = locator, locator.oracle, alignment
        self._examination, self._reached = examination, examination.coverage.reached
        self._compared: dict[Check, TraceComparison] = {}
        self.faults = faults
        self.through: dict[Operation, Fault] = {}
        """The operations that go wrong, each with the first fault that explains it."""

    def explain(self) -> None:
        """Takes the simplest failure that no fault explains yet, until none is left.

        Each operation has its first turn before any has a second.
        """
        trial, suite = self._examination.trial, self._locator.suite
        ordered = sorted(
            trial.failing,
            key=lambda x: (
                trial.failing[x].failure == "skipped",
                x not in suite.kept,
                bool(x.expected.failure),
                x.size,
            ),
        )
        failures = grouped((trial.culprit(each), each) for each in ordered)
        if failures:
            self._examination.cover(trial.passing)
        for culprit, own in [*failures.items()][:_DIAGNOSES]:
            self._examination.cover(own)
            self._locator.observer.watch(
                [x for x in suite.checks if self._oracle.operation_of(x) is culprit] or own
            )
        turns = deque((culprit, own, 1) for culprit, own in failures.items())
        for nth in range(_DIAGNOSES):
            if not turns:
                break
            culprit, waiting, turn = turns.popleft()
            progress.report(nth, nth + 1 + len(turns), culprit.name)
            waiting = [each for each in waiting if each in trial.failing]
            if not (waiting and self._examination.is_steady(waiting[0])):
                continue
            if not (fault := self._take_up(waiting)):
                turns.append((culprit, waiting, turn))
                continue
            self.through.setdefault(culprit, fault)
            rest = [each for each in waiting if each not in fault.failures]
            turns += [(culprit, rest, turn + 1)] * bool(rest and turn < _CAUSES)
        trial.failing = {x: got for x, got in trial.failing.items() if not self._oracle.passes(x, got)}

    def _take_up(self, waiting: Sequence[Check]) -> Fault | None:
        """The fault behind the first of one operation's failures, with those of them that it explains.

        None if that shrinks to an input on which the source works by accident.
        """
        trial, first, is_given = self._examination.trial, waiting[0], self._locator.suite.is_given
        self._examination.cover([first])
        blamed = {each.diagnosis.suspects[0].statement for each in self.faults}
        avoided = blamed - self._reached[first] if first in self._reached else set()

        def keeps_cause(check: Check) -> bool:
            """It does not run into a known fault that the first passes by."""
            self._examination.cover([check] if avoided else [])
            return avoided.isdisjoint(self._reached.get(check, ()))

        smallest = first if first in self._examination.lucky else trial.shrunk(first, is_given, keeps_cause)
        self._examination.sift()
        if smallest not in trial.failing:
            trial.failing.pop(first, None)
            return None
        waiting = [each for each in waiting if each in trial.failing]
        needed = {each.operation for each in trial.made(smallest) if each.operation.role != "constant"}
        lumps, cause = not self._locator.tells_causes_apart, trial.cause(first)
        alike = {
            each: trial.failing[each]
            for each in (smallest, *waiting)
            if each is first
            or trial.failing[each].failure == "skipped"
            or (
                (
                    bool(each.expected.failure) == bool(first.expected.failure)
                    if lumps
                    else trial.cause(each) == cause
                )
                and needed <= {made.operation for made in trial.made(each)}
            )
        }
        self._examination.cover([smallest])
        self._examination.cover(alike)
        fault = self._fault_behind(alike, waiting if lumps else [*alike])
        strays = () if lumps else self._strays(fault, smallest, [*alike])
        fault.failures |= {each: got for each, got in alike.items() if each not in strays}
        return fault

    def _strays(self, fault: Fault, smallest: Check, alike: Sequence[Check]) -> list[Check]:
        """Those that pass the blamed statement by, or run a further one that only failing tests run.

        Where the traces part at that statement, also some whose traces do not.
        """
        blamed, own = fault.diagnosis.suspects[0].statement, self._reached.get(smallest, set())
        cleared = own.union(
            *(self._reached.get(each, ()) for each in (*self._examination.trial.passing, *fault.failures))
        )
        strays = [
            each
            for each in alike
            if (ran := self._reached.get(each))
            and ((blamed in own and blamed not in ran) or not ran <= cleared)
        ]
        if blamed in fault.diagnosis.parted_at:
            others = (x for x in alike if x not in strays and x is not smallest and x in self._reached)
            ways = grouped((frozenset(self._reached[each]), each) for each in others)
            samples = [checks[-1] for checks in ways.values()]
            step = max(1, len(samples) // _SAMPLES)
            strays += (x for x in samples[::-step][:_SAMPLES] if not self._parts_at(x, blamed))
        return strays

    def _parts_at(self, check: Check, statement: Statement | None) -> bool:
        """True also of a run that is too long to tell."""
        judgement, got = self._locator.judgement(self._alignment), self._examination.trial.failing[check]
        if got.failure in (*SLOW_FAILURES, "skipped") or len(str(check.expected.calls)) > _LARGEST_OUTCOME:
            return True
        found = self._locator.tracing.of_passing(judgement, check, got)
        return not found.ending or any(each.target is statement for each in found.findings)

    def _fault_behind(self, failures: dict[Check, Outcome], others: Sequence[Check]) -> Fault:
        """A known one, if the simplest test runs its statement and does not speak clearly for another."""
        smallest = next(iter(failures))

        def runs_beside(check: Check, executed: set[Statement]) -> Runs:
            ran = self._reached[check] = self._reached.get(check) or executed
            failing, passing = (
                [self._reached[each] for each in checks if each in self._reached]
                for checks in (dict.fromkeys([check, *others]), self._examination.trial.passing)
            )
            return Runs(ran, failing, passing, self._harmless(ran))

        traced = {smallest: failures[smallest]} if smallest.test.calls else failures
        diagnosis = self._locator.diagnose(self._alignment, traced, runs_beside)
        aspect, _ = self._oracle.symptom(smallest, failures[smallest]) or ("", "")
        if aspect != "state":  # A field that no call reads explains nothing else.
            idle = {each.diagnosis.suspects[0] for each in self.faults if each.aspect == "state"}
            diagnosis = replace(diagnosis, suspects=sorted(diagnosis.suspects, key=idle.__contains__))
        leading = [each.statement for each in diagnosis.suspects[:_LEADING]]
        routine, ran = part_of(diagnosis), self._reached.get(smallest, set())
        names = {name for each in ran for name in each.node.names()}
        for known in (each for each in self.faults if not each.errors):
            blamed = known.diagnosis.suspects[0].statement
            is_constant = (
                blamed and not blamed.routine.outer and names.intersection(principal_writes(blamed.node))
            )
            is_same = known.diagnosis.suspects[0] == diagnosis.suspects[0]
            can_spread = aspect == known.aspect or known.aspect not in ("state", "failure")
            is_rival = diagnosis.is_clear and (
                leading[0] in diagnosis.parted_at or not diagnosis.is_witnessed
            )
            is_likely = can_spread and (
                blamed in leading or not (is_rival or _was_harmless(known, diagnosis))
            )
            if is_same or ((blamed in ran or is_constant) and is_likely):
                if diagnosis.is_clear and not known.diagnosis.is_clear:
                    known.routine, known.diagnosis = routine, diagnosis
                return known
        self.faults.append(Fault(routine, diagnosis, aspect=aspect))
        return self.faults[-1]

    def _harmless(self, statements: set[Statement]) -> TraceComparison:
        """What a few small passing tests show, which between them run the statements."""
        passing = sorted(
            (x for x in self._examination.trial.passing if x in self._reached and not x.expected.failure),
            key=lambda x: x.size,
        )
        found, left, judgement = TraceComparison(), set(statements), self._locator.judgement(self._alignment)
        for _ in range(_CALIBRATING):
            best = max(passing, key=lambda each: len(self._reached[each] & left), default=None)
            if not best or left.isdisjoint(self._reached[best]):
                break
            left -= self._reached[best]
            if best not in self._compared:
                self._compared[best] = self._locator.tracing.of_passing(
                    judgement, best, self._examination.trial.outcomes[best]
                )
            found.extend(self._compared[best])
        return found


def _was_harmless(known: Fault, diagnosis: Diagnosis) -> bool:
    """A fault that shows in the call that runs it explains nothing if only calls that agreed ran it."""
    blamed = known.diagnosis.suspects[0].statement
    if blamed in known.diagnosis.parted_at and blamed in diagnosis.cleared:
        return True
    is_direct = blamed in known.diagnosis.in_wrong_call and known.aspect != "state"
    return is_direct and bool(diagnosis.in_wrong_call) and blamed not in diagnosis.in_wrong_call


def part_of(diagnosis: Diagnosis) -> Routine | None:
    """The innermost paired routine around the first suspect."""
    alignment = diagnosis.judgement.alignment
    paired, target = set(alignment.partners.values()), alignment.pair.target
    for line, statement in diagnosis.suspects[:1]:
        scopes = (statement.routine if statement else target.routine_at(line)).scopes()
        return next((each for each in scopes if each in paired and each.outer), None)
    return None
