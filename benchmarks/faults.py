"""The faults that seeded_faults.py plants: every small slip of each kind that a program has room for."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import NamedTuple, TypeAlias

from ruler.syntax.parsing import read_program
from ruler.syntax.program import Program, Span, Statement
from ruler.syntax.splices import Splice, apply
from ruler.syntax.tree import Node

Slips: TypeAlias = Callable[[Program, Statement], Iterator[Splice]]


class Fault(NamedTuple):
    kind: str
    code: str
    """The whole program with the fault in it."""
    lines: list[int]
    """Where a locator is right to point, in `code`."""


def _swaps(*groups: str) -> dict[str, list[str]]:
    """Each word may become any other of its group."""
    table: dict[str, list[str]] = {}
    for words in map(str.split, groups):
        for word in words:
            table.setdefault(word, []).extend(other for other in words if other != word)
    return table


_COMPARISONS = _swaps("< <= > >=", "== !=", "=== !==")
_ARITHMETIC = _swaps("+ -", "+ *", "+= -=", "+= *=", "++ --")
_LOGICAL = _swaps("and or", "&& ||")
_EXTREMES = _swaps("max min", "MAX_VALUE MIN_VALUE")
_LOOK_ALIKES = _swaps(
    "/ //",
    "/= //=",
    "/ %",
    "<< >>",
    "<<= >>=",
    "& |",
    "floor ceil",
    "break continue",
    "True False",
    "true false",
) | {"**": ["^"], "+=": ["="], "equals": ["contains"], "append": ["extend"]}
_TOKEN = re.compile(
    r"""#.*|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\d[\w.]*|\w+|\+\+|--|&&|\|\||[-=]>|[=!]==|([*/<>])\1*=?|\S=?"""
)


def _swapped(table: Mapping[str, list[str]], program: Program, statement: Statement) -> Iterator[Splice]:
    for token in _TOKEN.finditer(program.code, *statement.head):
        if not any(start <= token.start() < end for start, end in program.comments):
            others = [other for other in table.get(token[0], ()) if _is_code(program, other)]
            yield from (Splice(*token.span(), other) for other in others)


def _is_code(program: Program, token: str) -> bool:
    """Where `//` is no operator, it would turn the rest of the line into a comment."""
    return not token.startswith("//") or "binary://" in program.language.writer.PRECEDENCE


def _written(statement: Statement) -> Iterator[Node]:
    return (node for node in statement.node.walk() if node.start < node.end)


def _constants(program: Program, statement: Statement) -> Iterator[Splice]:
    for node in _written(statement):
        if node.kind == "number" and (text := program.text(node)).isdigit():
            yield from (Splice(node.start, node.end, str(int(text) + step)) for step in (1, -1))


def _bounds(program: Program, statement: Statement) -> Iterator[Splice]:
    """A loop's limit or an index gains a `+ 1` or a `- 1`, or loses one."""
    for node in _written(statement):
        limits = []
        if node.kind == "index" or (statement.role == "loop" and node.mark in _COMPARISONS):
            limits = [node.children[1]]
        elif node.kind == "call" and node.children[0].mark == "range":
            limits = node.children[1].items()[:2]
        for limit in limits:
            if limit.label in ("binary:+", "binary:-") and limit.children[1].label == "number:1":
                yield Splice(limit.start, limit.end, _enclosed(program, limit.children[0]))
            elif limit.kind != "number":
                yield from (Splice(limit.end, limit.end, step) for step in (" + 1", " - 1"))


def _variables(program: Program, statement: Statement) -> Iterator[Splice]:
    """A name becomes a parameter, or a variable that an earlier statement has."""
    routine = statement.routine
    earlier = (
        name for each in routine.statements if each.index < statement.index for name in each.node.names()
    )
    known = {*(each.name for each in routine.parameters), *earlier} - {each.name for each in program.routines}
    for node in _written(statement):
        if node.kind == "name" and node.mark in known and node.mark not in statement.declares:
            yield from (Splice(node.start, node.end, other) for other in sorted(known - {node.mark}))


