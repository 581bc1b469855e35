"""All that the rest of RulER knows of a language."""

from __future__ import annotations

import importlib
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ruler.running.contract import Runner
    from ruler.running.tools import Tool
    from ruler.settings import SandboxMode
    from ruler.syntax.reader import Reader
    from ruler.syntax.writer import Writer


@dataclass(frozen=True)
class Language:
    """A language's registration. The modules of its `package` load on first use."""

    package: str
    title: str
    endings: tuple[str, ...]
    aliases: tuple[str, ...] = ()
    tools: tuple[Tool, ...] = ()
    comment: str = "//"
    """Begins one that lasts for a line."""

    @cached_property
    def name(self) -> str:
        """That of its folder, and of its grammar."""
        return self.package.rpartition(".")[2]

    @cached_property
    def reader(self) -> type[Reader]:
        found: type[Reader] = self.module("reader").READER
        return found

    @cached_property
    def writer(self) -> Writer:
        found: Writer = self.module("writer").WRITER
        return found

    def runner(self, sandbox: SandboxMode, libraries: tuple[str, ...] = ()) -> Runner:
        found: Runner = self.module("runner").RUNNER(sandbox, libraries)
        return found

    def module(self, part: str) -> Any:
        return importlib.import_module(f"{self.package}.{part}")

    def __reduce__(self) -> tuple[Any, ...]:
        return _registered, (self.package,)


def _registered(package: str) -> Any:
    return importlib.import_module(package).LANGUAGE
