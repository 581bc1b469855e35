"""Runs tests on one build of the target, and finds the call at which each goes wrong."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

from ruler.calling.scripts import Made
from ruler.calling.surface import TARGET, Operation
from ruler.checking.departures import Departure
from ruler.checking.oracle import Check, Oracle
from ruler.generating.editing import distinct, size_of, up_to, without
from ruler.generating.shrinking import with_fewer_calls, with_simpler_values
from ruler.running.contract import SLOW_FAILURES, UNMADE, Build, Outcome, Test

_ROUNDS = 6
"""In each, the tests go on without the calls that have gone wrong so far."""
_GENTLE = 2
"""In so many of those, other calls of the same operations stay, as they may show another fault."""
_CUT = 4
"""Crashes and timeouts for which the call is sought, in one round."""
_SHRINKING_RUNS = 400
_AT_ONCE = 8
_UNSETTLED = 3

_Cause: TypeAlias = tuple[Operation, tuple[str, str] | None]
_Keeps: TypeAlias = Callable[[Check], bool]


class Remark(NamedTuple):
    """A departure that is no difference, at a place among the calls of a test."""

    check: Check
    place: int | None
    departure: Departure

    @property
    def size(self) -> tuple[float, object]:
        return math.inf if self.place is None else self.place, self.check.size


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
    untaken: dict[Check, tuple[Operation, str]] = field(default_factory=dict)
    """The tests with such a call, each with its operation and the reason."""
    remarks: dict[tuple[Operation, str, tuple[str, str]], Remark] = field(default_factory=dict)
    """For each way in which an operation departs without being wrong, the smallest test that shows it."""
    unsettled: dict[tuple[Operation, str], list[Test]] = field(default_factory=dict)
    """For an operation and a field, some tests whose last call leaves that field unlike the source's."""

    def run(self, checks: Sequence[Check]) -> None:
        """Each function and class is timed by its own tests, and its timeouts cost no other its turn."""
        groups: defaultdict[str | None, list[Check]] = defaultdict(list)
        for each in checks:
            groups[each.test.entry].append(each)
        for waiting in groups.values():
            known: set[_Cause] = set()
            for nth in range(_ROUNDS):
                rest = [self._thinned(*each, known, nth >= _GENTLE) for each in self._round(waiting, known)]
                again = self.oracle.checks_of(distinct(filter(None, rest)))
                if not (waiting := [each for each in again if not each.expected.failure]):
                    break

    def _round(self, checks: Sequence[Check], known: set[_Cause]) -> list[tuple[Check, int | None]]:
        """Gives the sequences that did not pass, each with its wrong call's position, if known."""
        oracle, cut, again, sought = self.oracle, [], list[tuple[Check, int | None]](), 0
        for check, got in (outcomes := list(self._outcomes(checks).items())):
            self._note_remarks(check, got)
            self.lacks |= oracle.lacks_in(check.test, got, "the target")
            if oracle.passes(check, got):
                if got.failure in UNMADE:
                    self.untaken[check] = oracle.operation_of(check), got.message
                else:
                    self.passing.append(check)
                continue
            place, symptom = oracle.first_wrong(check, got), oracle.symptom(check, got)
            if got.failure == "surroundings" and not got.calls:
                self.untaken[check] = oracle.operation_of(check), got.message
                continue
            if (
                check.test.calls
                and place is None
                and (got.failure == "skipped" or (sought := sought + 1) > _CUT)
            ):
                again.append((check, None))
                continue
            made = self.made(check)[place] if place is not None else self._first_to_fail(check)
            known.add((made.operation, symptom))
            if got.failure in UNMADE and (place is None or got.calls[place].failure):
                self.misfits.setdefault(made.operation, got.message)
                self.untaken[check] = made.operation, got.message
            elif made.position == self.made(check)[-1].position:
                self.failing[check] = got
            else:
                cut.append(up_to(check.test, made.position))
            if symptom and symptom[0] == "state":  # No call reads that field, so the others can go on.
                outcomes.append((blind := _without_state(check), got))
                self.outcomes[blind] = got
            elif check.test.calls:
                again.append((check, made.position))
        for check, got in self._outcomes(oracle.checks_of(distinct(cut))).items():
            if not oracle.passes(check, got) and got.failure not in (*UNMADE, "skipped"):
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

    def _thinned(self, check: Check, position: int | None, known: set[_Cause], is_blunt: bool) -> Test | None:
        """Without the calls that went wrong in a known way, or if `is_blunt`, all of their operations'."""
        test, calls, got = check.test, self.made(check), self.outcomes[check]
        if is_blunt or not got.calls:
            wrong = {operation for operation, symptom in known if not symptom or symptom[0] != "state"}
            dropped = {each.position for each in calls if each.operation in wrong}
        else:
            found = ((calls[n], x) for n, x in self.oracle.departures(check, got) if n is not None)
            dropped = {made.position for made, each in found if (made.operation, each.symptom) in known}
        thinned = without(test, dropped := dropped if position is None else dropped | {position})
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

    def _note_remarks(self, check: Check, got: Outcome) -> None:
        """Those before the first wrong call."""
        oracle = self.oracle
        for place, each in oracle.departures(check, got):
            if each.weight == "wrong":
                return
            operation = self.made(check)[-1 if place is None else place].operation
            if each.weight == "unread":
                oracle.uncompared.setdefault(operation, _why_unread(operation, each))
                if each.aspect == "state" or "." in each.place or operation.is_void(TARGET):
                    oracle.partly_compared.add(operation)
            if each.aspect == "state" and place is not None:
                own = self.unsettled.setdefault((operation, each.sign), [])
                if len(own) < _UNSETTLED:
                    own += distinct([up_to(check.test, self.made(check)[place].position)], own)
            key, remark = (operation, each.weight, each.symptom), Remark(check, place, each)
            if each.weight != "unseen":
                self.remarks[key] = min(self.remarks.get(key, remark), remark, key=lambda x: x.size)

    def cause(self, check: Check) -> _Cause:
        """What the failing tests of one fault have in common, as far as outcomes tell."""
        return self.culprit(check), self.oracle.symptom(check, self.failing[check])

    def shrunk(self, check: Check, keeps_values: bool = False, keeps_cause: _Keeps = lambda _: True) -> Check:
        """A simpler test on which the same operation goes wrong in the same way, and that `keeps_cause`."""
        operation = self.culprit(check)
        left = _SHRINKING_RUNS // (8 if self.failing[check].failure in SLOW_FAILURES else 1)
        for simplify in (with_fewer_calls, with_simpler_values, with_fewer_calls)[: 1 if keeps_values else 3]:
            tests, size = distinct(simplify(check.test)), 1
            while tests and left > 0:
                batch, tests, left, size = tests[:size], tests[size:], left - size, min(2 * size, _AT_ONCE)
                if found := self._first_alike(
                    [x for x in batch if size_of(x) < check.size], check, operation, keeps_cause
                ):
                    check, tests, size = found, distinct(simplify(found.test)), 1
        return check

    def _first_alike(
        self, tests: Sequence[Test], like: Check, operation: Operation, keeps_cause: _Keeps
    ) -> Check | None:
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
            was = self.failing[like]
            is_alike = got.line == was.line and self.oracle.symptom(check, got) == self.oracle.symptom(
                like, was
            )
            place = self.oracle.first_wrong(check, got)
            is_last = place is None or self.made(check)[place].position == self.made(check)[-1].position
            if (
                not self.oracle.passes(check, got)
                and is_alike
                and is_last
                and self.culprit(check) is operation
                and keeps_cause(check)
            ):
                self.failing[check] = got
                return check
        return None


def _without_state(check: Check) -> Check:
    calls = tuple(replace(each, state=None) for each in check.expected.calls)
    return Check(check.test, replace(check.expected, calls=calls))


def _why_unread(operation: Operation, found: Departure) -> str:
    if found.aspect == "state":
        return f"its field {found.place} cannot be compared"
    if found.theirs is None and operation.is_void(TARGET):
        return "the source returns a value, and the target is declared to return none"
    if "." in found.place:
        return f"the field {found.place.removeprefix('.')} of its result cannot be compared"
    return "the two return values that cannot be compared" + (found.place and f" at {found.place}")
