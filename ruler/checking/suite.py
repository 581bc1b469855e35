"""The tests of a pair, with the source's outcomes: those that were given, or generated ones."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from functools import cache
from random import Random

from ruler.calling.caller import FAILING
from ruler.calling.scripts import UncallableError, callee_of
from ruler.calling.surface import SOURCE, TARGET, Operation, Surface
from ruler.checking.oracle import SOURCE_SECONDS, Check, Oracle
from ruler.checking.refusals import sorted_out
from ruler.checking.steadiness import settle
from ruler.errors import InputError, Place
from ruler.generating.arguments import constants_of, seeded
from ruler.generating.bounds import Bounds, ends_a_line, is_extreme, long_texts, odd_texts
from ruler.generating.editing import arguments, distinct, is_plain, size_of, up_to, without
from ruler.generating.generator import Generator
from ruler.generating.nearby import Nearby
from ruler.results import SetAside
from ruler.running.contract import Outcome, Test
from ruler.settings import Settings
from ruler.values.model import Instance, Value

FURTHER = 48
"""Inputs near the tests, to try a patch on."""

_MANY = 4 * FURTHER
"""In their place, where the source is quick and no checked build has to run them again."""
_DRAWS = 8 * FURTHER
"""For those, since many come out alike."""
_SLOW_SECONDS, _FEW = 0.1, 8
"""A whole program that takes so long on a test gets only so many further inputs."""
_EXTREMES, _EXTREMES_WITH_OBJECTS = 16, 2
"""For each parameter."""
_STRETCHED, _REFUSALS = 8, 12


class Suite:
    """What every version of the target is run on. The `kept` inputs have failed in an earlier run."""

    def __init__(
        self, oracle: Oracle, tests: Sequence[Test], settings: Settings, kept: Sequence[Test] = ()
    ) -> None:
        self.oracle, self._surface, self._settings = oracle, oracle.surface, settings
        self._constants = cache(lambda operation: constants_of(self._surface, [operation]))
        self.is_given, self.is_strict = bool(tests) and not settings.generate, settings.strict
        """Whether it has only given tests."""
        self.checks: list[Check] = []
        """The source accepts them, or refuses their last call on purpose."""
        self.far: list[Check] = []
        """Generated inputs so unusual that a difference on one is only a caveat."""
        self.accidents: list[list[Check]] = []
        """The tests on which the source fails without meaning to, by cause."""
        self.set_aside: list[SetAside] = []
        self.causes: dict[Operation, str] = {}
        """Why an operation may not have been called."""
        self.stretched: set[Operation] = set()
        """The operations that have their extreme inputs."""
        self.explored: set[tuple[Operation, tuple[str, ...]]] = set()
        """Those that have passed all that was aimed at them, each with the target's code."""
        self.generator = Generator(oracle.selection, oracle.source, oracle.source_outcomes, settings.seed)
        accepted, failing = self._given(tests) if tests else ([], [])
        self.given = {*accepted, *failing}
        if not self.is_given:
            more_accepted, more_failing = self._generated(self.generator, [each.test for each in accepted])
            accepted, failing = [*accepted, *more_accepted], [*failing, *more_failing]
        self.kept = self._again(kept)
        accepted += (each for each in self.kept if not each.expected.failure)
        failing += (each for each in self.kept if each.expected.failure)
        refusals, accidents = sorted_out(oracle, failing, self.given)
        oracle.judge.learn(
            (made.operation, call.returned)
            for each in accepted
            for made, call in zip(oracle.calls_of(each.test), each.expected.calls, strict=True)
        )
        settle(oracle, self.add([*accepted, *refusals]))
        if settings.strict:
            self.add([each for group in accidents for each in group])
        else:
            self.accidents = accidents
        compared = [each.test.to_json() for each in self.checks if each.expected.failure]
        self.set_aside = [each for each in self.set_aside if each.test not in compared]

    def add(self, checks: Sequence[Check]) -> list[Check]:
        """Gives those that are not `far`."""
        known = len(self.checks)
        for each in checks:
            (self.far if self.is_far(each) else self.checks).append(each)
        return self.checks[known:]

    def is_far(self, check: Check) -> bool:
        """Its arguments are extreme, or its result is past the widest integer that the target has unasked."""
        if self.is_given or check in self.given or self._settings.strict:
            return False
        if ends_a_line(arguments(check.test)) and self._has_anchor(self.oracle.operation_of(check)):
            return True
        writer, constants = (
            self._surface.programs[TARGET].language.writer,
            self._constants(self.oracle.operation_of(check)),
        )
        most = 64 if writer.HAS_CHARACTERS else writer.EXACT_BITS if writer.WIDTHS else math.inf
        return _bits(check.expected.returned) > most or is_extreme(arguments(check.test), constants)

    def _has_anchor(self, operation: Operation) -> bool:
        """Dialects disagree on whether `$` matches before a last line break, and few inputs have one."""
        return any("$" in each for each in self.generator.patterns(operation))

    def _given(self, tests: Sequence[Test]) -> tuple[list[Check], list[Check]]:
        """A test in which the source fails goes on without that call, and is also run up to it."""
        oracle, waiting, accepted, failing, first = self.oracle, self._callable(tests), [], [], None
        for _ in range(2):
            again = []
            for test, got in zip(waiting, oracle.source_outcomes(waiting, SOURCE_SECONDS), strict=True):
                if not got.failure:
                    accepted.append(Check(test, got))
                    continue
                calls = zip(oracle.calls_of(test), got.calls, strict=False)
                failed, first = [made.position for made, call in calls if call.failure], first or got
                cut = up_to(test, failed[0]) if failed else test
                self.set_aside.append(SetAside(cut.to_json(), got.message))
                failing += [cut] * (got.failure in FAILING)
                again += (
                    [rest] if failed and -1 not in failed and (rest := without(test, failed)).calls else []
                )
            waiting = again
        if not accepted and self.is_given:
            raise self._nothing_runs(first)
        return accepted, self._failing(failing, SOURCE_SECONDS)

    def _again(self, tests: Sequence[Test]) -> list[Check]:
        """Those on which the source still gets to the last call."""
        checks = self.oracle.without_luck(self.oracle.checks_of(tests, SOURCE_SECONDS))
        return [each for each in checks if not any(call.failure for call in each.expected.calls[:-1])]

    def _callable(self, tests: Sequence[Test]) -> list[Test]:
        found, selection = [], self.oracle.selection
        if not (tests := [*filter(selection.concerns, tests)]):
            place, hint = Place(self._surface.programs[SOURCE].path), "leave out --entry, or --tests"
            raise InputError(f"none of the tests calls {selection.entry}", place, hint)
        for whole in tests:
            try:
                self.oracle.calls_of(test := _up_to_unpaired(self._surface, whole))
                found.append(test)
                self.oracle.calls_of(whole)
            except UncallableError as error:
                self.set_aside.append(SetAside(whole.to_json(), str(error)))
        return found

    def _nothing_runs(self, first: Outcome | None) -> InputError:
        place, example = Place(self._surface.programs[SOURCE].path), self.set_aside[0]
        if not first:
            return InputError(f"no test can be run: {example.cause}", place)
        if first.failure == "surroundings":
            return InputError(f"the source cannot run here: {first.message}", place)
        cause = (
            "the tests' arguments do not fit"
            if first.failure == "arguments"
            else "the source fails every test"
        )
        hint = f"the first is {json.dumps(example.test)[:200]}"
        return InputError(f"{cause}: {first.message}", place, hint)

    def _generated(self, generator: Generator, given: Sequence[Test] = ()) -> tuple[list[Check], list[Check]]:
        oracle, wanted = self.oracle, set(self.oracle.selection.wanted)

        def is_wanted(test: Test) -> bool:
            return any(each.is_outermost and each.operation in wanted for each in oracle.calls_of(test))

        generator.generate(given)
        self.causes = generator.causes | self.causes
        known = set(map(id, given))
        new = (
            Check(test, got) for test, got in generator.accepted if id(test) not in known and is_wanted(test)
        )
        accepted = oracle.without_luck([*new])
        return accepted, self._failing([*filter(is_wanted, generator.refused)])

    def _failing(self, tests: Sequence[Test], seconds: float = 0) -> list[Check]:
        return [each for each in self.oracle.checks_of(distinct(tests), seconds) if each.expected.failure]

    # More inputs

    def unseen(self) -> list[Check]:
        """Tests from another seed, to try a repair on."""
        oracle = self.oracle
        generator = Generator(
            oracle.selection, oracle.source, oracle.source_outcomes, self._settings.seed + 1
        )
        checks = self._generated(generator)[0]
        new = set(map(id, distinct((each.test for each in checks), (each.test for each in self.checks))))
        return [each for each in checks if id(each.test) in new and not self.is_far(each)]

    def extremes(
        self, operation: Operation, checks: Sequence[Check], telling: Sequence[Check] = ()
    ) -> list[Check]:
        """Variants of some calls of it, with one argument at the limits of what both programs can take.

        The `telling` ones, which differ in the statements that they run, also get odd texts.
        """
        oracle, examples = self.oracle, [each.test for each in checks if not each.expected.failure]
        count = _EXTREMES if all(map(is_plain, examples)) else _EXTREMES_WITH_OBJECTS
        pick = seeded(self._settings.seed, operation.method)
        groups = Bounds(self._surface, operation, examples).extremes(count, pick)
        found = [x for tests in groups for x in oracle.accepted(distinct(tests, examples), patience=1)]
        starts = [each.test for each in telling if not each.expected.failure][-count:]
        starts += pick.sample(examples, min(len(examples), count - len(starts))) if starts else ()
        odd = [each for test in starts for each in odd_texts(test, pick)]
        if odd and self.generator.patterns(operation):
            odd += (each for test in starts[:_STRETCHED] for each in long_texts(test, pick))
        return [*found, *self.sensible(distinct(odd, examples), patience=1)]

    def sensible(self, tests: Sequence[Test], patience: int = 3) -> list[Check]:
        """Those that the source accepts, and a few that it refuses on purpose."""
        checks = self.oracle.without_luck(self.oracle.checks_of(tests, patience=patience))
        refusals, _ = sorted_out(self.oracle, [each for each in checks if each.expected.failure])
        return [each for each in checks if not each.expected.failure or each in refusals[:_REFUSALS]]

    def further(self, checks: Sequence[Check]) -> list[Check]:
        """Inputs near the quick ones among an operation's tests. Where those are few, also larger ones."""
        oracle, checks = self.oracle, [each for each in checks if not each.expected.failure]
        if not checks:
            return []
        known, operation, is_program = (
            [x.test for x in checks],
            oracle.operation_of(checks[0]),
            oracle.selection.is_program,
        )
        quick = [x.test for x in checks if x.expected.cpu_seconds < _SLOW_SECONDS or is_program] or known
        constants = self._surface.reach(SOURCE, operation.routines[SOURCE]).constants()
        nearby = Nearby(quick, Random(self._settings.seed), list(dict.fromkeys(constants)))
        near = distinct((nearby.near() for _ in range(_DRAWS)), known)
        if is_program:
            is_slow = oracle.slowest_pass > _SLOW_SECONDS
            return oracle.accepted(sorted(near[: _FEW if is_slow else FURTHER], key=size_of), patience=4)
        is_cheap = (
            not oracle.target.runner.HAS_CHECKS
            and max(x.expected.cpu_seconds for x in checks) < _SLOW_SECONDS
        )
        found = oracle.accepted(near[: _MANY if is_cheap else FURTHER], patience=4)
        if len(near) < FURTHER // 3:
            # One whose result needs a wider type than any test's would ask for a patch that nobody wants.
            widest = max(map(_words_needed, checks))
            larger = oracle.accepted(
                distinct((nearby.beyond() for _ in range(FURTHER // 2)), known + near), patience=4
            )
            found += [each for each in larger if _words_needed(each) <= widest]
        return found


def is_ordinary(check: Check) -> bool:
    """Neither its arguments nor its result are extreme."""
    returned = check.expected.returned
    is_endless = isinstance(returned, float) and math.isinf(returned)
    return not (is_extreme(arguments(check.test), ()) or is_endless or _words_needed(check) > 1)


def _words_needed(check: Check) -> int:
    """The words of 32 bits that the integers in its result need."""
    return max(1, math.ceil(_bits(check.expected.returned) / 32))


def _bits(value: Value) -> int:
    """What the widest integer in it needs, with the sign. Objects are not looked into."""
    if isinstance(value, list | dict) and not isinstance(value, Instance):
        return max(map(_bits, value.values() if isinstance(value, dict) else value), default=0)
    return max(value, ~value).bit_length() + 1 if isinstance(value, int) else 0


def _up_to_unpaired(surface: Surface, test: Test) -> Test:
    """A sequence is of use up to its first call of a method that has no partner."""
    lacking = (n for n, each in enumerate(test.calls or ()) if not callee_of(surface, test, each)[1])
    return up_to(test, first - 1) if (first := next(lacking, None)) else test
