"""Checks every part of a pair, and finds the innermost part behind each difference."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace

from ruler import progress
from ruler.alignment.model import Alignment
from ruler.calling.surface import SOURCE, TARGET, Operation
from ruler.checking.oracle import Check, checked_build
from ruler.checking.trial import Trial
from ruler.locating.causes import Suspect
from ruler.locating.divergence import Comparison, Finding
from ruler.locating.locator import Diagnosis, Locator
from ruler.locating.script_suspects import Runs, rank
from ruler.locating.sequences import compare_calls
from ruler.locating.wording import describe
from ruler.running.contract import (
    BARE_VISITS,
    CHECKED_SLACK,
    SLOW_FAILURES,
    Build,
    Diagnostic,
    Outcome,
    Subject,
)
from ruler.syntax.files import files_of, own_line
from ruler.syntax.program import Routine, Statement
from ruler.tracing.events import Events

_DIAGNOSES = 16
"""In one survey."""
_LEADING = 2
_BROKEN_ROUNDS = 6
_COVERED_FAILURES = 60
_CALIBRATING = 3
_ENDLESS = (*SLOW_FAILURES, "output")


@dataclass(eq=False)
class Fault:
    routine: Routine | None
    """The target's part that holds it."""
    diagnosis: Diagnosis
    failures: dict[Check, Outcome] = field(default_factory=dict)
    """Those that it may explain, the simplest first."""
    errors: Sequence[Diagnostic] = ()
    is_clear: bool = True


