"""The two programs in columns, each linked statement beside its partner."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from ruler.cases import Case, Side
from ruler.messages import printable
from ruler.reports.terminal import Screen, Style, folded, padded, width_of
from ruler.results import Link, Reason, Result

MARKS: dict[Reason, tuple[str, Style]] = {
    "rule": ("=", "green"),
    "partial": ("~", "yellow"),
    "neighbours": ("?", "cyan"),
}

_NARROWEST_COLUMN = 16
_NOTES_WIDTH = 24


@dataclass(frozen=True, slots=True)
class _Row:
    source: int | None
    target: int | None
    link: Link | None = None
    first: bool = False


class _Column:
    def __init__(self, side: Side, suspects: Sequence[int] = ()) -> None:
        self.title = printable(f"{side.path} ({side.language.title})").replace("\n", " ")
        self.lines = [printable(line).expandtabs(4).rstrip() for line in side.code.split("\n")]
        self.digits = len(str(len(self.lines)))
        self.width = max(map(width_of, [*self.lines, self.title]))
        self.suspects = suspects

    def unlinked(self, start: int, stop: int, linked: set[int]) -> list[int]:
        return [number for number in range(start, stop) if number not in linked and self.lines[number - 1]]

    def cells(self, number: int | None, linked: bool, screen: Screen) -> list[str]:
        if number is None:
            return []
        suspect = number in self.suspects
        style: Style = "red" if suspect else "plain" if linked else "dim"
        label = screen.paint(f"{'>' if suspect else ' '}{number:>{self.digits}}", "red" if suspect else "dim")
        return [
            f"{' ' * (self.digits + 1) if nth else label} {screen.paint(row, style)}"
            + " " * (self.width - width_of(row))
            for nth, row in enumerate(folded(self.lines[number - 1], self.width))
        ]

    def blank(self) -> str:
        return " " * (self.digits + 2 + self.width)

    def heading(self, screen: Screen) -> str:
        title = self.title if width_of(self.title) <= self.width else "..." + self.title[3 - self.width :]
        return " " * (self.digits + 2) + screen.paint(padded(title, self.width), "bold")


def side_by_side(case: Case, result: Result, screen: Screen) -> Iterator[str]:
    left, right = _Column(case.source), _Column(case.target, (result.suspects or [])[:1])
    notes_width = _share_width(left, right, screen.width)
    assumed = assumptions(result.links or [])
    yield f"{left.heading(screen)}   {right.heading(screen)}".rstrip()
    for row in _rows(result.links or [], left, right):
        mark, style = MARKS[row.link.reason] if row.link else (" ", "plain")
        notes = folded(_note(row.link, assumed), notes_width) if row.link and row.first else []
        sides = (
            column.cells(line, bool(row.link), screen)
            for column, line in ((left, row.source), (right, row.target))
        )
        for nth, (source, target, note) in enumerate(zip_longest(*sides, notes, fillvalue="")):
            sign = screen.paint(mark if row.first else "|", style) if row.link and not nth else " "
            code = f"{source or left.blank()} {sign} {target or right.blank()}"
            yield f"{code}  {screen.paint(note, style)}".rstrip()


def _share_width(left: _Column, right: _Column, width: int) -> int:
    """Narrows the columns to fit, the wider one first, and gives what is left for the notes."""
    room = width - left.digits - right.digits - 9
    for_code = max(room - min(_NOTES_WIDTH, room // 4), 2 * _NARROWEST_COLUMN)
    left.width = min(left.width, max(for_code // 2, for_code - right.width))
    right.width = min(right.width, for_code - left.width)
    return max(room - left.width - right.width, _NOTES_WIDTH // 2)


def assumptions(links: Sequence[Link]) -> list[str]:
    """Each once, as the notes number them."""
    return list(dict.fromkeys(text for link in links for text in link.assumes))


def _note(link: Link, assumed: Sequence[str]) -> str:
    names = printable(", ".join(link.rules))
    note = f"{link.reason}: {names}" if names else link.reason
    numbers = " ".join(f"[{assumed.index(text) + 1}]" for text in link.assumes)
    return f"{note}; assumes {numbers}" if numbers else note


def _rows(links: Sequence[Link], left: _Column, right: _Column) -> Iterator[_Row]:
    """In the source's order. Lines in no link keep their places between those that are."""
    linked_left = {line for link in links for line in link.source}
    linked_right = {line for link in links for line in link.target}
    next_left = next_right = 1

    def between(stop_left: int, stop_right: int) -> Iterator[_Row]:
        loose = (
            left.unlinked(next_left, stop_left, linked_left),
            right.unlinked(next_right, stop_right, linked_right),
        )
        return (_Row(source, target) for source, target in zip_longest(*loose))

    for link in sorted(links, key=lambda link: (link.source[:1], link.target[:1])):
        stop_left, stop_right = min(link.source, default=0), min(link.target, default=0)
        yield from between(stop_left, stop_right)
        next_left, next_right = max(next_left, stop_left), max(next_right, stop_right)
        for nth, (source, target) in enumerate(zip_longest(link.source, link.target)):
            yield _Row(source, target, link, first=not nth)
    yield from between(len(left.lines) + 1, len(right.lines) + 1)
