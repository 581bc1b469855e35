"""The two programs in columns, each linked statement beside its partner."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from ruler.cases import Case, Side
from ruler.messages import printable
from ruler.reports.places import place, short_name
from ruler.reports.sections import LineGroup
from ruler.reports.terminal import Screen, Style, folded, padded, width_of
from ruler.results import Link, Reason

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
    def __init__(self, side: Side, numbers: list[int], title: str, suspects: Collection[int] = ()) -> None:
        texts = side.code.split("\n")
        self.side, self.numbers, self.suspects = side, numbers, suspects
        self.title = printable(title).replace("\n", " ")
        self.lines = {number: printable(texts[number - 1]).expandtabs(4).rstrip() for number in numbers}
        self.digits = len(str(max((side.own(number)[1] for number in numbers), default=0) + 1))
        self.width = max(map(width_of, [*self.lines.values(), self.title]))
        self._path = side.own(numbers[0])[0] if numbers else ""

    def unlinked(self, start: int, stop: int, linked: set[int]) -> list[int]:
        between = self.numbers[bisect_left(self.numbers, start) : bisect_left(self.numbers, stop)]
        return [number for number in between if number not in linked and self.lines[number]]

    def new_file(self, number: int | None, screen: Screen) -> str:
        """A heading, if the line is of another file than the one before."""
        if number is None or (path := self.side.own(number)[0]) == self._path:
            return ""
        self._path = path
        return self.heading(screen, printable(short_name(self.side, path)).replace("\n", " "))

    def cells(self, number: int | None, linked: bool, screen: Screen) -> list[str]:
        if number is None:
            return []
        suspect = number in self.suspects
        style: Style = "red" if suspect else "plain" if linked else "dim"
        own = self.side.own(number)[1]
        label = screen.paint(f"{'>' if suspect else ' '}{own:>{self.digits}}", "red" if suspect else "dim")
        return [
            f"{' ' * (self.digits + 1) if nth else label} {screen.paint(row, style)}"
            + " " * (self.width - width_of(row))
            for nth, row in enumerate(folded(self.lines[number], self.width))
        ]

    def blank(self) -> str:
        return " " * (self.digits + 2 + self.width)

    def heading(self, screen: Screen, title: str) -> str:
        title = title if width_of(title) <= self.width else "..." + title[3 - self.width :]
        return " " * (self.digits + 2) + screen.paint(padded(title, self.width), "bold")


def side_by_side(
    case: Case, section: LineGroup, links: Sequence[Link], suspects: Collection[int], screen: Screen
) -> Iterator[str]:
    """The lines that show a section. `links` are those of all sections, which number assumptions alike."""
    assumed, held = assumptions(links), [link for link in links if section.holds(link)]
    source_lines = sorted({*section.source, *(line for link in held for line in link.source)})
    target_lines = sorted({*section.target, *(line for link in held for line in link.target)})
    left = _Column(case.source, source_lines, _title(case.source, section, source_lines))
    right = _Column(case.target, target_lines, _title(case.target, section, target_lines), suspects)
    notes_width = _share_width(left, right, screen.width)
    yield f"{left.heading(screen, left.title)}   {right.heading(screen, right.title)}".rstrip()
    for row in _rows(held, left, right):
        if any(files := (left.new_file(row.source, screen), right.new_file(row.target, screen))):
            yield f"{files[0] or left.blank()}   {files[1]}".rstrip()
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


def _title(side: Side, section: LineGroup, lines: Sequence[int]) -> str:
    if section.kind == "whole":
        return f"{side.path} ({side.language.title})"
    return place(side, lines[0]) if lines else ""


def _share_width(left: _Column, right: _Column, width: int) -> int:
    """Narrows the columns to fit, the wider one first, and gives what is left for the notes."""
    room = width - left.digits - right.digits - 9
    for_code = max(room - min(_NOTES_WIDTH, room // 4), 2 * _NARROWEST_COLUMN)
    left.width = min(left.width, max(for_code // 2, for_code - right.width))
    right.width = min(right.width, for_code - left.width)
    return max(room - left.width - right.width, _NOTES_WIDTH // 2)


def assumptions(links: Sequence[Link]) -> list[str]:
    """What the links assume, each text once, in the order in which the notes number them."""
    return list(dict.fromkeys(text for link in links for text in link.assumes))


def _note(link: Link, assumed: Sequence[str]) -> str:
    names = printable(", ".join(link.rules))
    note = f"{link.reason}: {names}" if names else link.reason
    numbers = " ".join(f"[{assumed.index(text) + 1}]" for text in link.assumes)
    return f"{note}; assumes {numbers}" if numbers else note


def _rows(links: Sequence[Link], left: _Column, right: _Column) -> Iterator[_Row]:
    """The rows, in the source's order. Lines in no link keep their places between the linked ones."""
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
    yield from between(*(max(each.numbers, default=0) + 1 for each in (left, right)))
