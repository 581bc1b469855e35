"""Finds the files that a file imports."""

from collections.abc import Iterator
from pathlib import Path
from typing import Protocol


class Imports(Protocol):
    """A language's module `imports`."""

    NO_CODE: frozenset[str]
    """The names of files that only set a project up."""

    def imported(self, code: str, path: Path) -> Iterator[Path]:
        """Where the files that it imports would be."""

    def companions(self, path: Path) -> list[Path]:
        """Where the files would be that are read after it."""
