"""Makes line events stand for statements.

All the user's code moves to line 1, and before each statement goes a `pass` on a line of its own.
So `if c: return x` gives two events, and a loop gives one on entry and none as it repeats.
Within a comprehension or a lambda, an `[] or` on a line of its own does the same for an expression.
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
        self.offsets: dict[int, tuple[int, list[str] | None]] = {}
        """For each marked line, where its code starts in the user's, and the variables of an inner step."""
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
            self._mark_inside(node)
        for node in nodes:
            if hasattr(node, "lineno"):
                _move(node, 1)

    def _marked(self, statement: ast.stmt) -> list[ast.stmt]:
        if isinstance(statement, _NO_STEP) or is_docstring(statement):
            return [statement]
        marker = ast.Pass()
        _move(marker, self._line_for(statement, None))
        return [marker, statement]

    def _mark_inside(self, node: ast.AST) -> None:
        if isinstance(node, ast.Lambda):
            parameters = [each.arg for each in ast.iter_child_nodes(node.args) if isinstance(each, ast.arg)]
            node.body = self._preceded(node.body, parameters)
        elif isinstance(node, ast.ListComp | ast.SetComp | ast.GeneratorExp | ast.DictComp):
            names: list[str] = []
            for clause in node.generators:
                names = names + [each.id for each in ast.walk(clause.target) if isinstance(each, ast.Name)]
                clause.ifs = [self._preceded(each, names) for each in clause.ifs]
            first = "key" if isinstance(node, ast.DictComp) else "elt"
            setattr(node, first, self._preceded(getattr(node, first), names))

    def _preceded(self, value: ast.expr, names: list[str]) -> ast.expr:
        marker = ast.List([], ast.Load())
        _move(marker, self._line_for(value, names))
        whole = ast.BoolOp(ast.Or(), [marker, value])
        _move(whole, 1)
        return whole

    def _line_for(self, node: ast.stmt | ast.expr, names: list[str] | None) -> int:
        start = self._line_starts[node.lineno - 1]
        before = self._code[start : start + node.col_offset].encode()[: node.col_offset]
        line = len(self.offsets) + 2
        self.offsets[line] = start + len(before.decode(errors="ignore")), names
        return line


def _move(node: ast.AST, line: int) -> None:
    vars(node).update(lineno=line, end_lineno=line, col_offset=0, end_col_offset=0)
