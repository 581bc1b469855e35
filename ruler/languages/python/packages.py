"""The names under which the files of a program import each other."""

from __future__ import annotations

import os
from collections import Counter
from pathlib import Path

from ruler.languages.python.imports import module_of
from ruler.syntax.files import files_of
from ruler.syntax.imports import mentions


def module_names(code: str, path: str) -> list[str]:
    """For each file: its package's folders and its stem; with more folders where an import spells them."""
    files = files_of(code, path)
    paths = [Path(os.path.abspath(each.path)) for each in files]  # noqa: PTH100 - links must stay
    packages = {each.parent for each in paths if each.name == "__init__.py"}
    folders = {folder for each in paths if os.path.isfile(each) for folder in each.parents}  # noqa: PTH113
    packages.update(each for each in folders if os.path.isfile(each / "__init__.py"))  # noqa: PTH113
    imported = {each: [*map(module_of, mentions("python", code[each.start : each.end]))] for each in files}
    absolute = (parts for modules in imported.values() for dots, parts in modules if not dots)
    spelt = {".".join(parts[:n]) for parts in absolute for n in range(len(parts) + 1)}
    names = []
    for file, place in zip(files, paths, strict=True):
        parts = place.parent.parts if place.name == "__init__.py" else place.with_suffix("").parts
        around = place.parents[1:] if place.name == "__init__.py" else place.parents
        count = 1 + next((n for n, each in enumerate(around) if each not in packages), 0)
        count = max([count, *(n for n in range(2, len(parts)) if ".".join(parts[-n:]) in spelt)])
        count = max([count, *(dots + 1 for dots, _ in imported[file])])
        names.append(".".join(each.replace(".", "_") for each in parts[-count:]))
    packaged = {name.partition(".")[0] for name in names if "." in name}
    # What a package without `__init__.py` imports by a relative name belongs to it too.
    names = [
        f"{path.parent.name}.{name}"
        if name == path.stem not in spelt and path.parent.name in packaged
        else name
        for name, path in zip(names, paths, strict=True)
    ]
    counts = Counter(names)
    return [
        name if counts[name] == 1 or names.index(name) == n else f"{name}_{n}" for n, name in enumerate(names)
    ]
