"""The imports that a snippet takes for granted, and that a file may lack."""

from __future__ import annotations

import ast
import builtins
import sys
import warnings
from functools import cache, lru_cache
from importlib import import_module

USUAL_MODULES = frozenset(
    """array bisect collections copy dataclasses datetime decimal fractions functools hashlib heapq
    itertools math operator queue random re statistics string sys typing""".split()
)
_USUAL_MEMBERS = {
    "abc": "ABC abstractmethod",
    "collections": "Counter OrderedDict defaultdict deque namedtuple",
    "copy": "deepcopy",
    "dataclasses": "dataclass",
    "decimal": "Decimal",
    "enum": "Enum IntEnum",
    "fractions": "Fraction",
    "functools": "cache cmp_to_key lru_cache partial reduce",
    "queue": "PriorityQueue Queue",
    "string": "ascii_letters ascii_lowercase ascii_uppercase",
    "sys": "maxsize stdin stdout",
}
_OPEN_MODULES = ("typing", "itertools", "heapq", "bisect", "math")
"""Any of their members may be missing, but for the few that look like a forgotten variable."""
_LIKELY_VARIABLES = frozenset({"e", "tau", "count", "dist"})


@cache
def usual_names() -> dict[str, tuple[str, str]]:
    """For each: the module, and the member or nothing."""
    members = {module: [n for n in dir(import_module(module)) if n[0] != "_"] for module in _OPEN_MODULES}
    members |= {module: names.split() for module, names in _USUAL_MEMBERS.items()}
    table = {name: (module, name) for module, names in members.items() for name in names}
    table |= {module: (module, "") for module in USUAL_MODULES}
    return {name: table[name] for name in table.keys() - _LIKELY_VARIABLES - set(dir(builtins))}


@lru_cache(maxsize=8)
def lacking_imports(code: str) -> dict[str, str]:
    """For each name of the standard library that one file uses and never binds, the line that imports it."""
    used, bound, dotted = set[str](), set[str](), set[str]()
    for node in ast.walk(_parsed(code)):
        match node:
            case ast.Name(name, context):
                (used if isinstance(context, ast.Load) else bound).add(name)
            case ast.Attribute(ast.Name(name)):
                dotted.add(name)
            case ast.ImportFrom(module, [ast.alias("*")]):
                bound.update(
                    name for name, (home, member) in usual_names().items() if member and home == module
                )
            case ast.alias(name, alias):
                bound.add(alias or name.partition(".")[0])
            case ast.arg(name) | ast.FunctionDef(name) | ast.AsyncFunctionDef(name) | ast.ClassDef(name):
                bound.add(name)
    lines = {}
    for name in sorted(used - bound):
        module, member = usual_names().get(name, ("", ""))
        if name in dotted and name in sys.stdlib_module_names:
            lines[name] = f"import {name}"
        elif member or name in ("bisect", "copy"):  # These have a function of the module's own name.
            lines[name] = f"from {module} import {name}"
    return lines


def end_of_imports(code: str) -> int:
    """The offset in one file after its first comments, its docstring and the imports that follow those."""
    lines, body = code.split("\n"), _parsed(code).body
    count = next((n for n, each in enumerate(lines) if not each.startswith("#")), 0)
    for statement in body:
        is_docstring = statement is body[0] and isinstance(getattr(statement, "value", None), ast.Constant)
        if not isinstance(statement, (ast.Import, ast.ImportFrom, *[ast.Expr] * is_docstring)):
            break
        count = statement.end_lineno or count
    return min(sum(len(each) + 1 for each in lines[:count]), len(code))


@lru_cache(maxsize=4)
def _parsed(code: str) -> ast.Module:
    """Empty if Python does not accept the code."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(code)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return ast.Module([], [])
