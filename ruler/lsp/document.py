"""One version of a file's text, and the way between its offsets and the protocol's positions."""

from __future__ import annotations

import re
from bisect import bisect_right
from functools import cached_property
from pathlib import Path

from lsprotocol import types
from pygls.uris import to_fs_path
from pygls.workspace import PositionCodec

from ruler.errors import Place
from ruler.inputs.decoding import MARK, plain_lines
from ruler.settings import RuleFile


class OpenFile:
    """A rule file's text. It counts its own lines: pygls, unlike editors, ends one at U+2028 too."""

    def __init__(self, uri: str, source: str, codec: PositionCodec, version: int | None = None) -> None:
        self.uri = uri
        self.source = source
        """The text as the editor has it. Offsets are into `file.text`, which has plain line ends."""
        self.version = version
        self._codec = codec

    @cached_property
    def path(self) -> Path | None:
        """Where the file is saved; `None` for a buffer that never was."""
        found = to_fs_path(self.uri) if self.uri.startswith("file:") else None
        return Path(found).resolve() if found else None

    @cached_property
    def file(self) -> RuleFile:
        text = re.sub(f"^{MARK}", " ", plain_lines(self.source))
        return RuleFile(short_name(self.path) if self.path else self.uri, text)

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(found.end() for found in re.finditer("\n", self.file.text))]

    def offset_at(self, position: types.Position) -> int:
        """The offset of a position. One past the end of its line, or of the text, is at that end."""
        text = self.file.text
        if position.line >= len(self._line_starts):
            return len(text)
        offset, units = self._line_starts[position.line], 0
        while units < position.character and text[offset : offset + 1] not in ("\n", ""):
            units += self._codec.client_num_units(text[offset])
            offset += 1
        return offset

    def offset_of(self, place: Place) -> int:
        return self._line_starts[max(place.line - 1, 0)] + max(place.column - 1, 0)

    def range(self, start: int, end: int) -> types.Range:
        return types.Range(self._position(start), self._position(end))

    def _position(self, offset: int) -> types.Position:
        line = bisect_right(self._line_starts, offset) - 1
        before = self.file.text[self._line_starts[line] : offset]
        if not line and before and self.source.startswith(MARK):
            before = MARK + before[1:]
        return types.Position(line, self._codec.client_num_units(before))


def short_name(path: Path) -> str:
    """A path for messages: relative, if it lies in the current folder."""
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)
