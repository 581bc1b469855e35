"""Runs tests on one build of the target, and finds the call at which each goes wrong."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from ruler.calling.scripts import Made
from ruler.calling.surface import TARGET, Operation
from ruler.checking.oracle import Check, Oracle
from ruler.generating.editing import distinct, size_of, up_to, without
from ruler.generating.shrinking import with_fewer_calls, with_simpler_values
from ruler.running.contract import SLOW_FAILURES, UNMADE, Build, Outcome, Test

_ROUNDS = 6
"""In each, the tests go on without the calls that have gone wrong so far."""
_CUT = 4
"""Crashes and timeouts for which the call is sought, in one round."""
_SHRINKING_RUNS = 400
_AT_ONCE = 8


@dataclass(eq=False)
class Trial:
    """How the target has fared so far."""

    oracle: Oracle
    build: Build
    slack: float = 1
    """How many times slower than a plain build this one runs."""
    passing: list[Check] = field(default_factory=list)
    failing: dict[Check, Outcome] = field(default_factory=dict)
    """Each of these tests ends with its first wrong call."""
    outcomes: dict[Check, Outcome] = field(default_factory=dict)
    misfits: dict[Operation, str] = field(default_factory=dict)
    """Why the target could not take some call."""
    lacks: dict[Operation, str] = field(default_factory=dict)
    """What it lacked around it, in some call of each."""
    unread: dict[Operation, tuple[Check, str]] = field(default_factory=dict)
    """A test whose result has a field that cannot be compared, and the place of that field."""

    def run(self, checks: Sequence[Check]) -> None:
        """Each function and class is timed by its own tests, and its timeouts cost no other its turn."""
        groups: defaultdict[str | None, list[Check]] = defaultdict(list)
        for each in checks:
            groups[each.test.entry].append(each)
        for waiting in groups.values():
            wrong: set[Operation] = set()
            for _ in range(_ROUNDS):
                rest = (self._thinned(*each, wrong) for each in self._round(waiting, wrong))
                again = self.oracle.checks_of(distinct(filter(None, rest)))
                if not (waiting := [each for each in again if not each.expected.failure]):
                    break

    def _round(self, checks: Sequence[Check], wrong: set[Operation]) -> list[tuple[Test, int | None]]:
        """Gives the sequences that did not pass, each with its wrong call's position, if known."""
        cut, again, sought = [], list[tuple[Test, int | None]](), 0
        for check, got in self._outcomes(checks).items():
            self._note_incomparable(check, got)
            self.lacks |= self.oracle.lacks_in(check.test, got, "the target")
            if self.oracle.passes(check, got):
                self.passing += [check] * (got.failure not in UNMADE)
                continue
            place = self.oracle.first_wrong(check, got) if check.test.calls else None
            if got.failure == "surroundings" and not got.calls:
                continue
            if (
                check.test.calls
                and place is None
                and (got.failure == "skipped" or (sought := sought + 1) > _CUT)
            ):
                again.append((check.test, None))
                continue
            made = self.made(check)[place] if place is not None else self._first_to_fail(check)
            if got.failure in UNMADE and (place is None or got.calls[place].failure):
                self.misfits.setdefault(made.operation, got.message)
            else:
                wrong.add(made.operation)
                if made.position == self.made(check)[-1].position:
                    self.failing[check] = got
                else:
                    cut.append(up_to(check.test, made.position))
            again += [(check.test, made.position)] if check.test.calls else []
        for check, got in self._outcomes(self.oracle.checks_of(distinct(cut))).items():
            if not self.oracle.passes(check, got) and got.failure not in (*UNMADE, "skipped"):
                self.failing[check] = got
        return again

    def made(self, check: Check) -> list[Made]:
        return self.oracle.calls_of(check.test)

    def culprit(self, check: Check) -> Operation:
        """The operation whose call shows that a check fails."""
        place = self.oracle.first_wrong(check, self.failing.get(check) or self.outcomes[check])
        return self.made(check)[-1 if place is None else place].operation

    def _outcomes(self, checks: Sequence[Check]) -> dict[Check, Outcome]:
        found = self.oracle.outcomes(self.build, checks, self.slack) if checks else {}
        self.outcomes |= found
        return found

    def _thinned(self, test: Test, position: int | None, wrong: set[Operation]) -> Test | None:
        dropped = {each.position for each in self.oracle.calls_of(test) if each.operation in wrong}
        thinned = without(test, dropped if position is None else dropped | {position})
        return (
            thinned
            if -1 not in dropped and (thinned.calls or (position is None and thinned == test))
            else None
        )

    def _first_to_fail(self, check: Check) -> Made:
        """A run that crashes or never ends cannot say where, so it is cut in halves."""
        low, high = -1, len(check.test.calls or ()) - 1
        while low < high:
            middle = (low + high) // 2
            shorter = self.oracle.checks_of([up_to(check.test, middle)])
            outcomes = self.oracle.quick_outcomes(
                self.build, 0, shorter, self.slack * self.oracle.seconds_for(shorter)
            )
            low, high = (
                (middle + 1, high) if all(map(self.oracle.passes, shorter, outcomes)) else (low, middle)
            )
        return [each for each in self.made(check) if each.position == low][-1]

    def _note_incomparable(self, check: Check, got: Outcome) -> None:
        """Such calls are still made, but what they return is not compared."""
        oracle = self.oracle
        for made, ours, theirs in zip(self.made(check), check.expected.calls, got.calls, strict=False):
            operation = made.operation
            if ours.failure or theirs.failure or operation in oracle.uncompared or ours.returned is None:
                continue
            found = oracle.compare_call(operation, ours, theirs, oracle.tolerance)
            if theirs.returned is None and check.test.calls and operation.is_void(TARGET):
                oracle.uncompared[operation] = ""
            elif found.finds == "cannot compare" and found.is_in_field:
                self.unread.setdefault(operation, (check, found.place))
            elif found.finds == "cannot compare":
                where = f" at {found.place}" if found.place else ""
                oracle.uncompared[operation] = f"the two return values that cannot be compared{where}"

    def shrunk(self, check: Check, keeps_values: bool = False) -> Check:
        """A simpler test on which the same operation goes wrong in the same way."""
        operation = self.culprit(check)
        left = _SHRINKING_RUNS // (8 if self.failing[check].failure in SLOW_FAILURES else 1)
        for simplify in (with_fewer_calls, with_simpler_values, with_fewer_calls)[: 1 if keeps_values else 3]:
            tests = distinct(simplify(check.test))
            while tests and left > 0:
                batch, tests, left = tests[:_AT_ONCE], tests[_AT_ONCE:], left - _AT_ONCE
                if found := self._first_alike(
                    [x for x in batch if size_of(x) < check.size], check, operation
                ):
                    check, tests = found, distinct(simplify(found.test))
        return check

    def _first_alike(self, tests: Sequence[Test], like: Check, operation: Operation) -> Check | None:
        for check in self.oracle.without_luck(self.oracle.checks_of(tests, patience=1)):
            expected = check.expected
            if (expected.failure, expected.line) != (like.expected.failure, like.expected.line) or any(
                each.failure for each in expected.calls[:-1]
            ):
                continue
            [got] = self.oracle.quick_outcomes(
                self.build, 0, [check], self.slack * self.oracle.seconds_for([check])
            )
            self.outcomes[check] = got
            is_alike = (got.failure == "timeout") == (
                self.failing[like].failure == "timeout"
            ) and got.failure not in UNMADE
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
