"""The calls with constant arguments that a program shows: in `main`, an assertion, a doctest or a comment."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.calling.constants import NOT_CONSTANT, constant
from ruler.syntax.brackets import signs
from ruler.syntax.parsing import Snippet, read_snippet
from ruler.syntax.program import Program, Routine
from ruler.values.model import Value

_LONGEST_CALL = 2_000


def shown_arguments(program: Program, routine: Routine) -> Iterator[list[Value]]:
    for rest in program.code.split(routine.name)[1:] if routine.parameters else ():
        text = rest[:_LONGEST_CALL]
        closed = (each.offset for each in signs(text, "()") if each.text == ")" and len(each.around) == 1)
        if text.lstrip().startswith("(") and (end := next(closed, None)):
            call = read_snippet(program.language, f"f{text[: end + 1]}", "expression")
            if isinstance(call, Snippet) and call.node.kind == "call":
                args = constant(call.node.children[1], program)
                if args is not NOT_CONSTANT and not _has_null(args) and len(args) == len(routine.parameters):
                    yield args


def _has_null(value: Value) -> bool:
    """The other side's type may not admit it."""
    return any(map(_has_null, value)) if isinstance(value, list) else value is None
