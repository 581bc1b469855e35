"""One case of a batch: cheap to read and to send, and parsed where the work is done."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ruler import limits
from ruler.errors import InputError, Place, RulerError
from ruler.inputs.decoding import read_bytes
from ruler.inputs.json_text import JsonText, kind_of
from ruler.inputs.pairs import Given, SavedPair, make_pair
from ruler.inputs.tests_file import checked_tests, decode_tests
from ruler.running.contract import Test

_FILE_LIMITS = {"source": limits.FILE_BYTES, "target": limits.FILE_BYTES, "tests": limits.CASE_BYTES}
_FORM = 'a case is {"id": "a", "source": {"language": "python", "code": "..."}, "target": {...}}'


@dataclass(frozen=True, slots=True)
class CaseRecord:
    text: str
    """One JSON object."""
    origin: str
    line: int = 0
    encoding: str | None = None
    files: Mapping[str, tuple[str, bytes]] = field(default_factory=dict)
    """The path and content of each part of the case that is in a file of its own."""
    fault: RulerError | None = None
    """What already went wrong in reading it."""
    saved: SavedPair | None = None
    """Where a side is a folder: the two sides as they were read, without the tests."""

    @property
    def size(self) -> int:
        sides = (self.saved.case.source.code, self.saved.case.target.code) if self.saved else ()
        return sum(map(len, (self.text, *sides, *(data for _, data in self.files.values()))))

    def with_files(self, folder: Path) -> CaseRecord:
        """Reads the files and folders that the case names, so that a worker needs no access to this disk."""
        if '"path"' not in self.text:
            return self
        files, folders = {}, {}
        try:
            fields = self._fields()
            for part, most in _FILE_LIMITS.items():
                if isinstance(named := fields.get(part), dict) and (
                    name := self._string(named, "path", part)
                ):
                    if part != "tests" and os.path.isdir(folder / name):  # noqa: PTH112 - it never raises
                        folders[part] = str(folder / name)
                    else:
                        files[part] = str(folder / name), read_bytes(folder / name, most)
            record = replace(self, files=files)
            return replace(record, saved=record._sides(fields, folders)) if folders else record
        except RulerError as error:
            return replace(self, fault=error)

    def id(self) -> str:
        """The case's id, also where the rest is wrong. A case without one goes by its line number."""
        with suppress(RulerError):
            return self._id(self._fields())
        return str(self.line)

    def pair(self, with_tests: bool = True) -> SavedPair:
        if self.fault:
            raise self.fault
        fields = self._fields()
        saved = self.saved or self._sides(fields, {})
        tests = self._tests(fields.get("tests")) if with_tests else ()
        return replace(saved, case=replace(saved.case, tests=tests)) if tests else saved

    def _sides(self, fields: Mapping[str, Any], folders: Mapping[str, str]) -> SavedPair:
        name = self._id(fields)
        source, target = (self._given(fields, role, name, folders.get(role)) for role in ("source", "target"))
        return make_pair(name, source, target, (), self.encoding)

    def _fields(self) -> dict[str, Any]:
        fields = JsonText(self.text, self.origin, self.line).value()
        if not isinstance(fields, dict):
            raise self._error(f"the case is {kind_of(fields)}, not an object")
        return fields

    def _id(self, fields: Mapping[str, Any]) -> str:
        name = fields.get("id")
        if isinstance(name, list | dict):
            raise self._error(f'"id" is {kind_of(name)}, not a string')
        return str(self.line if name is None else name)

    def _given(self, fields: Mapping[str, Any], role: str, name: str, folder: str | None) -> Given:
        if role not in fields:
            raise self._error(f'the case has no "{role}"')
        side = fields[role]
        if not isinstance(side, dict):
            raise self._error(f'"{role}" is {kind_of(side)}, not an object')
        code, language, entry = (self._string(side, key, role) for key in ("code", "language", "entry"))
        if code is not None:
            return Given(code, f"{name} ({role})", language, entry or None)
        if folder:
            return Given(None, folder, language, entry or None)
        if role not in self.files:
            raise self._error(f'"{role}" has neither "code" nor "path"')
        path, data = self.files[role]
        return Given(data, path, language, entry or None)

    def _tests(self, tests: object) -> tuple[Test, ...]:
        if "tests" in self.files:
            path, data = self.files["tests"]
            return decode_tests(data, path, self.encoding)
        if not isinstance(tests, list | None):
            raise self._error(f'"tests" is {kind_of(tests)}, not a list')
        return checked_tests(tests or (), lambda _: Place(self.origin, self.line))

    def _string(self, side: Mapping[str, Any], key: str, role: str) -> str | None:
        """An optional field that must be a string. A `path` beside `code` is only a remark, and is `None`."""
        value = None if key == "path" and side.get("code") is not None else side.get(key)
        if not isinstance(value, str | None):
            raise self._error(f'"{key}" of "{role}" is {kind_of(value)}, not a string')
        return value

    def _error(self, cause: str) -> InputError:
        return InputError(cause, Place(self.origin, self.line), _FORM)
