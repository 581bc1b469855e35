"""Keeps out the inputs that do not meet what the user says a function requires.

A copy of the source has a guard at the start of each such function. Only a test's own calls are held to
it: what the source passes to itself is its own business.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from typing import NamedTuple

from ruler.calling.caller import Caller
from ruler.calling.scripts import Made
from ruler.calling.surface import SOURCE
from ruler.errors import InputError, Place
from ruler.generating.editing import up_to
from ruler.running.contract import Build, Outcome, Step, Test
from ruler.syntax.program import Routine


class Guard(NamedTuple):
    condition: str
    place: Place
    """Where the user wrote it."""
    mark: str
    """What it fails with."""
    line: int
    """In the copy."""
    is_recursive: bool


class Guarded(NamedTuple):
    """The copy of the source."""

    code: str
    guards: Mapping[Routine, Guard]


class Preconditions:
    """`build` is that of the copy."""

    def __init__(self, guarded: Guarded, caller: Caller, build: Build) -> None:
        self._guarded, self._caller, self._build = guarded, caller, build
        for error in build.diagnostics[0][:1]:
            guard = min(guarded.guards.values(), key=lambda each: abs(each.line - error.line))
            raise InputError(f"this condition does not compile in the source: {error.message}", guard.place)

    def unmet(self, tests: Sequence[Test], seconds: float, patience: int) -> dict[int, Outcome]:
        """By their places, the tests with a call that is kept out. That fails as if it did not fit."""
        concerned = {n: x for n, x in enumerate(tests) if any(map(self._guards, self._caller.script(x).made))}
        outcomes = self._build.run([0], [*concerned.values()], seconds, patience)[0] if concerned else []
        found = {}
        for (nth, test), got in zip(concerned.items(), outcomes, strict=True):
            ends = zip(self._caller.script(test).made, got.calls, strict=False)
            calls = tuple(self._kept_out(test, made, end) or end for made, end in ends)
            if first := next(
                (new for new, old in zip(calls, got.calls, strict=True) if new is not old), None
            ):
                found[nth] = replace(first, calls=calls)
        return found

    def _guards(self, made: Made) -> list[Guard]:
        return [*filter(None, map(self._guarded.guards.get, made.operation.routines[SOURCE]))]

    def _kept_out(self, test: Test, made: Made, got: Outcome) -> Outcome | None:
        """A condition that cannot be worked out is not met."""
        for guard in self._guards(made) if got.failure else ():
            is_marked = guard.mark in got.message
            if (is_marked or got.line == guard.line) and not (
                guard.is_recursive and self._is_deep(test, made)
            ):
                said = "does not hold" if is_marked else f"fails with {got.message}"
                return Outcome(failure="arguments", message=f"the precondition `{guard.condition}` {said}")
        return None

    def _is_deep(self, test: Test, made: Made) -> bool:
        """Whether the call ends in a function that it has called."""
        with closing(self._caller.trace(self._guarded.code, up_to(test, made.position), "probes")) as steps:
            last = deque((x.depth for x in steps if isinstance(x, Step) and x.offset >= 0 < x.depth), 1)
        return bool(last and last[0] > 1)
