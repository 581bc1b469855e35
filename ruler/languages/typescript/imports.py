"""The files that a TypeScript file imports."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from ruler.languages.javascript.imports import JavaScriptImports
from ruler.languages.typescript.project import Project, project_of
from ruler.syntax.imports import Mention

_TOOLS = "eslint jest playwright rollup tsup vite vitest webpack"


class TypeScriptImports(JavaScriptImports):
    GRAMMAR = "typescript"
    NO_CODE = frozenset(f"{tool}.config.{ending}" for tool in _TOOLS.split() for ending in ("ts", "mts"))
    TEST_NAMES = (*JavaScriptImports.TEST_NAMES, "*.bench", "*.d")

    def resolved(self, found: Sequence[Mention], path: Path) -> Iterator[Path]:
        project = project_of(place := path.absolute())
        for each in filter(None, (linked(x["name"][1:-1], place, project, os.path.isfile) for x in found)):
            yield each if path.is_absolute() else Path(os.path.relpath(each))

    def may_import(self, code: str, path: Path) -> bool:
        return any(word in code for word in ("import", "export", "require"))


def linked(name: str, place: Path, project: Project, exists: Callable[[Path], bool]) -> Path | None:
    """The project's own file of code that a name stands for. `./a.js` may be `a.ts`."""
    is_relative = name.partition("/")[0] in (".", "..")
    for start in map(os.path.normpath, [place.parent / name] if is_relative else project.places_for(name)):
        written = [re.sub(r"js$", "ts", start), start] if re.search(r"\.[cm]?[jt]s$", start) else []
        completed = (f"{start}{rest}.{ending}" for ending in ("ts", "js", "d.ts") for rest in ("", "/index"))
        if found := next(filter(exists, map(Path, [*written, *completed])), None):
            return found
    return None
