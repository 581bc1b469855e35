"""Which functions may keep something from one call to the next, and which of them may share it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from ruler.calling.surface import Operation, Surface
from ruler.syntax.flow import possible_writes, principal_writes, target_of
from ruler.syntax.program import Program, Statement, Variable

_LITERALS = ("number", "string")
_STATIC = re.compile(r"(?:static|thread_local)\b")
_MUTABLE_DEFAULT = re.compile(r"[\[{(]")


class Sharing:
    """Errs towards state: to suspect it only costs a few tests."""

    def __init__(self, surface: Surface) -> None:
        self._surface = surface
        self._written = [_written(each) for each in surface.programs]
        self._variables = [
            _containers(x) | own for x, own in zip(surface.programs, self._written, strict=True)
        ]

    def may_remember(self, operation: Operation) -> bool:
        """By a global that is no plain constant, a static local, a default that is an object, or a cache."""
        for side, program in enumerate(self._surface.programs):
            reach = self._surface.reach(side, operation.routines[side])
            names = {each.name for each in reach.routines}
            slots = (slot for x in program.interface.members if x.name in names for slot in x.parameters)
            if (
                not self._variables[side].isdisjoint(self._globals(operation, side))
                or any(_is_static_local(program, each) for each in reach.statements)
                or any(_MUTABLE_DEFAULT.search(each.default) for each in slots)
                or any(_is_cached(program, each.span.start) for each in reach.routines)
            ):
                return True
        return False

    def groups(self, operations: Sequence[Operation]) -> list[list[Operation]]:
        """For each global that a function writes, those that use it, where they are several."""
        users: dict[tuple[int, str], list[Operation]] = {}
        for each in operations:
            for side, written in enumerate(self._written):
                for name in sorted(self._globals(each, side) & written):
                    users.setdefault((side, name), []).append(each)
        found = [*dict.fromkeys(tuple(each) for each in users.values() if each[1:])]
        return [[*each] for each in found if not any({*each} < {*other} for other in found)]

    def _globals(self, operation: Operation, side: int) -> set[str]:
        statements = self._surface.reach(side, operation.routines[side]).statements
        names = {name for x in statements for name in x.node.names() if _is_global(x, name)}
        return names | {node.mark for x in statements for node in x.nodes if node.kind == "member"}


def _is_global(statement: Statement, name: str) -> bool:
    """Or of a function around the statement's, as a closure's state is."""
    owner = Variable.seen_from(statement.routine, name).routine
    return bool(statement.routine.outer) and (not owner.outer or name in statement.routine.borrowed)


def _containers(program: Program) -> set[str]:
    """The globals that start as more than a number or a text. They can change under another name."""
    main = program.routines[0].body_span
    return {
        name
        for each in program.routines[0].statements
        if target_of(each.node) and not (main and main.start <= each.span.start < main.end)
        if each.node.children[-1].kind not in _LITERALS
        for name in principal_writes(each.node)
    }


def _written(program: Program) -> set[str]:
    containers = _containers(program)
    return {name for x in program.statements for name in _writes(x, containers) if _is_global(x, name)}


def _writes(statement: Statement, containers: set[str]) -> Iterator[str]:
    yield from possible_writes(statement.node) & containers
    for node in statement.nodes:
        if (target := target_of(node)) and node.kind != "declare":
            yield from (names := principal_writes(node))
            if target.kind == "field" and names and names[0] not in statement.routine.bound:
                yield target.children[1].mark  # `Counter.total` is `total` elsewhere.
        elif node.kind == "call" and node is statement.node and node.children[0].kind == "field":
            yield from principal_writes(node)


def _is_static_local(program: Program, statement: Statement) -> bool:
    return bool(statement.routine.outer and _STATIC.match(program.code, statement.span.start))


def _is_cached(program: Program, start: int) -> bool:
    """It has a decorator such as `@cache`, so that its callers share one result."""
    above = program.code[max(start - 200, 0) : start].rstrip().rpartition("\n")[2].strip()
    return any(re.match(r"@.*(?:cache|memo)", each) for each in (above, program.code[start : start + 80]))
