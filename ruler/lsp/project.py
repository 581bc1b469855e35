"""The files that are in force beside the one being edited."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from pygls.workspace import PositionCodec

from ruler import folders
from ruler.errors import InputError
from ruler.inputs.decoding import read_text
from ruler.inputs.rule_files import rule_paths
from ruler.lsp.document import OpenFile
from ruler.rules.base import shipped_files
from ruler.settings import Settings


@dataclass(frozen=True, slots=True)
class Workspace:
    rules: Sequence[str]
    """The files and folders of `--rules`. They are read afresh each time, and skipped while unreadable."""
    encoding: str | None
    settings: Settings

    def has_in_force(self, document: OpenFile) -> bool:
        return document.path in self._paths()

    def beside(self, document: OpenFile, opened: Iterable[OpenFile], codec: PositionCodec) -> list[OpenFile]:
        """The other files in force, by precedence. An open buffer stands in for its saved file."""
        buffers = {each.path: each for each in opened}
        found = []
        for path in self._paths():
            if path != document.path:
                with suppress(InputError):
                    found.append(buffers.get(path) or self._saved(path, codec))
        return found

    def _paths(self) -> list[Path]:
        paths: list[Path] = []
        for each in self.rules:
            with suppress(InputError):
                paths += (path.resolve() for path in rule_paths([each]))
        return list(dict.fromkeys([*paths, *(_shipped_paths() if self.settings.default_rules else ())]))

    def _saved(self, path: Path, codec: PositionCodec) -> OpenFile:
        document = OpenFile(path.as_uri(), read_text(path, self.encoding), codec)
        shipped = dict(zip(_shipped_paths(), shipped_files(), strict=True)).get(path)
        if shipped and shipped.text == document.source:
            document.file = shipped  # Under its usual name, by which it is known to need no checking.
        return document


@cache
def _shipped_paths() -> list[Path]:
    root = folders.shipped("rules").parent
    return [(root / file.path).resolve() for file in shipped_files()]
