"""The calls with constant arguments that a program shows: in `main`, an assertion, a doctest or a comment."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from ruler.syntax.brackets import signs
from ruler.syntax.literals import number_value
from ruler.syntax.parsing import Snippet, read_snippet
from ruler.syntax.program import Program, Routine
from ruler.syntax.tree import Node
from ruler.values.model import Value

_LONGEST_CALL = 2_000


def shown_arguments(program: Program, routine: Routine) -> Iterator[list[Value]]:
    for rest in program.code.split(routine.name)[1:] if routine.parameters else ():
        text = rest[:_LONGEST_CALL]
        closed = (each.offset for each in signs(text, "()") if each.text == ")" and len(each.around) == 1)
        if text.lstrip().startswith("(") and (end := next(closed, None)):
            call = read_snippet(program.language, f"f{text[: end + 1]}", "expression")
            if isinstance(call, Snippet) and call.node.kind == "call":
                args = _constant(call.node.children[1], program.language.reader.TRUTHS)
                if args is not None and len(args) == len(routine.parameters):
                    yield args


def _constant(node: Node, truths: Mapping[str, bool]) -> Value:
    """The value that a node spells out. None if it is not constant."""
    if node.kind in ("item", "end"):
        items = [_constant(each, truths) for each in node.items()]
        return None if None in items else items
    if node.kind in ("list", "tuple"):
        return _constant(node.children[0], truths)
    if node.kind in ("number", "string"):
        return number_value(node.mark) if node.kind == "number" else node.mark
    return truths.get(node.mark) if node.kind == "mark" else None
