"""Changes to a text."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ruler.syntax.tree import Node


class Splice(NamedTuple):
    """Puts `text` in place of the characters from `start` up to `end`."""

    start: int
    end: int
    text: str


def inserted(offset: int, text: str) -> Splice:
    return Splice(offset, offset, text)


def replaced(part: Node, text: str) -> Splice:
    return Splice(part.start, part.end, text)


def narrowed(code: str, splice: Splice) -> Splice | None:
    """Without the start and the end that it leaves as they are. None if it changes nothing."""
    old, new = code[splice.start : splice.end], splice.text
    same = _common(old, new)
    rest = _common(old[same:][::-1], new[same:][::-1])
    return Splice(splice.start + same, splice.end - rest, new[same : len(new) - rest]) if old != new else None


def _common(one: str, other: str) -> int:
    """The length of the start that they share."""
    shorter = min(len(one), len(other))
    return next((place for place in range(shorter) if one[place] != other[place]), shorter)


def apply(code: str, splices: Iterable[Splice]) -> str:
    """The splices must not overlap. Insertions at one place keep their order."""
    pieces, position = [], 0
    for start, end, text in sorted(splices, key=lambda splice: splice[:2]):
        pieces += [code[position:start], text]
        position = end
    return "".join([*pieces, code[position:]])


def shifted(splices: Iterable[Splice], by: int) -> tuple[Splice, ...]:
    return tuple(Splice(start + by, end + by, text) for start, end, text in splices)


def origin(splices: Iterable[Splice], offset: int) -> int:
    """Where an offset into the spliced text was before. For new text, where that was put."""
    for start, end, text in sorted(splices, key=lambda splice: splice[:2]):
        if offset < start + len(text):
            return min(offset, start)
        offset += end - start - len(text)
    return offset


def indentation(code: str, offset: int) -> str:
    """The indentation of the line that holds `offset`."""
    line = code[code.rfind("\n", 0, offset) + 1 : offset]
    return line[: len(line) - len(line.lstrip())]


def blanked(text: str, spans: Iterable[tuple[int, int]]) -> str:
    """The text with spaces for all but the line ends in the spans."""
    return apply(text, [Splice(start, end, re.sub(r"[^\n]", " ", text[start:end])) for start, end in spans])


def line_splices(old: str, new: str) -> list[Splice]:
    """For each line that differs between two texts of as many lines, the part of it that does."""
    found, start = [], 0
    for before, after in zip(old.split("\n"), new.split("\n"), strict=True):
        if before != after:
            head = _shared_start(before, after)
            tail = _shared_start(before[head:][::-1], after[head:][::-1])
            found.append(Splice(start + head, start + len(before) - tail, after[head : len(after) - tail]))
        start += len(before) + 1
    return found


def _shared_start(one: str, other: str) -> int:
    shortest = min(len(one), len(other))
    return next((n for n in range(shortest) if one[n] != other[n]), shortest)
