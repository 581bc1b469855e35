"""The entries in which two literal tables differ: lists, maps, or calls that take them one by one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import NamedTuple

from ruler.alignment.model import Alignment, StatementLink
from ruler.syntax.literals import number_value
from ruler.syntax.program import Program, Statement
from ruler.syntax.tree import Node

_FEWEST = 3
"""Constants that make a table."""


class Entry(NamedTuple):
    """A constant of each side, or None where that side lacks it."""

    source: Node | None
    target: Node | None


def differing_entries(alignment: Alignment, link: StatementLink) -> list[Entry]:
    """Nothing unless both sides hold a table, and the two have at least half of their constants in common."""
    programs = alignment.pair.source, alignment.pair.target
    ours, theirs = map(_constants, programs, (link.sources, link.targets))
    if link.fits or min(len(ours), len(theirs)) < _FEWEST:
        return []
    values = [
        [_value(program, each) for each in side]
        for program, side in zip(programs, (ours, theirs), strict=True)
    ]
    matcher = SequenceMatcher(None, values[0], values[1], autojunk=False)
    if matcher.ratio() < 0.5:
        return []
    return [
        Entry(*pair)
        for change, start, end, other_start, other_end in matcher.get_opcodes()
        if change != "equal"
        for pair in zip_longest(ours[start:end], theirs[other_start:other_end])
    ]


def _constants(program: Program, statements: Sequence[Statement]) -> list[Node]:
    def among_items(node: Node, is_listed: bool) -> Iterator[Node]:
        if is_listed and (node.kind in ("number", "string") or node.mark in program.language.reader.TRUTHS):
            yield node
        for child in node.items() if node.kind == "item" else node.children:
            yield from among_items(child, is_listed or node.kind == "item")

    return [constant for each in statements for constant in among_items(each.node, False)]


def _value(program: Program, constant: Node) -> object:
    if constant.kind == "mark":
        return program.language.reader.TRUTHS[constant.mark]
    return number_value(constant.mark) if constant.kind == "number" else constant.mark
