"""Fixes for a file that lacks an import, or names one as node does not allow."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from typing import TypeAlias

from ruler.syntax.files import File, files_of
from ruler.syntax.fixing import Fix, after_last
from ruler.syntax.parsed import ParsedCode
from ruler.syntax.splices import inserted

_NODE_MODULES = frozenset("assert crypto events fs os path querystring readline url util zlib".split())
_MODULE_SYNTAX = re.compile(r"^\s*(?:import\s*[\w{*'\"]|export\s)", re.MULTILINE)
_OPENING = r"""(?:#!|['"]use strict)"""


ImportLines: TypeAlias = Callable[[str, str, bool], list[str]]
"""The ways to write one, of what is bound, where it comes from, and whether the file is a module."""


def import_fixes(program: ParsedCode, message: str, lines: ImportLines) -> Iterator[Fix]:
    if found := re.search(r"ReferenceError: ([\w$]+) is not defined", message):
        yield from _imports(program, found[1], lines)
    if "an import names its file in full" in message:
        ends = [
            each.end(1)
            for each in re.finditer(r"""from\s*['"](\.[^'"]*(?<!js)(?<!json))['"]""", program.parsed)
        ]
        for ending in (".js", ".mjs", "/index.js"):
            yield Fix([inserted(each, ending) for each in ends], "an import names its file in full")


def _imports(program: ParsedCode, name: str, lines: ImportLines) -> Iterator[Fix]:
    """Of one of node's modules, or of what another file defines, into each file that uses it."""
    files = files_of(program.code, program.path)
    homes = {
        program.file_at(each.span.start) for each in program.routines[1:] if name in (each.name, each.owner)
    }
    users = {program.file_at(each.head.start) for each in program.statements if name in each.node.names()}
    for user in (each for each in files if each in users - homes):
        start = user.start + (after_last(_OPENING, program.code[user.start : user.end]) or 0)
        origins = [(name, name)] * (name in _NODE_MODULES)
        origins += ((f"{{ {name} }}", _relative(each, user)) for each in files if each in homes)
        is_module = user.path.endswith(".mjs") or _MODULE_SYNTAX.search(program.parsed, user.start, user.end)
        for text in (x for binding, origin in origins for x in lines(binding, origin, bool(is_module))):
            yield Fix([inserted(start, f"{text}\n")], f"{name} is not imported")


def _relative(home: File, user: File) -> str:
    path = os.path.relpath(home.path, os.path.dirname(user.path) or ".")  # noqa: PTH120
    return path if path.startswith("../") else f"./{path}"
