"""Holds code to the limits on its nesting, counted as one who reads it would."""

from __future__ import annotations

import re

from tree_sitter import Node

from ruler import limits
from ruler.errors import LimitError
from ruler.syntax.brackets import masked, signs
from ruler.syntax.files import place_at


class Nesting:
    """Where a reader is in one text."""

    def __init__(self, quoted: re.Pattern[str], code: str, path: str) -> None:
        self._quoted, self._code, self._path = quoted, code, path
        self.depth = 0
        """In the grammar's tree, where each link of a chain lies inside the next."""
        self.blocks = 0
        self._checked_to = 0

    def enter_statement(self, node: Node, is_block: bool) -> None:
        self.depth += 1
        self.blocks += is_block
        if self.blocks > limits.NESTING_DEPTH:
            raise self._error(f"blocks nest more than {limits.NESTING_DEPTH} levels deep", node.start_byte)
        self._check_depth(node)

    def check_expression(self, node: Node) -> None:
        """For one that is deep enough in the tree to have too many brackets around it."""
        if node.end_byte > self._checked_to:
            whole = node
            while whole.parent and not whole.type.endswith(("statement", "declaration")):
                whole = whole.parent
            self._check_brackets(whole.start_byte, whole.end_byte)
            self._checked_to = whole.end_byte
        self._check_depth(node)

    def _check_brackets(self, start: int, end: int) -> None:
        for sign in signs(masked(self._code[start:end], self._quoted), "()[]{}"):
            if len(sign.around) > limits.NESTING_DEPTH:
                cause = f"brackets nest more than {limits.NESTING_DEPTH} levels deep"
                raise self._error(cause, start + sign.around[-1])

    def _check_depth(self, node: Node) -> None:
        if self.depth > limits.TREE_DEPTH:
            cause = f"the syntax tree is more than {limits.TREE_DEPTH:,} nodes deep"
            raise self._error(cause, node.start_byte, "split this chain of operators, calls or `else if`s")

    def _error(self, cause: str, offset: int, hint: str = "") -> LimitError:
        return LimitError(cause, place_at(self._code, offset, self._path), hint)
