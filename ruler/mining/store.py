"""Results kept on disk under a hash of all that they depend on, so that a stopped run resumes."""

from __future__ import annotations

import os
import pickle
import sys
import zlib
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Generic, TypeVar

from ruler import caching, folders
from ruler.errors import MissingToolError
from ruler.languages import all_languages
from ruler.running.tools import require_tool, stamp_of
from ruler.version import __version__

Kept = TypeVar("Kept")


def digest(*essence: object) -> str:
    """Of values whose `repr` is the same on every run."""
    return caching.digest(ascii(essence))


@dataclass(frozen=True, slots=True)
class Store(Generic[Kept]):
    name: str

    def get(self, key: str) -> Kept | None:
        """Nothing if the entry is absent, damaged, or holds a class that is gone."""
        try:
            kept: Kept = pickle.loads(zlib.decompress(caching.restored(self._path(key)) or b""))
        except (zlib.error, AttributeError, ImportError):
            return None
        return kept

    def put(self, key: str, kept: Kept) -> Kept:
        caching.store(self._path(key), zlib.compress(pickle.dumps(kept), 1))
        return kept

    def _path(self, key: str) -> Path:
        return folders.cache("mining") / self.name / _toolchain(os.environ.get("PATH")) / key[:2] / key[2:]


@cache
def _toolchain(_search_path: str | None) -> str:
    """Changes with RulER's version, and with any program that builds or runs the users'."""
    programs = [sys.executable]
    for tool in (each for language in all_languages() for each in language.tools[:1]):
        with suppress(MissingToolError):
            programs.append(require_tool(tool))
    return digest(__version__, *map(stamp_of, programs))[:8]
