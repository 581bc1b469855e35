"""The lines of a copy on which a debugger pauses. A comment on each says what it stands for."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

_MARK = "//ruler-pause"


class PausePoint(NamedTuple):
    offset: int
    """That of the step."""
    names: tuple[str, ...]
    """The variables to show, for a debugger that cannot list them."""


def pause(text: str, offset: int, names: Iterable[str] = ()) -> str:
    """`text` on a line of its own: a breakpoint on a loop's line would be hit in every round."""
    return f"\n{text}{_MARK} {offset} {' '.join(names)}\n"


def pause_points(copy: str) -> dict[int, PausePoint]:
    """The pauses of a copy, by their line."""
    lines = enumerate(re.split(r"\r\n?|\n", copy), 1)
    marks = ((number, re.search(rf"{_MARK} (-?\d+) (.*)", line)) for number, line in lines)
    return {number: PausePoint(int(mark[1]), tuple(mark[2].split())) for number, mark in marks if mark}
