"""Turns the events of one process into tests, by following what happens to each object."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import dataclass, replace

from ruler.recording.events import Quotas, RecordedCall
from ruler.recording.findings import Arguments, CallHistory, Findings, Goals, MethodCall
from ruler.recording.snapshots import TOO_LARGE, ArgumentWriter, State, UnwritableError, constant, state_of
from ruler.syntax.interface import Member
from ruler.syntax.literals import loose_spelling
from ruler.syntax.recording import Plan
from ruler.values.model import MADE, RESULT, Instance, Lost, Named, Reference, Value

_LONGEST_TEST = 50_000
_LONGEST_RECIPE = 4_000
"""In characters. Recipes nest, so without a limit they would grow exponentially."""

_NO_SCALARS = (list, dict, Named, Reference)

_AFTER_DROPPED = "on an object after a call that was dropped"
_CHANGED = "on an object that was changed other than by its methods"
_UNKNOWN = "on an object whose making was not recorded"
_GAP = "on an object whose earlier calls were too many to record"
_FOREIGN = "on an object of a class that is not the source's"
_MISUSED = "to a member in a way that no test can repeat"


@dataclass(slots=True)
class _Followed:
    of: str
    history: CallHistory | None
    """None after a call that was dropped."""
    state: State | None
    """None where it was last seen as its base class."""
    number: int
    """Of the call in which it was last seen."""
    lost: frozenset[tuple[str, Lost]] = frozenset()
    """Its fields that no test can hold, such as a logger."""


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
        self._number = self._last_unwritten = 0
        self._goals: Goals = frozenset()
        """Of the present event."""

    def take(self, event: RecordedCall) -> None:
        self._states.clear()
        if event.number != self._number + 1 or event.late:
            self._last_unwritten = max(event.number, self._number)
        self._number, self._goals = event.number, _goals(event)
        if not (member := self._members.get((event.call, event.on is not None))):
            self._findings.dropped[_MISUSED, self._goals] += 1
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
                self._finish(CallHistory(member.entry, "args", self._arguments(event)), event)
        except UnwritableError as error:
            what = str(error)
            is_large = what == TOO_LARGE
            reason = "too large" if is_large else f"with {what} among the arguments"
            self._findings.dropped[reason, self._goals] += 1
            if isinstance(event.after, Instance) and not self._is_unchanged(event):
                self._followed[event.after.identity] = _Followed(event.after.of, None, None, self._number)
        except _DroppedError as error:
            self._findings.dropped[str(error), self._goals] += 1

    def _constructor(self, member: Member, event: RecordedCall) -> None:
        if not (event.raised or isinstance(event.after, Instance)):
            raise _DroppedError(_FOREIGN)
        name = event.after.of if isinstance(event.after, Instance) else member.owner
        self._classes_made.add(name)
        history = CallHistory(name, "new", self._arguments(event))
        self._finish(history, event)
        if not event.raised:
            self._follow(event.after, history)

    def _method(self, member: Member, event: RecordedCall) -> None:
        before, step = self._receiver(event.on), MethodCall(member.name, self._arguments(event))
        if len(before.steps) >= self._limits.calls or before.size + step.args.size > _LONGEST_TEST:
            before = self._shortened(before, event.on, step)
        changes = () if self._is_unchanged(event) else (step,)
        history = replace(before, steps=(*before.steps, step), changes=(*before.changes, *changes))
        self._finish(history, event)
        if not event.late:
            self._follow(event.after, before if event.raised else history, is_exact=not event.raised)

    def _shortened(self, history: CallHistory, snapshot: Value, step: MethodCall) -> CallHistory:
        """Without the calls that only read the object, if that leaves room for more than a few."""
        short = replace(history, steps=history.changes)
        if short.size + step.args.size > _LONGEST_TEST:
            is_object = isinstance(snapshot, Instance) and snapshot
            return _on(snapshot.of, self._writer().fields(snapshot)) if is_object else short
        is_roomy = 2 * len(short.steps) <= self._limits.calls
        return short if is_roomy or history.size + step.args.size > _LONGEST_TEST else history

    def _is_unchanged(self, event: RecordedCall) -> bool:
        state = self._state(event.on)
        return state.is_whole and not event.late and state == self._state(event.after)

    def _finish(self, test: CallHistory, event: RecordedCall) -> None:
        if test.size > _LONGEST_TEST:
            raise UnwritableError(TOO_LARGE)
        self._findings.add(test, self._goals, _may_have_changed(event))
        result = event.result
        if not isinstance(result, Instance) or _identity(result) == _identity(event.after):
            return
        if test.size <= _LONGEST_RECIPE:
            self._follow(result, _on(result.of, {RESULT: test.to_json()}))

    def _follow(self, snapshot: Value, history: CallHistory, is_exact: bool = True) -> None:
        if (identity := _identity(snapshot)) is None:
            return
        is_seen_whole = isinstance(snapshot, Instance) and snapshot.of == history.entry
        state = self._state(snapshot) if is_seen_whole else None
        self._followed[identity] = _Followed(history.entry, history, state, self._number, _lost(snapshot))
        if state and state.is_whole and is_exact:
            self._by_state.setdefault(state, history)

    def _receiver(self, snapshot: Value) -> CallHistory:
        if (identity := _identity(snapshot)) is None:
            raise _DroppedError(_FOREIGN)
        followed = self._followed.get(identity)
        if isinstance(snapshot, Named):
            fresh = _on(snapshot.of, constant(f"{snapshot.of}.{snapshot}"))
            return fresh if not followed or followed.history is None else followed.history
        if followed and followed.history is None and followed.of == snapshot.of:
            reason = _AFTER_DROPPED
        elif history := self._history(snapshot) or self._implied(snapshot):
            return history
        else:
            reason = (_GAP if self._has_gap(followed) else _CHANGED) if followed else _UNKNOWN
        # A port may keep its state in another way. So where the suite has not set the fields itself, they
        # stand for the object only if they are plain, or if the call would otherwise be missed.
        is_plain = not any(isinstance(each, _NO_SCALARS) for each in snapshot.values())
        is_needed = reason == _CHANGED or not self._goals <= self._findings.reached
        if snapshot and (is_needed or (is_plain and reason != _AFTER_DROPPED)):
            try:
                return _on(snapshot.of, self._writer().fields(snapshot, self._remade(snapshot, followed)))
            except UnwritableError as error:
                reason += f", and {'is' if str(error) == TOO_LARGE else 'holds'} {error}"
        raise _DroppedError(reason)

    def _remade(self, snapshot: Instance, followed: _Followed | None) -> set[str]:
        """The lost fields that it has had all along, if a constructor can make them from the others."""
        names = {name for name, _ in followed.lost & _lost(snapshot)} if followed else set()
        given = {loose_spelling(each) for each in snapshot.keys() - names}
        makers = (each for each in self._plan.recorded if each.role == "new" and each.owner == snapshot.of)
        needs = ({loose_spelling(x.name) for x in each.parameters if not x.is_optional} for each in makers)
        return names if any(each <= given for each in needs) else set()

    def _has_gap(self, followed: _Followed) -> bool:
        """Whether it may have had calls that the recorder did not write."""
        return followed.number < self._last_unwritten

    def _history(self, snapshot: Instance) -> CallHistory | None:
        state, followed = self._state(snapshot), self._followed.get(snapshot.identity)
        if followed and snapshot.of in self._interface.lineage(followed.of):
            is_comparable = followed.state and followed.of == snapshot.of
            if is_comparable and followed.state != state:
                return self._by_state.get(state)
            if not self._has_gap(followed) or (is_comparable and state.is_whole):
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
                    return CallHistory(
                        name, "new", Arguments(json.dumps(self._writer().of([*snapshot.values()])))
                    )
            elif 0 in each.arities:
                if state.is_whole:  # From now on, a fresh object is known by its state.
                    self._classes_made.add(name)
                    self._by_state[state] = CallHistory(name, "new", Arguments("[]"))
                return CallHistory(name, "new", Arguments("[]"))
        return None

    def _state(self, snapshot: Value) -> State:
        if id(snapshot) not in self._states:
            self._states[id(snapshot)] = state_of(snapshot)
        return self._states[id(snapshot)]

    def _writer(self) -> ArgumentWriter:
        return ArgumentWriter(self._interface, self._recipe)

    def _arguments(self, event: RecordedCall) -> Arguments:
        writer = self._writer()
        positional = json.dumps(writer.of(event.args))
        keywords = json.dumps(writer.keywords(event.kwargs)) if event.kwargs else ""
        return Arguments(positional, keywords, tuple((str(name), text) for name, text in event.files))

    def _recipe(self, snapshot: Instance) -> Value:
        history = self._history(snapshot)
        if history is None or history.size > _LONGEST_RECIPE:
            return None
        if history.form == "on" and not history.changes:
            return json.loads(history.start.positional)
        return {MADE: replace(history, steps=history.changes).to_json()}


def _on(name: str, spelt: Value) -> CallHistory:
    return CallHistory(name, "on", Arguments(json.dumps(spelt)))


def _lost(snapshot: Value) -> frozenset[tuple[str, Lost]]:
    """A recorder gives hidden state a name that no field can have."""
    fields = snapshot.items() if isinstance(snapshot, Instance) else ()
    return frozenset((name, each) for name, each in fields if isinstance(each, Lost) and name.isidentifier())


def _may_have_changed(event: RecordedCall) -> bool:
    values = [*event.args, event.on, event.kwargs] if isinstance(event.args, list) else []
    return event.late and any(isinstance(each, list | dict) for each in values)


def _goals(event: RecordedCall) -> Goals:
    """Those of a call that may have changed its own arguments do not stand in for an exact one's."""
    goals = (*event.reached, (event.call, event.raised, event.outcome))
    return frozenset(("late", each) for each in goals) if _may_have_changed(event) else frozenset(goals)


def _identity(snapshot: Value) -> int | str | None:
    if isinstance(snapshot, Named):
        return f"{snapshot.of}.{snapshot}"
    return snapshot.identity if isinstance(snapshot, Instance) else None
