"""Turns a tracer's steps into events: statements that run, and the decisions of `if`s and loops."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from ruler.running.contract import LEAVING, Outcome, Step
from ruler.running.values import Value
from ruler.syntax.program import Program, Statement

Happening: TypeAlias = Literal["runs", "enters", "skips", "returns"]
"""A header `enters` or `skips` its body. A frame `returns` after its last statement."""


@dataclass(eq=False)
class Frame:
    depth: int
    caller: Statement | None
    values: dict[str, Value] = field(default_factory=dict)
    last: Statement | None = None


@dataclass(frozen=True, slots=True)
class Event:
    happening: Happening
    statement: Statement
    frame: Frame
    values: dict[str, Value]
    """Before a statement runs; after a header has decided."""


class Events:
    """Iterate once. `outcome` is set when the run has ended."""

    def __init__(self, program: Program, steps: Iterable[Step | Outcome]) -> None:
        self.outcome: Outcome | None = None
        self._steps = steps
        starting = [
            each for each in program.statements if each.role != "else" and each is (each.pieces or [each])[0]
        ]
        self._statements = sorted(starting, key=lambda each: each.span.start)
        self._starts = [each.span.start for each in self._statements]

    def __iter__(self) -> Iterator[Event]:
        frames: list[Frame] = []
        for step in self._steps:
            if isinstance(step, Outcome):
                self.outcome = step
                return
            while frames and frames[-1].depth > step.depth:
                frames.pop()
            if not frames or frames[-1].depth < step.depth:
                frames.append(Frame(step.depth, frames[-1].last if frames else None))
            frame = frames[-1]
            if step.changed:
                frame.values = {**frame.values, **step.changed}
            if step.offset == LEAVING:
                yield from _leave(frames.pop())
            elif statement := self._statement_at(step.offset):
                yield from _arrive(frame, statement)

    def _statement_at(self, offset: int) -> Statement | None:
        place = bisect_right(self._starts, offset) - 1
        if place < 0:
            return None
        statement = self._statements[place]
        return statement if offset < (statement.head if statement.body else statement.span).end else None


def _arrive(frame: Frame, statement: Statement) -> Iterator[Event]:
    if frame.last:
        for header, entered in _decisions(frame.last, statement):
            yield Event("enters" if entered else "skips", header, frame, frame.values)
    for piece in statement.pieces or [statement]:
        frame.last = piece
        yield Event("runs", piece, frame, frame.values)


def _leave(frame: Frame) -> Iterator[Event]:
    if frame.last:
        for header, _ in _decisions(frame.last, None):
            yield Event("skips", header, frame, frame.values)
        yield Event("returns", frame.last, frame, frame.values)


def _decisions(last: Statement, following: Statement | None) -> Iterator[tuple[Statement, bool]]:
    """What the headers must have decided, for `following` to come right after `last`."""
    around = set(following.ancestors()) if following else set()
    if last.role == "return":
        return
    if last.role in ("if", "loop") and last.body:
        yield last, last in around
        if last in around:
            return
    broken = last.node.kind == "break"
    for header in last.ancestors():
        if broken and (header.role == "loop" or header.node.kind == "switch"):
            broken = False
        elif header in around and following and following.index > last.index:
            return
        elif header.role == "loop":
            yield header, header in around
            if header in around:
                return
