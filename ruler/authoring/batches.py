"""Calls functions on many lists of arguments: one build for a language, and one script for a function."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import NamedTuple

from ruler.authoring.running import ENTRY
from ruler.authoring.wrapping import NEXT_CALL
from ruler.grouping import grouped
from ruler.languages import Language
from ruler.running.contract import LIBRARY, SLOW_FAILURES, Build, Outcome, Subject, Test
from ruler.settings import Settings
from ruler.values.model import Value
from ruler.values.wire import encode

_CPU_SECONDS = 1.0
_PATIENCE = 4
"""Single calls of one function that may run out of time or memory before the rest are given up."""


class Function(NamedTuple):
    language: Language
    code: str


class Batches(ExitStack):
    """Keeps its builds until it is closed, so that no function is compiled twice.

    In `checked` builds, undefined behaviour ends in a crash.
    """

    def __init__(self, settings: Settings, checked: bool = False) -> None:
        super().__init__()
        self._settings, self._checked = settings, checked
        self._built: dict[Function, tuple[Build, int]] = {}

    def build(self, functions: Iterable[Function]) -> None:
        new = (each for each in dict.fromkeys(functions) if each not in self._built)
        for language, batch in grouped((each.language, each) for each in new).items():
            subjects = [Subject(each.code, LIBRARY, is_source=True, members=(ENTRY,)) for each in batch]
            runner = language.runner_for(self._settings)
            build = self.enter_context(runner.build(subjects, self._checked and runner.HAS_CHECKS))
            self._built |= {each: (build, number) for number, each in enumerate(batch)}

    def compiles(self, function: Function) -> bool:
        build, number = self._built[function]
        return not build.diagnostics[number]

    def call(self, function: Function, arguments: Sequence[Sequence[Value]]) -> list[Outcome]:
        """A crash or a timeout takes the whole script with it, so then each call is made by itself."""
        if not self.compiles(function) or not arguments:
            return [Outcome(failure="skipped")] * len(arguments)
        build, number = self._built[function]
        [[whole]] = build.run([number], [_script(arguments)], _CPU_SECONDS)
        if len(whole.calls) == len(arguments) or len(arguments) == 1:
            return _each_call(whole, len(arguments))
        [row] = build.run([number], [_script([each]) for each in arguments], _CPU_SECONDS / 4, _PATIENCE)
        return [outcome for each in row for outcome in _each_call(each, 1)]


def says_nothing(outcome: Outcome) -> bool:
    """A call that was not made, or was too slow, shows nothing of what the code means."""
    return outcome.failure in ("skipped", "arguments", *SLOW_FAILURES)


def _script(arguments: Sequence[Sequence[Value]]) -> Test:
    calls = [{"member": ENTRY, "role": "function", "args": encode(each), "shows": True} for each in arguments]
    return Test([], script={"script": calls, "objects": []})


def _each_call(whole: Outcome, count: int) -> list[Outcome]:
    if len(whole.calls) != count:
        return [whole] * count
    printed = iter(whole.stdout.split(NEXT_CALL + "\n")[1:])
    return [
        each if each.failure == "arguments" or not (text := next(printed, "")) else replace(each, stdout=text)
        for each in whole.calls
    ]
