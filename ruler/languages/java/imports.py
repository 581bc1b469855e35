"""The files whose classes a Java file names."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from ruler.syntax.imports import Imports, Mention, names_in


class JavaImports(Imports):
    GRAMMAR = "java"
    NO_CODE = frozenset({"module-info.java", "package-info.java"})
    TEST_COMMAND = "mvn test"
    TEST_NAMES = ("Test[A-Z]*", "*Test", "*Tests", "*TestCase", "*[a-z]IT")

    def resolved(self, found: Sequence[Mention], path: Path) -> Iterator[Path]:
        def captured(capture: str) -> list[str]:
            return ["".join(each[capture].split()) for each in found if capture in each]

        imports, opened = captured("name"), captured("opened")
        root = path.parent.joinpath(
            *(".." for package in captured("package")[:1] for _ in package.split("."))
        )
        folders = [path.parent, *(root.joinpath(*name.split(".")) for name in opened)]
        taken = {*captured("defined"), *(name.rpartition(".")[2] for name in imports if name not in opened)}
        for name in Counter(captured("used")) - Counter(captured("qualified")):
            yield from (folder / f"{name}.java" for folder in folders if name not in taken)
        for parts in (name.split(".") for name in imports):
            yield from (root / f"{'/'.join(parts[:count])}.java" for count in range(2, len(parts) + 1))

    def may_import(self, code: str, path: Path) -> bool:
        """Outside a package, a file can name only the classes and packages beside it."""
        beside = (name.removesuffix(".java") for name in names_in(path.parent) if name != path.name)
        return "package" in code or any(name in code for name in beside)
