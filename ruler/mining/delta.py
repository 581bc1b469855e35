"""The statements that one program has and another lacks, compared as trees."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from ruler.syntax.program import Program, Routine, Statement

Shape: TypeAlias = tuple[int, tuple[str, ...]]


def shape(statement: Statement) -> Shape:
    """Its depth and its tree, without the spelling of the program's own names."""
    labels = tuple("name" if node.kind == "name" else node.label for node in statement.node.walk())
    return sum(1 for _ in statement.ancestors()), labels


def delta(whole: Program, reduced: Program, replaced: int = 0) -> list[Statement]:
    """The row of statements that `reduced` lacks, or has `replaced` others for.

    Nothing if the two differ anywhere else. Where the row could be at several places, as in
    `a = 0; b = 0;`, the names of the remaining statements decide.
    """
    longer, shorter = whole.statements, reduced.statements
    size = len(longer) - len(shorter) + replaced
    before, after = [*map(shape, longer)], [*map(shape, shorter)]
    starts = [
        start
        for start in range(len(shorter) - replaced + 1)
        if size > 0
        and before[:start] == after[:start]
        and before[start + size :] == after[start + replaced :]
    ]

    def fit(start: int) -> tuple[bool, int, int]:
        rests = longer[:start] + longer[start + size :], shorter[:start] + shorter[start + replaced :]
        return *_naming(*rests), start

    start = max(starts, key=fit, default=None)
    return [] if start is None else longer[start : start + size]


def _naming(ones: Sequence[Statement], others: Sequence[Statement]) -> tuple[bool, int]:
    """Whether one renaming makes the statements equal, and how many of their names are so already."""
    uses = list(zip(_names(ones), _names(others), strict=True))
    pairs = set(uses)
    one_to_one = len(pairs) == len({one for one, _ in pairs}) == len({other for _, other in pairs})
    return one_to_one, sum(one[1] == other[1] for one, other in uses)


def _names(statements: Sequence[Statement]) -> list[tuple[Routine, str]]:
    return [
        (each.routine, node.mark) for each in statements for node in each.node.walk() if node.kind == "name"
    ]
