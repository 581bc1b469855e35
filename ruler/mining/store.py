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
from ruler.languages import Language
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
        return folders.cache("mining") / self.name / key[:2] / key[2:]


def toolchain(language: Language) -> str:
    """Changes with RulER's version, and with the program that builds or runs the language's code."""
    return _toolchain(language, os.environ.get("PATH"))


@cache
def _toolchain(language: Language, _search_path: str | None) -> str:
    programs = [sys.executable]
    with suppress(MissingToolError):
        programs += map(require_tool, language.tools[:1])
    return digest(__version__, language.name, *map(stamp_of, programs))
