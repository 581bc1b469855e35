"""Works an expression backwards: what one of its variables must hold for it to have a wanted value."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

from ruler.syntax.library_uses import meaning_of
from ruler.syntax.program import Program, Routine
from ruler.syntax.tree import Node, callee_name
from ruler.tracing.differences import cell, evaluate
from ruler.values.model import Unknown, Value

_Operator = Callable[[Value, Value], Value]
_OPERATORS: dict[str, tuple[_Operator, _Operator | None, _Operator | None]] = {
    "+": (operator.add, operator.sub, operator.sub),
    "-": (operator.sub, operator.add, lambda wanted, left: left - wanted),
    "*": (operator.mul, operator.truediv, operator.truediv),
    "/": (operator.truediv, operator.mul, lambda wanted, left: left / wanted),
    "//": (operator.floordiv, operator.mul, None),
    "%": (operator.mod, operator.add, None),
    "**": (lambda base, power: base ** min(power, 8), lambda wanted, power: abs(wanted) ** (1 / power), None),
}
"""Each with what gives its left operand, and its right, from the wanted result and the other operand."""
_DEEPEST = 3
"""Assignments that are followed back."""
_LONGEST = 300
_FINEST = 1024
"""A solution has no finer fraction. With one, two right spellings could round to either side of an edge."""


class Change(NamedTuple):
    name: str
    """Of the variable that holds the value, or the container of it."""
    held: Value
    wanted: Value


class Solver:
    """For one step of a trace, which saw `values` in a routine."""

    def __init__(self, program: Program, routine: Routine, values: Mapping[str, Value]) -> None:
        self._library, self._routine, self._values = program.language.library_uses, routine, values

    def value(self, node: Node) -> Value:
        """`OPAQUE` where that cannot be told."""
        if inner := self._operand(node):
            held, result = self.value(inner), self._result_of(node)
            if result == "size":
                return len(held) if isinstance(held, str | list | dict) else Unknown.OPAQUE
            with suppress(ValueError):
                return float(held) if result == "parsed" and isinstance(held, str) else held
            return Unknown.OPAQUE
        if node.kind == "field":
            return cell(self.value(node.children[0]), (node.children[1].mark,))
        if node.kind == "binary" and node.mark in _OPERATORS:
            return _reckoned(_OPERATORS[node.mark][0], *map(self.value, node.children))
        return evaluate(node, self._values)

    def changes(self, node: Node, wanted: Value, depth: int = 0) -> Iterator[Change]:
        """Each alone gives the node that value, or one near it."""
        if inner := self._operand(node):
            held, result = self.value(inner), self._result_of(node)
            if result == "size":
                wanted = _resized(held, wanted)
            elif isinstance(held, str) and _is_number(wanted):
                wanted = f"{wanted:g}"
            yield from self.changes(inner, wanted, depth)
        elif node.kind == "binary" and node.mark in _OPERATORS:
            for place, inverse in enumerate(_OPERATORS[node.mark][1:]):
                own = _reckoned(inverse, wanted, self.value(node.children[1 - place]))
                if _is_number(own) and (own * _FINEST) % 1 == 0:
                    yield from self.changes(node.children[place], own, depth)
        elif node.kind in ("name", "index", "field") and not isinstance(wanted, Unknown):
            if node.names() and not isinstance(held := self.value(node), Unknown):
                yield Change(node.names()[0], held, wanted)
            for each in self._assigned(node.mark) if node.kind == "name" and depth < _DEEPEST else ():
                yield from self.changes(each, wanted, depth + 1)

    def _assigned(self, name: str) -> list[Node]:
        """What a variable was given, if there is only one such place."""
        writes = (each.node for each in self._routine.statements if each.node.kind in ("assign", "declare"))
        given = [each.children[-1] for each in writes if each.children[-2].label == f"name:{name}"]
        return given if len(given) == 1 else []

    def _operand(self, node: Node) -> Node | None:
        """Of a cast, or of a call that measures, parses, or gives much the same."""
        if node.kind == "cast":
            return node.children[1]
        if self._result_of(node) not in ("size", "parsed", "same"):
            return None
        if node.kind == "field":
            return node.children[0]
        callee, arguments = node.children[0], node.children[1].items()
        is_method = callee.kind == "field" and f".{callee_name(node)}" in self._library
        return callee.children[0] if is_method else next(iter(arguments), None)

    def _result_of(self, node: Node) -> str:
        return meaning.result if (meaning := meaning_of(self._library, node)) else ""


def _is_number(value: Value) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300


def _reckoned(function: _Operator | None, one: Value, other: Value) -> Value:
    with suppress(ArithmeticError):
        if function and _is_number(one) and _is_number(other) and _is_number(found := function(one, other)):
            return found
    return Unknown.OPAQUE


def _resized(held: Value, size: Value) -> Value:
    if isinstance(held, str | list) and held and _is_number(size) and 0 <= size <= _LONGEST:
        return (held * _LONGEST)[: int(size)]
    return Unknown.OPAQUE
