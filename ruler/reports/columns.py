"""Lays a section out in rows, so that linked lines are level, and draws the ribbons between them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

from markupsafe import Markup

from ruler.cases import Side
from ruler.explaining.model import Explanation, LinkAccount
from ruler.reports.highlighting import highlighted
from ruler.reports.sections import LineGroup

_LOOKS = ("unaligned", "neighbours", "partial", "rule")
"""How a line may be coloured, weakest first. A line with several statements takes the weakest."""


@dataclass(frozen=True, slots=True)
class ShownLine:
    number: int
    """The line's number in the side's joined text."""
    own: int
    """The line's number in its own file."""
    code: Markup
    gap: int
    """How many empty rows stand above it."""
    heading: str
    """The path that stands in a row above it, where a file begins."""
    statements: list[int]
    """The statements on the line, as indices into the explanations."""
    look: str
    is_repeated: bool
    """Whether an earlier section shows the line too."""


@dataclass(frozen=True, slots=True)
class Ribbon:
    statement: int
    reason: str
    path: str
    """The outline in SVG's syntax: one unit wide, with a unit of height for each row."""


@dataclass(frozen=True, slots=True)
class Columns:
    section: LineGroup
    source: list[ShownLine]
    target: list[ShownLine]
    rows: int
    ribbons: list[Ribbon]


class Listing:
    """One side's highlighted lines, and the statements on each."""

    def __init__(self, side: Side, role: str, explanations: Sequence[Explanation]) -> None:
        self._side = side
        self._code = {
            number: line
            for file in side.files
            for number, line in enumerate(
                highlighted(side.code[file.start : file.end].removesuffix("\n"), side.language),
                file.lines_before + 1,
            )
        }
        self._looks = [each.link.reason if each.link else "unaligned" for each in explanations]
        self._owners: defaultdict[int, list[int]] = defaultdict(list)
        self._shown: set[int] = set()
        for nth, each in enumerate(explanations):
            alone = [each.statement.line] if role == "source" else []
            for number in getattr(each.link, role) if each.link else alone:
                self._owners[number].append(nth)

    def code(self, number: int) -> Markup:
        return self._code.get(number, Markup())

    def headings(self, numbers: Sequence[int]) -> dict[int, str]:
        """The path of each file among these lines, by its first line. Empty if all are of one file."""
        firsts = {self._side.own(number)[0]: number for number in reversed(numbers)}
        return {number: path for path, number in firsts.items() if len(firsts) > 1}

    def lines(self, numbers: Sequence[int], gaps: dict[int, int]) -> Iterator[ShownLine]:
        headings = self.headings(numbers)
        for number in numbers:
            statements = self._owners.get(number, [])
            look = min((self._looks[nth] for nth in statements), key=_LOOKS.index, default="")
            above = gaps.get(number, 0), headings.get(number, "")
            own, is_repeated = self._side.own(number)[1], number in self._shown
            yield ShownLine(number, own, self.code(number), *above, statements, look, is_repeated)
        self._shown.update(numbers)


def columns_of(
    section: LineGroup, source: Listing, target: Listing, explanations: Sequence[Explanation]
) -> Columns:
    sides = (source, section.source), (target, section.target)
    rows = [_bottoms(numbers, listing.headings(numbers), {}) for listing, numbers in sides]
    links = {
        nth: link
        for nth, each in enumerate(explanations)
        if (link := each.link) and set(link.source) <= rows[0].keys() and set(link.target) <= rows[1].keys()
    }
    gaps = _gaps([link for link in links.values() if not link.moved], rows)
    lines, bottoms = [], []
    for (listing, numbers), above in zip(sides, gaps, strict=True):
        lines.append(list(listing.lines(numbers, above)))
        bottoms.append(_bottoms(numbers, listing.headings(numbers), above))
    height = max(max(each.values(), default=1) for each in bottoms)
    ribbons = [Ribbon(nth, link.reason, _ribbon(link, bottoms)) for nth, link in links.items()]
    return Columns(section, lines[0], lines[1], height, ribbons)


def _bottoms(numbers: Sequence[int], headings: dict[int, str], gaps: dict[int, int]) -> dict[int, int]:
    """For each line, the number of the row that it stands in."""
    heights = (1 + (number in headings) + gaps.get(number, 0) for number in numbers)
    return dict(zip(numbers, accumulate(heights), strict=True))


def _gaps(links: Sequence[LinkAccount], rows: Sequence[dict[int, int]]) -> list[dict[int, int]]:
    """For each side, the empty rows above its lines. Links that cross earlier ones are left to slant."""
    gaps: list[dict[int, int]] = [{}, {}]
    last = (0, 0)
    for link in links:
        lines = link.source[0], link.target[0]
        first = rows[0][lines[0]], rows[1][lines[1]]
        if first[0] > last[0] and first[1] > last[1]:
            lead = (first[0] - last[0]) - (first[1] - last[1])
            gaps[lead > 0][lines[lead > 0]] = abs(lead)
            last = first
    return gaps


def _ribbon(link: LinkAccount, bottoms: Sequence[dict[int, int]]) -> str:
    (top, bottom), (other_top, other_bottom) = (
        (f"{rows[lines[0]] - 0.85:.2f}", f"{rows[lines[-1]] - 0.15:.2f}")
        for rows, lines in zip(bottoms, (link.source, link.target), strict=True)
    )
    upper = f"M0 {top} C.5 {top} .5 {other_top} 1 {other_top}"
    return f"{upper} V{other_bottom} C.5 {other_bottom} .5 {bottom} 0 {bottom} Z"
