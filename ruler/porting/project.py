"""Finds and reads `ruler.toml`, or `[tool.ruler]` in `pyproject.toml`."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, cast

from ruler import api
from ruler.errors import InputError, Place
from ruler.inputs.decoding import FilePath, read_text
from ruler.inputs.pairs import SavedPair
from ruler.inputs.tests_file import read_tests
from ruler.languages import language_named
from ruler.porting.toml_file import Keys, TomlFile, did_you_mean

FILE_NAME = "ruler.toml"

_PYPROJECT = "pyproject.toml"
_IN_PYPROJECT = re.compile(r"^\s*\[*\s*tool\s*\.\s*ruler\b", re.MULTILINE)
_FLAGS: dict[str, type] = {
    **dict.fromkeys(("source-language", "target-language", "entry", "source-entry", "target-entry"), str),
    **dict.fromkeys(("encoding", "engine", "sandbox", "tracer"), str),
    **dict.fromkeys(("default-rules", "strict", "generate"), bool),
    **dict.fromkeys(("threads", "effort", "seed"), int),
    **dict.fromkeys(("budget", "tolerance"), float),
    **dict.fromkeys(("rules", "library", "libraries", "data", "env"), list),
}
_OF_PATHS = ("rules", "libraries", "data")
_OF_A_PART = ("target", "requires", "skip")


@dataclass(frozen=True)
class Port:
    """One source with its translation. The paths lead there from the working folder."""

    name: str
    source: str
    target: str
    tests: tuple[str, ...]
    options: api.Options
    parts: Mapping[str, Mapping[str, str]]
    """For each setting of a part, its value by the part's name."""
    file: TomlFile
    keys: Keys
    flags: tuple[str, ...] = ()
    """The words of the command line that have changed its options."""

    @property
    def root(self) -> Path:
        return Path(self.file.path).absolute().parent.resolve()

    def place(self, *keys: str) -> Place:
        return self.file.place((*self.keys, *keys))

    def read(self) -> SavedPair:
        for key in ("source", "target"):
            if not os.path.exists(path := getattr(self, key)):  # noqa: PTH110 - it never raises
                raise InputError(f"there is no file or folder {path}", self.place(key))
        pair = api.read_pair(self.source, self.target, **self.options)
        tests = tuple(x for path in self.tests for x in read_tests(path, self.options.get("encoding")))
        if len({each.args is None for each in tests}) > 1:
            raise InputError('tests with "args" and with "stdin" do not mix', self.place("tests"))
        pairings = tuple(self.parts["target"].items())
        return replace(pair, case=replace(pair.case, id=self.name, tests=tests, pairings=pairings))

    def overridden(self, options: Mapping[str, Any], flags: tuple[str, ...] = ()) -> Port:
        """With options that take the place of the file's. `tests` is among them."""
        own = {name: each for name, each in options.items() if name != "tests"}
        tests = options.get("tests", self.tests)
        paths = (os.fspath(tests),) if isinstance(tests, str | os.PathLike) else tuple(map(os.fspath, tests))
        return replace(self, options=cast(api.Options, {**self.options, **own}), tests=paths, flags=flags)


@dataclass(frozen=True)
class Project:
    path: str
    ports: tuple[Port, ...]

    def named(self, name: str | None) -> tuple[Port, ...]:
        """The port of that name, or without one, all."""
        found = tuple(each for each in self.ports if name in (None, each.name))
        if name is not None and not found:
            hint = did_you_mean(name, [each.name for each in self.ports])
            raise InputError(f"there is no port {name!r}", Place(self.path), hint)
        return found


def settings_file(folder: Path) -> Path | None:
    """The file with RulER's settings in that very folder."""
    if (folder / FILE_NAME).exists():
        return folder / FILE_NAME
    other = folder / _PYPROJECT
    return other if other.is_file() and _IN_PYPROJECT.search(read_text(other)) else None


def find_project(start: FilePath = ".") -> Project:
    """That of a settings file, or the nearest in or above a folder, up to its repository's root."""
    if (here := Path(start).resolve()).is_file():
        return read_project(here)
    for folder in (here, *here.parents):
        if found := settings_file(folder):
            return read_project(found)
        if (folder / ".git").exists():
            break
    raise InputError(f"there is no {FILE_NAME} in or above {here}", hint="run `ruler init SOURCE TARGET`")


def read_project(path: Path) -> Project:
    file, top = TomlFile.read(path), ("tool", "ruler") if path.name == _PYPROJECT else ()
    file.table(top, ["ports"])
    if not (names := file.table((*top, "ports"))):
        raise InputError("it names no port", Place(file.path), "run `ruler init SOURCE TARGET`")
    return Project(file.path, tuple(_port(file, (*top, "ports", name)) for name in names))


def _port(file: TomlFile, keys: Keys) -> Port:
    def path_to(given: str) -> str:
        return os.path.relpath(Path(file.path).parent / given)

    options: dict[str, Any] = {"generate": True}
    for key in file.table(keys, ["source", "target", "tests", "parts", *_FLAGS]):
        if kind := _FLAGS.get(key.replace("_", "-")):
            name, value = (
                "libraries" if key == "library" else key.replace("-", "_"),
                file.get((*keys, key), kind),
            )
            options[name] = [*map(path_to, value)] if name in _OF_PATHS else value
            _check_option(file, (*keys, key), name, options[name])
    parts: dict[str, dict[str, str]] = {each: {} for each in _OF_A_PART}
    for part in file.table((*keys, "parts")):
        own = (*keys, "parts", part)
        if any(isinstance(each, dict) for each in file.table(own).values()):
            raise file.error(
                own, "a part's name with a dot needs quotes", 'write [ports.NAME.parts."Cart.total"]'
            )
        for key in file.table(own, _OF_A_PART):
            parts[key][part] = file.require((*own, key), str)
    source, target = (path_to(file.require((*keys, each), str)) for each in ("source", "target"))
    tests = tuple(map(path_to, file.get((*keys, "tests"), list) or ()))
    return Port(keys[-1], source, target, tests, cast(api.Options, options), parts, file, keys)


def _check_option(file: TomlFile, keys: Keys, name: str, value: Any) -> None:
    try:
        if name.endswith("language"):
            language_named(value)
        elif name not in ("env", *_OF_PATHS):
            api.settings_from(**{name: value})
    except InputError as error:
        raise file.error(keys, error.cause, error.hint) from None
