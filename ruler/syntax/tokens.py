"""A program's tokens, as its grammar found them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import tree_sitter

_QUOTING = ("comment", "string", "text_block", "char_literal", "character_literal", "regex")


class Token(NamedTuple):
    text: str
    start: int
    end: int
    parent: str
    """The grammar's name for the construct that it is part of."""


def is_quoting(node: tree_sitter.Node) -> bool:
    """Whether it is a comment or a literal, in which anything may stand."""
    return node.is_named and not node.has_error and any(word in node.type for word in _QUOTING)


def tokens_of(root: tree_sitter.Node, code: str) -> Iterator[Token]:
    """A literal is one token, with all that is interpolated into it."""
    waiting = [(root, "")]
    while waiting:
        node, parent = waiting.pop()
        if node.children and not is_quoting(node):
            waiting += ((child, node.type) for child in reversed(node.children))
        elif text := code[node.start_byte : node.end_byte].rstrip():
            yield Token(text, node.start_byte, node.start_byte + len(text), parent)
