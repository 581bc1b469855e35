"""Exported tests for node's own runner, as in JavaScript. tsx takes the types off."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from ruler.languages.javascript.exporting import JavaScriptExporter
from ruler.syntax.exporting import UnwritableError


class TypeScriptExporter(JavaScriptExporter):
    @classmethod
    def file_name(cls, stem: str, suffix: str) -> str:
        return f"{stem}.differences{suffix}.test.ts"

    def command(self) -> str:
        return f"npx tsx --test {self.place.name}"

    def file(self, comment: str, tests: Sequence[str]) -> str:
        """An input need not fit the types that the port declares, and the helpers have none."""
        return super().file(f"{comment}// @ts-nocheck\n", tests)

    def _imported(self, name: str, start: int) -> str:
        path = self.program.file_at(start).path
        if not self._exports(path)[0]:
            raise UnwritableError(f"{Path(path).name} does not export {name}")
        return super()._imported(name, start)
