"""Splitting text into lines, and finding the lines that changed."""

from __future__ import annotations

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import takewhile
from typing import AnyStr

_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_EXACT_LINES = 2000
"""Past this many, lines that occur often do not anchor the comparison, which would take quadratic time."""


def split_lines(text: str) -> list[str]:
    """The lines with their ends. Unlike in `str.splitlines`, only CR and LF end one, as for a compiler."""
    return _LINE.findall(text)


def ending(line: str) -> str:
    return line[len(line.rstrip("\r\n")) :]


def changes(old: Sequence[AnyStr], new: Sequence[AnyStr]) -> list[tuple[range, range]]:
    """Each run of old lines that gave way to a run of new ones; one of the two may be empty."""
    head = _shared(old, new)
    tail = _shared(old[head:][::-1], new[head:][::-1])
    old, new = old[head : len(old) - tail], new[head : len(new) - tail]
    matcher = SequenceMatcher(None, old, new, autojunk=len(old) > _EXACT_LINES)
    return [
        (range(head + old_start, head + old_stop), range(head + new_start, head + new_stop))
        for tag, old_start, old_stop, new_start, new_stop in matcher.get_opcodes()
        if tag != "equal"
    ]


def _shared(old: Sequence[AnyStr], new: Sequence[AnyStr]) -> int:
    return sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1], zip(old, new, strict=False)))
