"""Turns a subject into code that the harness can run: without its driver.

A source may be a snippet, and so gets the usual imports. A target gets none.
"""

from __future__ import annotations

import ast
import os
import sys
import warnings
from functools import cache
from pathlib import PurePath
from types import CodeType
from typing import Any

from ruler.languages.python.drivers import names_in, remove_driver
from ruler.languages.python.harness import NODES
from ruler.languages.python.packages import module_names
from ruler.languages.python.probes import Shadow
from ruler.languages.python.usual_imports import USUAL_MODULES, usual_names
from ruler.running.contract import Diagnostic, Subject
from ruler.syntax.files import files_of
from ruler.values.model import USUAL_NODES

FILE = "<program>"

_FROM_SITE = dict.fromkeys(("exit", "quit"), ("sys", "exit"))
_NODES = {name: (NODES, name) for name in USUAL_NODES}
_INERT_MODULES = USUAL_MODULES | set(
    """abc argparse base64 calendar contextlib csv difflib email enum fnmatch glob gzip hmac html inspect io
    ipaddress json numbers pathlib pprint secrets shlex shutil sqlite3 struct textwrap unicodedata urllib
    uuid warnings weakref xml zipfile zlib""".split()
)
"""Importing them prints nothing, and keeps nothing of the process's surroundings."""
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
    supplies = _FROM_SITE | ({} if is_plain else _NODES) | (usual_names() if subject.is_source else {})
    codes = (compile(tree, FILE, "exec", dont_inherit=True, optimize=0) for tree in trees)
    places = [os.path.abspath(each.path) for each in files]  # noqa: PTH100 - links must stay
    modules = module_names(subject.code, subject.path) if files[1:] or _is_in_package(places[0]) else None
    modules = modules or [_lone_name(subject.path)]
    supplied = {name: supplies[name] for name in sorted(names & supplies.keys())}
    return {
        "files": [(file.path, *each) for file, *each in zip(files, places, modules, codes, strict=True)],
        "file_name": FILE,
        "nodes": _usual_nodes(),
        "supplied": supplied,
        "preloaded": sorted(names & USUAL_MODULES),
        "ahead": _worth_doing_once(trees, {each.partition(".")[0] for each in modules}),
        "most_depth": _PLAIN_DEPTH if is_plain and not shadow else None,
    }


def _worth_doing_once(trees: list[ast.Module], own: set[str]) -> tuple[list[str], list[str]]:
    """The standard modules that it imports and the patterns that it spells, which each run would load."""
    modules, patterns = set[str](), set[str]()
    for node in (each for tree in trees for each in ast.walk(tree)):
        match node:
            case ast.Import(names):
                modules.update(each.name for each in names)
            case ast.ImportFrom(str(module), level=0):
                modules.add(module)
            case ast.Call(ast.Attribute(ast.Name("re")), [ast.Constant(str(pattern)), *_]):
                patterns.add(pattern)
    return sorted(x for x in modules if x.partition(".")[0] in _INERT_MODULES - own), sorted(patterns)


def _is_in_package(place: str) -> bool:
    return all(map(os.path.isfile, (place, str(PurePath(place).with_name("__init__.py")))))


def _lone_name(path: str) -> str:
    """That of its file, unless it would hide a module that the harness or a source's supplies need."""
    name = PurePath(path).stem
    return (
        name
        if name.isidentifier() and name not in {*sys.stdlib_module_names, "__main__", "__init__"}
        else "program"
    )


@cache
def _usual_nodes() -> CodeType:
    """The module that defines the nodes which a program may use without defining them."""
    lines = []
    for name, (value, *links) in USUAL_NODES.items():
        parameters = ", ".join([f"{value}=0", *(f"{each}=None" for each in links)])
        lines += [f"class {name}:", f"    def __init__(self, {parameters}):"]
        lines += (f"        self.{each} = {each}" for each in (value, *links))
    return compile("\n".join(lines), NODES, "exec", dont_inherit=True)
