"""A unit of work: a program, its translation and their tests."""

from __future__ import annotations

from dataclasses import dataclass

from ruler.languages import Language
from ruler.running.contract import Test
from ruler.syntax.files import File, files_of, own_line


@dataclass(frozen=True, slots=True)
class Side:
    """One program of a pair."""

    language: Language
    code: str
    """Decoded, with `\\n` line ends and any Markdown around it blanked: the user's line numbers hold.

    Several files are joined as `ruler.syntax.files` says."""
    path: str
    """What messages call it."""
    entry: str | None = None
    """The function to call, where the user named one."""

    @property
    def files(self) -> tuple[File, ...]:
        return files_of(self.code, self.path)

    def own(self, line: int) -> tuple[str, int]:
        """The file that holds a line of `code`, and the line's number there."""
        return own_line(self.code, line, self.path)


@dataclass(frozen=True, slots=True)
class Case:
    id: str
    source: Side
    target: Side
    tests: tuple[Test, ...] = ()
    pairings: tuple[tuple[str, str], ...] = ()
    """The names of functions that the user says stand for each other."""
