"""The files whose classes a Java file names."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from ruler.languages.java.reader import READER
from ruler.syntax.brackets import masked

NO_CODE = frozenset({"module-info.java", "package-info.java"})

PACKAGE_LINE = re.compile(r"\s*(package\s+([\w$.\s]+);)")
TYPE_HEAD = re.compile(r"(?<![\w$.])(?:class|interface|enum|record)\s+([\w$]+)")
_IMPORT = re.compile(r"\bimport\s+(?:static\s+)?([\w.]+?)(\.\*)?\s*;")


def imported(code: str, path: Path) -> Iterator[Path]:
    """Where they would be: beside it, or by their packages."""
    plain = masked(code, READER.QUOTED)
    package, imports = PACKAGE_LINE.match(plain), _IMPORT.findall(plain)
    root = path.parent.joinpath(*[".."] * (package[2].count(".") + 1 if package else 0))
    taken = {*TYPE_HEAD.findall(plain), *(name.rpartition(".")[2] for name, star in imports if not star)}
    folders = [path.parent, *(root.joinpath(*name.split(".")) for name, star in imports if star)]
    for name in dict.fromkeys(re.findall(r"(?<![\w$.])[A-Z]\w*", plain)):
        yield from (folder / f"{name}.java" for folder in folders if name not in taken)
    for parts in (name.split(".") for name, _ in imports):
        yield from (root / f"{'/'.join(parts[:count])}.java" for count in range(2, len(parts) + 1))


def companions(path: Path) -> list[Path]:
    return []
