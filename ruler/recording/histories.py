"""Turns the events of one process into tests, by following what happens to each object."""

from __future__ import annotations

import json
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ruler.recording.events import Quotas, RecordedCall
from ruler.recording.snapshots import TOO_LARGE, ArgumentWriter, State, UnwritableError, constant, state_of
from ruler.syntax.interface import Member
from ruler.syntax.recording import Plan
from ruler.values.model import MADE, RESULT, Instance, Named, Reference, Value

_LONGEST_TEST = 50_000
_LONGEST_RECIPE = 4_000
"""In characters. Recipes nest, so without a limit they would grow exponentially."""

_NO_SCALARS = (list, dict, Named, Reference)

_AFTER_DROPPED = "on an object after a call that was dropped"
_CHANGED = "on an object that was changed other than by its methods"
_UNKNOWN = "on an object whose making was not recorded"
_PAST_LIMIT = "past the limit on calls in a test"
_FOREIGN = "on an object of a class that is not the source's"


class MethodCall(NamedTuple):
    method: str
    args: str
    """As JSON."""


@dataclass(frozen=True, slots=True)
class CallHistory:
    """A test, in a form that can be compared and extended."""

    entry: str
    form: str
    """The test's key for `start`: `args`, `new` or `on`."""
    start: str
    """As JSON."""
    steps: tuple[MethodCall, ...] = ()
    changes: tuple[MethodCall, ...] = field(default=(), compare=False)
    """The steps that may have changed the object."""
    raises: bool = field(default=False, compare=False)

    def __len__(self) -> int:
        return len(self.start) + sum(len(each.method) + len(each.args) for each in self.steps)

    def to_json(self) -> dict[str, Value]:
        test = {"entry": self.entry, self.form: json.loads(self.start)}
        calls = [{"method": each.method, "args": json.loads(each.args)} for each in self.steps]
        return test if self.form == "args" else test | {"calls": calls}


@dataclass
class Findings:
    """Of all processes."""

    tests: dict[CallHistory, None] = field(default_factory=dict)
    """In the order in which they came. One may be the beginning of another."""
    dropped: Counter[str] = field(default_factory=Counter)
    """Calls, by the reason."""
    called: set[str] = field(default_factory=set)
    """The members' labels."""
    repeats: int = 0


@dataclass(slots=True)
class _Followed:
    of: str
    history: CallHistory | None
    """None after a call that was dropped."""
    state: State | None
    """None where it was last seen as its base class."""
    calls: int = 0


class _DroppedError(Exception):
    """Its text is the reason."""


