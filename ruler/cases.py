"""A unit of work: a program, its translation and their tests."""

from __future__ import annotations

from dataclasses import dataclass

from ruler.languages import Language
from ruler.running.contract import Test


@dataclass(frozen=True, slots=True)
class Side:
    """One program of a pair."""

    language: Language
    code: str
    """Decoded, with `\\n` line ends and any Markdown around it blanked: the user's line numbers hold."""
    path: str
    """What messages call it."""
    entry: str | None = None
    """The function to call, where the user named one."""


@dataclass(frozen=True, slots=True)
class Case:
    id: str
    source: Side
    target: Side
    tests: tuple[Test, ...] = ()
