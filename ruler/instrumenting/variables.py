"""Which variables a place in a program can see."""

from __future__ import annotations

from bisect import insort
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from tree_sitter import Node

from ruler.instrumenting.captures import Captures


class DeclaredName(NamedTuple):
    name: str
    path: tuple[Node, ...]
    """The declaration, then each `@binding` down to the name."""
    since: int = 0
    """The offset from which it is visible."""
    is_global: bool = False
    is_doubtful: bool = False


Variables: TypeAlias = dict[str, DeclaredName]
Inheritance: TypeAlias = Callable[[Captures, Node, Variables], Variables]
"""Of a `@definition` and the variables around it, those that its code can name."""


@dataclass(slots=True)
class LexicalScope:
    captures: Captures
    node: Node
    outer: LexicalScope | None = None
    is_definition: bool = False
    depth: int = 0
    declared: list[DeclaredName] = field(default_factory=list)
    """In the order in which they become visible."""
    _inherited: Variables | None = None

    def declare(self, variables: Iterable[DeclaredName]) -> None:
        for variable in variables:
            insort(self.declared, variable, key=lambda each: each.since)

    def outwards(self) -> Iterator[LexicalScope]:
        """This scope and those around it, as far as the nearest definition or the file."""
        scope: LexicalScope | None = self
        while scope:
            yield scope
            scope = None if scope.is_definition else scope.outer

    def visible(self, offset: int, inheritance: Inheritance) -> Variables:
        """The outermost come first, and an inner variable takes the place of its namesake."""
        scopes = list(self.outwards())[::-1]
        own = {each.name: each for scope in scopes for each in scope.declared if each.since <= offset}
        return scopes[0]._inherit(inheritance) | own

    def _inherit(self, inheritance: Inheritance) -> Variables:
        if self.outer and self._inherited is None:
            around = self.outer.visible(self.node.start_byte, inheritance)
            self._inherited = inheritance(self.captures, self.node, around)
        return self._inherited or {}


def declared_by(captures: Captures, declaration: Node, since: int, is_global: bool) -> Iterator[DeclaredName]:
    pending: list[tuple[Node, ...]] = [(declaration,)]
    while pending:
        path = pending.pop()
        if parts := path[-1].named_children:
            pending += ((*path, part) for part in reversed(parts) if captures.has(part, "binding"))
        elif (
            "identifier" in path[-1].type and (name := captures.text(path[-1])) and _was_read(captures, path)
        ):
            yield DeclaredName(
                name, path, since, is_global, any(captures.has(each, "doubtful") for each in path)
            )


def _was_read(captures: Captures, path: tuple[Node, ...]) -> bool:
    """With a mask in its type or beside it, what reads as a name may be none."""
    if not captures.masks:
        return True
    start = next((x for x in reversed(path) if x.child_by_field_name("type")), path[0]).start_byte
    return not any(
        start < each.end and not captures.code[path[-1].end_byte : each.start].strip()
        for each in captures.masks
    )
