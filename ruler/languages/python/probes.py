"""Makes line events stand for statements.

All the user's code moves to line 1, and before each statement goes a `pass` on a line of its own.
So `if c: return x` gives two events, and a loop gives one on entry and none as it repeats.
"""

from __future__ import annotations

import ast
import re

_NO_STEP = (
    ast.FunctionDef,
    ast.AsyncFunctionDef,
    ast.ClassDef,
    ast.Import,
    ast.ImportFrom,
    ast.Global,
    ast.Nonlocal,
    ast.Pass,
    ast.Try,
    ast.TryStar,
)
_BODIES = ("body", "orelse", "finalbody")


def is_docstring(statement: ast.stmt) -> bool:
    """True of any constant that stands alone, as `...` does."""
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)


class Shadow:
    def __init__(self, code: str) -> None:
        self.offsets: dict[int, int] = {}
        """For each marked line, where its statement starts in the user's code."""
        self.assigned: list[str] = []
        """The names that the program assigns."""
        self._code = code
        self._line_starts = [0, *(end.end() for end in re.finditer(r"\r\n?|\n", code))]

    def mark(self, tree: ast.Module) -> None:
        nodes = list(ast.walk(tree))
        stored = (node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store))
        self.assigned = sorted({*self.assigned, *stored})
        for node in nodes:
            for field in () if isinstance(node, ast.ClassDef) else _BODIES:
                if isinstance(body := getattr(node, field, None), list):
                    setattr(node, field, [part for statement in body for part in self._marked(statement)])
        for node in nodes:
            if hasattr(node, "lineno"):
                _move(node, 1)

    def _marked(self, statement: ast.stmt) -> list[ast.stmt]:
        if isinstance(statement, _NO_STEP) or is_docstring(statement):
            return [statement]
        start = self._line_starts[statement.lineno - 1]
        before = self._code[start : start + statement.col_offset].encode()[: statement.col_offset]
        line = len(self.offsets) + 2
        self.offsets[line] = start + len(before.decode())
        marker = ast.Pass()
        _move(marker, line)
        return [marker, statement]


def _move(node: ast.AST, line: int) -> None:
    vars(node).update(lineno=line, end_lineno=line, col_offset=0, end_col_offset=0)
