"""Divides a side's files into translation units, as its `#include` lines do."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from ruler.languages.cpp.declarations import functions, is_internal
from ruler.languages.cpp.imports import INCLUDE_FOLDERS
from ruler.languages.cpp.library import uncommented
from ruler.languages.cpp.names import HEADER_ENDINGS
from ruler.syntax.files import File, file_at, files_of
from ruler.syntax.grammars import parse, text

OWN_INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*["<]([^"<>\n\0]+\.\w+)[">]', re.MULTILINE)
# Lines must be numbered anew after a branch, since the compiler may have skipped a `#line` in it.
_BREAK = re.compile(
    rf"{OWN_INCLUDE.pattern}|^[ \t]*#[ \t]*(?:(pragma[ \t]+once\b)|(?:el|endif).*(?<!\\)\n)", re.MULTILINE
)
_GUARD = re.compile(r"#\s*pragma\s+once\b|#\s*if\s*(?:ndef|!\s*defined)[\s(]*(\w+).*\s*#\s*define\s+\1\b")


class Stretch(NamedTuple):
    """A part of the side's text."""

    start: int
    end: int


class Unit(NamedTuple):
    """What the compiler reads for one file, in that order."""

    stretches: tuple[Stretch, ...]
    private: tuple[Stretch, ...] = ()
    """The file's own text, if it has to be kept from the other units. It comes last."""


class Layout:
    def __init__(self, code: str) -> None:
        self._code, self._files = code, files_of(code)
        self._paths = {os.path.normpath(each.path): each for each in self._files}

    def units(self) -> list[Unit]:
        """One for each file that no other includes. A header among those is read as its user would."""
        if not self._files[1:]:
            return [Unit((Stretch(0, len(self._code)),))]
        return [Unit(tuple(self._expanded(each, set(), ()))) for each in self._roots]

    def linked(self, has_own_main: bool) -> list[Unit]:
        """Units that can be linked together. If there is to be a `main`, the last has it."""
        if not self._files[1:]:
            return self.units()
        definers = self._definers()
        programs = definers.get("main", [])
        chosen = programs[-1:] if has_own_main else []
        rivals = {each for own in definers.values() if own[1:] for each in own}
        apart = {x for x in rivals if (x in programs and programs[1:]) or not self._included_by(x)} - {
            *chosen
        }
        headers = [each for each in self._roots if each.path.endswith(HEADER_ENDINGS) and each not in apart]
        groups = [[each] for each in self._roots if each not in headers]
        units = []
        for group in sorted(
            filter(None, [headers, *groups]), key=lambda each: any(x in chosen for x in each)
        ):
            read: set[File] = set()
            stretches = [each for file in group for each in self._expanded(file, read, ())]
            private = [x for x in stretches if group[0] in apart and file_at(self._code, x.start) == group[0]]
            units.append(Unit(tuple(x for x in stretches if x not in private), tuple(private)))
        return units

    def _definers(self) -> dict[str, list[File]]:
        """By each function that other units could call. Files that share one may be separate programs."""
        found: dict[str, list[File]] = defaultdict(list)
        for each in functions(self._code, parse("cpp", self._code)):
            name, file = "::".join(each.path), file_at(self._code, each.node.start_byte)
            types = [text(self._code, x.child_by_field_name("type")) for x in each.parameters.named_children]
            key = name if name == "main" else f"{name}{types}"
            if file in self._roots and file not in found[key] and not is_internal(self._code, each.node):
                found[key].append(file)
        return found

    @cached_property
    def _plain(self) -> str:
        return uncommented(self._code)

    @cached_property
    def _breaks(self) -> dict[File, list[tuple[re.Match[str], File | None]]]:
        """The directives at which each file's text is cut, each with the file that it includes."""
        return {
            file: [
                (found, included)
                for found in _BREAK.finditer(self._code, file.start, file.end)
                if self._plain[found.start() : found.end()].lstrip().startswith("#")
                and ((included := self._resolved(found[1], file) if found[1] else None) or not found[1])
            ]
            for file in self._files
        }

    def _resolved(self, name: str, within: File) -> File | None:
        near = (os.path.normpath(f"{within.path}/../{folder}/{name}") for folder in INCLUDE_FOLDERS)
        ending = "/" + os.path.normpath(name).lstrip("./")
        anywhere = (path for path in self._paths if f"/{path}".endswith(ending))
        found = (self._paths.get(path) for paths in (near, anywhere) for path in paths)
        return next((each for each in found if each and each != within), None)

    def _included_by(self, file: File) -> list[File]:
        return [included for _, included in self._breaks[file] if included]

    @cached_property
    def _roots(self) -> list[File]:
        """Of headers that only include each other, the last stands for all."""
        included = {each for file in self._files for each in self._included_by(file)}
        roots, read = [], set[File]()
        for file in sorted(self._files, key=lambda each: (each in included, -each.start)):
            if file not in read:
                roots.append(file)
                list(self._expanded(file, read, ()))
        return sorted(roots, key=lambda each: each.start)

    def _expanded(self, file: File, read: set[File], around: tuple[File, ...]) -> Iterator[Stretch]:
        if file in around or (file in read and _GUARD.search(self._plain, file.start, file.end)):
            return
        read.add(file)
        start = file.start
        for found, included in self._breaks[file]:
            if start < (end := found.start() if included or found[2] else found.end()):
                yield Stretch(start, end)
            if included:
                yield from self._expanded(included, read, (*around, file))
            start = found.end()
        if start < file.end:
            yield Stretch(start, file.end)
