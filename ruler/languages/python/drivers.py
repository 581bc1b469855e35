"""Removes the code with which a program tries itself out."""

from __future__ import annotations

import ast
from collections.abc import Iterator

from ruler.languages.python.harness import DRIVER_FAILED
from ruler.languages.python.probes import is_docstring

_OUTSIDE_WORLD = frozenset({"input", "stdin", "argv", "open", "exit", "quit"})
_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_DRIVER_KINDS = (ast.Expr, ast.Assert, ast.For, ast.While, ast.If)


def names_in(node: ast.AST) -> Iterator[str]:
    """Every variable, attribute and imported module that a piece of code mentions."""
    for part in ast.walk(node):
        match part:
            case ast.Name(id=name) | ast.Attribute(attr=name) | ast.alias(name=name):
                yield name
            case ast.ImportFrom(module=str(name)):
                yield name


def remove_driver(tree: ast.Module, members: set[str]) -> None:
    """Drops the top-level statements that try the program out, so that a test's calls are the only ones.

    What remains of a driver may fail for want of input or of a dropped statement, which is let pass.
    A statement that only leads to a member stays, as it may fill a table, and may fail too.
    """
    if all(isinstance(statement, (*_DEFINITIONS, ast.Import, ast.ImportFrom)) for statement in tree.body):
        return
    driver = _Driver(tree, members)
    kept = [statement for statement in tree.body if not driver.holds(statement)]
    all_may_fail = len(kept) < len(tree.body) or not _OUTSIDE_WORLD.isdisjoint(names_in(tree))
    tree.body = [_let_fail(each) if all_may_fail or driver.may_hold(each) else each for each in kept]


class _Driver:
    """Tells the statements that try a program out from those that set it up."""

    def __init__(self, tree: ast.Module, members: set[str]) -> None:
        functions = [each for each in ast.walk(tree) if isinstance(each, ast.FunctionDef)]
        self._mentions = [(each.name, set(names_in(each))) for each in functions]
        self._giving = members & {each.name for each in functions if _gives_result(each)}
        self._to_giving, self._to_members = self._leading_to(self._giving), self._leading_to(members)
        self._to_start, self._to_output = self._leading_to({"main", "input"}), self._leading_to({"print"})

    def holds(self, statement: ast.stmt) -> bool:
        """Whether it starts the program, or prints, asserts or drops what a member gives."""
        if not _may_drive(statement):
            return False
        names = set(names_in(statement))
        if names & self._to_start or (names & self._to_output and names & self._to_giving):
            return True
        return any(map(self._tries_member, ast.walk(statement)))

    def may_hold(self, statement: ast.stmt) -> bool:
        leading = self._to_members | self._to_output
        return _may_drive(statement) and not leading.isdisjoint(names_in(statement))

    def _tries_member(self, node: ast.AST) -> bool:
        match node:
            case ast.Assert():
                return not self._to_members.isdisjoint(names_in(node))
            case ast.Expr(ast.Call(ast.Name(name))):
                return name in self._giving
        return False

    def _leading_to(self, names: set[str]) -> set[str]:
        """The names, and those of the functions that lead to them."""
        found = set(names)
        while more := {name for name, mentioned in self._mentions if mentioned & found} - found:
            found |= more
        return found


def _gives_result(function: ast.AST) -> bool:
    """What a function inside it returns does not count."""
    own = (each for each in ast.iter_child_nodes(function) if not isinstance(each, (*_DEFINITIONS, ast.expr)))
    return any(each.value if isinstance(each, ast.Return) else _gives_result(each) for each in own)


def _may_drive(statement: ast.stmt) -> bool:
    defines = any(isinstance(part, _DEFINITIONS) for part in ast.walk(statement))
    return isinstance(statement, _DRIVER_KINDS) and not defines


def _let_fail(statement: ast.stmt) -> ast.stmt:
    if isinstance(statement, (*_DEFINITIONS, ast.Import, ast.ImportFrom)) or is_docstring(statement):
        return statement
    handler = ast.Expr(ast.Call(ast.Name(DRIVER_FAILED, ast.Load()), [], []))
    guard = ast.Try([statement], [ast.ExceptHandler(None, None, [handler])], [], [])
    return ast.fix_missing_locations(ast.copy_location(guard, statement))
