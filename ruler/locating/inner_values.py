"""Compares what the target's anonymous functions compute with what the source gives to namesakes.

The two need not run in step, nor in one order. So the values count as a whole, and only if they are as many.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping
from typing import NamedTuple

from ruler.alignment.model import Alignment
from ruler.locating.findings import Finding
from ruler.syntax.flow import principal_writes
from ruler.syntax.literals import loose_spelling
from ruler.syntax.program import Routine, Statement, Variable
from ruler.tracing.differences import first_difference
from ruler.tracing.events import Events
from ruler.tracing.inner import inner_statements
from ruler.values.model import Value

_MOST = 100
"""Values that are kept for one variable."""


class _Write(NamedTuple):
    statement: Statement
    name: str
    value: Value
    time: int
    """The number of inner statements that had run."""


class _Writes:
    """The values that some statements of one side give to their variables."""

    def __init__(self, events: Events, statements: Container[Statement]) -> None:
        self.by_name: defaultdict[tuple[Routine | None, str], list[_Write]] = defaultdict(list)
        self._events, self._statements = events, statements
        self._running: dict[object, Statement] = {}
        events.watcher = self._note

    def _note(self, place: object, statement: Statement | None, values: Mapping[str, Value]) -> None:
        """A value shows at the next step of its function."""
        if last := self._running.pop(place, None):
            for name in principal_writes(last.node):
                own = self.by_name[last.routine, loose_spelling(name)]
                if name in values and len(own) < _MOST:
                    own.append(_Write(last, name, values[name], len(self._events.inner)))
        if statement and statement in self._statements:
            self._running[place] = statement


class InnerValues:
    """Make it before the events are read."""

    def __init__(self, alignment: Alignment, source: Events, target: Events) -> None:
        self._partners = {other: one for one, other in alignment.partners.items()}
        self._host_of = inner_statements(alignment.pair.target).host_of
        theirs = {each for each in self._host_of if _sets(each)}
        names = {loose_spelling(name) for each in theirs for name in principal_writes(each.node)}
        statements = (*alignment.pair.source.statements, *inner_statements(alignment.pair.source).host_of)
        ours = {
            each
            for each in (statements if names else ())
            if _sets(each) and names.intersection(map(loose_spelling, principal_writes(each.node)))
        }
        self._ours, self._theirs = _Writes(source, ours), _Writes(target, theirs if ours else ())

    @property
    def has_any(self) -> bool:
        return any(self._theirs.by_name.values())

    def findings(self) -> Iterator[tuple[int, Finding]]:
        """Each with the number of the target's inner statements that had run."""
        for (routine, name), theirs in self._theirs.by_name.items():
            ours = self._ours.by_name.get((routine and self._partners.get(routine), name), [])
            for one, other in zip(ours, theirs, strict=True) if len(ours) == len(theirs) < _MOST else ():
                found = first_difference(one.value, other.value)
                if found and not found.latent and all(first_difference(x.value, other.value) for x in ours):
                    writer, variable = other.statement, Variable(other.statement.routine, other.name)
                    host = self._host_of[writer]
                    yield other.time, Finding("value", one.statement, host, variable, found, inner=writer)
                    break


def _sets(statement: Statement) -> bool:
    node = statement.node
    return not statement.pieces and (node.kind in ("assign", "augment") or node.label == "declare:=")
