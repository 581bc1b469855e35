"""Watches the variables that two traces share, and knows which statement made each of them differ.

A variable that differs is only noted, and is reported when something reads it. That way a stale loop counter
or an array not yet filled raises no alarm, and the blame goes to the cause.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from weakref import WeakKeyDictionary

from ruler.locating.endings import place_of
from ruler.locating.findings import Finding, TraceComparison
from ruler.locating.judgement import Judgement
from ruler.locating.orders import is_constant, maker_of, own_order
from ruler.results import DivergenceKind
from ruler.syntax.flow import possible_writes, principal_writes, roots, target_of
from ruler.syntax.program import CONSTRUCTOR, Routine, Statement, Variable
from ruler.syntax.tree import Node
from ruler.tracing.differences import Difference, cell, evaluate, first_difference, reads
from ruler.tracing.events import Event, Frame
from ruler.tracing.lockstep import TraceCursor
from ruler.values.comparing import EXACT, same
from ruler.values.model import Array, Unknown, Value


@dataclass(slots=True)
class _Watch:
    """What is known of one pair of frames."""

    seen: dict[str, tuple[Value, Value]] = field(default_factory=dict)
    unequal: dict[str, tuple[str, Finding]] = field(default_factory=dict)
    """By the target's name, with the source's."""


class VariableWatch:
    """It fills in what the `result` says of `wrote_right` and `reordered`."""

    def __init__(
        self,
        judgement: Judgement,
        source: TraceCursor,
        target: TraceCursor,
        result: TraceComparison,
    ) -> None:
        self._alignment, self._unnamed = judgement.alignment, cache(judgement.unnamed_at)
        self._source, self._target, self._result = source, target, result
        self._watches: WeakKeyDictionary[Frame, _Watch] = WeakKeyDictionary()
        self._left_behind: list[Finding] = []
        """Differences that a call has just left in what it shares with its caller."""
        self._reads: dict[Statement, list[tuple[str, list[Node]]]] = {}

    def has_met(self, frame: Frame) -> bool:
        return frame in self._watches

    def read_at(self, one: Event, other: Event) -> Iterator[Finding]:
        """The differences that two statements read."""
        watch = self._note_changes(one, other)
        self._left_behind = []
        return self._read_differences(watch, one, other)

    def left_at(self, one: Event, other: Event) -> list[Finding]:
        """Those that outlive two frames that return."""
        watch = self._note_changes(one, other)
        shared = [finding for _, finding in watch.unequal.values() if _outlives(finding, other)]
        self._left_behind = [finding for finding in shared if finding.kind == "value"]
        return shared

    def paired_names(self, one: Event, other: Event) -> Iterator[tuple[str, str]]:
        for name in other.values:
            for counterpart in self._alignment.counterparts.get(
                Variable.seen_from(other.statement.routine, name), ()
            ):
                is_hidden = Variable.seen_from(one.statement.routine, counterpart.name) != counterpart
                if counterpart.name in one.values and not (is_hidden and not counterpart.routine.outer):
                    yield counterpart.name, name
                    break

    def _note_changes(self, one: Event, other: Event) -> _Watch:
        fresh = other.frame not in self._watches
        watch = self._watches.setdefault(other.frame, _Watch())
        for source_name, name in self.paired_names(one, other):
            values, before = (one.values[source_name], other.values[name]), watch.seen.get(name)
            if before and before[0] is values[0] and before[1] is values[1]:
                continue
            watch.seen[name] = values
            difference, known = first_difference(*values), watch.unequal.get(name, ("", None))[1]
            if not fresh:
                self._note_value(other, name, difference is None and _is_same_scalar(*values))
            if difference is None:
                self._note_order(other, name, values, before and before[1], fresh)
                watch.unequal.pop(name, None)
            elif (
                not known
                or (known.kind != "value" and not difference.latent)
                or not any(isinstance(value, list | dict) for value in values)
            ):
                watch.unequal[name] = (
                    source_name,
                    self._origin(one, other, source_name, name, difference, fresh),
                )
        return watch

    def _note_order(
        self, event: Event, name: str, values: tuple[Value, Value], before: Value, fresh: bool
    ) -> None:
        """What a frame starts with was filled earlier, and noted then, unless it is a constant."""
        target, variable = self._alignment.pair.target, Variable.seen_from(event.statement.routine, name)
        keys = None if variable in self._result.reordered else own_order(*values, before)
        if keys and (not fresh or is_constant(target, variable)) and (maker := maker_of(target, variable)):
            link, orders = self._alignment.link_of.get(maker), Difference((), *keys)
            source = link.sources[0] if link else None
            self._result.reordered[variable] = Finding(
                "value", source, maker, variable, orders, is_of_order=True
            )

    def _note_value(self, event: Event, name: str, is_right: bool) -> None:
        found = self._result.wrote_right
        for each in self._target.since(event):
            if each.role == "simple" and name in (*principal_writes(each.node), *each.declares):
                found[each] = is_right and found.get(each, True) and not _does_more(each)

    def _origin(
        self, one: Event, other: Event, source_name: str, name: str, difference: Difference, fresh: bool
    ) -> Finding:
        """Blames the last statement that can have written the variable, or that should have."""
        variable = Variable.seen_from(other.statement.routine, name)
        link_of = self._alignment.link_of
        loops = [each for each in other.statement.ancestors() if each.role == "loop"]
        writer = _last_writer(self._target.since(other), name) or _last_writer(loops, name)
        source_writer = _last_writer(self._source.since(one), source_name)
        if self._left_behind and (
            writer is None or name not in principal_writes(writer.node) or writer.node.kind == "call"
        ):
            return self._left_behind[0]
        if writer is None and source_writer is not None:
            writer = place_of(self._alignment, source_writer) or other.statement
        elif writer is None and fresh and variable.routine is not other.statement.routine:
            writer = _last_writer(self._set_up(variable.routine), name) or other.frame.caller
        elif writer is None and fresh:
            writer = other.frame.caller
        elif writer is None:
            writer = _last_writer(list(other.statement.ancestors())[::-1], name) or other.statement
        if writer in link_of and source_writer is None:
            source_writer = link_of[writer].sources[0]
        is_latent = difference.latent and not self._is_miscounted(writer, difference)
        return Finding("uninitialised" if is_latent else "value", source_writer, writer, variable, difference)

    def _is_miscounted(self, writer: Statement | None, difference: Difference) -> bool:
        """A look-alike made a whole list, of another length: its cells are not spare, nor yet to come."""
        link = self._alignment.link_of.get(writer) if writer else None
        values = difference.source, difference.target
        is_made = link and link.assumes and link.sources[0].node.kind == "assign" and not difference.keys
        return (
            bool(is_made)
            and all(isinstance(each, list) for each in values)
            and any(isinstance(cell, str) for each in values for cell in each[-1:])
        )

    def _set_up(self, owner: Routine) -> list[Statement]:
        """What runs before the trace starts: a variable's own routine, and constructors."""
        constructor = self._alignment.pair.target.routine_named(CONSTRUCTOR)
        return [*owner.body, *(constructor.statements if constructor else ())]

    def _read_differences(self, watch: _Watch, one: Event, other: Event) -> Iterator[Finding]:
        if not watch.unequal:
            return
        own = _own_variables(other)
        for name, (source_name, finding) in watch.unequal.items():
            if name in own or source_name in self._unnamed(one.statement):
                continue
            uses = [indices for read, indices in self._reads_of(other.statement) if read == name]
            if finding.kind == "value" and (
                uses or any(read == source_name for read, _ in self._reads_of(one.statement))
            ):
                yield finding
            for indices in uses:
                keys = tuple(evaluate(index, other.values) for index in indices)
                ours, theirs = cell(one.values.get(source_name), keys), cell(other.values.get(name), keys)
                if Unknown.OPAQUE in keys:
                    keys, ours, theirs = (), one.values.get(source_name), other.values.get(name)
                if found := first_difference(ours, theirs):
                    found = found._replace(keys=keys + found.keys)
                    kind: DivergenceKind = "uninitialised" if found.target is Unknown.UNDEFINED else "value"
                    if kind != "value" or not _is_spare_room(found):
                        yield Finding(kind, finding.source, finding.target, finding.variable, found)

    def _reads_of(self, statement: Statement) -> list[tuple[str, list[Node]]]:
        if statement not in self._reads:
            self._reads[statement] = list(reads(statement.node))
        return self._reads[statement]