class ProcessHistories:
    """A history holds for an object only while that is in the state in which its last call left it."""

    def __init__(self, plan: Plan, limits: Quotas, findings: Findings) -> None:
        self._plan, self._limits, self._findings = plan, limits, findings
        self._interface = plan.interface
        self._members = {(each.label, each.role == "method"): each for each in plan.recorded}
        self._followed: dict[int | str | None, _Followed] = {}
        self._by_state: dict[State, CallHistory] = {}
        self._classes_made: set[str] = set()
        self._states: dict[int, State] = {}
        """Of the values in the present event, by their `id`."""

    def take(self, event: RecordedCall) -> None:
        self._states.clear()
        if not (member := self._members.get((event.call, event.on is not None))):
            return
        self._findings.called.add(member.label)
        for each in (
            event.on,
            event.after,
            event.result,
            *(event.args if isinstance(event.args, list) else ()),
        ):
            # A recorder gives a class's own name. Of several that have it, the member's own is meant.
            if isinstance(each, Instance) and f"{member.result_module}.{each.of}" in self._interface.classes:
                each.of = f"{member.result_module}.{each.of}"
        try:
            if member.role == "method":
                self._method(member, event)
            elif member.role == "new":
                self._constructor(member, event)
            else:
                self._finish(CallHistory(member.entry, "args", self._spelt(event.args)), event)
        except UnwritableError as error:
            what = str(error)
            is_large = what == TOO_LARGE
            self._findings.dropped["too large" if is_large else f"with {what} among the arguments"] += 1
            # After a call that was only too large, the object's state tells whether its history still holds.
            if isinstance(event.after, Instance) and not (is_large and self._state(event.after).is_whole):
                self._followed[event.after.identity] = _Followed(event.after.of, None, None)
        except _DroppedError as error:
            self._findings.dropped[str(error)] += 1

    def _constructor(self, member: Member, event: RecordedCall) -> None:
        if not (event.raised or isinstance(event.after, Instance)):
            raise _DroppedError(_FOREIGN)
        name = event.after.of if isinstance(event.after, Instance) else member.owner
        self._classes_made.add(name)
        history = CallHistory(name, "new", self._spelt(event.args))
        self._finish(history, event)
        if not event.raised:
            self._follow(event.after, history)

    def _method(self, member: Member, event: RecordedCall) -> None:
        before = self._receiver(event.on)
        followed = self._followed.get(_identity(event.on))
        if len(before.steps) >= self._limits.calls:
            if 2 * len(before.changes) > self._limits.calls:
                raise _DroppedError(_PAST_LIMIT)
            before = replace(before, steps=before.changes)
        step = MethodCall(member.name, self._spelt(event.args))
        state = self._state(event.on)
        if len(before) + len(step.args) > _LONGEST_TEST:
            before = replace(before, steps=before.changes)
        changes = () if state.is_whole and state == self._state(event.after) else (step,)
        history = replace(before, steps=(*before.steps, step), changes=(*before.changes, *changes))
        self._finish(history, event)
        calls = followed.calls + 1 if followed else 1
        self._follow(event.after, before if event.raised else history, calls, is_exact=not event.raised)

    def _finish(self, test: CallHistory, event: RecordedCall) -> None:
        if len(test) > _LONGEST_TEST:
            raise UnwritableError(TOO_LARGE)
        self._findings.repeats += test in self._findings.tests
        self._findings.tests.setdefault(replace(test, raises=event.raised))
        result = event.result
        if not isinstance(result, Instance) or _identity(result) == _identity(event.after):
            return
        if len(test) <= _LONGEST_RECIPE:
            self._follow(result, CallHistory(result.of, "on", json.dumps({RESULT: test.to_json()})))

    def _follow(self, snapshot: Value, history: CallHistory, calls: int = 0, is_exact: bool = True) -> None:
        if (identity := _identity(snapshot)) is None:
            return
        is_seen_whole = isinstance(snapshot, Instance) and snapshot.of == history.entry
        state = self._state(snapshot) if is_seen_whole else None
        self._followed[identity] = _Followed(history.entry, history, state, calls)
        if state and state.is_whole and is_exact:
            self._by_state.setdefault(state, history)

    def _receiver(self, snapshot: Value) -> CallHistory:
        if (identity := _identity(snapshot)) is None:
            raise _DroppedError(_FOREIGN)
        followed = self._followed.get(identity)
        if isinstance(snapshot, Named):
            fresh = CallHistory(snapshot.of, "on", json.dumps(constant(f"{snapshot.of}.{snapshot}")))
            return fresh if not followed or followed.history is None else followed.history
        if followed and followed.history is None and followed.of == snapshot.of:
            raise _DroppedError(_AFTER_DROPPED)
        if history := self._history(snapshot) or self._implied(snapshot):
            return history
        if (
            followed
            and followed.calls >= self._limits.calls
            and followed.history
            and followed.history.changes
        ):
            raise _DroppedError(_PAST_LIMIT)
        if history := self._plain(snapshot):
            return history
        raise _DroppedError(_CHANGED if followed else _UNKNOWN)

    def _history(self, snapshot: Instance) -> CallHistory | None:
        state, followed = self._state(snapshot), self._followed.get(snapshot.identity)
        if followed and snapshot.of in self._interface.lineage(followed.of):
            is_comparable = followed.state and followed.of == snapshot.of
            has_missed_calls = followed.calls >= self._limits.calls
            if is_comparable and followed.state != state:
                return self._by_state.get(state)
            if not has_missed_calls or (is_comparable and state.is_whole):
                return followed.history
        return self._by_state.get(state)

    def _implied(self, snapshot: Instance) -> CallHistory | None:
        """No recorder sees a constructor that the source does not spell out."""
        name, state = snapshot.of, self._state(snapshot)
        if name in self._classes_made or (not state.is_whole and snapshot.identity in self._followed):
            return None
        for each in self._plan.recorded:
            if each.role != "new" or each.owner != name:
                continue
            if snapshot and [slot.name for slot in each.parameters] == list(snapshot):
                with suppress(UnwritableError):
                    return CallHistory(name, "new", self._spelt(list(snapshot.values())))
            elif 0 in each.arities:
                if state.is_whole:  # From now on, a fresh object is known by its state.
                    self._classes_made.add(name)
                    self._by_state[state] = CallHistory(name, "new", "[]")
                return CallHistory(name, "new", "[]")
        return None

    def _plain(self, snapshot: Instance) -> CallHistory | None:
        """An object that holds only scalars, such as settings that a test has assigned."""
        if snapshot and not any(isinstance(each, _NO_SCALARS) for each in snapshot.values()):
            with suppress(UnwritableError):
                return CallHistory(snapshot.of, "on", self._spelt(dict(snapshot)))
        return None

    def _state(self, snapshot: Value) -> State:
        if id(snapshot) not in self._states:
            self._states[id(snapshot)] = state_of(snapshot)
        return self._states[id(snapshot)]

    def _spelt(self, value: Value) -> str:
        return json.dumps(ArgumentWriter(self._interface, self._recipe).of(value))

    def _recipe(self, snapshot: Instance) -> Value:
        history = self._history(snapshot)
        if history is None or len(history) > _LONGEST_RECIPE:
            return None
        if history.form == "on" and not history.changes:
            return json.loads(history.start)
        return {MADE: replace(history, steps=history.changes).to_json()}


def _identity(snapshot: Value) -> int | str | None:
    if isinstance(snapshot, Named):
        return f"{snapshot.of}.{snapshot}"
    return snapshot.identity if isinstance(snapshot, Instance) else None
