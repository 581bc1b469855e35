"""The files that a JavaScript file imports or requires."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

NO_CODE = frozenset({"gulpfile.js", "eslint.config.js", "rollup.config.js", "webpack.config.js"})

_RELATIVE = re.compile(r"""\b(?:require\s*\(|from|import)\s*(["'])(\.\.?(?:/[^"'\n\0]*)?)\1""")


def imported(code: str, path: Path) -> Iterator[Path]:
    """Where they would be."""
    for _, name in _RELATIVE.findall(code):
        has_ending = name.endswith((".js", ".mjs", ".cjs"))
        yield from (
            path.parent / f"{name}{ending}" for ending in ([""] if has_ending else [".js", "/index.js"])
        )


def companions(path: Path) -> list[Path]:
    return []
