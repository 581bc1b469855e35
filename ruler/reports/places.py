"""Lines of a side's joined text, named by their real files."""

from __future__ import annotations

import os
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby

from ruler.cases import Side


def place(side: Side, line: int) -> str:
    """A line of the joined text as `path:line`, in its own file."""
    path, own = side.own(line)
    return f"{path}:{own}"


def text_at(side: Side, line: int) -> str:
    """The text of a line. Empty for the heading that joining puts above a file."""
    if any(line == each.lines_before for each in side.files):
        return ""
    return "".join(side.code.split("\n")[line - 1 : line])


def short_place(side: Side, line: int, lead: str = "") -> str:
    """A line as `Cache.java:12`. In a side of one file, only its number, after `lead`."""
    path, own = side.own(line)
    return f"{short_name(side, path)}:{own}" if side.files[1:] else f"{lead}{own}"


def short_name(side: Side, path: str) -> str:
    """The file's name, with its folders only if another file of the side has the same."""
    return _short_names(side)[path]


def ranges(side: Side, lines: Sequence[int]) -> list[str]:
    """Runs of lines in words: `line 3` and `lines 5-9`, or `Cache.java:5-9`.

    No run crosses files, since a heading stands between two."""
    found = []
    for _, group in groupby(enumerate(lines), lambda each: each[1] - each[0]):
        first, *more = (line for _, line in group)
        start = short_place(side, first, "lines " if more else "line ")
        found.append(f"{start}-{side.own(more[-1])[1]}" if more else start)
    return found


@lru_cache(maxsize=4)
def _short_names(side: Side) -> dict[str, str]:
    names = [each.path.rpartition(os.sep)[2] for each in side.files]
    return {
        each.path: name if names.count(name) == 1 else each.path.removeprefix(os.path.join(side.path, ""))  # noqa: PTH118
        for each, name in zip(side.files, names, strict=True)
    }
