"""Whether a program's runs can share an interpreter. Each gets a new module, so only libraries could tell."""

from __future__ import annotations

import ast
import sys
from collections.abc import Iterable

_STATELESS = frozenset(
    """__future__ array bisect collections copy functools heapq itertools math operator re string
    typing""".split()
)
_REACHING_OUT = frozenset(
    """breakpoint compile delattr eval exec getattr globals id input locals open setattr vars __builtins__
    __del__ __import__""".split()
)
_HARMLESS_OF_SYS = frozenset({"maxsize", "float_info"})


def is_self_contained(tree: ast.Module, supplied: Iterable[tuple[str, str]]) -> bool:
    """False wherever there is a doubt. `supplied` are the modules and members that it need not import."""
    imports, attributes = list(supplied), set[str]()
    for node in ast.walk(tree):
        match node:
            case ast.Import(names=names):
                imports += ((each.name, "") for each in names)
            case ast.ImportFrom(module=module, names=names):
                imports += ((module or "", each.name) for each in names)
            case ast.Name(id=name) | ast.FunctionDef(name=name) if name in _REACHING_OUT:
                return False
            case ast.Attribute(attr=name, ctx=context):
                if name.startswith("_") or not isinstance(context, ast.Load):
                    return False
                attributes.add(name)
    of_sys = {member for module, member in imports if module == "sys"}
    used = of_sys - {""} | (attributes & set(dir(sys)) if of_sys else set())
    return used <= _HARMLESS_OF_SYS and all(module in _STATELESS or module == "sys" for module, _ in imports)
