"""A Go file brings its package, and the packages of its module that it imports."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from ruler.syntax.imports import Imports, Mention, names_in

_MODULE = re.compile(r'^module\s+"?([^\s"]+)', re.MULTILINE)
_PACKAGE = re.compile(r"^package\s+(\w+)", re.MULTILINE)
_LEFT_OUT = re.compile(r"^//go:build\s+(?:ignore|windows|darwin|js|wasm)\s*$", re.MULTILINE)
_OTHER_FILES = re.compile(r"^[._]|_(?:test|windows|darwin|js|wasm)\.go$")
_FUNCTION = re.compile(r"^(?:func|type) (?!init\b|_\b)(\w+)", re.MULTILINE)


class GoImports(Imports):
    GRAMMAR = "go"
    NO_CODE = frozenset({"doc.go"})
    TEST_COMMAND = "go test ./..."
    TEST_NAMES = ("*_test", "testdata", "vendor")

    def resolved(self, found: Sequence[Mention], path: Path) -> Iterator[Path]:
        module = next(
            (each / "go.mod" for each in path.absolute().parents if (each / "go.mod").is_file()), None
        )
        name = _MODULE.search(_text(module)) if module else None
        for imported in (each["path"].strip('"`') for each in found if "path" in each):
            if module and name and f"{imported}/".startswith(f"{name[1]}/"):
                steps = len(path.absolute().parent.relative_to(module.parent).parts)
                yield from _files_in(
                    path.parent.joinpath(*[".."] * steps, *imported[len(name[1]) :].split("/"))
                )

    def companions(self, path: Path) -> list[Path]:
        """A file that defines one of its names again is another program, as are most beside a script."""
        own = _text(path)
        package, defined = _PACKAGE.findall(own)[:1], set(_FUNCTION.findall(own))
        return [
            each
            for each in _files_in(path.parent)
            if package and _PACKAGE.findall(code := _text(each))[:1] == package
            if defined.isdisjoint(_FUNCTION.findall(code))
        ]


def _files_in(folder: Path) -> list[Path]:
    names = (
        each for each in sorted(names_in(folder)) if each.endswith(".go") and not _OTHER_FILES.search(each)
    )
    return [folder / each for each in names if not _LEFT_OUT.search(_text(folder / each))]


def _text(path: Path) -> str:
    try:
        return path.read_text("utf-8", errors="replace")
    except OSError:
        return ""
