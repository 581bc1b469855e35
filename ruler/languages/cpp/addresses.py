"""Offers a plain function to the harness by its address, which costs the compiler far less than a lambda."""

from __future__ import annotations

import json
import re
from collections.abc import Collection, Sequence

from tree_sitter import Node

from ruler.languages.cpp.declarations import CLASSES, FunctionDefinition, declared_name, parameter_list
from ruler.syntax.grammars import text

SCOPE = "RULER_SCOPE::"
"""In an offer, stands for the scope around the code."""


def offer(variant: int, key: str, role: str, function: str, is_generic: bool = False) -> str:
    """The call that hands a function to the harness. `role` is one of `Entry::Role` in harness/call.hpp."""
    name, rest = json.dumps(key, ensure_ascii=False), ", true" * is_generic
    return f"ruler::offer({variant}, {name}, ruler::Entry::{role}, {function}{rest})"


def path_of(key: str) -> tuple[str, ...]:
    return tuple(re.split(r"::|\.", key))


def address_of(path: Sequence[str]) -> str:
    return f"&{SCOPE}{'::'.join(path)}"


def addresses(
    code: str, root: Node, defined: list[FunctionDefinition], key: str, hidden: Collection[str]
) -> list[str]:
    """Of each overload of a member. Empty unless all are plain: see `_is_plain`."""
    path = path_of(key)
    found = [each for each in defined if each.path[-len(path) :] == path]
    found = [each for each in found if each.path == path] or found
    if path[-1] in hidden or not all(_is_plain(code, root, each) for each in found):
        return []
    # An overload set has no type. The C library too may have a function with a name like `round`.
    is_overloaded = len(found) > 1 or re.fullmatch(r"[a-z\d]+", key)
    if is_overloaded and any(each.path[1:] for each in found):
        return []  # The types of its parameters may be in scope only inside its namespace.
    return [
        f"ruler::Overload<void{_without_comments(code, each.parameters)}>::of({address_of(each.path)})"
        if is_overloaded
        else address_of(each.path)
        for each in found
    ]


def _is_plain(code: str, root: Node, function: FunctionDefinition) -> bool:
    """It is in no class, is no template, and has no default argument, here or in a prototype."""
    declarators = [each.child_by_field_name("declarator") for each in (function.node, *root.named_children)]
    if "::" in (name := declared_name(code, declarators[0])):
        return False
    around = function.node.parent
    while around and around.type not in (*CLASSES, "template_declaration"):
        around = around.parent
    lists = (parameter_list(each) for each in declarators if each and declared_name(code, each) == name)
    parameters = (parameter for each in lists if each for parameter in each.named_children)
    is_generic = re.search(r"\bauto\b", text(code, function.parameters))
    return not (around or is_generic) and all(x.type != "optional_parameter_declaration" for x in parameters)


def _without_comments(code: str, parameters: Node) -> str:
    written = (text(code, each) for each in parameters.named_children if not each.is_extra)
    return f"({' '.join(', '.join(written).split())})"
