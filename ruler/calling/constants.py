"""The values that code spells out."""

from __future__ import annotations

from ruler.syntax.interface import Slot
from ruler.syntax.literals import number_value
from ruler.syntax.parsing import Snippet, read_snippet
from ruler.syntax.program import Program
from ruler.syntax.tree import Node
from ruler.values.model import Unknown, Value

NOT_CONSTANT = Unknown.OPAQUE


def constant(node: Node, program: Program) -> Value:
    """The value that a node spells out, or `NOT_CONSTANT`."""
    reader = program.language.reader
    if node.kind in ("item", "end"):
        items = [constant(each, program) for each in node.items()]
        return NOT_CONSTANT if NOT_CONSTANT in items else items
    if node.kind in ("list", "tuple"):
        return constant(node.children[0], program)
    if node.kind in ("number", "string"):
        found = number_value(node.mark) if node.kind == "number" else node.mark
        return NOT_CONSTANT if found is None else found
    if node.kind != "mark":
        return NOT_CONSTANT
    return None if node.mark in reader.NULLS else reader.TRUTHS.get(node.mark, NOT_CONSTANT)


def default_of(parameter: Slot, program: Program) -> Value:
    """What a parameter holds when it is left out, or `NOT_CONSTANT`."""
    text, interface = parameter.default, program.interface
    if not text:
        return None if interface.types.lets_any_be_omitted else NOT_CONSTANT
    if text in interface.numbers:
        return interface.numbers[text]
    if text == "{}" and not parameter.type:
        return {}
    found = read_snippet(program.language, text, "expression")
    return constant(found.node, program) if isinstance(found, Snippet) else NOT_CONSTANT
