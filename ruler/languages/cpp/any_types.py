"""Tells the harness which types a program looks for in a `std::any`, so that it can make and show those."""

from __future__ import annotations

import re
from collections.abc import Iterator

from tree_sitter import Node

from ruler.languages.cpp.declarations import CLASSES
from ruler.languages.cpp.library import uncommented
from ruler.languages.cpp.offers import Addition

_SOUGHT = re.compile(r"\bany_cast\s*<([^;(){}]+)>\s*\(|\btype\s*\(\s*\)\s*[=!]=\s*typeid\s*\(([^;(){}]+)\)")
_SCOPES = re.compile(r"translation_unit|declaration_list|preproc_\w+")


def admissions(code: str, root: Node, variant: int) -> Iterator[Addition]:
    """Each follows the first definition that names its type. In a template, that may be no type yet."""
    seen = set()
    for found in _SOUGHT.finditer(uncommented(code)) if "any" in code else ():
        sought, around = " ".join((found[1] or found[2]).split()), [*_around(root, found.start())]
        if sought in seen or not around or any(each.type == "template_declaration" for each in around):
            continue
        seen.add(sought)
        end = around[-1].end_byte
        end = code.find(";", end) + 1 if around[-1].type in CLASSES else end
        added = f"static int ruler_admitted_{len(seen)} = ruler::admit<{sought}>({variant});"
        yield Addition(end, added, is_offer=True)


def _around(root: Node, offset: int) -> Iterator[Node]:
    """The nodes around a place, up to the one that lies directly in a file or a namespace."""
    node = root.descendant_for_byte_range(offset, offset)
    while node and not _SCOPES.fullmatch(node.type):
        yield node
        node = node.parent
