"""Learns the kinds of the source's values from its traces."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import closing
from itertools import islice

from ruler.checking.oracle import Check, Oracle
from ruler.generating.bounds import has_negative
from ruler.generating.editing import arguments
from ruler.syntax.observed import Observed
from ruler.syntax.program import Program, Span, Statement, Variable
from ruler.syntax.tree import Node
from ruler.tracing.differences import evaluate
from ruler.tracing.events import Event, Events
from ruler.values.model import Value
from ruler.values.types import common, type_of

_SHORT_CIRCUITS = ("and", "or", "&&", "||", "??")
_OPERANDS = ("name", "index", "unary", "binary")
_EVENTS = 1_500
"""Read from the start of one trace."""


class Observer:
    """Widens `observed` by the tests that it watches."""

    def __init__(self, source: Program, oracle: Oracle, observed: Observed) -> None:
        self._source, self._oracle, self.observed = source, oracle, observed
        self._watched: set[Check] = set()

    def watch(self, checks: Sequence[Check]) -> None:
        """Traces a few: the smallest, the largest, one between, and the smallest with a negative number."""
        ordered = sorted(checks, key=lambda check: check.size)
        signed = [check for check in ordered if has_negative(arguments(check.test))]
        for check in (*ordered[:1], *ordered[len(ordered) // 2 :][:1], *ordered[-1:], *signed[:1]):
            if check not in self._watched:
                self._watched.add(check)
                trace = self._oracle.source.trace(self._source.bare, check.test)
                with closing(trace) as steps:
                    observe(islice(Events(self._source, steps), _EVENTS), self.observed)


def observe(events: Iterable[Event], observed: Observed) -> None:
    """Widens the kinds to hold every value that the variables take, and notes the negative operands."""
    seen: dict[str, Value] = {}
    operands: dict[Statement, list[Node]] = {}
    for event in events:
        statement = event.statement
        for name, value in event.values.items():
            if seen.get(name, seen) is not value:
                seen[name] = value
                owner = Variable.seen_from(statement.routine, name).routine
                key = (owner.span, owner.name, name)
                if kind := common([observed.kinds.get(key), type_of(value)]):
                    observed.kinds[key] = kind
        if event.happening == "runs":
            if statement not in operands:
                operands[statement] = [x for x in sure_nodes(statement) if x.kind in _OPERANDS]
            for node in operands[statement]:
                if isinstance(value := evaluate(node, event.values), int | float) and value < 0:
                    observed.negative.add(Span(node.start, node.end))


def sure_nodes(statement: Statement) -> list[Node]:
    """Those that are evaluated whenever the statement is reached, with the values that it starts from."""
    is_later_piece = statement.pieces and statement is not statement.pieces[0]
    found, waiting = [], [] if is_later_piece or statement.node.kind in ("for", "do") else [statement.node]
    while waiting:
        found.append(node := waiting.pop())
        if node.kind not in ("lambda", "comprehension"):
            waiting += (
                node.children[:1]
                if node.kind == "conditional" or node.mark in _SHORT_CIRCUITS
                else node.children
            )
    return [node for node in found if node.start < node.end]
