"""Fixes for containers that C++ treats unlike other languages, which no rule can see."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from ruler.syntax.brackets import signs
from ruler.syntax.fixing import Fix
from ruler.syntax.flow import principal_writes
from ruler.syntax.parsed import Declaration, ParsedCode, Statement
from ruler.syntax.splices import inserted
from ruler.syntax.tree import Node
from ruler.syntax.writer import Writer

_HEAP = re.compile(r"(?:std\s*::\s*)?priority_queue\s*<(.*)>", re.DOTALL)


def container_fixes(program: ParsedCode, writer: Writer) -> Iterator[Fix]:
    for routine in program.routines:
        for declaration in routine.declarations:
            owner = declaration.statement
            if declaration in routine.parameters:
                yield from _copies(program, writer, declaration, routine.statements)
            elif owner and owner.node.kind == "foreach":
                yield from _copies(program, writer, declaration, list(owner.walk())[1:])
            elif (
                owner and owner.node.label == "declare:=" and owner.node.children[2].kind in ("name", "index")
            ):
                later = [each for each in routine.statements if each.index > owner.index]
                yield from _copies(program, writer, declaration, later)
            yield from _largest_first(program, declaration)


def _copies(
    program: ParsedCode, writer: Writer, declaration: Declaration, users: Iterable[Statement]
) -> Iterator[Fix]:
    """Elsewhere a parameter, a loop's variable or a second name shares the container that it is given."""
    kind, name = writer.declared_kind(program, declaration), declaration.name
    is_value = kind is not None and kind.scalar is kind and kind.name != "string"
    if is_value or program.text(declaration.declarator) != name:
        return
    if any(name in principal_writes(each.node) or _passes_on(each.node, name) for each in users):
        end = declaration.type.end
        yield Fix([inserted(end, "&")], f"{name} is a copy, so changes to it are lost")


def _passes_on(node: Node, name: str) -> bool:
    """To one of the program's own functions."""
    calls = (part.children for part in node.walk() if part.kind == "call")
    return any(
        callee.kind == "name" and name in (each.mark for each in given.items()) for callee, given in calls
    )


def _largest_first(program: ParsedCode, declaration: Declaration) -> Iterator[Fix]:
    found = _HEAP.fullmatch(program.text(declaration.type))
    if found and all(around for sign, _, around in signs(found[1], "<>,") if sign == ","):
        end, item = declaration.type.start + found.end(1), found[1].strip()
        yield Fix(
            [inserted(end, f", vector<{item}>, greater<{item}>")],
            "a priority_queue gives the largest first, unless it is built with greater",
        )
