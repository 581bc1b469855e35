"""All that the rest of RulER knows of a language."""

from __future__ import annotations

import importlib
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ruler.running.contract import Runner
    from ruler.syntax.reader import Reader
    from ruler.syntax.writer import Writer


@dataclass(frozen=True)
class Tool:
    """A program that running or tracing a language needs."""

    command: str
    purpose: str
    install: str


@dataclass(frozen=True)
class Language:
    """A language's registration. Its folder's `reader`, `writer` and `runner` load on first use."""

    name: str
    title: str
    endings: tuple[str, ...]
    aliases: tuple[str, ...] = ()
    tools: tuple[Tool, ...] = ()

    @cached_property
    def reader(self) -> type[Reader]:
        found: type[Reader] = self._module("reader").READER
        return found

    @cached_property
    def writer(self) -> Writer:
        found: Writer = self._module("writer").WRITER
        return found

    @cached_property
    def runner(self) -> Runner:
        found: Runner = self._module("runner").RUNNER
        return found

    def _module(self, part: str) -> Any:
        return importlib.import_module(f"ruler.languages.{self.name}.{part}")

    def __reduce__(self) -> tuple[Any, ...]:
        from ruler.languages import language_named

        return language_named, (self.name,)