class Survey:
    """Of one version of the target."""

    def __init__(self, locator: Locator, alignment: Alignment) -> None:
        self.locator, self.alignment, self._oracle = locator, alignment, locator.oracle
        target = self._target = alignment.pair.target
        self.subject = Subject(target.bare, None, target.path)
        self._statement_at = Events(target, ()).statement_at
        self.faults: list[Fault] = []
        self.trial: Trial | None = None
        """None if nothing of the target compiles."""
        self.reached: dict[Check, set[Statement]] = {}
        self.through: dict[Operation, Fault] = {}
        """The operations that go wrong, each with the fault that explains it."""
        self.lucky: set[Check] = set()
        """Failing tests that only a checked build fails."""
        self._compared: dict[Check, Comparison] = {}

    def build(self) -> Build | None:
        """Without the files that do not compile. The first errors are faults, and the later ones follow."""
        runner, target = self._oracle.scripts[TARGET], self._target
        runner.broken_files.clear()
        for nth in range(_BROKEN_ROUNDS):
            build = runner.build([self.subject])
            if not (errors := build.diagnostics[0]):
                return build
            build.close()
            by_file = defaultdict(list)
            for each in errors:
                by_file[own_line(target.code, each.line, target.path)[0]].append(each)
            for path, own in by_file.items():
                runner.broken_files[path] = own[0].message
                if not nth:
                    diagnosis = self.locator.diagnose_unbuilt(self.alignment, None, own)
                    self.faults.append(Fault(self._part_of(diagnosis), diagnosis, errors=errors))
            if not errors[0].line or len(runner.broken_files) == len(files_of(target.code)):
                break
        return None

    def run(self, build: Build, checks: Sequence[Check]) -> None:
        trial = self.trial = Trial(self._oracle, build)
        trial.run(checks)
        self._check_luck(trial)
        self._cover(trial.passing)
        self._explain(trial)

    def blame(self, fault: Fault, suspects: list[Suspect]) -> None:
        fault.diagnosis = replace(fault.diagnosis, suspects=suspects)
        fault.routine = self._part_of(fault.diagnosis)

    def merge(self, symptom: Fault, into: Fault) -> None:
        self.faults.remove(symptom)
        into.failures |= symptom.failures
        self.through = {each: into if fault is symptom else fault for each, fault in self.through.items()}

    def _check_luck(self, trial: Trial) -> None:
        with checked_build(self._oracle.target_runner, self.subject) as build:
            if build:
                checked = Trial(self._oracle, build)
                checked.run([each for each in trial.passing if not each.expected.failure], CHECKED_SLACK)
                crashes = [check for check, got in checked.failing.items() if got.failure == "crash"]
                for check in sorted(crashes, key=lambda each: each.size)[:1]:
                    smallest = checked.shrunk(check)
                    trial.failing[smallest] = checked.failing[smallest]
                    self.lucky.add(smallest)

    def _cover(self, checks: Sequence[Check]) -> None:
        new = [each for each in checks if each not in self.reached]
        if not new:
            return
        with closing(
            self._oracle.target_runner.first_visits(
                self.subject, [replace(each.test, window=BARE_VISITS) for each in new]
            )
        ) as traces:
            for check, steps in zip(new, traces, strict=False):
                statements = filter(None, (self._statement_at(step.offset) for step in steps))
                self.reached[check] = {piece for each in statements for piece in each.pieces or [each]}

    def _explain(self, trial: Trial) -> None:
        """Takes the simplest failure that no fault explains yet, until none is left."""
        waiting = sorted(trial.failing, key=lambda each: (bool(each.expected.failure), each.size))
        self._cover(
            [each for each in waiting if trial.failing[each].failure not in _ENDLESS][:_COVERED_FAILURES]
        )
        for _ in range(_DIAGNOSES):
            if not waiting:
                break
            first, culprit = waiting[0], trial.culprit(waiting[0])
            progress.report(
                len(self.faults), len(self.faults) + len({*map(trial.culprit, waiting)}), culprit.name
            )
            if not trial.is_steady(first) or self._oracle.passes(first, trial.failing[first]):
                waiting = [each for each in waiting if trial.culprit(each) is not culprit]
                continue
            smallest = first if first in self.lucky else trial.shrunk(first)
            self._cover([smallest] * (trial.failing[smallest].failure not in _ENDLESS))
            fault = self._fault_behind(trial, smallest, waiting)
            needed = {each.operation for each in trial.made(smallest) if each.operation.role != "constant"}
            for check in dict.fromkeys([smallest, *waiting]):
                is_alike = trial.culprit(check) is culprit and bool(check.expected.failure) == bool(
                    first.expected.failure
                )
                if check is first or (is_alike and needed <= {each.operation for each in trial.made(check)}):
                    fault.failures[check] = trial.failing[check]
            self.through.setdefault(culprit, fault)
            waiting = [each for each in waiting if each not in fault.failures]
        trial.failing = {
            check: got for check, got in trial.failing.items() if not self._oracle.passes(check, got)
        }

    def _fault_behind(self, trial: Trial, smallest: Check, others: Sequence[Check]) -> Fault:
        """A known one, if this test runs its statement and does not speak clearly for another."""
        diagnosis, is_clear = self._diagnose(trial, smallest, others)
        leading, routine = (
            [each.statement for each in diagnosis.suspects[:_LEADING]],
            self._part_of(diagnosis),
        )
        for known in (each for each in self.faults if not each.errors):
            blamed = known.diagnosis.suspects[0].statement
            is_on_its_way = blamed in self.reached[smallest] or bool(blamed and not blamed.routine.outer)
            if blamed is leading[0] or (is_on_its_way and (not is_clear or blamed in leading)):
                if is_clear and not known.is_clear:
                    known.routine, known.diagnosis, known.is_clear = routine, diagnosis, True
                return known
        self.faults.append(Fault(routine, diagnosis, is_clear=is_clear))
        return self.faults[-1]

    def _diagnose(self, trial: Trial, smallest: Check, others: Sequence[Check]) -> tuple[Diagnosis, bool]:
        """Also whether the evidence on the first suspect is clear."""
        locator, got = self.locator, trial.failing[smallest]
        locator.observer.watch([smallest] * (not self.faults))
        judgement = locator.judgement(self.alignment)
        comparison = compare_calls(locator, judgement, smallest, got)
        ran = self.reached.setdefault(smallest, set(comparison.executed))
        alike = [each for each in (smallest, *others) if trial.culprit(each) is trial.culprit(smallest)]
        failing, passing = (
            [self.reached[each] for each in checks if each in self.reached]
            for checks in (alike, trial.passing)
        )
        runs = Runs(ran, failing or [ran], passing, self._harmless(trial, ran))
        ranked = rank(
            judgement, comparison, runs, self._target.statement_at(got.line, 0) if got.line else None
        )
        first = next((each.suspect.statement for each in ranked), None)
        link = self.alignment.link_of.get(first) if first else None
        finding = next((each.finding for each in ranked[:1] if each.finding and each.finding.moments), None)
        finding = finding or Finding(
            "timeout" if got.failure == "timeout" else "result", link.sources[0] if link else None, first
        )
        shown, outcomes = Comparison(moments=deque(finding.moments)), self._at_wrong_call(smallest, got)
        divergence = describe(self.alignment.pair, finding, shown, *outcomes)
        if finding.kind in ("value", "path", "uninitialised", "bounds") and not smallest.expected.failure:
            result = describe(self.alignment.pair, Finding("result", None, None), Comparison(), *outcomes)
            divergence = replace(divergence, message=f"{divergence.message}; in the end {result.message}")
        suspects = [each.suspect for each in ranked] or [
            Suspect(self._target.line(each.span.start), None)
            for each in trial.culprit(smallest).routines[TARGET]
        ]
        return Diagnosis(judgement, suspects or [Suspect(1, None)], divergence, got.message), bool(
            ranked
        ) and ranked[0].is_clear

    def _at_wrong_call(self, check: Check, got: Outcome) -> tuple[Check, Outcome, bool]:
        """The two outcomes of that call, and whether it is judged by its arguments and what was printed."""
        if (place := self._oracle.first_wrong(check, got)) is None:
            return check, got, not got.failure
        is_procedure = not self._oracle.calls_of(check.test)[place].operation.gives(SOURCE)
        return Check(check.test, check.expected.calls[place]), got.calls[place], is_procedure

    def _harmless(self, trial: Trial, statements: set[Statement]) -> Comparison:
        """Of a few small passing tests that between them run the statements."""
        passing = sorted(
            (each for each in trial.passing if each in self.reached and not each.expected.failure),
            key=lambda each: each.size,
        )
        found, left, judgement = Comparison(), set(statements), self.locator.judgement(self.alignment)
        for _ in range(_CALIBRATING):
            best = max(passing, key=lambda each: len(self.reached[each] & left), default=None)
            if not best or left.isdisjoint(self.reached[best]):
                break
            left -= self.reached[best]
            if best not in self._compared:
                self._compared[best] = compare_calls(self.locator, judgement, best, trial.outcomes[best])
            comparison = self._compared[best]
            found.findings += comparison.findings[: -1 if comparison.ran_out else None]
            found.executed |= comparison.executed
        return found

    def _part_of(self, diagnosis: Diagnosis) -> Routine | None:
        """The innermost paired routine around the first suspect."""
        paired, target = set(self.alignment.partners.values()), self._target
        for line, statement in diagnosis.suspects[:1]:
            around = [each for each in target.routines[1:] if line in target.lines(each.span)]
            scopes = (
                statement.routine if statement else around[-1] if around else target.routines[0]
            ).scopes()
            return next((each for each in scopes if each in paired and each.outer), None)
        return None
