"""Turns two pieces of code into the patterns of a rule, with a hole for each two parts that translate."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from ruler.syntax.program import Program, Span
from ruler.syntax.splices import replaced
from ruler.syntax.tree import Node


class Generaliser:
    """Equal parts are one term, and share a hole. `may_be_hole` is asked of a node and a child's place."""

    def __init__(
        self,
        roots: Sequence[Node],
        terms: Sequence[Mapping[Node, int]],
        may_be_hole: Callable[[Node, int], bool],
    ) -> None:
        self._roots, self._terms, self._may_be_hole = roots, terms, may_be_hole
        self.partners: dict[int, Node] = {}
        """For each term of either side that becomes a hole, the other side's part."""

    def open_parts(self, side: int, node: Node | None = None) -> Iterator[Node]:
        """From the top down, the parts that could become holes, and are not inside one."""
        node = node or self._roots[side]
        for place, child in enumerate(node.children):
            if self._terms[side][child] not in self.partners and self._may_be_hole(node, place):
                yield child
            if self._terms[side][child] not in self.partners:
                yield from self.open_parts(side, child)

    def pair(self, one: Node, others: Iterable[Node], translates: Callable[[int, int], bool]) -> None:
        """A source part with the first of the target's that it translates to, and that has no partner."""
        ours = self._terms[0][one]
        for other in others if ours not in self.partners else ():
            if (theirs := self._terms[1][other]) not in self.partners and translates(ours, theirs):
                self.partners |= {ours: other, theirs: one}
                return

    def pattern(
        self, side: int, name: Callable[[int, Node, int], str], is_free: Callable[[int, Node, int], bool]
    ) -> Node:
        """A hole keeps the span of what it replaces. A part that `is_free` becomes one without a partner.

        Both functions are given the side, the part's parent, and its place there.
        """

        def copy(node: Node) -> Node:
            children = []
            for place, child in enumerate(node.children):
                is_paired = self._terms[side][child] in self.partners
                if is_free(side, node, place) or (
                    is_paired and (child.kind == "item" or self._may_be_hole(node, place))
                ):
                    children.append(Node("hole", name(side, node, place), (), child.start, child.end))
                else:
                    children.append(copy(child))
            return Node(node.kind, node.mark, children, node.start, node.end)

        return copy(self._roots[side])


def with_holes(program: Program, span: Span, pattern: Node) -> str:
    """The text of a span, with the pattern's holes that lie in it."""
    return program.spliced(
        span, {replaced(each, each.mark) for each in pattern.walk() if each.kind == "hole"}
    )
