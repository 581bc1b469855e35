"""Finds the files that a file imports, by its language's `queries/imports.scm`."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from fnmatch import fnmatchcase
from functools import lru_cache
from pathlib import Path
from typing import ClassVar, TypeAlias

from ruler.syntax import grammars, queries

Mention: TypeAlias = Mapping[str, str]
"""The text of each capture of one match of the query."""


@lru_cache(maxsize=256)
def mentions(grammar: str, code: str) -> Sequence[Mention]:
    """What the query finds in a text. The candidates of a repair have most of their files in common."""
    return [
        {name: code[nodes[0].start_byte : nodes[0].end_byte] for name, nodes in match.items()}
        for match in queries.matches(grammar, "imports", grammars.parse(grammar, code))
    ]


def names_in(folder: Path) -> list[str]:
    """The names of what a folder holds. There are none if it cannot be listed."""
    try:
        return os.listdir(folder)  # noqa: PTH208 - paths would take several times as long
    except OSError:
        return []


class Imports(ABC):
    """How the names that one language imports resolve to files."""

    GRAMMAR: ClassVar[str]
    NO_CODE: ClassVar[frozenset[str]] = frozenset()
    """The names of files that only set a project up."""
    TEST_NAMES: ClassVar[tuple[str, ...]] = ()
    """Shell patterns for the files and folders that the language's test runners take, without the ending."""
    TEST_COMMAND: ClassVar[str] = "make test"
    """What most projects run those with."""

    def is_test(self, within_project: Path) -> bool:
        names = (*within_project.parent.parts, within_project.stem)
        return any(fnmatchcase(name, each) for name in names for each in ("test", "tests", *self.TEST_NAMES))

    def imported(self, code: str, path: Path) -> list[Path]:
        """Where the files would be that the one at `path` imports. They need not exist."""
        return [*self.resolved(mentions(self.GRAMMAR, code), path)] if self.may_import(code, path) else []

    @abstractmethod
    def resolved(self, found: Sequence[Mention], path: Path) -> Iterable[Path]:
        """The places that the mentions in the file at `path` may stand for."""

    def may_import(self, code: str, path: Path) -> bool:
        """False where it is plain without parsing that the file imports none of the program's own."""
        return True

    def companions(self, path: Path) -> list[Path]:
        """Where the files would be that belong with one, though it does not import them."""
        return []
