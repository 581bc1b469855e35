"""The user's `.rrl` files."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from ruler.errors import InputError, Place
from ruler.grouping import first_of_each
from ruler.inputs.decoding import FilePath, read_text
from ruler.settings import RuleFile


def rule_paths(paths: Iterable[FilePath]) -> list[Path]:
    """The rule files that the paths name, each once. A folder stands for all the `.rrl` files below it."""
    found: list[Path] = []
    for path in map(Path, paths):
        files = sorted(path.rglob("*.[rR][rR][lL]")) if path.is_dir() else [path]
        if not files:
            raise InputError("there is no .rrl file in this folder", Place(str(path)))
        found += files
    return first_of_each(found, Path.absolute)


def read_rule_files(paths: Iterable[FilePath], encoding: str | None = None) -> tuple[RuleFile, ...]:
    return tuple(RuleFile(str(path), read_text(path, encoding)) for path in rule_paths(paths))
