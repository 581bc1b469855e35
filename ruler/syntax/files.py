"""Several files as one text, so that offsets, lines and edits mean the same for a project as for a file.

A comment line before each file names it. A text without those is one file.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import quote, unquote

from ruler.errors import Place

_TAG = "<ruler-file>"
HEADING = re.compile(rf"^(?:#|//){_TAG}(\S*)\n", re.MULTILINE)


class File(NamedTuple):
    path: str
    start: int
    end: int
    lines_before: int


def joined(comment: str, files: Iterable[tuple[str, str]]) -> str:
    """One text of several files, each given as a path and code that ends with a line feed."""
    return "".join(f"{comment}{_TAG}{quote(path, errors='surrogateescape')}\n{code}" for path, code in files)


def is_joined(code: str) -> bool:
    return bool(HEADING.match(code))


@lru_cache(maxsize=16)
def files_of(code: str, path: str = "") -> tuple[File, ...]:
    """The files that a text joins. `path` names a text that is one file."""
    if not is_joined(code):
        return (File(path, 0, len(code), 0),)
    headings, found, lines, counted = list(HEADING.finditer(code)), [], 0, 0
    for heading, end in zip(headings, [*(each.start() for each in headings[1:]), len(code)], strict=True):
        lines, counted = lines + code.count("\n", counted, heading.end()), heading.end()
        found.append(File(unquote(heading[1], errors="surrogateescape"), heading.end(), end, lines))
    return tuple(found)


def paths_of(code: str, path: str) -> list[str]:
    """The path that was given for a side, and those of its files."""
    return [path, *(each.path for each in files_of(code, path))]


def file_at(code: str, offset: int, path: str = "") -> File:
    files = files_of(code, path)
    return files[max(bisect_right(files, offset, key=lambda each: each.start) - 1, 0)]


def own_line(code: str, line: int, path: str = "") -> tuple[str, int]:
    """The file that holds a line of the text, and the line's number there."""
    files = files_of(code, path)
    found = files[max(bisect_right(files, line, key=lambda each: each.lines_before) - 1, 0)]
    return found.path, max(line - found.lines_before, min(line, 1))


def place_at(code: str, offset: int, path: str) -> Place:
    found = file_at(code, offset, path)
    return Place.at(found.path, code[found.start : found.end], max(offset - found.start, 0))
