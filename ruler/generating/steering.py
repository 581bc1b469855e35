"""New arguments that bring the comparisons met in a trace to their edges, or its operands to a goal."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping, Sequence

from ruler.generating.editing import is_spelling
from ruler.generating.solving import Solver
from ruler.syntax.program import Program, Statement
from ruler.syntax.tree import Node, callee_name
from ruler.values.model import Value

_COMPARISONS = ("==", "!=", "===", "!==", "<", "<=", ">", ">=")


class Steering:
    """For a statement that saw `values` in a call with `args`. Those have `names` if it is in the callee."""

    def __init__(
        self,
        program: Program,
        statement: Statement,
        values: Mapping[str, Value],
        args: list[Value],
        names: Sequence[str],
    ) -> None:
        self._statement, self._args, self._names = statement, args, names[: len(args)]
        self._solver = Solver(program, statement.routine, values)
        self._text_tests = program.language.reader.TEXT_TESTS

    def turned(self) -> Iterator[list[Value]]:
        """Each comparison is brought to its edge alone, and then with all those before it."""
        args, names, value, together = self._args, self._names, self._solver.value, self._args
        for one, other in _comparisons(self._statement, self._text_tests):
            for side, wanted in ((one, value(other)), (other, value(one))):
                held = value(side)
                if not side.names() or not isinstance(wanted, int | float | str):
                    continue
                named = [names.index(name) for name in side.names() if name in names]
                for edge in (wanted,) if isinstance(wanted, str) else (wanted - 1, wanted + 1, wanted):
                    yield from self._solved(side, edge)
                    for place in named or range(len(args)):
                        yield _with(args, place, held, edge)
                        yield _with(together, place, held, edge)
                for place in named[:1] or [n for n, each in enumerate(args) if each == held][:1]:
                    together = _with(together, place, held, wanted)

    def aimed(self, goals: Sequence[Value]) -> Iterator[list[Value]]:
        """Each operand gets each goal of its kind. A text also gets the odd ends of one."""
        operands = [*_operands(self._statement)]
        for goal in goals:
            for node in operands:
                held = self._solver.value(node)
                yield from self._solved(node, goal)
                if isinstance(held, str) and isinstance(goal, str) and goal:
                    ends = ((goal[0], goal[0] + held), (goal[-1], held + goal[-1]))
                    for text in (text for end, text in ends if not (end.isascii() and end.isalnum())):
                        yield from self._solved(node, text)
            for place, each in enumerate(self._args) if not operands else ():
                yield from [_with(self._args, place, each, goal)] * (type(each) is type(goal))

    def _solved(self, node: Node, wanted: Value) -> Iterator[list[Value]]:
        """A value is sought in the argument of its name, or else in any: calls pass values on."""
        for name, held, new in self._solver.changes(node, wanted):
            for place in [self._names.index(name)] if name in self._names else range(len(self._args)):
                if (changed := _replaced(self._args[place], held, new)) is not None:
                    yield [*self._args[:place], changed, *self._args[place + 1 :]]


def _operands(statement: Statement) -> Iterator[Node]:
    """Those of the library's calls and of operators, and the keys that are looked up."""
    for node in statement.nodes:
        if node.kind == "call" and (callee := node.children[0]).kind != "name":
            yield from (*callee.children[: callee.kind == "field"], *node.children[1].items())
        elif node.kind in ("binary", "augment", "index", "cast", "other"):
            yield from node.children[0].items() if node.kind == "other" else node.children


def _replaced(value: Value, held: Value, wanted: Value) -> Value:
    """With `wanted` at the first place that has what was `held`, if it is of that kind. Otherwise None."""
    if type(value) in (int, float) and type(wanted) in (int, float):
        is_same = type(held) in (int, float) and abs(value) == abs(held) and abs(wanted) < 1e300
        return type(value)(wanted) if is_same and type(value)(wanted) == wanted else None
    if value == held and type(value) is type(wanted):
        is_alike = not isinstance(value, list) or _kinds(value) == _kinds(wanted)
        return wanted if is_alike and not isinstance(value, dict) else None
    if isinstance(value, str) and isinstance(held, str) and isinstance(wanted, str):
        return value.replace(held, wanted, 1) if held and held in value and value[1:] else None
    if isinstance(value, list | dict) and not is_spelling(value):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            if (changed := _replaced(each, held, wanted)) is not None:
                (copy := value.copy())[key] = changed
                return copy
    return None


def _kinds(items: list[Value]) -> set[type]:
    return {*map(type, items)}


def _comparisons(statement: Statement, text_tests: Container[str]) -> Iterator[tuple[Node, Node]]:
    for node in statement.node.walk():
        if node.kind == "binary" and node.mark in _COMPARISONS:
            yield node.children[0], node.children[1]
        elif node.label == "binary:in" and node.children[1].kind in ("list", "tuple", "set"):
            yield from ((node.children[0], each) for each in node.children[1].children[0].items())
        elif node.kind == "call" and node.children[0].kind == "field" and callee_name(node) in text_tests:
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
        moved = round(value + wanted - held, 4)
        return type(value)(moved) if abs(moved) < 1e300 else value
    return value
