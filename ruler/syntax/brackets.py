"""How brackets nest in a text that has no tree: one that does not parse, or the name of a type."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

_OPENER_OF = {")": "(", "]": "[", "}": "{", ">": "<"}


class Sign(NamedTuple):
    text: str
    offset: int
    around: tuple[int, ...]
    """Where the brackets that are open before it start, outermost first."""


def masked(code: str, quoted: re.Pattern[str]) -> str:
    """The code with spaces for its comments and literals."""
    return quoted.sub(lambda found: " " * len(found[0]), code)


def signs(plain: str, wanted: str, start: int = 0) -> Iterator[Sign]:
    """Each of the `wanted` characters, and last an empty sign for the end of the text.

    A closing brace also closes what was left open inside it. Any other stray bracket closes nothing.
    """
    opened: tuple[int, ...] = ()
    for found in re.compile(f"[{re.escape(wanted)}]").finditer(plain, start):
        yield Sign(sign := found[0], found.start(), opened)
        if sign in _OPENER_OF.values():
            opened += (found.start(),)
        elif sign == "}":
            opened = opened[: max((n for n, each in enumerate(opened) if plain[each] == "{"), default=0)]
        elif opened and is_pair(plain[opened[-1]], sign):
            opened = opened[:-1]
    yield Sign("", len(plain), opened)


def is_pair(opener: str, closer: str) -> bool:
    return _OPENER_OF.get(closer) == opener


def open_braces(code: str, quoted: re.Pattern[str]) -> tuple[int, ...]:
    """The offsets of the braces that a program leaves open, as when a model's reply was cut off."""
    *_, end = signs(masked(code, quoted), "{}")
    return end.around
