"""Works out what a template leaves to work out once its holes hold literals, as `3 - 1` or `"^" + "ab"`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from ruler.languages import Language
from ruler.syntax.literals import number_value, quote
from ruler.syntax.parsing import Form, Snippet, read_snippet
from ruler.syntax.program import Program
from ruler.syntax.splices import Splice, replaced
from ruler.syntax.tree import Node

STEPS = ("binary:+", "binary:-")


@lru_cache(maxsize=4096)
def folded(language: Language, text: str, form: Form, label: str, with_numbers: bool) -> tuple[str, str]:
    """An expression and the label of its outermost node, as a person would have written them."""
    while isinstance(snippet := read_snippet(language, text, form), Snippet):
        program = snippet.program
        nodes = (node for node in snippet.node.post_order() if node.start < node.end)
        splice = next((x for node in nodes for x in _folds(program, node, with_numbers)), None)
        if splice is None:
            return text, "name:" if snippet.node.wrapped else snippet.node.label
        text = program.spliced(snippet.span, [splice])
    return text, label


def _folds(program: Program, node: Node, with_numbers: bool) -> Iterator[Splice]:
    if simpler := program.language.writer.simplified(program, node):
        yield replaced(node, simpler)
    if node.label == "unary:!" and (inner := node.children[0]).label in ("binary:!=", "binary:!=="):
        one, other = inner.children
        yield replaced(node, f"{program.text(one)} ={inner.mark[1:]} {program.text(other)}")
    if node.label not in STEPS or any(each.start == each.end for each in node.children):
        return
    left, right = node.children
    if node.mark == "+" and left.kind == "string" and right.kind in ("string", "number"):
        if program.text(left).endswith('"') and not right.mark.startswith("-"):
            yield replaced(node, quote(left.mark + right.mark))
    elif with_numbers and isinstance(step := _step(node), int):
        if left.kind == "number" and isinstance(start := number_value(left.mark), int) and start + step >= 0:
            yield replaced(node, str(start + step))
        elif _step(left) == -step and not left.children[0].wrapped:
            yield replaced(node, program.text(left.children[0]))


def _step(node: Node) -> int | float | None:
    """The number that it adds."""
    is_step = node.label in STEPS and node.children[1].kind == "number"
    return number_value(node.mark + node.children[1].mark) if is_step else None
