"""What a language's recorder is to watch, and what it has to offer."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Protocol

from ruler.syntax.branches import Wrap, around
from ruler.syntax.files import File, files_of
from ruler.syntax.interface import Interface, Member
from ruler.syntax.parsed import ParsedCode, Span
from ruler.syntax.splices import Splice
from ruler.values.model import USUAL_NODES

_TEST_FUNCTION = re.compile(r"_*(?:run_?|self_?)?[Tt]ests?(?![a-z])")
_TEST_CLASS = re.compile(r"^_*Test(?![a-z])|Tests?$|TestCase$")


@dataclass(frozen=True)
class Plan:
    """The members of a program whose calls are recorded."""

    program: ParsedCode
    interface: Interface
    folder: Path
    """Scratch, for the recorder's own files and its events."""

    @cached_property
    def recorded(self) -> list[Member]:
        """The public members, without the tests that stand among them."""
        classes = self.interface.classes
        return [
            each
            for each in self.interface.members
            if each.is_public
            and all(classes[name].is_public for name in each.path if name in classes)
            and not self._is_test(each)
        ]

    @cached_property
    def callers(self) -> list[Member]:
        """Tests in the source's files, and the private functions beside them. Their calls are recorded."""
        members, file_at = self.interface.members, self.program.file_at
        with_tests = {file_at(each.start) for each in members if self._is_test(each)}
        starts = re.finditer(rf"\b{self.program.main_name}\s*\(", self.program.parsed)
        with_tests.update(file_at(each.start()) for each in starts)
        return [
            each
            for each in members
            if self._is_test(each)
            or (each.role == "function" and not each.is_public and file_at(each.start) in with_tests)
        ]

    @cached_property
    def classes(self) -> dict[str, list[str]]:
        """Those whose objects can be written, each with the names of its constants."""
        names = (each.path[-1] for each in self.interface.classes.values())
        found: dict[str, list[str]] = {name: [] for name in (*names, *USUAL_NODES)}
        for each in self.recorded:
            if each.role == "constant":
                found[each.path[-1]].append(each.name)
        return found

    @property
    def files(self) -> tuple[File, ...]:
        return files_of(self.program.code, self.program.path)

    def rewritten(self, wraps: Iterable[Wrap], splices: Iterable[Splice] = ()) -> Iterator[tuple[File, str]]:
        """Each file's text with the wraps and splices that fall in it."""
        waiting = around(wraps, splices)
        for file in self.files:
            own = (each for each in waiting if each.start < file.end)
            yield file, self.program.spliced(Span(file.start, file.end), own)

    def _is_test(self, member: Member) -> bool:
        classes = self.interface.classes
        bases = classes[member.owner].bases if member.owner in classes else ()
        if any(map(_TEST_CLASS.search, (*member.path, *bases))):
            return True
        if member.role == "function" and member.name == self.program.main_name:
            return True
        is_procedure = member.role == "function" or member.is_void
        return is_procedure and not member.parameters and bool(_TEST_FUNCTION.match(member.name))


class Recorder(Protocol):
    """A language's module `recording`."""

    HINT: str
    """What to tell a user whose command recorded no call."""

    def prepare(self, plan: Plan, environment: Mapping[str, str]) -> dict[str, str]:
        """Writes the recorder's files, and gives the environment variables that make a command use them."""
