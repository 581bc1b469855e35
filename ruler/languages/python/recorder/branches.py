"""Gives the source's functions code that tells which statements and branches it reaches."""

from __future__ import annotations

import ast
import gc
import warnings
from collections import Counter
from collections.abc import Iterator
from io import FileIO
from types import CodeType, FunctionType
from typing import Any

_THREAD = "<the recorder's thread>"
"""A constant that stands for that object. Unlike a name, it is still there as the interpreter shuts down."""


class _Telling(ast.NodeTransformer):
    def __init__(self, first: int) -> None:
        self._number = first

    def _next(self) -> ast.expr:
        self._number += 2
        return ast.Constant(self._number)

    def _reached(self, place: ast.AST) -> ast.stmt:
        adding = ast.Attribute(ast.Attribute(ast.Constant(_THREAD), "reached", ast.Load()), "add", ast.Load())
        return ast.copy_location(ast.Expr(ast.Call(adding, [self._next()], [])), place)

    def _took(self, value: ast.expr) -> ast.expr:
        taking = ast.Attribute(ast.Constant(_THREAD), "took", ast.Load())
        return ast.copy_location(ast.Call(taking, [self._next(), value], []), value)

    def generic_visit(self, node: Any) -> Any:
        super().generic_visit(node)
        if isinstance(node, ast.BoolOp):
            node.values[1:] = map(self._took, node.values[1:])
        elif isinstance(node, ast.IfExp):
            node.body, node.orelse = self._took(node.body), self._took(node.orelse)
        elif isinstance(node, ast.Lambda):
            node.body = self._took(node.body)
        elif isinstance(node, ast.comprehension):
            node.ifs = [
                ast.IfExp(test, self._took(ast.Constant(True)), self._took(ast.Constant(False)))
                for test in node.ifs or [ast.Constant(True)]
            ]
        elif not isinstance(node, (ast.Module, ast.ClassDef)):
            self._statements(node)
        return node

    def _statements(self, node: Any) -> None:
        if isinstance(node, ast.If) and not node.orelse:
            node.orelse = [ast.copy_location(ast.Pass(), node)]
        for name in ("body", "orelse", "finalbody"):
            if block := getattr(node, name, None):
                setattr(node, name, [each for statement in block for each in self._told(statement)])

    def _told(self, statement: ast.stmt) -> list[ast.stmt]:
        is_docstring = isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
        return [statement] if is_docstring else [self._reached(statement), statement]


def telling_codes(path: str, first: int, thread: object) -> dict[CodeType, CodeType]:
    """For the code of each function in a file, the code to put in its place. Numbers start above `first`."""
    try:
        with FileIO(path) as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(file.readall())
            plain = _by_place(compile(tree, path, "exec", dont_inherit=True))
            changed = ast.fix_missing_locations(_Telling(first).visit(tree))
            telling = _by_place(_with_thread(compile(changed, path, "exec", dont_inherit=True), thread))
    except (OSError, SyntaxError, ValueError, RecursionError):
        return {}
    return {
        code: telling[place]
        for place, code in plain.items()
        if place in telling and telling[place].co_freevars == code.co_freevars
    }


def swap(codes: dict[str, dict[CodeType, CodeType]]) -> None:
    """In the functions that exist by now, wherever decorators have put them. `codes` are by file."""
    for each in gc.get_objects():
        is_in_source = type(each) is FunctionType and each.__code__.co_filename in codes
        if is_in_source and (telling := codes[each.__code__.co_filename].get(each.__code__)):
            each.__code__ = telling


def _with_thread(code: CodeType, thread: object) -> CodeType:
    def constant(value: object) -> object:
        if isinstance(value, CodeType):
            return _with_thread(value, thread)
        return thread if type(value) is str and value == _THREAD else value

    return code.replace(co_consts=tuple(map(constant, code.co_consts)))


def _by_place(module: CodeType) -> dict[tuple[str, int], CodeType]:
    found = [((each.co_name, each.co_firstlineno), each) for each in _inner(module)]
    counts = Counter(place for place, _ in found)
    return {place: code for place, code in found if counts[place] == 1}


def _inner(code: CodeType) -> Iterator[CodeType]:
    for each in code.co_consts:
        if isinstance(each, CodeType):
            yield each
            yield from _inner(each)
