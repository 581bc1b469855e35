"""The code that a function may run, by the names that it uses. Nothing else has a say in its verdict."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from ruler.syntax.flow import principal_writes
from ruler.syntax.literals import number_value
from ruler.syntax.program import CONSTRUCTOR, Program, Routine, Statement, Variable
from ruler.values.model import Value


class Reach(NamedTuple):
    routines: list[Routine]
    statements: list[Statement]
    """Those of the routines, and those outside any function that set what they use."""

    def constants(self) -> list[Value]:
        """The numbers and texts that the statements spell out."""
        nodes = (node for each in self.statements for node in each.nodes if node.kind in ("number", "string"))
        return [number_value(node.mark) if node.kind == "number" else node.mark for node in nodes]


class CallGraph:
    """Which functions and globals of one program each name may stand for."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._routines: defaultdict[str, list[Routine]] = defaultdict(list)
        self._setters: defaultdict[str, list[Statement]] = defaultdict(list)
        for routine in program.routines[1:]:
            is_constructor = CONSTRUCTOR in (routine.name, routine.purpose)
            self._routines[routine.owner if is_constructor else routine.name].append(routine)
        top = program.routines[0]
        for statement in top.statements:
            if not (top.body_span and top.body_span.start <= statement.span.start < top.body_span.end):
                for name in principal_writes(statement.node):
                    self._setters[name].append(statement)

    def reach(self, start: Iterable[Routine]) -> Reach:
        routines = dict.fromkeys(start)
        if any(not each.outer for each in routines):
            return Reach(self._program.routines, self._program.statements)
        statements = [statement for each in routines for statement in each.statements]
        followed: set[str] = set()
        for statement in statements:
            for name in {*statement.node.names(), statement.routine.owner} - followed:
                if not Variable.seen_from(statement.routine, name).routine.outer or name in self._routines:
                    followed.add(name)
                    called = [each for each in self._routines.get(name, ()) if each not in routines]
                    routines.update(dict.fromkeys(called))
                    statements += (inner for each in called for inner in each.statements)
                    statements += self._setters.get(name, ())
        in_order = sorted(set(statements), key=lambda each: each.index)
        return Reach(sorted(routines, key=lambda each: each.span), in_order)
