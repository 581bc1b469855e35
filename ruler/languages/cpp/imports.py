"""The files that a C++ file includes, and those that define what a header declares."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from ruler.syntax.imports import Imports, Mention, names_in

INCLUDE_FOLDERS = (".", "include", "../include")
BODIES = (".cpp", ".cc", ".cxx")


class CppImports(Imports):
    GRAMMAR = "cpp"
    TEST_NAMES = ("test[-_]*", "*[-_.]test", "*[-_.]tests", "*_unittest", "Test[A-Z]*", "*Test", "*Tests")

    def resolved(self, found: Sequence[Mention], path: Path) -> Iterator[Path]:
        for name in (Path(each["name"][1:-1]) for each in found):
            if name.suffix and not name.is_absolute():
                yield from (path.parent / folder / name for folder in INCLUDE_FOLDERS)

    def may_import(self, code: str, path: Path) -> bool:
        """Whether an included name starts like something in the folders. The query is slow to compile."""
        starts = [
            "./",
            "../",
            *(name for folder in INCLUDE_FOLDERS for name in names_in(path.parent / folder)),
        ]
        lines = "".join(line for line in code.splitlines() if "include" in line)
        return any(f'"{start}' in lines or f"<{start}" in lines for start in starts)

    def companions(self, path: Path) -> list[Path]:
        if path.suffix in BODIES:
            return []
        around = [each for each in path.parents[:2] if each.name == "include"]
        folders = [path.parent, *(each.parent / "src" for each in around)]
        return [folder / f"{path.stem}{ending}" for folder in folders for ending in BODIES]
