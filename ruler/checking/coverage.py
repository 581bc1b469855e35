"""Which statements the inputs reach, and new inputs that turn the comparisons met on the way."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import closing

from ruler.running.contract import Runner, Subject, Test
from ruler.syntax.program import Program, Routine, Statement
from ruler.syntax.tree import Node, callee_name
from ruler.tracing.differences import evaluate
from ruler.tracing.events import Events
from ruler.values.model import Value

_COMPARISONS = ("==", "!=", "===", "!==", "<", "<=", ">", ">=")
_EQUALITIES = ("equals", "startsWith", "startswith", "endsWith", "endswith", "includes", "contains")
_TURNS = 3
"""Times that one statement's comparisons give new inputs."""


class Coverage:
    """Of one program. `entry` is None for a whole one."""

    def __init__(self, program: Program, runner: Runner, subject: Subject, entry: Routine | None) -> None:
        self._program, self._runner, self._subject, self._entry = program, runner, subject, entry
        self._statement_at = Events(program, ()).statement_at
        self._turns: defaultdict[Statement, int] = defaultdict(int)
        self.is_traced = False
        """False while no input has given a step, as when no shadow copy can be built."""
        self.unreached = {each for each in program.statements if is_traced(each, entry)}

    def follow(self, tests: Sequence[Test], only: Container[Statement] | None = None) -> list[Test]:
        """Runs them until no statement is left, and gives inputs at the edges of the comparisons met."""
        found: list[Test] = []
        with closing(self._runner.first_visits(self._subject, tests)) as traces:
            for test, steps in zip(tests, traces, strict=False):
                frames: defaultdict[int, dict[str, Value]] = defaultdict(dict)
                for step in steps:
                    self.is_traced = True
                    frames[step.depth].update(step.changed)
                    if statement := self._statement_at(step.offset):
                        self.unreached.difference_update(statement.pieces or [statement])
                        if (
                            test.args
                            and (only is None or statement in only)
                            and self._turns[statement] < _TURNS
                        ):
                            self._turns[statement] += 1
                            found += self._turned(statement, frames[step.depth], test.args)
                if not self.unreached:
                    break
        return found

    def unreached_lines(self) -> list[int] | None:
        lines = {self._program.line(each.head.start) for each in self.unreached}
        return sorted(lines) if self.is_traced else None

    def _turned(self, statement: Statement, values: Mapping[str, Value], args: list[Value]) -> Iterator[Test]:
        """Each comparison is brought to its edge alone, and then with all those before it."""
        together = args
        names = [each.name for each in statement.routine.parameters if statement.routine is self._entry]
        for one, other in _comparisons(statement):
            for side, wanted in ((one, evaluate(other, values)), (other, evaluate(one, values))):
                held = evaluate(side, values)
                if not side.names() or not isinstance(wanted, int | float | str):
                    continue
                named = [names.index(name) for name in side.names() if name in names[: len(args)]]
                places = named or range(len(args))
                for edge in (wanted,) if isinstance(wanted, str) else (wanted - 1, wanted + 1, wanted):
                    for place in places:
                        yield Test(_with(args, place, held, edge))
                        yield Test(_with(together, place, held, edge))
                for place in named[:1] or [n for n, each in enumerate(args) if each == held][:1]:
                    together = _with(together, place, held, wanted)


def is_traced(statement: Statement, entry: Routine | None) -> bool:
    """A function's tests do not run the driver beside it, and no tracer sees a field get its first value."""
    routine = statement.routine
    if statement.role in ("else", "block") or statement.needs_no_partner:
        return False
    if routine.outer:
        return routine.gives_steps and routine.name.isidentifier()
    main = routine.body_span
    return not entry and (not main or main.start <= statement.span.start < main.end)


def _comparisons(statement: Statement) -> Iterator[tuple[Node, Node]]:
    for node in statement.node.walk():
        if node.kind == "binary" and node.mark in _COMPARISONS:
            yield node.children[0], node.children[1]
        elif node.label == "binary:in" and node.children[1].kind in ("list", "tuple", "set"):
            yield from ((node.children[0], each) for each in node.children[1].children[0].items())
        elif node.kind == "call" and node.children[0].kind == "field" and callee_name(node) in _EQUALITIES:
            yield from ((node.children[0].children[0], each) for each in node.children[1].items()[:1])
        elif node.kind == "switch":
            labels = (each.node for each in statement.body if each.node.kind == "case")
            yield from ((node.children[0], each.children[0]) for each in labels)


def _with(args: list[Value], place: int, held: Value, wanted: Value) -> list[Value]:
    return [*args[:place], _moved(args[place], held, wanted), *args[place + 1 :]]


def _moved(value: Value, held: Value, wanted: Value) -> Value:
    """With `wanted` where it has what was `held`. A number that is not that moves by as much."""
    if isinstance(value, list):
        place = value.index(held) if held in value else 0
        return [_moved(each, held, wanted) if n == place else each for n, each in enumerate(value)]
    if isinstance(value, str) and isinstance(wanted, str):
        return value.replace(held, wanted, 1) if isinstance(held, str) and held in value else wanted
    if type(value) in (int, float) and isinstance(held, int | float) and not isinstance(wanted, str):
        moved = value + wanted - held
        return type(value)(moved) if abs(moved) < 1e300 else value
    return value
