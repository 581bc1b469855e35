"""What the project around a TypeScript file says: its compiler, and the options of its `tsconfig.json`."""

from __future__ import annotations

import json
import os
import re
from pathlib import Path
from typing import Any, NamedTuple

from ruler.errors import InputError, Place

_NOT_JSON = re.compile(r'("(?:\\.|[^"\\])*")|//[^\n]*|/\*.*?\*/', re.DOTALL)
_LAST_COMMA = re.compile(r'("(?:\\.|[^"\\])*")|,(?=\s*[\]}])')
_LONGEST_CHAIN = 10
"""Of files that extend each other."""


class Project(NamedTuple):
    folder: Path | None = None
    """That of its `tsconfig.json`."""
    options: dict[str, Any] = {}  # noqa: RUF012 - it is never changed
    """With those that it inherits. The folders in `baseUrl` and `paths` are absolute."""

    def places_for(self, name: str) -> list[Path]:
        """Where `paths` and `baseUrl` send a name that is not relative."""
        found = []
        for pattern, places in sorted(self.options.get("paths", {}).items(), key=lambda x: -len(x[0])):
            if match := re.fullmatch(re.escape(pattern).replace(r"\*", "(.*)", 1), name):
                found += [Path(each.replace("*", "".join(match.groups()), 1)) for each in places]
        return [*found, *([Path(self.options["baseUrl"], name)] if "baseUrl" in self.options else [])]


def nearest(place: Path, name: str) -> Path | None:
    """The file of that name in the closest folder around a place."""
    return next((each / name for each in place.parents if os.path.isfile(each / name)), None)  # noqa: PTH113


def project_of(place: Path) -> Project:
    """`place` is absolute. Code that is in no file has no project."""
    if not (found := os.path.isfile(place) and nearest(place, "tsconfig.json")):  # noqa: PTH113
        return Project()
    options = _options(found, _LONGEST_CHAIN)
    base = Path(options.get("baseUrl") or options.pop("pathsBase", found.parent))
    options.pop("pathsBase", None)
    try:
        paths = {name: [str(base / x) for x in places] for name, places in options.get("paths", {}).items()}
    except (AttributeError, TypeError):
        raise InputError("`paths` must give a list of texts for each name", Place(str(found))) from None
    return Project(found.parent, options | ({"paths": paths} if "paths" in options else {}))


def read_json(path: Path) -> dict[str, Any]:
    """Comments and a last comma are allowed."""
    try:
        plain = _NOT_JSON.sub(lambda x: x[1] or "\n" * x[0].count("\n"), path.read_text("utf-8-sig"))
        found = json.loads(_LAST_COMMA.sub(r"\1", plain).rstrip() or "{}")
    except (OSError, ValueError, RecursionError) as error:
        raise InputError(f"this cannot be read as JSON: {error}", Place(str(path))) from None
    if not isinstance(found, dict) or not isinstance(found.get("compilerOptions", {}), dict):
        raise InputError("this must be a JSON object, as must its `compilerOptions`", Place(str(path)))
    return found


def _options(path: Path, depth: int) -> dict[str, Any]:
    """A file that it extends and that is not installed is passed over."""
    written, inherited = read_json(path), dict[str, Any]()
    bases = written.get("extends", []) if depth else []
    for name in map(str, bases if isinstance(bases, list) else [bases]):
        for ending in ("", ".json", "/tsconfig.json"):
            near = path.parent / f"{name}{ending}"
            if base := near if os.path.isfile(near) else nearest(path, f"node_modules/{name}{ending}"):  # noqa: PTH113
                inherited |= _options(base, depth - 1)
                break
    own = {name: each for name, each in written.get("compilerOptions", {}).items() if each is not None}
    if "baseUrl" in own:
        own["baseUrl"] = os.path.normpath(path.parent / str(own["baseUrl"]))
    return inherited | own | ({"pathsBase": path.parent} if "paths" in own else {})
