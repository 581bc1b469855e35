"""Lays two programs out in rows, so that linked lines are level, and draws the ribbons between them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

from markupsafe import Markup

from ruler.cases import Side
from ruler.explaining.model import Explanation, LinkAccount
from ruler.reports.highlighting import highlighted

_LOOKS = ("unaligned", "neighbours", "partial", "rule")
"""A line with several statements looks like its weakest."""


@dataclass(frozen=True, slots=True)
class Line:
    number: int
    code: Markup
    gap: int
    """Empty rows above it."""
    statements: list[int]
    """The places of their explanations."""
    look: str


@dataclass(frozen=True, slots=True)
class Ribbon:
    statement: int
    reason: str
    path: str
    """In SVG's syntax, one unit wide, with a unit of height for each row."""


class Columns:
    def __init__(self, source: Side, target: Side, explanations: Sequence[Explanation]) -> None:
        links = {nth: each.link for nth, each in enumerate(explanations) if each.link}
        gaps = _gaps([link for link in links.values() if not link.moved])
        owners: list[defaultdict[int, list[int]]] = [defaultdict(list), defaultdict(list)]
        for nth, each in enumerate(explanations):
            sides = (each.link.source, each.link.target) if each.link else ([each.statement.line], [])
            for owner, numbers in zip(owners, sides, strict=True):
                for number in numbers:
                    owner[number].append(nth)
        looks = [each.link.reason if each.link else "unaligned" for each in explanations]
        self.source, self.target = (
            list(_lines(*each, looks)) for each in zip((source, target), gaps, owners, strict=True)
        )
        bottoms = [[0, *accumulate(line.gap + 1 for line in lines)] for lines in (self.source, self.target)]
        self.rows = max(each[-1] for each in bottoms)
        self.ribbons = [Ribbon(nth, link.reason, _ribbon(link, bottoms)) for nth, link in links.items()]


def _gaps(links: Sequence[LinkAccount]) -> list[dict[int, int]]:
    """For each side, the empty rows above its lines. Links that cross earlier ones are left to slant."""
    gaps: list[dict[int, int]] = [{}, {}]
    last = (0, 0)
    for link in links:
        first = link.source[0], link.target[0]
        if first[0] > last[0] and first[1] > last[1]:
            lead = (first[0] - last[0]) - (first[1] - last[1])
            gaps[lead > 0][first[lead > 0]] = abs(lead)
            last = first
    return gaps


def _lines(
    side: Side, gaps: dict[int, int], owners: dict[int, list[int]], looks: Sequence[str]
) -> Iterator[Line]:
    for number, code in enumerate(highlighted(side.code.removesuffix("\n"), side.language), 1):
        statements = owners.get(number, [])
        look = min((looks[nth] for nth in statements), key=_LOOKS.index, default="")
        yield Line(number, code, gaps.get(number, 0), statements, look)


def _ribbon(link: LinkAccount, bottoms: Sequence[Sequence[int]]) -> str:
    (top, bottom), (other_top, other_bottom) = (
        (f"{rows[lines[0]] - 0.85:.2f}", f"{rows[lines[-1]] - 0.15:.2f}")
        for rows, lines in zip(bottoms, (link.source, link.target), strict=True)
    )
    upper = f"M0 {top} C.5 {top} .5 {other_top} 1 {other_top}"
    return f"{upper} V{other_bottom} C.5 {other_bottom} .5 {bottom} 0 {bottom} Z"
