"""Between the lines of a user's files and those of a side's joined text, which explanations use."""

from __future__ import annotations

import os
from dataclasses import fields, is_dataclass
from pathlib import PurePath
from typing import Any, NamedTuple

from ruler.cases import Case, Side
from ruler.errors import InputError, Place
from ruler.explaining.model import Excerpt, Failure, Lines, LinkAccount, Standing
from ruler.messages import counted
from ruler.syntax.files import File

_MOST_LISTED = 8


class AskedLine(NamedTuple):
    file: str
    """A path, or the end of one. Empty for a bare number."""
    number: int


def joined_line(side: Side, given: int | str, flag: str) -> int:
    """Takes `N` or `FILE:N`. A bare number is a line of the file that the user gave."""
    path, _, number = str(given).rpartition(":")
    if not number.isdecimal() or not int(number):
        raise InputError(f"{given!r} is no line", hint="give N or FILE:N, counting from 1")
    asked = AskedLine(path, int(number))
    file = _file_named(side, asked, flag)
    last = side.code.count("\n", file.start, file.end)
    if side.files[1:] and asked.number > last:
        raise InputError(f"it has only {counted(last, 'line')}", Place(file.path))
    return file.lines_before + asked.number


def as_json(case: Case, value: Any, role: str = "source") -> Any:
    """An explanation, or a piece of one that lies in the side `role`, with each file's own lines."""
    if isinstance(value, list):
        return [as_json(case, each, role) for each in value]
    if not is_dataclass(value):
        return value
    role = value.side if isinstance(value, Failure) else role
    sides = {"source": case.source, "target": case.target}
    found = {
        each.name: as_json(case, getattr(value, each.name), each.name if each.name in sides else role)
        for each in fields(value)
    }
    if not (case.source.files[1:] or case.target.files[1:]):
        return found
    if isinstance(value, Excerpt):
        found["file"], found["line"] = sides[role].own(value.line)
    elif isinstance(value, Lines | LinkAccount | Standing):
        for name, side in (each for each in sides.items() if each[0] in found):
            found[f"{name}_file"] = side.own(found[name][0])[0]
            found[name] = [side.own(line)[1] for line in found[name]]
    return found


def _file_named(side: Side, asked: AskedLine, flag: str) -> File:
    real, ending = os.path.realpath(asked.file or side.path), PurePath(asked.file).parts
    found = [each for each in side.files if os.path.realpath(each.path) == real]
    found = found or [
        each for each in side.files if not ending or PurePath(each.path).parts[-len(ending) :] == ending
    ]
    if len(found) == 1:
        return found[0]
    if not found:
        cause = f"{asked.file} is not among the files that were read"
    elif asked.file:
        cause = f"{len(found):,} files are called {asked.file}"
    else:
        cause = f"there are {len(found):,} files, so line {asked.number} needs the name of one"
    paths = [each.path for each in found or side.files]
    listed = ", ".join(paths[:_MOST_LISTED]) + ", ..." * (len(paths) > _MOST_LISTED)
    raise InputError(cause, Place(side.path), f"give {flag} FILE:{asked.number}, with one of {listed}")
