"""What to say of types so that `tsc` accepts a patch. It adds no line, and changes no behaviour."""

from __future__ import annotations

import re
from collections.abc import Iterator

from tree_sitter import Node

from ruler.languages.typescript.compiler import TscError
from ruler.syntax.grammars import descendants, text
from ruler.syntax.splices import Splice, inserted

_MAY_BE_NULL = (2531, 2532, 2533, 2722, 18047, 18048, 18049)
_UNTYPED = (7005, 7006, 7019, 7034)
_MISFITS = (2322, 2345, 2488, 2538, 2739, 2740, 2741, 2769)
"""A value where another type is wanted."""
_OPERANDS = (2362, 2363, 2365)
_UNTYPED_KEY = 7053
_NULL = re.compile(r"[Tt]ype '(?:[^'\n]* \| )?(?:undefined|null)'")
_TIGHT = (
    "identifier",
    "non_null_expression",
    "call_expression",
    "member_expression",
    "subscript_expression",
    "parenthesized_expression",
)


def amendment(code: str, root: Node, start: int, error: TscError) -> list[Splice]:
    """Empty where there is none, as for a method that the project's edition lacks."""
    node = root.named_descendant_for_byte_range(start, start + error.length)
    if node is None:
        return []
    if error.code in _UNTYPED:
        return _annotated(_declaration(code, node) or node, "any[]" if "'any[]'" in error.message else "any")
    if error.code in _MAY_BE_NULL:
        return _asserted(node, "!")
    if error.code == _UNTYPED_KEY and (holder := node.child_by_field_name("object")):
        declared = _declaration(code, holder)
        if (
            declared
            and "type '{}'" in error.message
            and (typed := _annotated(declared, "Record<string, any>"))
        ):
            return typed
        return _asserted(holder, " as any")
    if error.code in _OPERANDS:
        return _asserted(node.named_children[0] if error.code == 2365 else node, " as any")
    return _fitted(code, node, error) if error.code in _MISFITS else []


def _fitted(code: str, node: Node, error: TscError) -> list[Splice]:
    """The error may point at a `return`, or at the variable that gets the value."""
    value, declared, parent = node, None, node.parent
    if node.type == "return_statement" and node.named_children:
        value = node.named_children[0]
        function = next((each for each in _around(node) if each.child_by_field_name("parameters")), node)
        declared = function.child_by_field_name("return_type")
    elif parent and node in map(parent.child_by_field_name, ("name", "left", "key")) and error.code != 2345:
        value, named = parent.named_children[-1], _declaration(code, node)
        declared = named.parent.child_by_field_name("type") if named and named.parent else None
    if listed := value.child_by_field_name("parameters"):  # The patch has changed what it is given.
        typed = filter(None, (each.child_by_field_name("type") for each in listed.named_children))
        return [Splice(x.start_byte, x.end_byte, "") for x in typed if "\n" not in text(code, x)]
    has_null = any(each.type in ("null", "undefined") for each in descendants(value, ("arguments",)))
    if _NULL.search(error.message) and not has_null and value.type != "non_null_expression":
        return _asserted(value, "!")
    given = re.match(
        r"Type '((?:null|undefined|bigint|number|string|boolean)(?:\[\])*)' is not", error.message
    )
    if given and declared and "Promise" not in text(code, declared):
        return [inserted(declared.end_byte, f" | {given[1]}")]
    return _asserted(value, " as any")


def _around(node: Node) -> Iterator[Node]:
    while node.parent:
        yield (node := node.parent)


def _declaration(code: str, use: Node) -> Node | None:
    """The name in the nearest declaration of that variable."""
    for block in _around(use):
        declarators = (x for each in block.named_children for x in each.named_children)
        for each in declarators:
            name = each.child_by_field_name("name" if each.type == "variable_declarator" else "pattern")
            if name and text(code, name) == text(code, use):
                return name
    return None


def _annotated(name: Node, kind: str) -> list[Splice]:
    if name.parent is None or name.parent.child_by_field_name("type"):
        return []
    if name.parent.type == "arrow_function":
        return [inserted(name.start_byte, "("), inserted(name.end_byte, f": {kind})")]
    return [inserted(name.end_byte, f": {kind}")]


def _asserted(node: Node, suffix: str) -> list[Splice]:
    inner = ("", "") if node.type in _TIGHT else ("(", ")")
    is_operand = node.parent is not None and node.parent.type.endswith("_expression") and suffix != "!"
    outer = ("(", ")") if is_operand else ("", "")
    return [
        inserted(node.start_byte, outer[0] + inner[0]),
        inserted(node.end_byte, inner[1] + suffix + outer[1]),
    ]