def _spurious_conjuncts(program: Program, statement: Statement) -> Iterator[Splice]:
    if statement.node.kind in ("if", "while"):
        condition = statement.node.children[0]
        conjunction = "&&" if "binary:&&" in program.language.writer.TESTING else "and"
        text = program.text(condition)
        text = f"({text})" if condition.mark in ("or", "||") else text
        for name in dict.fromkeys(
            [*condition.names(), *(each.name for each in statement.routine.parameters)]
        ):
            for test in ("> 0", "> 1", "!= 0", "% 2 == 0"):
                yield Splice(condition.start, condition.end, f"{text} {conjunction} {name} {test}")


def _dropped_conjuncts(program: Program, statement: Statement) -> Iterator[Splice]:
    for node in _written(statement):
        if node.kind == "binary" and node.mark in _LOGICAL:
            kept = (each for each in node.children if each.start < each.end)
            yield from (Splice(node.start, node.end, _enclosed(program, each)) for each in kept)


def _enclosed(program: Program, node: Node) -> str:
    return f"({program.text(node)})" if node.wrapped else program.text(node)


def _deletions(program: Program, statement: Statement) -> Iterator[Splice]:
    """The line goes with the statement if nothing else is on it. A body is never left with nothing."""
    if statement.body_span or statement.pieces:
        return
    code, (start, end) = program.code, statement.span
    line_start, line_end = code.rfind("\n", 0, start) + 1, (code + "\n").index("\n", end)
    writer, around = program.language.writer, (statement.parent or statement.routine).body_span
    if len(statement.siblings) == 1 and not (writer.BRACES and around and code[around.start] == "{"):
        yield Splice(start, end, writer.EMPTY_BODY)
    elif (code[line_start:start] + code[end:line_end]).strip(" \t;"):
        yield Splice(start, end, "")
    else:
        yield Splice(line_start, line_end + 1, "")


DELETION = "deleted statement"
KINDS: dict[str, Slips] = {
    "comparison": partial(_swapped, _COMPARISONS),
    "arithmetic operator": partial(_swapped, _ARITHMETIC),
    "logical operator": partial(_swapped, _LOGICAL),
    "constant off by one": _constants,
    "bound off by one": _bounds,
    "wrong variable": _variables,
    "spurious conjunct": _spurious_conjuncts,
    "dropped conjunct": _dropped_conjuncts,
    "max for min": partial(_swapped, _EXTREMES),
    "look-alike": partial(_swapped, _LOOK_ALIKES),
    DELETION: _deletions,
}


def faults_of(program: Program, kind: str) -> Iterator[Fault]:
    """Those that leave a program that parses."""
    for statement in program.statements:
        for splice in KINDS[kind](program, statement):
            code = apply(program.code, [splice])
            if not read_program(program.language, code).faults:
                yield Fault(kind, code, lines_of_fault(program, statement, splice, code, kind == DELETION))


def lines_of_fault(
    program: Program, statement: Statement, splice: Splice, code: str, deleted: bool
) -> list[int]:
    """Of the statement, or of a deleted one's neighbours, once the splice has moved them."""

    def line(offset: int) -> int:
        shift = len(code) - len(program.code)
        return code.count("\n", 0, offset + shift if offset >= splice.end else min(offset, splice.start)) + 1

    spans = _neighbours(statement) if deleted else [statement.head]
    filler = {line(splice.start)} if splice.text else set()
    return sorted(filler.union(*(range(line(start), line(end) + 1) for start, end in spans)))


def _neighbours(statement: Statement) -> list[Span]:
    """Those before and after it, in its block and in the text. Before the first is the signature."""
    routine = statement.routine
    found = [Span(routine.span.start, routine.span.start)] if statement is routine.statements[0] else []
    for row in (statement.siblings, [each for each in routine.statements if each.role != "else"]):
        place = row.index(statement)
        found += [each.head for each in row[max(place - 1, 0) : place] + row[place + 1 : place + 2]]
    return found
