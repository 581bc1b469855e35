"""Turns a subject into code that the harness can run: no driver, no missing imports."""

from __future__ import annotations

import ast
import builtins
import warnings
from functools import cache
from importlib import import_module
from types import CodeType
from typing import Any

from ruler.languages.python.drivers import names_in, remove_driver
from ruler.languages.python.harness import NODES
from ruler.languages.python.packages import module_names
from ruler.languages.python.probes import Shadow
from ruler.running.contract import Diagnostic, Subject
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
    names = {name for tree in trees for name in names_in(tree)}
    for tree in trees:
        if subject.entry is not None:
            remove_driver(tree, {key.rpartition(".")[2] for key in subject.members})
        if shadow:
            shadow.mark(tree)
    is_plain = subject.entry is None and not subject.is_source
    supplies = _FROM_SITE if is_plain else _supplies()
    codes = (compile(tree, FILE, "exec", dont_inherit=True, optimize=0) for tree in trees)
    modules = module_names(subject.code) if files[1:] else ["program"]
    supplied = {name: supplies[name] for name in sorted(names & supplies.keys())}
    return {
        "files": [(file.path, *each) for file, *each in zip(files, modules, codes, strict=True)],
        "file_name": FILE,
        "nodes": _usual_nodes(),
        "supplied": supplied,
        "is_source": subject.is_source,
        "preloaded": sorted(names & _USUAL_MODULES),
        "most_depth": _PLAIN_DEPTH if is_plain and not shadow else None,
    }


@cache
def _usual_nodes() -> CodeType:
    """The module that defines the nodes which a program may use without defining them."""
    lines = []
    for name, (value, *links) in USUAL_NODES.items():
        parameters = ", ".join([f"{value}=0", *(f"{each}=None" for each in links)])
        lines += [f"class {name}:", f"    def __init__(self, {parameters}):"]
        lines += (f"        self.{each} = {each}" for each in (value, *links))
    return compile("\n".join(lines), NODES, "exec", dont_inherit=True)


@cache
def _supplies() -> dict[str, tuple[str, str]]:
    """For each name that a program may use without its import: the module, and the member or nothing."""
    members = {module: [n for n in dir(import_module(module)) if n[0] != "_"] for module in _OPEN_MODULES}
    members |= {module: names.split() for module, names in _USUAL_MEMBERS.items()}
    table = {name: (module, name) for module, names in members.items() for name in names}
    table |= {module: (module, "") for module in _USUAL_MODULES}
    table |= {name: (NODES, name) for name in USUAL_NODES}
    taken = _LIKELY_VARIABLES | set(dir(builtins))
    return {name: table[name] for name in table.keys() - taken} | _FROM_SITE
