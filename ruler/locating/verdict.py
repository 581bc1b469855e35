"""Runs a target that builds, and sorts what it shows into differences and caveats."""

from __future__ import annotations

from collections.abc import Sequence

from ruler.alignment.model import Alignment
from ruler.checking.coverage import Coverage
from ruler.checking.oracle import Check, checked_build, size_of
from ruler.checking.refusals import sorted_out
from ruler.errors import InputError, Place
from ruler.generating.inputs import Inputs, distinct
from ruler.locating import inputs
from ruler.locating.locator import Locator
from ruler.locating.wording import caveat_message
from ruler.results import Caveat, CaveatKind
from ruler.running.contract import CHECKED_SLACK, Build, Outcome, Subject, Test
from ruler.syntax.program import Routine
from ruler.values.comparing import EXACT
from ruler.values.types import type_of

_STEERING_ROUNDS = 3
_STEERED = 150
"""Inputs in one round."""
_DIAGNOSED = 3
"""Tests that are traced for the causes of one kind of caveat."""


class Verdict:
    def __init__(
        self,
        locator: Locator,
        alignment: Alignment,
        entries: tuple[Routine, Routine] | None,
        generator: Inputs,
        subject: Subject,
        build: Build,
    ) -> None:
        self._locator, self._alignment, self._entries = locator, alignment, entries
        self._oracle, self._generator, self._subject, self._build = locator.oracle, generator, subject, build
        self._outcomes: dict[Check, Outcome] = {}
        self._out_of_range: list[Check] = []
        self.checks: list[Check] = []
        """Those on which the two have to agree."""
        self.failures: dict[Check, Outcome] = {}
        self.caveats: list[Caveat] = []
        self.unreached: list[int] | None = None
        self.passes_by_luck = False

    def reach(self, checks: Sequence[Check], accidents: Sequence[Sequence[Check]], is_given: bool) -> None:
        """`accidents` are the tests on which the source fails without meaning to, by cause."""
        self._run(checks, is_given)
        if all(got.failure == "arguments" for got in self._outcomes.values()):
            target, [first, *_] = self._alignment.pair.target, self._outcomes.values()
            line = target.line(self._entries[1].span.start) if self._entries else 0
            raise InputError(f"the tests' arguments do not fit: {first.message}", Place(target.path, line))
        self._unchecked(accidents)
        if not self.failures:
            self._cover(steer=not is_given)
        if not self.failures and not is_given:
            pair = self._alignment.pair
            self._run(
                inputs.extremes(
                    self._oracle, (pair.source, pair.target), self._entries, self.checks, self._generator
                )
            )
        if not self.failures:
            self._check_luck()
        if self.failures and not is_given and not self.passes_by_luck:
            self._shrink()
        if not self.failures:
            self._range()
        self._precision()
        self.unreached = None if self.failures else self.unreached

    # Differences

    def _run(self, checks: Sequence[Check], is_given: bool = False) -> None:
        oracle, is_strict = self._oracle, self._locator.settings.strict
        for check, got in oracle.outcomes(self._build, checks).items():
            self._outcomes[check] = got
            is_far = not (is_given or is_strict) and self._is_far(check)
            if got.failure == "arguments" and not is_given:
                continue  # A declared type cannot hold it, so it is no input.
            if not is_far:
                self.checks.append(check)
            if oracle.passes(check, got):
                continue
            if is_far:
                self._out_of_range.append(check)
            else:
                self.failures[check] = got

    def _is_far(self, check: Check) -> bool:
        """Its arguments are extreme, or its result is past the widest integer that the target has unasked."""
        kind, writer = type_of(check.expected.returned), self._alignment.pair.target.language.writer
        most = 64 if writer.HAS_CHARACTERS else writer.EXACT_BITS if writer.WIDTHS else None
        is_huge = most and kind and kind.scalar and kind.scalar.bits > most + 1
        return bool(is_huge) or self._generator.is_extreme(check.test.args)

    def _cover(self, steer: bool) -> None:
        pair, oracle = self._alignment.pair, self._oracle
        ours, theirs = self._entries or (None, None)
        target = Coverage(pair.target, oracle.target_runner, self._subject, theirs)
        sides = [target, Coverage(pair.source, oracle.source_runner, oracle.subject, ours)][: 1 + steer]
        known = fresh = [check.test for check in self.checks]
        for rounds_left in range(_STEERING_ROUNDS * steer, -1, -1):
            middle = len(fresh) // 2  # The smallest inputs take the fewest branches.
            turned = [test for side in sides for test in side.follow(fresh[middle:] + fresh[:middle])]
            count = len(self.checks)
            if rounds_left:
                tests = sorted(distinct(turned, known)[:_STEERED], key=size_of)
                known = known + tests
                self._run(self._sensible(tests))
            fresh = [check.test for check in self.checks[count:]]
            if self.failures or not fresh:
                break
        self.unreached = target.unreached_lines()

    def _sensible(self, tests: Sequence[Test]) -> list[Check]:
        """Those that the source accepts, with their lengths still true, or that it refuses on purpose."""
        pair, oracle = self._alignment.pair, self._oracle
        oracle.failing.clear()
        fitting = inputs.within_bounds(tests, (pair.source, pair.target), self._entries, self.checks)
        return oracle.generated(fitting) + sorted_out(pair.source, oracle, is_given=False)[0]

    def _check_luck(self) -> None:
        """Undefined behaviour, such as a read out of bounds, may have given the right result."""
        with checked_build(self._oracle.target_runner, self._subject) as build:
            failures = self._oracle.failures(build, self.checks, CHECKED_SLACK) if build else {}
        self.failures = {check: got for check, got in failures.items() if got.failure == "crash"}
        self.passes_by_luck = bool(self.failures)

    def _shrink(self) -> None:
        ordinary = [check for check in self.failures if not check.expected.failure]
        if ordinary:
            smallest = inputs.shrink(self._oracle, self._build, min(ordinary, key=lambda check: check.size))
            if smallest not in self.failures:
                self._run([smallest])

    # Caveats

    def _unchecked(self, accidents: Sequence[Sequence[Check]]) -> None:
        for group in accidents:
            if self._locator.settings.strict:
                self._run(group, is_given=True)
                continue
            outcomes = self._build.run(
                [0], [check.test for check in group], self._oracle.seconds_for(group), 1
            )[0]
            self._outcomes.update(zip(group, outcomes, strict=True))
            self._add("unchecked", [check for check in group if not self._outcomes[check].failure][:1])

    def _range(self) -> None:
        """An extreme input that shrinks to an ordinary one has shown a difference."""
        far, self._out_of_range = sorted(self._out_of_range, key=lambda check: check.size), []
        self._run([inputs.shrink(self._oracle, self._build, check) for check in far[:_DIAGNOSED]])
        self._add("range", [] if self.failures else self._out_of_range)

    def _precision(self) -> None:
        passed = (check for check in self.checks if check not in self.failures)
        rough = [check for check in passed if not self._oracle.passes(check, self._outcomes[check], EXACT)]
        self._add("precision", sorted(rough, key=lambda check: check.size)[:1])

    def _add(self, kind: CaveatKind, checks: Sequence[Check]) -> None:
        """One for each line that is to blame."""
        entry = self._entries and self._entries[1]
        for check in checks:
            got = self._outcomes[check]
            suspects = self._locator.diagnose(self._alignment, entry, {check: got}).suspects
            line = suspects[0].line if suspects else None
            if all((kind, line) != (each.kind, each.target_line) for each in self.caveats):
                message = caveat_message(kind, check.expected, got, self._oracle.procedure)
                self.caveats.append(Caveat(kind, message, check.test.to_json(), line))
