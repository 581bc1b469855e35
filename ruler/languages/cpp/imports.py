"""The files that a C++ file includes, and those that define what a header declares."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

NO_CODE: frozenset[str] = frozenset()

OWN_INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*["<]([^"<>\n\0]+\.\w+)[">]', re.MULTILINE)
_BODIES = (".cpp", ".cc", ".cxx")


def imported(code: str, path: Path) -> Iterator[Path]:
    """Where they would be: beside it, or in an `include` folder."""
    for name in OWN_INCLUDE.findall(code):
        if not name.startswith("/"):
            yield from (path.parent / folder / name for folder in (".", "include", "../include"))


def companions(path: Path) -> list[Path]:
    """They are read after it."""
    if path.suffix in _BODIES:
        return []
    around = [each for each in path.parents[:2] if each.name == "include"]
    folders = [path.parent, *(each.parent / "src" for each in around)]
    return [folder / f"{path.stem}{ending}" for folder in folders for ending in _BODIES]
