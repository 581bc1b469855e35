"""Turns a subject into code that the harness can run: no driver, no missing imports."""

from __future__ import annotations

import ast
import builtins
import warnings
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from typing import Any

from ruler.languages.python.containment import is_self_contained
from ruler.languages.python.packages import module_names
from ruler.languages.python.probes import Shadow, is_docstring
from ruler.running.contract import LIBRARY, Diagnostic, Subject
from ruler.syntax.files import files_of
from ruler.values.model import USUAL_NODES

FILE = "<program>"

_USUAL_MODULES = frozenset(
    """array bisect collections copy dataclasses decimal fractions functools hashlib heapq itertools
    math operator queue random re statistics string sys typing""".split()
)
_USUAL_MEMBERS = {
    "collections": "Counter OrderedDict defaultdict deque namedtuple",
    "copy": "deepcopy",
    "decimal": "Decimal",
    "fractions": "Fraction",
    "functools": "cache cmp_to_key lru_cache partial reduce",
    "sys": "exit maxsize stdin stdout",
}
_OPEN_MODULES = ("typing", "itertools", "heapq", "bisect", "math")
"""Any of their members may be missing, but for the few that look like a forgotten variable."""
_LIKELY_VARIABLES = frozenset({"e", "tau", "count", "dist"})
_FROM_SITE = dict.fromkeys(("exit", "quit"), ("sys", "exit"))
_PLAIN_DEPTH = 1_010
"""Python's own limit on recursion, and the harness's frames."""
_OUTSIDE_WORLD = frozenset({"input", "stdin", "argv", "open", "exit", "quit"})
_DRIVING = {"main", "print", "input"}
_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_DRIVER_KINDS = (ast.Expr, ast.Assert, ast.For, ast.While, ast.If)


class NotCompiledError(Exception):
    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic


def prepare(subject: Subject, shadow: Shadow | None = None) -> dict[str, Any]:
    """The arguments of the harness's `Program`."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _prepare(subject, shadow)
    except SyntaxError as error:
        message = f"{type(error).__name__}: {error.msg}"
        raise NotCompiledError(Diagnostic(error.lineno or 0, error.offset or 0, message)) from error
    except (ValueError, RecursionError, MemoryError) as error:
        raise NotCompiledError(Diagnostic(0, 0, f"{type(error).__name__}: {error}")) from error


def _prepare(subject: Subject, shadow: Shadow | None) -> dict[str, Any]:
    files = files_of(subject.code, subject.path)
    trees = [
        ast.parse("\n" * each.lines_before + subject.code[each.start : each.end], FILE) for each in files
    ]
    names = {name for tree in trees for name in _names(tree)}
    for tree in trees:
        if subject.entry is not None:
            # A library's top level may well call its members, to fill a table.
            entries = {subject.entry.rpartition(".")[2]} if subject.entry != LIBRARY else _DRIVING
            _remove_driver(tree, entries, reads_input=bool(_OUTSIDE_WORLD.intersection(_names(tree))))
        if shadow:
            shadow.mark(tree)
    is_plain = subject.entry is None and not subject.is_source
    supplies = _FROM_SITE if is_plain else _supplies()
    codes = (compile(tree, FILE, "exec", dont_inherit=True, optimize=0) for tree in trees)
    modules = module_names(subject.code) if files[1:] else ["program"]
    supplied = {name: supplies[name] for name in sorted(names & supplies.keys())}
    is_one_function = subject.entry not in (None, LIBRARY) and not files[1:] and not shadow
    return {
        "files": [(file.path, *each) for file, *each in zip(files, modules, codes, strict=True)],
        "file_name": FILE,
        "entry": subject.entry,
        "supplied": supplied,
        "is_self_contained": is_one_function and is_self_contained(trees[0], supplied.values()),
        "preloaded": sorted(names & _USUAL_MODULES),
        "most_depth": _PLAIN_DEPTH if is_plain and not shadow else None,
    }


@cache
def _supplies() -> dict[str, tuple[str, str]]:
    """For each name that a program may use without its import: the module, and the member or nothing."""
    members = {module: [n for n in dir(import_module(module)) if n[0] != "_"] for module in _OPEN_MODULES}
    members |= {module: names.split() for module, names in _USUAL_MEMBERS.items()}
    table = {name: (module, name) for module, names in members.items() for name in names}
    table |= {module: (module, "") for module in _USUAL_MODULES}
    table |= {name: ("harness.nodes", name) for name in USUAL_NODES}
    taken = _LIKELY_VARIABLES | set(dir(builtins))
    return {name: table[name] for name in table.keys() - taken} | _FROM_SITE


def _names(node: ast.AST) -> Iterator[str]:
    """Every variable, attribute and imported module that a piece of code mentions."""
    for part in ast.walk(node):
        match part:
            case ast.Name(id=name) | ast.Attribute(attr=name) | ast.alias(name=name):
                yield name
            case ast.ImportFrom(module=str(name)):
                yield name


def _remove_driver(tree: ast.Module, entries: set[str], reads_input: bool) -> None:
    """Drops the top-level statements that lead to an entry, so that a test's call is the only one.

    What remains of a driver may fail for want of input or of a dropped statement, which is let pass.
    """
    if all(isinstance(statement, (*_DEFINITIONS, ast.Import, ast.ImportFrom)) for statement in tree.body):
        return
    callers = _callers(tree, entries)
    kept = [statement for statement in tree.body if not _drives(statement, callers)]
    if reads_input or len(kept) < len(tree.body):
        kept = [_let_fail(statement) for statement in kept]
    tree.body = kept


def _callers(tree: ast.Module, entries: set[str]) -> set[str]:
    """The entries, and the functions that lead to them."""
    mentions = [(f.name, set(_names(f))) for f in ast.walk(tree) if isinstance(f, ast.FunctionDef)]
    callers = set(entries)
    while more := {name for name, mentioned in mentions if mentioned & callers} - callers:
        callers |= more
    return callers


def _drives(statement: ast.stmt, callers: set[str]) -> bool:
    return (
        isinstance(statement, _DRIVER_KINDS)
        and not callers.isdisjoint(_names(statement))
        and not any(isinstance(part, _DEFINITIONS) for part in ast.walk(statement))
    )


def _let_fail(statement: ast.stmt) -> ast.stmt:
    if isinstance(statement, (*_DEFINITIONS, ast.Import, ast.ImportFrom)) or is_docstring(statement):
        return statement
    guard = ast.Try([statement], [ast.ExceptHandler(None, None, [ast.Pass()])], [], [])
    return ast.fix_missing_locations(ast.copy_location(guard, statement))
