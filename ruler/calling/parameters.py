"""What a function's parameters are for, as far as their use tells."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from ruler.syntax.flow import principal_writes, roots
from ruler.syntax.program import Program, Routine
from ruler.syntax.tree import Node
from ruler.values.types import Type

_TEXTS = ("string", "char")


def lengths(sides: Iterable[Sequence[Routine]], kinds: Sequence[Type]) -> set[int]:
    """The places of the integers that are a length: for each list, the nearest that bounds its indices."""
    entries = [each for side in sides for each in side if len(each.parameters) == len(kinds)]
    integers = [place for place, kind in enumerate(kinds) if kind.name == "int"]
    found: set[int] = set()
    for sequence in (place for place, kind in enumerate(kinds) if kind.name in ("list", "array")):
        bounds = {place for entry in entries for place in _bounds(entry, sequence) if place in integers}
        found.update(sorted(bounds, key=lambda place: (place < sequence, abs(place - sequence)))[:1])
    return found


def _bounds(entry: Routine, sequence: int) -> Iterator[int]:
    """The parameters from which an index into it is reckoned, but that are no index themselves."""
    name = entry.parameters[sequence].name
    indices = [index for each in entry.statements for node in each.nodes for index in _indices(node, name)]
    plain = {
        index.mark
        for each in entry.statements
        for node in each.nodes
        if node.kind == "index"
        for index in _indices(node, name)
    }
    reached = _feeding(entry, {used for index in indices for used in index.names()})
    return (place for place, each in enumerate(entry.parameters) if each.name in reached - plain)


def _indices(node: Node, name: str) -> Sequence[Node]:
    """Also in a slice, in `xs + n`, and beside the list in a call."""
    if node.kind in ("index", "slice") or node.label == "binary:+":
        return node.children[1:] if roots(node.children[0]) == [name] else ()
    arguments = node.children[1].items() if node.kind == "call" else []
    is_passed = any(each.label == f"name:{name}" for each in arguments)
    return arguments if is_passed and node.children[0].kind == "name" else ()


def _feeding(entry: Routine, names: set[str]) -> set[str]:
    """With the variables that set them, or that a loop holds them against. A list's cells set nothing."""
    while True:
        known = len(names)
        for each in entry.statements:
            compared = each.node.names() if each.node.kind == "while" else []
            is_cell = each.role == "simple" and any(node.kind == "index" for node in each.nodes)
            if not is_cell and names.intersection([*principal_writes(each.node), *compared]):
                names = names.union(each.node.names())
        if len(names) == known:
            return names


def is_used_as_text(program: Program, entry: Routine, place: int) -> bool:
    """It, or an item of it, meets a string or a function that gives one."""
    results, names = program.language.writer.RESULTS, {entry.parameters[place].name}
    for statement in entry.statements:
        if statement.node.kind == "foreach" and names.intersection(statement.node.children[1].names()):
            names.update(principal_writes(statement.node))
        for node in statement.nodes:
            operands = node.children if node.kind in ("binary", "field") else ()
            if any(names.intersection(roots(each)) for each in operands):
                given = (results.get(each.mark) for each in operands if each.kind == "member")
                gives_text = any(
                    isinstance(kind, Type) and (kind.scalar or kind).name in _TEXTS for kind in given
                )
                if gives_text or any(each.kind == "string" for each in operands):
                    return True
    return False
