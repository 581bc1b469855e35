"""All that the rest of RulER knows of a language."""

from __future__ import annotations

import importlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:  # A command that reads no program starts without these.
    from ruler.running.runner import Runner
    from ruler.running.tools import Tool
    from ruler.settings import SandboxMode, Settings
    from ruler.syntax.exporting import Exporter
    from ruler.syntax.imports import Imports
    from ruler.syntax.interface import Interface
    from ruler.syntax.library_uses import LibraryUses
    from ruler.syntax.parsed import ParsedCode
    from ruler.syntax.reader import Reader
    from ruler.syntax.recording import Recorder
    from ruler.syntax.samples import Samples
    from ruler.syntax.writer import Writer


class Syntax(NamedTuple):
    """The parts of a language that aligning needs."""

    reader: type[Reader]
    writer: Writer
    imports: Imports


class Execution(NamedTuple):
    """The parts of a language that are needed only to run its programs."""

    runner: type[Runner]
    read_interface: Callable[[ParsedCode], Interface]
    recorder: Recorder
    samples: Samples
    library_uses: LibraryUses
    exporter: type[Exporter] | None = None
    """Without one, `export-tests` refuses the language as a target."""


@dataclass(frozen=True)
class Language:
    """A language's registration, which is `LANGUAGE` in its `package`. Its parts load on first use."""

    package: str
    title: str
    endings: tuple[str, ...]
    load_syntax: Callable[[], Syntax] = field(repr=False)
    load_execution: Callable[[], Execution] = field(repr=False)
    aliases: tuple[str, ...] = ()
    tools: tuple[Tool, ...] = ()
    comment: str = "//"
    """The sign that begins a comment of one line."""
    files_are_modules: bool = True
    """Whether two files that define one name define two things."""
    base: Language | None = None
    """The language that it builds on. It has that one's spellings and rules, and needs its tools too."""

    @cached_property
    def lineage(self) -> tuple[Language, ...]:
        """Itself, and then those that it builds on."""
        return (self, *(self.base.lineage if self.base else ()))

    @cached_property
    def name(self) -> str:
        """The name of its folder, and of its grammar."""
        return self.package.rpartition(".")[2]

    @cached_property
    def reader(self) -> type[Reader]:
        return self.load_syntax().reader

    @cached_property
    def writer(self) -> Writer:
        return self.load_syntax().writer

    @cached_property
    def imports(self) -> Imports:
        return self.load_syntax().imports

    @cached_property
    def recorder(self) -> Recorder:
        return self.load_execution().recorder

    @cached_property
    def samples(self) -> Samples:
        return self.load_execution().samples

    @cached_property
    def library_uses(self) -> LibraryUses:
        return self.load_execution().library_uses

    @cached_property
    def exporter(self) -> type[Exporter] | None:
        return self.load_execution().exporter

    def runner(self, sandbox: SandboxMode, libraries: tuple[str, ...] = ()) -> Runner:
        return self.load_execution().runner(sandbox, libraries)

    def runner_for(self, settings: Settings) -> Runner:
        runner = self.load_execution().runner
        return runner(settings.sandbox, settings.libraries, settings.data, settings.variables)

    def read_interface(self, program: ParsedCode) -> Interface:
        return self.load_execution().read_interface(program)

    def __reduce__(self) -> tuple[Callable[[str], Language], tuple[str]]:
        return registered, (self.package,)


def registered(package: str) -> Language:
    """The language that a package registers."""
    language: Language = importlib.import_module(package).LANGUAGE
    return language
