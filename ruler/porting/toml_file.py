"""A TOML file whose errors name their lines."""

from __future__ import annotations

import os
import re
import tomllib
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeAlias

from ruler.errors import InputError, Place
from ruler.inputs.decoding import plain_lines, read_text

Keys: TypeAlias = tuple[str, ...]
"""The way from the top of a file to one value."""

_POSITION = re.compile(r" \(at (?:line (\d+), column (\d+)|end of document)\)")
_KINDS = {str: "a text", bool: "true or false", int: "a whole number", float: "a number", dict: "a table"}


@dataclass(frozen=True)
class TomlFile:
    path: str
    text: str
    content: dict[str, Any]

    @classmethod
    def read(cls, file: Path) -> TomlFile:
        path = os.path.relpath(file)
        text = plain_lines(read_text(path))
        try:
            return cls(path, text, tomllib.loads(text))
        except tomllib.TOMLDecodeError as error:
            lines, found = text.split("\n"), _POSITION.search(str(error))
            line, column = map(int, found.groups()) if found and found[1] else (len(lines), 0)
            cause = f"this is not valid TOML: {_POSITION.sub('', str(error))}"
            raise InputError(cause, Place(path, line, column, lines[line - 1])) from None

    def place(self, keys: Keys) -> Place:
        """The line after the longest start of the file that is valid and lacks the value."""
        lines, before = self.text.split("\n"), 0
        for count in range(1, len(lines) + 1):
            with suppress(tomllib.TOMLDecodeError):
                if _at(tomllib.loads("\n".join(lines[:count])), keys) is not None:
                    line = lines[before]
                    return Place(self.path, before + 1, line.find(keys[-1]) + 1 if keys else 0, line)
                before = count
        return Place(self.path)

    def error(self, keys: Keys, cause: str, hint: str = "") -> InputError:
        return InputError(cause, self.place(keys), hint)

    def get(self, keys: Keys, kind: type) -> Any:
        """None if it is absent. A `list` is one of texts, and a single text will do for it."""
        value = _at(self.content, keys)
        if kind is list and isinstance(value, str):
            return [value]
        fits = type(value) is kind or (kind, type(value)) == (float, int)
        if value is not None and not (fits and (kind is not list or all(type(x) is str for x in value))):
            raise self.error(keys, f"{keys[-1]} must be {_KINDS.get(kind, 'a list of texts')}")
        return value

    def require(self, keys: Keys, kind: type) -> Any:
        if not (value := self.get(keys, kind)):
            raise self.error(keys[:-1], f"{'.'.join(keys[:-1]) or 'the file'} needs a value for {keys[-1]}")
        return value

    def table(self, keys: Keys, known: Collection[str] | None = None) -> Mapping[str, Any]:
        """Empty if it is absent. It may have only the `known` keys, with `_` or `-` between words."""
        found: dict[str, Any] = self.get(keys, dict) or {}
        for key in found if known is not None else ():
            if known is not None and key.replace("_", "-") not in known:
                raise self.error((*keys, key), f"unknown key {key!r}", did_you_mean(key, known))
        return found


def did_you_mean(wrong: str, known: Collection[str]) -> str:
    return "".join(f"did you mean {each!r}?" for each in get_close_matches(wrong, known, 1, 0))


def _at(value: Any, keys: Keys) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value
