"""JSON with errors that give the place, and a limit on nesting."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from ruler import limits
from ruler.errors import InputError, LimitError, Place

_SPACE = re.compile(r"[\s\ufeff]*")
_BRACKET_OR_STRING = re.compile(r'[\[\]{}]|"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_DEPTH_CHANGE = {"[": 1, "{": 1, "]": -1, "}": -1}
_ENVELOPE_DEPTH = 4
"""The levels of a case around the values of its tests."""
_KINDS = {dict: "an object", list: "a list", str: "a string", bool: "a boolean", type(None): "null"}


def kind_of(value: object) -> str:
    return _KINDS.get(type(value), "a number")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise ValueError(f'the key "{key}" is given twice')
    return found


_DECODER = json.JSONDecoder(object_pairs_hook=_object, strict=False)


@dataclass(frozen=True, slots=True)
class JsonText:
    text: str
    path: str
    first_line: int = 1

    def place(self, offset: int) -> Place:
        found = Place.at(self.path, self.text, offset)
        return replace(found, line=found.line + self.first_line - 1)

    def value(self) -> Any:
        """The one value that the text holds."""
        self._limit_depth()
        found, end = self._value_at(self._skip(0))
        if end < len(self.text):
            raise InputError("not valid JSON: more text follows the value", self.place(end))
        return found

    def items(self) -> Iterator[tuple[Any, int]]:
        """The members of the one list that the text holds, or else its values, each with its offset."""
        self._limit_depth()
        offset = self._skip(0)
        if listed := self.text.startswith("[", offset):
            self.value()
            offset = self._skip(offset + 1)
        while offset < len(self.text) and not (listed and self.text[offset] == "]"):
            found, end = self._value_at(offset)
            yield found, offset
            offset = self._skip(end + self.text.startswith(",", end))

    def _skip(self, offset: int) -> int:
        space = _SPACE.match(self.text, offset)
        return space.end() if space else offset

    def _value_at(self, offset: int) -> tuple[Any, int]:
        try:
            found, end = _DECODER.raw_decode(self.text, offset)
        except json.JSONDecodeError as error:
            cause = error.msg[0].lower() + error.msg[1:].removesuffix(" at").removesuffix(" starting")
            raise InputError(f"not valid JSON: {cause}", self.place(error.pos)) from None
        except ValueError as error:
            raise InputError(str(error).partition(";")[0], self.place(offset)) from None
        return found, self._skip(end)

    def _limit_depth(self) -> None:
        most = limits.NESTING_DEPTH + _ENVELOPE_DEPTH
        if self.text.count("[") + self.text.count("{") <= most:
            return
        depth = 0
        for token in _BRACKET_OR_STRING.finditer(self.text):
            depth += _DEPTH_CHANGE.get(token[0], 0)
            if depth > most:
                cause = f"a value nests more than {limits.NESTING_DEPTH} levels deep"
                raise LimitError(cause, self.place(token.start()))
