"""Examines one version of the target: runs the suite, and seeks further for each operation that passes it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from unicodedata import category

from ruler.alignment.inference import Inference
from ruler.calling.caller import FAILING
from ruler.calling.surface import SOURCE, TARGET, Operation
from ruler.checking.coverage import Coverage
from ruler.checking.domain import Sieve
from ruler.checking.exploring import Explorer
from ruler.checking.oracle import Check, checked_build
from ruler.checking.steadiness import hints_at_chance, is_repeat, note_changes, repeat
from ruler.checking.suite import Suite
from ruler.checking.trial import Trial
from ruler.generating.bounds import has_odd_text
from ruler.generating.editing import arguments
from ruler.grouping import grouped
from ruler.running.contract import CHECKED_SLACK, SLOW_FAILURES, UNMADE, Build, Outcome
from ruler.syntax.program import Program

_FAR = 3
"""Failures on extreme inputs that are shrunk, for one operation."""
_COVERED = 24
_REPEATS = 4
_QUICK_SECONDS = 0.25
"""A test that takes the target longer is not traced only to see which statements it runs."""
_UNTELLING = (*UNMADE, "skipped", *SLOW_FAILURES)
_ORDERS = 12
"""So many tests are run so many more times."""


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
            explorer = Explorer(suite, trial, (self.source_coverage, self.coverage), self.cover)
            explorer.explore()
            for operation, checks in explorer.passed().items():
                if operation not in suite.stretched and (checks or operation in self._sound()):
                    suite.stretched.add(operation)
                    trial.run(suite.add(suite.extremes(operation, checks, explorer.telling[operation])))
            self.sift()
        self._check_luck()
        sound, far = self._sound(), defaultdict(list)
        for each in suite.far:
            far[self._oracle.operation_of(each)].append(each)
        for operation, checks in far.items():
            # An odd text may show a second fault, but odd numbers rarely do.
            if checks := [x for x in checks if operation in sound or has_odd_text(arguments(x.test))]:
                self._try_far(checks)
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
        by_order = self._target.language.reader.SHUFFLES_MAPS and not hints_at_chance(
            oracle, TARGET, oracle.operation_of(check)
        )
        if not (got.failure or check.expected.failure or by_order or oracle.passes(check, got)):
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
            self._sieve.sift(self.lucky, self._suite.given)

    def _sound(self) -> set[Operation]:
        """The wanted operations that have not gone wrong."""
        return {*self._oracle.selection.wanted} - {*map(self.trial.culprit, self.trial.failing)}

    def _check_luck(self) -> None:
        """Undefined behaviour, such as a read out of bounds, may have given the right result."""
        trial, sound = self.trial, self._sound()
        checks = [
            x for x in trial.passing if not x.expected.failure and self._oracle.operation_of(x) in sound
        ]
        if not checks:
            return
        self._check_orders(checks)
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

    def _check_orders(self, checks: Sequence[Check]) -> None:
        """Where the order of a map changes from run to run, it may have been the right one by chance."""
        trial, target = self.trial, self._target
        if not target.language.reader.SHUFFLES_MAPS:
            return
        kinds, loops = Inference(target), (each for each in target.statements if each.node.kind == "foreach")
        walked = (kinds.of(each.node.children[1], each.routine) for each in loops)
        if any(not each or each.name in ("map", "set") for each in walked):
            quick = [x for x in checks if trial.outcomes[x].cpu_seconds < _QUICK_SECONDS / _ORDERS]
            for _ in range(_ORDERS):
                failed = self._differing(self._outcomes(sorted(quick, key=lambda x: x.size)[-_ORDERS:]))
                trial.failing |= failed
                trial.outcomes |= failed
            trial.passing = [each for each in trial.passing if each not in trial.failing]

    def _try_far(self, checks: Sequence[Check]) -> None:
        """An extreme input that shrinks to an ordinary one has shown a difference."""
        far = Trial(self._oracle, self.trial.build, failing=self._differing(self._outcomes(checks)))
        by_size = sorted(far.failing, key=lambda each: each.size)
        groups = grouped(((far.cause(x), _oddities(x)), x) for x in by_size).values()
        chosen = dict.fromkeys([*(each[0] for each in groups), *by_size])
        shrunk = [far.shrunk(each) for each in [*chosen][: max(_FAR, min(len(groups), 2 * _FAR))]]
        if ordinary := [each for each in shrunk if not self._suite.is_far(each)]:
            self.trial.run(self._suite.add(ordinary))
        if not ordinary or len(groups) > 1:
            self.out_of_range.update((x, far.failing[x]) for x in shrunk if x not in ordinary)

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


def _oddities(check: Check) -> frozenset[str]:
    """The classes of its letters outside ASCII. Each may show a fault of its own."""
    return frozenset(category(each)[0] for each in str(arguments(check.test)) if not each.isascii())
