"""The files that a Python file imports."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

NO_CODE = frozenset({"setup.py", "noxfile.py"})

_IMPORT = re.compile(
    r"^[ \t]*(?:from[ \t]+(\.*)([\w.]*)[ \t]+)?import[ \t]+(\([^)]*\)|(?:\\\n|[^\n#;])+)", re.MULTILINE
)


def imported_names(code: str) -> Iterator[tuple[int, list[str]]]:
    """What may be a module: the dots before it, and the parts of its name."""
    for dots, module, names in _IMPORT.findall(code):
        for each in re.sub(r"#.*", "", names).strip("()").replace("\\", " ").split(","):
            yield len(dots), [part for part in f"{module}.{''.join(each.split()[:1])}".split(".") if part]


def imported(code: str, path: Path) -> Iterator[Path]:
    """Where they would be, beside it or from the folder around its package."""
    root = path.parent
    while (root / "__init__.py").is_file() and root.resolve() != root.resolve().parent:
        root /= ".."
    for dots, parts in imported_names(code):
        for folder in [path.parent.joinpath(*[".."] * (dots - 1))] if dots else {path.parent: 0, root: 0}:
            yield from [folder / "__init__.py"] * bool(dots)
            for count in range(1, len(parts) + 1):
                module = folder.joinpath(*parts[:count])
                yield from (module / "__init__.py", module.with_name(f"{module.name}.py"))


def companions(path: Path) -> list[Path]:
    return []
