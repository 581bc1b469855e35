"""New arguments that bring the comparisons met in a trace to their edges."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping, Sequence

from ruler.syntax.program import Statement
from ruler.syntax.tree import Node, callee_name
from ruler.tracing.differences import evaluate
from ruler.values.model import Value

_COMPARISONS = ("==", "!=", "===", "!==", "<", "<=", ">", ">=")


def turned(
    statement: Statement,
    values: Mapping[str, Value],
    args: list[Value],
    names: Sequence[str],
    text_tests: Container[str],
) -> Iterator[list[Value]]:
    """Each comparison is brought to its edge alone, and then with all those before it.

    The statement saw `values` in a call with `args`, which have `names` if it is in the called function.
    `text_tests` are its language's methods that compare two texts.
    """
    together = args
    for one, other in _comparisons(statement, text_tests):
        for side, wanted in ((one, evaluate(other, values)), (other, evaluate(one, values))):
            held = evaluate(side, values)
            if not side.names() or not isinstance(wanted, int | float | str):
                continue
            named = [names.index(name) for name in side.names() if name in names[: len(args)]]
            for edge in (wanted,) if isinstance(wanted, str) else (wanted - 1, wanted + 1, wanted):
                for place in named or range(len(args)):
                    yield _with(args, place, held, edge)
                    yield _with(together, place, held, edge)
            for place in named[:1] or [n for n, each in enumerate(args) if each == held][:1]:
                together = _with(together, place, held, wanted)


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
        moved = value + wanted - held
        return type(value)(moved) if abs(moved) < 1e300 else value
    return value