def _is_same_scalar(ours: Value, theirs: Value) -> bool:
    return isinstance(ours, int | float | str) and same(ours, theirs, EXACT)


def _does_more(statement: Statement) -> bool:
    """It also steps a counter, or calls one of the program's functions."""
    inner = (each for each in statement.nodes if each is not statement.node)
    return any(target_of(x) or (x.kind == "call" and x.children[0].kind == "name") for x in inner)


def _last_writer(statements: list[Statement], name: str) -> Statement | None:
    """One that is there to write it, or else a part that was taken from it; or else one that may."""
    parts: set[str] = set()
    through_parts = set()
    for each in statements:
        target = target_of(each.node)
        if target and target.kind == "name" and each.node.kind in ("assign", "declare", "foreach"):
            parts.update([target.mark] * (not {name, *parts}.isdisjoint(roots(each.node.children[-1]))))
        elif parts.intersection(principal_writes(each.node)) and not (target and target.kind == "name"):
            through_parts.add(each)
    tests: tuple[Callable[[Statement], bool], ...] = (
        lambda each: name in principal_writes(each.node) or name in each.declares,
        through_parts.__contains__,
        lambda each: name in possible_writes(each.node),
    )
    return next((each for writes in tests for each in reversed(statements) if writes(each)), None)


def _own_variables(event: Event) -> set[str]:
    """Those whose value at this event says nothing: a loop's counter, or an earlier piece's target."""
    statement = event.statement
    if statement.role == "loop":
        # A loop is seen to end only when those around it have moved on too.
        loops = (statement, *statement.ancestors()) if event.happening == "skips" else (statement,)
        return {
            name
            for each in loops
            if each.node.kind in ("for", "foreach")
            for name in principal_writes(each.node)
        }
    earlier = statement.pieces[: statement.pieces.index(statement)] if statement.pieces else []
    return {name for piece in earlier for name in principal_writes(piece.node)}


def _outlives(finding: Finding, event: Event) -> bool:
    """Whether the variable's value is visible after its frame has returned."""
    routine = event.statement.routine
    if finding.variable is None or finding.difference is None or _is_spare_room(finding.difference):
        return False
    is_parameter = any(parameter.name == finding.variable.name for parameter in routine.parameters)
    return finding.variable.routine is not routine or (is_parameter and bool(finding.difference.keys))


def _is_spare_room(difference: Difference) -> bool:
    """A built-in array is often declared longer than the list that it stands for."""
    return (
        difference.latent
        and isinstance(difference.target, Array)
        and len(difference.target) > len(difference.source)
    )
