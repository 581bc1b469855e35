"""Finds the faults behind the tests that a target fails, and the innermost part that holds each."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ruler import progress
from ruler.alignment.model import Alignment
from ruler.calling.surface import TARGET, Operation
from ruler.checking.examination import Examination
from ruler.checking.oracle import Check
from ruler.grouping import grouped
from ruler.locating.causes import Suspect
from ruler.locating.divergence import TraceComparison
from ruler.locating.locator import Diagnosis, Locator
from ruler.locating.ranking import Runs
from ruler.results import Divergence
from ruler.running.contract import Build, Diagnostic, Outcome
from ruler.syntax.files import files_of, own_line
from ruler.syntax.flow import principal_writes
from ruler.syntax.program import Routine, Statement

_DIAGNOSES = 48
"""In one survey."""
_CAUSES = 4
"""Diagnoses for one operation."""
_LEADING = 2
_BROKEN_ROUNDS = 6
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


class Survey:
    """The faults of one version of the target, which is run on the suite and on `more`."""

    def __init__(self, locator: Locator, alignment: Alignment, more: Sequence[Check] = ()) -> None:
        self.locator, self.alignment, self._oracle = locator, alignment, locator.oracle
        self.target = alignment.pair.target
        self.faults: list[Fault] = []
        self.examination: Examination | None = None
        """None if nothing of the target compiles."""
        self.through: dict[Operation, Fault] = {}
        """The operations that go wrong, each with the fault that explains it."""
        self._compared: dict[Check, TraceComparison] = {}
        progress.report(0, len(self._oracle.selection.wanted), "building the target")
        if build := self._build():
            with build:
                self.examination = Examination(locator.suite, self.target, build)
                self.examination.run(more)
                self._explain(self.examination)
        if self.target.prose:
            self._blame_prose()

    @property
    def passing(self) -> list[Check]:
        return self.examination.trial.passing if self.examination else []

    @property
    def reached(self) -> dict[Check, set[Statement]]:
        return self.examination.coverage.reached if self.examination else {}

    def compared(self, checks: Sequence[Check]) -> list[Check]:
        """Those that count as tried. A target that does not build fails them all."""
        return [each for each in checks if not self.examination or self.examination.is_compared(each)]

    def blame(self, fault: Fault, suspects: list[Suspect]) -> None:
        fault.diagnosis = replace(fault.diagnosis, suspects=suspects)
        fault.routine = self._part_of(fault.diagnosis)

    def merge(self, symptom: Fault, into: Fault) -> None:
        self.faults.remove(symptom)
        into.failures |= symptom.failures
        self.through = {each: into if fault is symptom else fault for each, fault in self.through.items()}

    # A target that does not build

    def _build(self) -> Build | None:
        """Without the files that do not compile. The first errors are faults, and the later ones follow."""
        caller, target = self._oracle.target, self.target
        caller.broken_files.clear()
        if self._is_misnamed():
            return None
        for nth in range(_BROKEN_ROUNDS):
            build = caller.build([target.bare])
            if not (errors := build.diagnostics[0]):
                return build
            build.close()
            by_file = defaultdict(list)
            for each in errors:
                by_file[own_line(target.code, each.line, target.path)[0]].append(each)
            for path, own in by_file.items():
                lacks = [each for each in own if each.is_lack]
                caller.broken_files[path] = (lacks or own)[0].message
                if not nth and not lacks:
                    diagnosis = self.locator.diagnose_unbuilt(self.alignment, own)
                    self.faults.append(Fault(self._part_of(diagnosis), diagnosis, errors=errors))
            is_spent = len(caller.broken_files) == len(files_of(target.code))
            if not errors[0].line or is_spent or self._oracle.selection.is_single:
                break
        return None

    def _is_misnamed(self) -> bool:
        """Notes the fault if the target's entry is not called what the case says."""
        for operation in self._oracle.selection.wanted[: self._oracle.selection.is_single]:
            entry, wanted = self.locator.entry_in(self.target, operation), operation.overloads[TARGET][0].name
            if entry and entry.name != wanted:
                line = self.target.line(entry.span.start)
                self._cannot_run([line], f"the target has no function {wanted}; it is called {entry.name}")
        return bool(self.faults)

    def _blame_prose(self) -> None:
        """The target as given does not compile. What is wrong with its code comes after that."""
        deeper = self.faults[:1]
        fault = self._cannot_run(
            [self.target.line(each.start) for each in self.target.prose], self.target.prose_in_words()
        )
        for each in deeper:
            message = f"{fault.errors[0].message}; in the code, {each.diagnosis.divergence.message}"
            suspects, divergence = (
                fault.diagnosis.suspects + each.diagnosis.suspects,
                each.diagnosis.divergence,
            )
            fault.diagnosis = replace(
                fault.diagnosis, suspects=suspects, divergence=replace(divergence, message=message)
            )
            fault.errors, fault.routine = [*fault.errors, *each.errors], each.routine
            self.merge(each, into=fault)

    def _cannot_run(self, lines: Sequence[int], cause: str) -> Fault:
        suspects, divergence = (
            [Suspect(each, None) for each in lines],
            Divergence("compile", cause, target_line=lines[0]),
        )
        diagnosis = Diagnosis(self.locator.judgement(self.alignment), suspects, divergence)
        self.faults.insert(
            0, Fault(self._part_of(diagnosis), diagnosis, errors=[Diagnostic(lines[0], 0, cause)])
        )
        return self.faults[0]

    # Failing tests

    def _explain(self, examination: Examination) -> None:
        """Takes the simplest failure that no fault explains yet, until none is left.

        Each operation has its first turn before any has a second.
        """
        trial, suite = examination.trial, self.locator.suite
        ordered = sorted(
            trial.failing,
            key=lambda x: (trial.failing[x].failure == "skipped", bool(x.expected.failure), x.size),
        )
        failures = grouped((trial.culprit(each), each) for each in ordered)
        if failures:
            examination.cover(trial.passing)
        for culprit, own in [*failures.items()][:_DIAGNOSES]:
            examination.cover(own)
            self.locator.observer.watch(
                [x for x in suite.checks if self._oracle.operation_of(x) is culprit] or own
            )
        turns = deque((culprit, own, 1) for culprit, own in failures.items())
        for nth in range(_DIAGNOSES):
            if not turns:
                break
            culprit, waiting, turn = turns.popleft()
            progress.report(nth, nth + 1 + len(turns), culprit.name)
            if examination.is_steady(waiting[0]):
                fault = self._take_up(examination, waiting)
                self.through.setdefault(culprit, fault)
                rest = [each for each in waiting if each not in fault.failures]
                turns += [(culprit, rest, turn + 1)] * bool(rest and turn < _CAUSES)
        trial.failing = {x: got for x, got in trial.failing.items() if not self._oracle.passes(x, got)}

    def _take_up(self, examination: Examination, waiting: Sequence[Check]) -> Fault:
        """The fault behind the first of one operation's failures, with those of them that it explains."""
        trial, first, is_given = examination.trial, waiting[0], self.locator.suite.is_given
        examination.cover([first])
        blamed = {each.diagnosis.suspects[0].statement for each in self.faults}
        avoided = blamed - self.reached[first] if first in self.reached else set()

        def keeps_cause(check: Check) -> bool:
            """It does not run into a known fault that the first passes by."""
            examination.cover([check] if avoided else [])
            return avoided.isdisjoint(self.reached.get(check, ()))

        smallest = first if first in examination.lucky else trial.shrunk(first, is_given, keeps_cause)
        needed = {each.operation for each in trial.made(smallest) if each.operation.role != "constant"}
        lumps, cause = not self.locator.tells_causes_apart, trial.cause(first)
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
        examination.cover([smallest])
        examination.cover(alike)
        fault = self._fault_behind(alike, waiting if lumps else [*alike])
        strays = () if lumps else self._strays(fault, smallest, [*alike])
        fault.failures |= {each: got for each, got in alike.items() if each not in strays}
        return fault

    def _strays(self, fault: Fault, smallest: Check, alike: Sequence[Check]) -> list[Check]:
        """Those that pass the blamed statement by, or run a further one that only failing tests run."""
        blamed, own = fault.diagnosis.suspects[0].statement, self.reached.get(smallest, set())
        cleared = own.union(*(self.reached.get(each, ()) for each in (*self.passing, *fault.failures)))
        return [
            each
            for each in alike
            if (ran := self.reached.get(each))
            and ((blamed in own and blamed not in ran) or not ran <= cleared)
        ]

    def _fault_behind(self, failures: dict[Check, Outcome], others: Sequence[Check]) -> Fault:
        """A known one, if the simplest test runs its statement and does not speak clearly for another."""
        smallest = next(iter(failures))

        def runs_beside(check: Check, executed: set[Statement]) -> Runs:
            ran = self.reached[check] = self.reached.get(check) or executed
            failing, passing = (
                [self.reached[each] for each in checks if each in self.reached]
                for checks in (dict.fromkeys([check, *others]), self.passing)
            )
            return Runs(ran, failing, passing, self._harmless(ran))

        traced = {smallest: failures[smallest]} if smallest.test.calls else failures
        diagnosis = self.locator.diagnose(self.alignment, traced, runs_beside)
        aspect, _ = self._oracle.symptom(smallest, failures[smallest]) or ("", "")
        if aspect != "state":  # A field that no call reads explains nothing else.
            idle = {each.diagnosis.suspects[0] for each in self.faults if each.aspect == "state"}
            diagnosis = replace(diagnosis, suspects=sorted(diagnosis.suspects, key=idle.__contains__))
        leading = [each.statement for each in diagnosis.suspects[:_LEADING]]
        routine, ran = self._part_of(diagnosis), self.reached.get(smallest, set())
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
            is_likely = can_spread and (blamed in leading or not is_rival)
            if is_same or ((blamed in ran or is_constant) and is_likely):
                if diagnosis.is_clear and not known.diagnosis.is_clear:
                    known.routine, known.diagnosis = routine, diagnosis
                return known
        self.faults.append(Fault(routine, diagnosis, aspect=aspect))
        return self.faults[-1]

    def _harmless(self, statements: set[Statement]) -> TraceComparison:
        """What a few small passing tests show, which between them run the statements."""
        assert self.examination, "the target was built"
        passing = sorted(
            (x for x in self.passing if x in self.reached and not x.expected.failure), key=lambda x: x.size
        )
        found, left, judgement = TraceComparison(), set(statements), self.locator.judgement(self.alignment)
        for _ in range(_CALIBRATING):
            best = max(passing, key=lambda each: len(self.reached[each] & left), default=None)
            if not best or left.isdisjoint(self.reached[best]):
                break
            left -= self.reached[best]
            if best not in self._compared:
                self._compared[best] = self.locator.tracing.of_passing(
                    judgement, best, self.examination.trial.outcomes[best]
                )
            found.extend(self._compared[best])
        return found

    def _part_of(self, diagnosis: Diagnosis) -> Routine | None:
        """The innermost paired routine around the first suspect."""
        paired, target = set(self.alignment.partners.values()), self.target
        for line, statement in diagnosis.suspects[:1]:
            around = [each for each in target.routines[1:] if line in target.lines(each.span)]
            scopes = (
                statement.routine if statement else around[-1] if around else target.routines[0]
            ).scopes()
            return next((each for each in scopes if each in paired and each.outer), None)
        return None
