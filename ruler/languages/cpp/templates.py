"""What a function template is tried on: whole numbers, a test's functions, and short arrays."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

from tree_sitter import Node

from ruler.languages.cpp.library import WORD
from ruler.syntax.grammars import text

LENGTHS = (3, 1, 2, 4)
"""For a parameter such as `size_t N`. Tests are generated for the first."""
LONGEST_PACK = 6

_CALLABLE = "std::function<auto("
_NAME_OF_CALLABLE = re.compile(r"F|Fn|Fun\w*|\w*(?:Pred|Predicate|Callable|Callback|Func|Function)")
_QUALITIES = re.compile(r"\bconst\b|[&\s]")


def lengths_of(code: str, declaration: Node) -> list[str]:
    """The names of its template's parameters that are numbers."""
    listed = declaration.parent.child_by_field_name("parameters") if declaration.parent else None
    found = (each for each in listed.named_children if each.type == "parameter_declaration") if listed else ()
    return [text(code, each.child_by_field_name("declarator")) for each in found]


def with_usual_lengths(written: str, lengths: Collection[str]) -> str:
    return WORD.sub(lambda word: str(LENGTHS[0]) if word[0] in lengths else word[0], written)


def as_callable(code: str, function: Node, name: str, written: str, variables: Collection[str]) -> str:
    """A parameter's type; or that of a function, where the template is to be given one."""
    bare = _QUALITIES.sub("", written)
    if bare != "auto" and bare not in variables:
        return written
    count = next(_argument_counts(code, function, name), 1 if _NAME_OF_CALLABLE.fullmatch(bare) else None)
    return written if count is None else f"{_CALLABLE}{', '.join(['auto'] * count)})>"


def instantiated(written: str) -> str:
    """A parameter's type without `auto`."""
    return "ruler::Callable" if written.startswith(_CALLABLE) else re.sub(r"\bauto\b", "int", written)


def _argument_counts(code: str, function: Node, name: str) -> Iterator[int]:
    waiting = [function]
    for node in waiting:
        waiting += node.named_children
        arguments = node.child_by_field_name("arguments")
        if arguments and text(code, node.child_by_field_name("function")) == name:
            yield sum(not each.is_extra for each in arguments.named_children)
