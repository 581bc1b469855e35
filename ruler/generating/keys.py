"""The constant keys that code looks up, so that a map which serves as a record can be given them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from ruler.calling.surface import Operation, Surface
from ruler.syntax.interface import Slot
from ruler.syntax.program import Program, Statement
from ruler.syntax.tree import Node, callee_name
from ruler.values.types import Type

_LOOKUPS = ("get", "getOrDefault", "at", "containsKey", "has")
_CAST = re.compile(r"\(\s*(?P<plain>[\w<>, ]+)\)\s*$|_cast<(?P<named>.+)>\(\s*$")
_MOST = 12


def keys_of(surface: Surface, operations: Sequence[Operation]) -> dict[str, Type | None]:
    """In the code that they may run. Each has the type that its value is cast to, if it is."""
    found: dict[str, Type | None] = {}
    for side, program in enumerate(surface.programs):
        reach = surface.reach(side, (routine for each in operations for routine in each.routines[side]))
        for statement in reach.statements:
            for key, lookup in _lookups(statement):
                found[key] = found.get(key) or _cast_of(program, statement, lookup)
    return dict([*found.items()][:_MOST])


def _lookups(statement: Statement) -> Iterator[tuple[str, Node]]:
    for node in statement.nodes:
        is_call = node.kind == "call" and callee_name(node) in _LOOKUPS
        keys = node.children[1].items()[:1] if is_call else node.children[1:2] if node.kind == "index" else ()
        yield from ((each.mark, node) for each in keys if each.kind == "string")


def _cast_of(program: Program, statement: Statement, lookup: Node) -> Type | None:
    before = program.parsed[statement.head.start : lookup.start]
    if not (cast := _CAST.search(before, max(before.rfind("_cast<"), 0))):
        return None
    kind = program.interface.type_of(Slot("", cast["plain"] or cast["named"]))
    return kind if kind and kind.names().isdisjoint(("foreign", "object")) else None
