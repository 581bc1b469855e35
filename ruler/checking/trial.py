"""Runs the tests of many parts on the target, and sorts out what each shows."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ruler.calling.scripts import Made
from ruler.calling.surface import TARGET, Operation
from ruler.checking.oracle import Check, Oracle, size_of
from ruler.generating import shrinking
from ruler.generating.inputs import distinct
from ruler.running.contract import SLOW_FAILURES, Build, Outcome, Test
from ruler.values.comparing import is_comparable
from ruler.values.model import Instance, Unknown, Value

_ROUNDS = 6
"""In each, the tests go on without the calls that have gone wrong so far."""
_CUT = 4
"""Crashes and timeouts for which the call is sought, in one round."""
_SHRINKING_RUNS = 400
_AT_ONCE = 8
_PATIENCE = 3


@dataclass(eq=False)
class Trial:
    oracle: Oracle
    build: Build
    passing: list[Check] = field(default_factory=list)
    failing: dict[Check, Outcome] = field(default_factory=dict)
    """Each ends with its first wrong call."""
    outcomes: dict[Check, Outcome] = field(default_factory=dict)
    misfits: dict[Operation, str] = field(default_factory=dict)
    """Why the target could not take some call."""

    def run(self, checks: Sequence[Check], slack: float = 1) -> None:
        wrong: set[Operation] = set()
        for _ in range(_ROUNDS):
            cut, again, sought = [], list[tuple[Test, int | None]](), 0
            for check, got in self._outcomes(checks, slack).items():
                self._note_incomparable(check, got)
                if self.oracle.passes(check, got) and got.failure != "arguments":
                    self.passing.append(check)
                    continue
                place = self.oracle.first_wrong(check, got)
                if place is None and (got.failure == "skipped" or (sought := sought + 1) > _CUT):
                    again.append((check.test, None))
                    continue
                made = self.made(check)[place] if place is not None else self._first_to_fail(check, slack)
                if got.failure == "arguments" and (place is None or got.calls[place].failure):
                    self.misfits.setdefault(made.operation, got.message)
                else:
                    cut.append(shrinking.up_to(check.test, made.position))
                    wrong.add(made.operation)
                again.append((check.test, made.position))
            for check, got in self._outcomes(self.oracle.checks_of(distinct(cut)), slack).items():
                if not self.oracle.passes(check, got) and got.failure not in ("arguments", "skipped"):
                    self.failing[check] = got
            rest = (self._thinned(test, position, wrong) for test, position in again)
            if not (
                checks := [
                    each
                    for each in self.oracle.checks_of(distinct(filter(None, rest)))
                    if not each.expected.failure
                ]
            ):
                return

    def made(self, check: Check) -> list[Made]:
        return self.oracle.calls_of(check.test)

    def culprit(self, check: Check) -> Operation:
        """Of a failing check, the operation whose call shows it."""
        place = self.oracle.first_wrong(check, self.failing.get(check) or self.outcomes[check])
        return self.made(check)[-1 if place is None else place].operation

    def _outcomes(self, checks: Sequence[Check], slack: float = 1) -> dict[Check, Outcome]:
        found = self.oracle.outcomes(self.build, checks, slack, _PATIENCE) if checks else {}
        self.outcomes |= found
        return found

    def _thinned(self, test: Test, position: int | None, wrong: set[Operation]) -> Test | None:
        dropped = {each.position for each in self.oracle.calls_of(test) if each.operation in wrong}
        thinned = shrinking.without(test, dropped if position is None else dropped | {position})
        return (
            thinned
            if -1 not in dropped and (thinned.calls or (position is None and thinned == test))
            else None
        )

    def _first_to_fail(self, check: Check, slack: float) -> Made:
        """A run that crashes or never ends cannot say where, so it is cut in halves."""
        low, high = -1, len(check.test.calls or ()) - 1
        while low < high:
            middle = (low + high) // 2
            shorter = self.oracle.checks_of([shrinking.up_to(check.test, middle)])
            outcomes = self.oracle.quick_outcomes(
                self.build, 0, shorter, slack * self.oracle.seconds_for(shorter)
            )
            low, high = (
                (middle + 1, high) if all(map(self.oracle.passes, shorter, outcomes)) else (low, middle)
            )
        return [each for each in self.made(check) if each.position == low][-1]

    def _note_incomparable(self, check: Check, got: Outcome) -> None:
        """Such calls are still made, but what they return is not compared."""
        uncompared = self.oracle.uncompared
        for made, ours, theirs in zip(self.made(check), check.expected.calls, got.calls, strict=False):
            operation = made.operation
            if ours.failure or theirs.failure or operation in uncompared or ours.returned is None:
                continue
            if theirs.returned is None and operation.role == "method" and operation.is_void(TARGET):
                uncompared[operation] = ""
            elif _has_objects([ours.returned, theirs.returned]) and not _all_comparable(
                ours.returned, theirs.returned
            ):
                uncompared[operation] = "the two return values of unlike build, which cannot be compared"

    def is_steady(self, check: Check) -> bool:
        """Whether each program gives the same on a second run. One that does not is no longer compared."""
        operation, got = self.culprit(check), self.failing[check]
        if got.failure or check.expected.failure:
            return True
        [again] = self.oracle.checks_of([check.test]) or [check]
        repeated = self.oracle.quick_outcomes(self.build, 0, [check], self.oracle.seconds_for([check]))[0]
        if repeated.failure or (
            self.oracle.is_repeat(check.expected, again.expected) and self.oracle.is_repeat(got, repeated)
        ):
            return True
        self.oracle.uncompared[operation] = "it gives other results each time that it runs"
        return False

    def shrunk(self, check: Check) -> Check:
        """A simpler test on which the same operation goes wrong."""
        operation, left = (
            self.culprit(check),
            _SHRINKING_RUNS // (8 if self.failing[check].failure in SLOW_FAILURES else 1),
        )
        for simplify in (
            shrinking.with_fewer_calls,
            shrinking.with_simpler_values,
            shrinking.with_fewer_calls,
        ):
            tests = distinct(simplify(check.test))
            while tests and left > 0:
                batch, tests, left = tests[:_AT_ONCE], tests[_AT_ONCE:], left - _AT_ONCE
                if found := self._first_alike(
                    [each for each in batch if size_of(each) < check.size], check, operation
                ):
                    check, tests = found, distinct(simplify(found.test))
        return check

    def _first_alike(self, tests: Sequence[Test], like: Check, operation: Operation) -> Check | None:
        for check in self.oracle.checks_of(tests):
            expected = check.expected
            if (expected.failure, expected.line) != (like.expected.failure, like.expected.line) or any(
                each.failure for each in expected.calls[:-1]
            ):
                continue
            [got] = self.oracle.quick_outcomes(self.build, 0, [check], self.oracle.seconds_for([check]))
            self.outcomes[check] = got
            is_alike = (got.failure == "timeout") == (
                self.failing[like].failure == "timeout"
            ) and got.failure != "arguments"
            place = self.oracle.first_wrong(check, got)
            is_last = place is None or self.made(check)[place].position == self.made(check)[-1].position
            if (
                not self.oracle.passes(check, got)
                and is_alike
                and is_last
                and self.culprit(check) is operation
            ):
                self.failing[check] = got
                return check
        return None


def _has_objects(values: Iterable[Value]) -> bool:
    return any(
        isinstance(each, Instance | Unknown) or (isinstance(each, list) and _has_objects(each[:1]))
        for each in values
    )


def _all_comparable(one: Value, other: Value) -> bool:
    if type(one) is list and type(other) is list:
        return all(map(_all_comparable, one[:1], other[:1]))
    return is_comparable(one, other)
