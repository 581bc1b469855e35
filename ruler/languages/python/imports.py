"""The files that a Python file imports."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from ruler.syntax.imports import Imports, Mention


def module_of(mention: Mention) -> tuple[int, list[str]]:
    """What may be a module: the number of dots before it, and the parts of its name."""
    module = "".join(mention.get("module", "").split())
    parts = [part.strip() for part in f"{module}.{mention.get('name', '')}".split(".")]
    return len(module) - len(module.lstrip(".")), [part for part in parts if part]


class PythonImports(Imports):
    GRAMMAR = "python"
    NO_CODE = frozenset({"setup.py", "noxfile.py"})
    TEST_COMMAND = "python -m pytest"
    TEST_NAMES = ("test_*", "tests_*", "*_test", "*_tests", "conftest")

    def resolved(self, found: Sequence[Mention], path: Path) -> Iterator[Path]:
        """A module lies beside the file, or in the folder around its package."""
        root = path.parent
        while (root / "__init__.py").is_file() and root.resolve() != root.resolve().parent:
            root /= ".."
        for dots, parts in map(module_of, found):
            for folder in [path.parent.joinpath(*[".."] * (dots - 1))] if dots else {path.parent: 0, root: 0}:
                yield from [folder / "__init__.py"] * bool(dots)
                for count in range(1, len(parts) + 1):
                    module = folder.joinpath(*parts[:count])
                    yield from (module / "__init__.py", module.with_name(f"{module.name}.py"))

    def may_import(self, code: str, path: Path) -> bool:
        return "import" in code
