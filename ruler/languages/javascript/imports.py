"""The files that a JavaScript file imports or requires."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import ClassVar

from ruler.syntax.imports import Imports, Mention


class JavaScriptImports(Imports):
    GRAMMAR = "javascript"
    NO_CODE = frozenset({"gulpfile.js", "eslint.config.js", "rollup.config.js", "webpack.config.js"})
    TEST_NAMES: ClassVar[tuple[str, ...]] = (
        "__tests__",
        "spec",
        "test[-_.]*",
        "*[-_.]test",
        "*[-_.]tests",
        "*[-_.]spec",
    )
    TEST_COMMAND = "npm test"

    def resolved(self, found: Sequence[Mention], path: Path) -> Iterator[Path]:
        for name in (each["name"][1:-1] for each in found):
            if name.partition("/")[0] in (".", ".."):
                endings = [""] if name.endswith((".js", ".mjs", ".cjs")) else [".js", "/index.js"]
                yield from (path.parent / f"{name}{ending}" for ending in endings)

    def may_import(self, code: str, path: Path) -> bool:
        return '".' in code or "'." in code
