"""Examines one version of the target: runs the suite, and seeks further for each operation that passes it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ruler.calling.caller import FAILING
from ruler.calling.surface import SOURCE, TARGET, Operation
from ruler.checking.coverage import Coverage, can_steer, is_traced
from ruler.checking.domain import Sieve
from ruler.checking.oracle import Check, checked_build
from ruler.checking.refusals import sorted_out
from ruler.checking.steadiness import is_repeat, note_changes, repeat
from ruler.checking.suite import Suite
from ruler.checking.trial import Trial
from ruler.generating.bounds import Bounds
from ruler.generating.editing import distinct, is_plain, size_of, up_to
from ruler.running.contract import CHECKED_SLACK, SLOW_FAILURES, UNMADE, Build, Outcome, Test
from ruler.syntax.program import Program, Statement

_STEERING_ROUNDS = 3
_STEERED, _STEERED_WITH_OBJECTS = 150, 12
"""Inputs for one operation in one round."""
_SHORT = 8
"""The most calls in a sequence whose last call is steered, or given extreme arguments."""
_FAR = 3
"""Failures on extreme inputs that are shrunk, for one operation."""
_COVERED = 24
_REPEATS = 4
_QUICK_SECONDS = 0.25
"""A test that takes the target longer is not traced only to see which statements it runs."""
_UNTELLING = (*UNMADE, "skipped", *SLOW_FAILURES)


class Examination:
    """What the tests show of a target that builds."""

    def __init__(self, suite: Suite, target: Program, build: Build) -> None:
        self._suite, self._oracle, self._target = suite, suite.oracle, target
        self.trial = Trial(suite.oracle, build)
        self.coverage = Coverage(target, suite.oracle.target)
        self.lucky: set[Check] = set()
        """The failing tests that only a checked build fails."""
        self.out_of_range: dict[Check, Outcome] = {}
        """Failures that need an extreme input."""
        self.survived: dict[Check, Outcome] = {}
        """The tests on which the source fails by accident and the target does not, one for each cause."""
        self.both_fail: list[Check] = []
        """Some on which it fails by accident, and the target fails too."""
        self._sieve = Sieve(self.trial)
        self.outside = self._sieve.outside
        """Those on which the source works by accident and the target does not, one for each cause."""
        self.source_coverage = Coverage(suite.oracle.surface.programs[SOURCE], suite.oracle.source)
        self.is_covered = False
        """Whether `coverage` has all the statements that passing tests run."""

    def run(self, more: Sequence[Check] = ()) -> None:
        suite, trial = self._suite, self.trial
        trial.run([*suite.checks, *more])
        for group in suite.accidents:
            outcomes = self._outcomes(group[:_FAR])
            self.survived.update([*self._differing(outcomes).items()][:1])
            alike = {
                x: got
                for x, got in outcomes.items()
                if got.failure in FAILING and self._oracle.passes(x, got)
            }
            self.both_fail += alike
            trial.outcomes |= alike
        self.sift()
        if not suite.is_given:
            self._steer()
            for operation, checks in self._passed().items():
                if operation not in suite.stretched and (checks or operation in self._sound()):
                    suite.stretched.add(operation)
                    trial.run(suite.add(suite.extremes(operation, checks)))
            self.sift()
        self._check_luck()
        sound, far = self._sound(), defaultdict(list)
        for each in suite.far:
            far[self._oracle.operation_of(each)].append(each)
        for operation in filter(sound.__contains__, far):
            self._try_far(far[operation])
        self.sift()

    def cover(self, checks: Iterable[Check], most: int = _COVERED) -> None:
        """Finds the statements that some of the checks run: so many of each operation's that are quick."""
        quick: defaultdict[Operation, list[Check]] = defaultdict(list)
        for each in checks:
            got = self.trial.outcomes[each]
            if got.cpu_seconds < _QUICK_SECONDS and got.failure not in ("output", *_UNTELLING):
                quick[self._oracle.operation_of(each)].append(each)
        self.coverage.cover(each for own in quick.values() for each in own[:: -(-len(own) // most)])

    def is_steady(self, check: Check) -> bool:
        """Whether each program gives the same on a second run of a failing test, or the target is to blame.

        The operation of one that does not, as by random numbers, is no longer compared.
        """
        oracle, got = self._oracle, self.trial.failing[check]
        if got.failure in SLOW_FAILURES:
            return True
        repeat(oracle, [check], 1 if check.expected.cpu_seconds > _QUICK_SECONDS / 10 else _REPEATS)
        if not (got.failure or check.expected.failure or oracle.passes(check, got)):
            seconds = oracle.seconds_for([check])
            again = Check(replace(check.test, seed=1), check.expected)
            [repeated] = oracle.quick_outcomes(self.trial.build, 0, [again], seconds)
            if not repeated.failure and not is_repeat(oracle, got, repeated):
                with checked_build(oracle.target, self._target.bare) as build:  # It may have read garbage.
                    if not (
                        build and oracle.quick_outcomes(build, 0, [check], CHECKED_SLACK * seconds)[0].failure
                    ):
                        note_changes(oracle, check, got, repeated)
        return not oracle.passes(check, got)

    def is_compared(self, check: Check) -> bool:
        """Whether both sides ran it, and it is an input that a verdict may rest on."""
        trial, oracle = self.trial, self._oracle
        if check in trial.untaken or not (got := trial.outcomes.get(check)):
            return False
        return (
            not self._sieve.causes
            or (trial.culprit(check), oracle.symptom(check, got)) not in self._sieve.causes
        )

    def sift(self) -> None:
        """Takes the generated inputs on which the source works by accident out of the failures."""
        if not (self._suite.is_given or self._suite.is_strict):
            self._sieve.sift(self.lucky)

    def _passed(self) -> dict[Operation, list[Check]]:
        """The wanted operations, each with the short passing tests that end with it."""
        found: dict[Operation, list[Check]] = {each: [] for each in self._oracle.selection.wanted}
        for check in self.trial.passing:
            if len(check.test.calls or ()) <= _SHORT:
                found.get(self._oracle.operation_of(check), []).append(check)
        return found

    def _sound(self) -> set[Operation]:
        """The wanted operations that have not gone wrong."""
        return {*self._oracle.selection.wanted} - {*map(self.trial.culprit, self.trial.failing)}

    def _steer(self) -> None:
        """Adds inputs that turn the comparisons met in either program, round by round."""
        oracle, followed, known = self._oracle, set[Check](), [each.test for each in self._suite.checks]
        sides = self.coverage, self.source_coverage
        seen: defaultdict[Operation, set[Statement]] = defaultdict(set)
        for _ in range(_STEERING_ROUNDS):
            passed = self._passed()
            fresh = {x: [y for y in own if y not in followed and can_steer(y)] for x, own in passed.items()}
            self.cover((check for own in fresh.values() for check in own), _STEERED)
            starts: list[Test] = []
            for operation, own in fresh.items():
                followed.update(own)
                middle = len(own) // 2  # The smallest inputs take the fewest branches.
                chosen = self.coverage.telling(own[middle:] + own[:middle], seen[operation])
                # Sequences cost much, so they are steered only while the method has a statement left.
                if all(is_plain(each.test) for each in chosen) or self._has_unreached(operation):
                    starts += (self._up_to_first_call(each.test, operation) for each in chosen)
            turned = defaultdict(list)
            for test in distinct((each for side in sides for each in side.turned(starts)), known):
                turned[oracle.calls_of(test)[-1].operation].append(test)
            for operation, tests in turned.items():
                bounds = Bounds(oracle.surface, operation, [each.test for each in passed.get(operation, ())])
                most = _STEERED if all(map(is_plain, tests)) else _STEERED_WITH_OBJECTS
                known += (tests := sorted([*filter(bounds.admit, tests)][:most], key=size_of))
                self.trial.run(self._suite.add(self._sensible(tests)))

    def _has_unreached(self, operation: Operation) -> bool:
        names = {each.full_name for each in operation.routines[TARGET]}
        own = (
            x for routine in self._target.routines if routine.full_name in names for x in routine.statements
        )
        return any(is_traced(each) and each not in self.coverage.ever for each in own)

    def _up_to_first_call(self, test: Test, operation: Operation) -> Test:
        """A tracer shows a statement's values on its first visit, so that call is the one to vary."""
        calls = self._oracle.calls_of(test)
        return up_to(test, next(x.position for x in calls if x.operation is operation and x.is_outermost))

    def _sensible(self, tests: Sequence[Test]) -> list[Check]:
        """Those that the source accepts, or refuses on purpose."""
        checks = self._oracle.without_luck(self._oracle.checks_of(tests))
        refusals, _ = sorted_out(self._oracle, [each for each in checks if each.expected.failure])
        return [each for each in checks if not each.expected.failure or each in refusals[:_SHORT]]

    def _check_luck(self) -> None:
        """Undefined behaviour, such as a read out of bounds, may have given the right result."""
        trial, sound = self.trial, self._sound()
        checks = [
            x for x in trial.passing if not x.expected.failure and self._oracle.operation_of(x) in sound
        ]
        if not checks:
            return
        with checked_build(self._oracle.target, self._target.bare) as build:
            if not build:
                return
            checked = Trial(self._oracle, build, CHECKED_SLACK)
            checked.run(checks)
            crashes = [check for check, got in checked.failing.items() if got.failure == "crash"]
            crashes += (
                [checked.shrunk(min(crashes, key=lambda x: x.size), self._suite.is_given)] if crashes else []
            )
        for each in crashes:
            trial.failing[each] = trial.outcomes[each] = checked.failing[each]
        self.lucky.update(crashes)
        trial.passing = [each for each in trial.passing if each not in self.lucky]

    def _try_far(self, checks: Sequence[Check]) -> None:
        """An extreme input that shrinks to an ordinary one has shown a difference."""
        far = Trial(self._oracle, self.trial.build, failing=self._differing(self._outcomes(checks)))
        shrunk = [far.shrunk(each) for each in sorted(far.failing, key=lambda each: each.size)[:_FAR]]
        if ordinary := [each for each in shrunk if not self._suite.is_far(each)]:
            self.trial.run(self._suite.add(ordinary))
        else:
            self.out_of_range.update((each, far.failing[each]) for each in shrunk)

    def _outcomes(self, checks: Sequence[Check]) -> dict[Check, Outcome]:
        tests, seconds = [each.test for each in checks], self._oracle.seconds_for(checks)
        return dict(zip(checks, self.trial.build.run([0], tests, seconds, 2)[0], strict=True))

    def _differing(self, outcomes: dict[Check, Outcome]) -> dict[Check, Outcome]:
        """Those on whose last call the target does something else, other than run out of time."""
        oracle, found = self._oracle, {}
        for check, got in outcomes.items():
            is_last = oracle.first_wrong(check, got) in (None, len(check.expected.calls) - 1)
            if got.failure not in _UNTELLING and is_last and not oracle.passes(check, got):
                found[check] = got
        return found
