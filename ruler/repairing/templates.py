"""A rule's target pattern as a template: text with slots to fill."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from ruler.languages import Language
from ruler.rules.alternatives import Alternative
from ruler.rules.patterns import HOLE, Pattern
from ruler.syntax.program import Span, Statement
from ruler.syntax.tree import Node


class Fragment(NamedTuple):
    """Target text for a source expression."""

    text: str
    label: str = "name:"
    """Of its outermost node, which tells its precedence."""
    cost: float = 0
    """How far it is from the likeliest."""
    rules: frozenset[str] = frozenset()


@dataclass(slots=True)
class Line:
    """A statement of a patch, before it is laid out."""

    text: str
    body: list[Line] | None = None
    open: bool = False
    """The source statement's own body goes on at the end of this one's."""
    is_else: bool = False

    def walk(self) -> Iterator[Line]:
        yield self
        for inner in self.body or ():
            yield from inner.walk()


@dataclass(frozen=True)
class Template:
    alternative: Alternative
    source: Pattern
    target: Pattern
    tested: set[str]
    fresh: set[str]
    types: set[str]
    parents: dict[int, tuple[Node, int]] = field(default_factory=dict)
    """For the offset of a hole without parentheses of its own: the node above it, and its position there."""
    type_arguments: set[int] = field(default_factory=set)
    """The offsets of the holes between angle brackets."""

    @property
    def holes(self) -> list[str]:
        snippet = self.target.snippet
        return list(dict.fromkeys(HOLE.findall(snippet.program.text(snippet.span))))

    @property
    def specificity(self) -> int:
        """How much of the source it pins down."""
        nodes = [
            node for statement in self.source.statements for node in statement.node.walk()
        ] or self.source.tree().walk()
        constrained = {hole for hole, _ in self.alternative.sorts} & self.source.holes().keys()
        return sum(node.kind != "hole" for node in nodes) + len(constrained)

    def declared(self) -> list[str]:
        """The holes that its outermost simple statements declare."""
        return [
            hole for each in self.target.snippet.statements if each.role == "simple" for hole in each.declares
        ]

    def expression(self, fillings: Mapping[str, Fragment]) -> tuple[str, str]:
        """The text and its label."""
        root = self.target.tree()
        label = "name:" if root.wrapped else fillings[root.mark].label if root.kind == "hole" else root.label
        return self._fill(self.target.snippet.span, fillings), label

    def lines(self, fillings: Mapping[str, Fragment]) -> list[Line]:
        if not self.target.snippet.statements:
            return [
                Line(self.expression(fillings)[0] + self.target.snippet.program.language.writer.TERMINATOR)
            ]
        return self._lines(self.target.snippet.statements, fillings)

    def _lines(self, statements: Sequence[Statement], fillings: Mapping[str, Fragment]) -> list[Line]:
        return [
            Line(
                self._fill(each.span if each.pieces else each.head, fillings),
                self._lines(each.body, fillings) if each.body_span else None,
                any(inner.role == "body" for inner in each.body),
                each.role == "else",
            )
            for each in statements
            if each.role != "body" and each is (each.pieces or [each])[0]
        ]

    def _fill(self, span: Span, fillings: Mapping[str, Fragment]) -> str:
        program = self.target.snippet.program

        def filling(found: re.Match[str]) -> str:
            fragment, above = fillings[found[2]], self.parents.get(span.start + found.start(2))
            if not fragment.text:
                return ""
            if span.start + found.start(2) in self.type_arguments:
                fragment = fragment._replace(text=program.language.writer.type_argument(fragment.text))
            enclosed = above and program.language.writer.needs_parentheses(fragment.label, *above)
            return (found[1] or "") + (f"({fragment.text})" if enclosed else fragment.text)

        return re.sub(rf"(, )?({HOLE.pattern})", filling, program.text(span))


@lru_cache(maxsize=4096)
def template_of(alternative: Alternative, source: Language, target: Language) -> Template:
    before, after = alternative.patterns(source, target)
    template = Template(
        alternative, before, after, after.tested_holes(), after.fresh_holes(), after.type_holes()
    )
    for node in after.tree(bool(after.snippet.statements)).walk():
        if node.kind == "template":
            template.type_arguments.update(each.start for each in node.children[1].items())
        for position, child in enumerate(node.children):
            if child.kind == "hole" and not child.wrapped:
                template.parents[child.start] = (node, position)
    return template
