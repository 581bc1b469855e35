"""Makes a copy of a program tell which statements and branches a call reaches.

A language's `queries/branches.scm` captures the places, and its recorder says what goes around each:

@statement  A statement in a block or a case. It tells that it is reached.
@body       The body of another statement. It needs braces to tell that.
@condition  An expression that tells whether it was true.
@constant   Nothing in it is touched.

A recorder may have captures of its own, and `@not.condition` takes `@condition` from a node, and so on.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from tree_sitter import Node

from ruler.syntax.queries import matches
from ruler.syntax.splices import Splice, inserted


class Wrap(NamedTuple):
    """What goes before and after a stretch of code."""

    start: int
    end: int
    before: str
    after: str = ""

    @classmethod
    def of(cls, node: Node, before: str, after: str = "") -> Wrap:
        return cls(node.start_byte, node.end_byte, before, after)


def branch_wraps(
    language: str,
    root: Node,
    spellings: Mapping[str, tuple[str, str]],
    is_allowed: Callable[[Node, str], bool] = lambda node, capture: True,
) -> Iterator[Wrap]:
    """By capture, `spellings` go before and after a node. `#` there stands for an even number of its own."""
    captured: dict[str, dict[int, Node]] = {}
    for match in matches(language, "branches", root):
        for name, nodes in match.items():
            captured.setdefault(name, {}).update((each.id, each) for each in nodes)
    constant = [(each.start_byte, each.end_byte) for each in captured.get("constant", {}).values()]
    number = 0
    for name, (before, after) in spellings.items():
        for key, node in captured.get(name, {}).items():
            is_left = key in captured.get(f"not.{name}", ()) or node.type.endswith("comment")
            is_constant = any(start <= node.start_byte < end for start, end in constant)
            if not (is_left or is_constant or node.has_error) and is_allowed(node, name):
                yield Wrap.of(node, before.replace("#", str(number)), after)
                number += 2


def around(wraps: Iterable[Wrap], splices: Iterable[Splice] = ()) -> list[Splice]:
    """Of two wraps on one stretch, the first is the outer. A splice goes between those that end and start."""
    openings, closings = [], []
    for start, end, before, after in sorted(wraps, key=lambda each: (each.start, -each.end)):
        openings.append(inserted(start, before if start < end else before + after))
        closings.append(inserted(end, after if start < end else ""))
    return [*reversed(closings), *splices, *openings]
