"""Turns a tracer's steps into events: statements that run, and the decisions of `if`s and loops."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from ruler.running.contract import CALLING, LEAVING, Outcome, Step
from ruler.syntax.program import Program, Routine, Statement
from ruler.tracing.inner import inner_statements
from ruler.values.model import Value

Happening: TypeAlias = Literal["runs", "enters", "skips", "returns"]
"""A header `enters` or `skips` its body. A frame `returns` after its last statement."""
Watcher: TypeAlias = Callable[[object, Statement | None, Mapping[str, Value]], None]
"""Takes each step's frame or anonymous function, its statement unless it is leaving, and its variables."""
INNER = -1
"""The depth of a step in a comprehension or an anonymous function. See `ruler.running.contract.Step`."""


@dataclass(eq=False)
class Frame:
    depth: int
    caller: Statement | None
    values: dict[str, Value] = field(default_factory=dict)
    last: Statement | None = None
    level: int = 0
    """Its depth, counting only the routines that both programs have, and the top level with `main` as one."""


@dataclass(frozen=True, slots=True)
class Event:
    happening: Happening
    statement: Statement
    frame: Frame
    values: dict[str, Value]
    """Before a statement runs; after a header has decided."""
    read: int = 0
    """The bytes taken from the standard input so far."""


class Transfer(NamedTuple):
    """A statement read or printed these bytes of a stream."""

    statement: Statement
    start: int
    end: int


class Events:
    """Iterate once. `outcome` is set when the run has ended, and `is_cut` after `most` steps.

    Inner statements give no events, as how often and in which order they run is a library's business.
    """

    def __init__(
        self,
        program: Program,
        steps: Iterable[Step | Outcome],
        partnered: Container[Routine] = (),
        most: int | None = None,
    ) -> None:
        self.outcome: Outcome | None = None
        self.is_cut = False
        self.reads: list[Transfer] = []
        self.prints: list[Transfer] = []
        self.inner: list[Statement] = []
        """The inner statements that have run, each time."""
        self.watcher: Watcher = lambda *_: None
        self._inner = inner_statements(program)
        self._steps, self._partnered, self._most = steps, partnered, most
        self._suspended: dict[Routine, Frame] = {}
        starting = [
            each for each in program.statements if each.role != "else" and each is (each.pieces or [each])[0]
        ]
        self._statements = sorted(starting, key=lambda each: each.span.start)
        self._starts = [each.span.start for each in self._statements]

    def __iter__(self) -> Iterator[Event]:
        frames: list[Frame] = []
        running: Statement | None = None
        count = 0
        for step in self._steps:
            if isinstance(step, Outcome):
                self.outcome = step
                _note(self.prints, running, len(step.stdout.encode(errors="replace")))
                return
            if step.offset == CALLING:
                frames.clear()
                continue
            if step.depth == INNER:
                self._note_inner(self._inner.at(step.offset), step.changed)
                continue
            if count == self._most:
                self.is_cut = True
                return
            count += 1
            _note(self.reads, running, step.read)
            _note(self.prints, running, step.printed)
            while frames and frames[-1].depth > step.depth:
                self._suspends(frames.pop())
            statement = self.statement_at(step.offset)
            if not frames or frames[-1].depth < step.depth:
                frames.append(self._frame(step, statement, frames[-1] if frames else None))
            frame = frames[-1]
            if step.changed:
                frame.values = {**frame.values, **step.changed}
            if statement in self._inner.host_of:  # A function with a name, inside one without.
                self._note_inner(statement, frame.values)
                continue
            self.watcher(frame, statement, frame.values)
            if step.offset == LEAVING:
                running = frame.caller or running
                if not self._suspends(frames.pop()):
                    yield from _leave(frame, step.read)
            elif statement:
                running = statement
                yield from _arrive(frame, statement, step.read)

    def _note_inner(self, statement: Statement | None, values: Mapping[str, Value]) -> None:
        if statement:
            self.inner += statement.pieces or [statement]
            self.watcher(self._inner.function_of[statement], statement, values)

    def _suspends(self, frame: Frame) -> bool:
        """A generator that yields has left no loop, and will go on."""
        if frame.last and any(node.kind == "yield" for node in frame.last.nodes):
            self._suspended[frame.last.routine] = frame
            return True
        return False

    def _frame(self, step: Step, first: Statement | None, below: Frame | None) -> Frame:
        if first and first.routine in self._suspended and first is not first.routine.body[0]:
            resumed = self._suspended.pop(first.routine)
            resumed.depth = step.depth
            return resumed
        counts = bool(first and first.routine in self._partnered and (first.routine.outer or not below))
        return Frame(step.depth, below.last if below else None, level=(below.level if below else 0) + counts)

    def statement_at(self, offset: int) -> Statement | None:
        """It may be an inner one."""
        place = bisect_right(self._starts, offset) - 1
        if place < 0:
            return None
        statement = self._statements[place]
        if statement.span.start < offset and (inner := self._inner.at(offset)):
            return inner
        return statement if offset < (statement.head if statement.body else statement.span).end else None


def _note(transfers: list[Transfer], statement: Statement | None, position: int) -> None:
    start = transfers[-1].end if transfers else 0
    if statement and position > start:
        transfers.append(Transfer(statement, start, position))


def _arrive(frame: Frame, statement: Statement, read: int) -> Iterator[Event]:
    if frame.last:
        for header, entered in _decisions(frame.last, statement):
            yield Event("enters" if entered else "skips", header, frame, frame.values, read)
    for piece in statement.pieces or [statement]:
        frame.last = piece
        yield Event("runs", piece, frame, frame.values, read)


def _leave(frame: Frame, read: int) -> Iterator[Event]:
    if frame.last:
        for header, _ in _decisions(frame.last, None):
            yield Event("skips", header, frame, frame.values, read)
        yield Event("returns", frame.last, frame, frame.values, read)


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
