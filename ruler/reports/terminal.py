"""Colour and columns for text reports. Plain escapes, since rich would double the start-up time."""

from __future__ import annotations

import os
import shutil
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TextIO, TypeAlias

from ruler.messages import printable

Style: TypeAlias = Literal["plain", "bold", "dim", "red", "green", "yellow", "cyan"]

_CODES: dict[Style, int] = {"bold": 1, "dim": 2, "red": 31, "green": 32, "yellow": 33, "cyan": 36}
_PIPE_WIDTH = 160


@dataclass(frozen=True, slots=True)
class Screen:
    width: int = _PIPE_WIDTH
    coloured: bool = False

    @classmethod
    def of(cls, stream: TextIO) -> Screen:
        if not stream.isatty():
            return cls()
        plain = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
        return cls(shutil.get_terminal_size().columns, not plain)

    def paint(self, text: str, style: Style = "plain") -> str:
        """The text in a style. Its own control characters are spelt out, so that it cannot add escapes."""
        text = printable(text)
        return f"\x1b[{_CODES[style]}m{text}\x1b[0m" if self.coloured and text and style in _CODES else text


def paragraphed(paragraphs: Iterable[Iterable[str]]) -> str:
    """Groups of lines as one text, with a blank line between the groups that are not empty."""
    return "\n\n".join(filter(None, map("\n".join, paragraphs))) + "\n"


def width_of(text: str) -> int:
    """How many cells of a terminal the text takes."""
    if text.isascii():
        return len(text)
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else not unicodedata.combining(c) for c in text)


def padded(text: str, width: int) -> str:
    return text + " " * (width - width_of(text))


def folded(text: str, width: int) -> list[str]:
    """Breaks a line at spaces where it can, and indents what follows a break."""
    indent = " " * min(len(text) - len(text.lstrip()) + 2, width // 3)
    rows: list[str] = []
    start, margin = 0, ""
    while True:
        row = text[start : start + width - len(margin)]
        while width_of(margin + row) > width and len(row) > 1:
            row = row[:-1]
        if start + len(row) == len(text):
            return [*rows, margin + row]
        if (space := row.rfind(" ")) > len(row) // 2:
            row = row[: space + 1]
        rows.append(margin + row.rstrip())
        start, margin = start + len(row), indent
