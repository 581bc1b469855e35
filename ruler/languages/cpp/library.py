"""Which of the standard library's names a text uses, and what brings them into scope."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from tree_sitter import Node

from ruler.languages.cpp.names import GLOBAL_HEADERS, PROVIDER_OF
from ruler.languages.cpp.reader import CppReader
from ruler.syntax.grammars import parse, text

CHOICE = "::ruler::choice"
"""A text that has this compiles only with the harness."""
INCLUDE = re.compile(r"^[ \t]*#[ \t]*include[ \t]*[<\"]([^<>\"\n]+)[>\"]", re.MULTILINE)
USING_STD = re.compile(r"^[ \t]*using\s+namespace\s+std\b|;\s*using\s+namespace\s+std\b", re.MULTILINE)
WORD = re.compile(r"[^\W\d]\w*")
_USED = ("identifier", "type_identifier", "namespace_identifier", "primitive_type", "null", "NULL")
_DECLARING = re.compile(
    r"(?:reference|structured_binding)_declarator|type_parameter_declaration|preproc_params"
)
_NAMING = re.compile(r"\w+_specifier|enumerator|alias_declaration|namespace_definition|preproc_\w*def")


class Use(NamedTuple):
    name: str
    start: int
    is_qualified: bool

    @property
    def needs_std(self) -> bool:
        """The global `abs` takes only an `int`."""
        is_global = PROVIDER_OF[self.name] in GLOBAL_HEADERS and self.name != "abs"
        return not (self.is_qualified or is_global)


def uncommented(code: str) -> str:
    """With spaces for its comments and literals. Its directives stay whole."""
    return CppReader.QUOTED.sub(lambda found: found[0] if found[0][0] == "#" else " " * len(found[0]), code)


def uses(code: str) -> list[Use]:
    """Without the names that the text declares anywhere itself."""
    found = list(_mentions(code, PROVIDER_OF))
    own = {name for name, node in found if _is_declared(node)}
    return [
        Use(name, node.start_byte, scope == "std")
        for name, node in found
        if node.type in _USED and ((scope := _scope_of(code, node)) == "std" or not (scope or name in own))
    ]


def declares(code: str, name: str) -> bool:
    return any(_is_declared(node) for _, node in _mentions(code, {name}))


@lru_cache(maxsize=16)
def is_snippet(code: str) -> bool:
    """It includes nothing, though it uses the library."""
    return not INCLUDE.search(code) and bool(uses(code))


def missing_headers(code: str, names: Iterable[str]) -> list[str]:
    """Those of the names that the text does not include directly."""
    present = {re.sub(r"^(\w+)\.h$", r"c\1", each) for each in INCLUDE.findall(code)}
    return [] if "bits/stdc++.h" in present else sorted({PROVIDER_OF[each] for each in names} - present)


def _mentions(code: str, names: Container[str]) -> Iterator[tuple[str, Node]]:
    root = parse("cpp", code)
    for word in WORD.finditer(code):
        node = root.descendant_for_byte_range(*word.span()) if word[0] in names else None
        if node and node.byte_range == word.span():
            yield word[0], node


def _is_declared(node: Node) -> bool:
    if not (parent := node.parent):
        return False
    is_named = _NAMING.fullmatch(parent.type) and node == parent.child_by_field_name("name")
    return bool(
        is_named or _DECLARING.fullmatch(parent.type) or node in parent.children_by_field_name("declarator")
    )


def _scope_of(code: str, node: Node) -> str:
    """What stands before its `::`, or that sign itself if nothing does."""
    while node.parent and node.parent.start_byte == node.start_byte:
        node = node.parent
    around = node.parent
    if not around or around.type != "qualified_identifier":
        return ""
    return text(code, around.child_by_field_name("scope")) or "::"
