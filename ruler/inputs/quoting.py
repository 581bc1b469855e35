"""Tells a program's comments and strings, where anything may stand, from its code."""

from __future__ import annotations

from collections.abc import Callable

from ruler.languages import Language
from ruler.syntax import grammars
from ruler.syntax.tokens import is_quoting


def quoted_in(code: str, language: Language) -> Callable[[int], bool]:
    """Whether an offset lies in a comment or literal that began before it."""
    root = grammars.parse(language.name, code)

    def is_quoted(offset: int) -> bool:
        node = root.descendant_for_byte_range(offset, offset + 1)
        while node:
            if is_quoting(node) and node.start_byte < offset:
                return True
            node = node.parent
        return False

    return is_quoted
