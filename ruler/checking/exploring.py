"""Seeks inputs that reach new statements of either side, the edges of comparisons, and the goals."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import islice
from random import Random

from ruler.calling.surface import SOURCE, TARGET, Operation
from ruler.checking.coverage import Coverage, can_steer, is_quick, is_traced
from ruler.checking.goals import goals_of
from ruler.checking.oracle import Check
from ruler.checking.suite import Suite
from ruler.checking.trial import Trial
from ruler.generating.bounds import Bounds
from ruler.generating.classes import never_changes
from ruler.generating.editing import distinct, is_plain, is_plain_call, last_input, size_of, text_of, up_to
from ruler.grouping import grouped
from ruler.running.contract import Test
from ruler.syntax.program import Statement

_ROUNDS, _MOST_ROUNDS = 3, 7
"""Past the first number, an operation goes on only while each round reaches a new statement."""
_STEERED, _STEERED_WITH_OBJECTS = 150, 12
_MUTANTS, _MUTANTS_WITH_OBJECTS = 60, 24
"""Inputs for one operation in one round. As many are aimed as are steered."""
_SHORT = 8
"""The most calls in a sequence whose last call is steered, or given extreme arguments."""
_FIRST = 3
"""Tests that are steered in each round, whatever they reach."""
_UNSETTLED = 16
"""Tests that leave a differing field, and that are carried on."""
_LARGE = 80
"""An operation that may run more statements leaves those of other operations to them."""


class Explorer:
    """Adds to a suite and runs a trial. `cover` finds the target's statements for so many of some checks."""

    def __init__(
        self,
        suite: Suite,
        trial: Trial,
        coverages: tuple[Coverage, Coverage],
        cover: Callable[[Iterable[Check], int], None],
    ) -> None:
        self._suite, self._oracle, self._trial = suite, suite.oracle, trial
        self._coverages, self._cover = coverages, cover
        self._goals, self._reach = goals_of(suite.oracle.surface.alignment), cache(self._statements_of)
        self._followed, self._known = set[Check](), {text_of(x.test) for x in (*suite.checks, *suite.far)}
        self._seen, self._delegated = cache(self._of_no_interest), cache(self._left_to_others)
        self._first_target = suite.oracle.surface.programs[TARGET]
        self._bounds = cache(self._bounds_of)
        self._is_constant = cache(partial(never_changes, suite.oracle.surface))
        self.telling: defaultdict[Operation, list[Check]] = defaultdict(list)
        """For each operation, the tests that were the first to reach some statement."""

    def passed(self) -> dict[Operation, list[Check]]:
        """The wanted operations, each with the short passing tests that end with it."""
        found: dict[Operation, list[Check]] = {each: [] for each in self._oracle.selection.wanted}
        for check in self._trial.passing:
            if len(check.test.calls or ()) <= _SHORT:
                found.get(self._oracle.operation_of(check), []).append(check)
        return found

    def explore(self) -> None:
        """Leaves out each operation that has passed with the same code, since the suite has those tests."""
        versions = {x: (x, self._code_of(x)) for x in self._oracle.selection.wanted if not x.is_program}
        operations = due = [each for each, version in versions.items() if version not in self._suite.explored]
        for nth in range(_MOST_ROUNDS):
            passed = self.passed()
            fresh = {x: [y for y in passed[x] if y not in self._followed and is_quick(y)] for x in operations}
            for is_large, most in ((False, _STEERED), (True, _MUTANTS_WITH_OBJECTS)):
                self._cover((y for x in fresh if any(self._delegated(x)) == is_large for y in fresh[x]), most)
            new = {operation: self._follow(operation, own) for operation, own in fresh.items()}
            if nth >= _ROUNDS:
                operations = [each for each in operations if new[each] and self._has_unreached(each)]
            starts = [test for each in operations for test in self._starts(each, new[each], fresh[each])]
            steered = self._steered(starts)
            for each in operations:
                tests = *steered[each, True], *steered[each, False], *self._mutants(each)
                self._try(filter(self._is_admitted, tests))
        self._play([each for each in due if each.role == "method" and self._has_unreached(each)])
        self._ask_after_differing_fields(due)
        wrong = {*map(self._trial.culprit, self._trial.failing)}
        self._suite.explored.update(version for each, version in versions.items() if each not in wrong)

    def _play(self, methods: Sequence[Operation]) -> None:
        """What no short sequence reaches may need a full object, such as a board with a line on it."""
        for owner, own in grouped((each.owner, each) for each in methods).items():
            self._try(self._suite.generator.games(owner, own))

    def _ask_after_differing_fields(self, operations: Sequence[Operation]) -> None:
        """Such a field is only a caveat until some call shows it, so each method is tried next."""
        passed, pick = self.passed(), Random(0)
        last = ((x, each.test.calls[-1]) for x in operations for each in passed[x] if each.test.calls)
        calls = grouped((x, call) for x, call in last if x.role == "method" and is_plain_call(call))
        starts = [test for own in self._trial.unsettled.values() for test in own if not test.is_of_functions]
        tests = [
            replace(start, calls=(*(start.calls or ()), pick.choice(own)))
            for start in pick.sample(starts, min(len(starts), _UNSETTLED))
            for method, own in calls.items()
            if method in self._oracle.surface.methods(start.entry or "")
        ]
        self._try(tests)

    def _code_of(self, operation: Operation) -> tuple[str, ...]:
        """Of all that it may run in the target at hand."""
        names, target = self._oracle.surface.names_reached(operation), self._coverages[TARGET].program
        own = (
            each for each in target.statements if each.routine.full_name in names or not each.routine.outer
        )
        return tuple(target.text(each.head) for each in own)

    def _follow(self, operation: Operation, checks: list[Check]) -> list[Check]:
        """Gives those that reach a new statement. The smallest inputs take the fewest branches."""
        self._followed.update(checks)
        checks[:] = checks[len(checks) // 2 :] + checks[: len(checks) // 2]
        source, seen = self._coverages[SOURCE], self._seen(operation)
        found = self._coverages[TARGET].telling(checks, seen)
        if left := source.unreached(self._reach(operation, SOURCE)):
            source.cover(found, until=left)
            source.cover(checks[:_STEERED], until={*filter(self._may_be_reached, source.unreached(left))})
        found += (each for each in source.telling([*found, *checks], seen) if each not in found)
        self.telling[operation] += found
        return found

    def _may_be_reached(self, source: Statement) -> bool:
        """Not by tests that agree, if they never run the partner of that statement or of one around it."""
        links, target = self._oracle.surface.alignment.any_link_of, self._coverages[TARGET]
        theirs = [*filter(is_traced, links[source].targets)] if source in links else []
        if theirs:
            return not target.ever.isdisjoint(theirs) or target.program is not self._first_target
        return not source.parent or self._may_be_reached(source.parent)

    def _starts(self, operation: Operation, new: Sequence[Check], fresh: Sequence[Check]) -> list[Test]:
        """Sequences cost much, so they are steered only while the method has a statement or a goal left."""
        chosen = [*filter(can_steer, dict.fromkeys([*fresh[:_FIRST], *new]))]
        has_goal = new and any(each in self._goals for each in self._reach(operation, SOURCE))
        if has_goal or all(is_plain(each.test) for each in chosen) or self._has_unreached(operation):
            return [self._up_to_first_call(self._focused(each), operation) for each in chosen]
        return []

    def _steered(self, starts: Sequence[Test]) -> defaultdict[tuple[Operation, bool], list[Test]]:
        """By operation, and by whether they are aimed at a goal."""
        found: defaultdict[tuple[Operation, bool], list[Test]] = defaultdict(list)
        taken = set[str]()
        for side in reversed(self._coverages) if starts else ():
            for operation, is_aimed, tests in side.steered(starts, self._goals):
                own = found[operation, is_aimed]
                while _has_room(own) and (test := next(tests, None)):
                    if (text := text_of(test)) not in self._known and text not in taken:
                        taken.add(text)
                        own.append(test)
        return found

    def _mutants(self, operation: Operation) -> list[Test]:
        """Of the latest tests that reached something, while there is more to reach."""
        kept = [*map(self._focused, self.telling[operation][-_SHORT:])]
        if not (kept and self._has_unreached(operation)):
            return []
        count = _MUTANTS if all(map(is_plain, kept)) else _MUTANTS_WITH_OBJECTS
        return [each for test in kept for each in self._suite.generator.mutants(test, count // len(kept))]

    def _is_admitted(self, test: Test) -> bool:
        """Whether the last arguments, which steering changes, still suit both sides."""
        position = last_input(test)[0]
        made = [x for x in self._oracle.calls_of(test) if x.is_outermost and x.position == position]
        return not made or self._bounds(made[-1].operation).admit(up_to(test, position))

    def _bounds_of(self, operation: Operation) -> Bounds:
        examples = (
            up_to(check.test, made.position)
            for check in self._trial.passing
            for made in self._oracle.calls_of(check.test)
            if made.operation is operation and made.is_outermost
        )
        return Bounds(self._oracle.surface, operation, [*islice(examples, _STEERED)])

    def _try(self, tests: Iterable[Test]) -> None:
        new = sorted((each for each in distinct(tests) if text_of(each) not in self._known), key=size_of)
        self._known.update(map(text_of, new))
        self._trial.run(self._suite.add(self._suite.sensible(new)))

    def _focused(self, check: Check) -> Test:
        """Its last call alone, where no call can change the object."""
        test, owner = check.test, self._oracle.operation_of(check).owner
        if test.calls and not test.is_of_functions and self._is_constant(owner):
            return replace(test, calls=test.calls[-1:])
        return test

    def _statements_of(self, operation: Operation, side: int) -> list[Statement]:
        """Those that it is explored for. The target's are those of the version at hand."""
        surface, delegated = self._oracle.surface, self._delegated(operation)[side]
        if side == SOURCE:
            own = surface.reach(SOURCE, operation.routines[SOURCE]).statements
            return [each for each in own if each.routine.full_name not in delegated]
        names, target = surface.names_reached(operation) - delegated, self._coverages[TARGET].program
        return [
            each for routine in target.routines if routine.full_name in names for each in routine.statements
        ]

    def _left_to_others(self, operation: Operation) -> tuple[set[str], set[str]]:
        """On each side, the names of the public operations that a large one calls, and of what those call."""
        surface, found = self._oracle.surface, (set[str](), set[str]())
        reach = surface.reach(SOURCE, operation.routines[SOURCE])
        called = (x for x in surface.operations if not {*reach.routines}.isdisjoint(x.routines[SOURCE]))
        for other in filter(surface.is_public, called if len(reach.statements) > _LARGE else ()):
            for side, own in enumerate(other.routines if other is not operation else ()):
                further = surface.reach(side, own).routines
                is_mutual = not {*further}.isdisjoint(operation.routines[side])
                found[side].update(each.full_name for each in (own if is_mutual else further))
        return found

    def _of_no_interest(self, operation: Operation) -> set[Statement]:
        """It grows by the statements that its tests have reached."""
        sides = zip(self._coverages, self._delegated(operation), strict=True)
        return {x for each, names in sides for x in each.program.statements if x.routine.full_name in names}

    def _has_unreached(self, operation: Operation) -> bool:
        return any(each.unreached(self._reach(operation, side)) for side, each in enumerate(self._coverages))

    def _up_to_first_call(self, test: Test, operation: Operation) -> Test:
        """A tracer shows a statement's values on its first visit, so that call is the one to vary."""
        calls = self._oracle.calls_of(test)
        return up_to(test, next(x.position for x in calls if x.operation is operation and x.is_outermost))


def _has_room(steered: Sequence[Test]) -> bool:
    return len(steered) < _STEERED_WITH_OBJECTS or (len(steered) < _STEERED and is_plain(steered[0]))
