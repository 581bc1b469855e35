"""The small edits that the fixes of several languages are made of."""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterator, Set
from itertools import count
from typing import NamedTuple, TypeAlias

from ruler.syntax.brackets import masked
from ruler.syntax.parsed import ParsedCode, Span, Statement
from ruler.syntax.splices import Splice, indentation, inserted
from ruler.syntax.splitting import plain_text
from ruler.syntax.tree import Node, callee_name

SUPPORT_PASSES = 6
"""What a patch needs in order to compile may need more in turn, so many times over."""


class Fix(NamedTuple):
    """A change that no rule derives, because it concerns the target language alone."""

    splices: list[Splice]
    why: str


Remedy: TypeAlias = list[Fix]
"""Fixes that are tried together. Those that turn out not to be needed are dropped."""


class Complaint(NamedTuple):
    """What the compiler or the runtime said of a program."""

    message: str
    statement: Statement | None
    offset: int | None = None
    """Where a compiler pointed."""


Cure: TypeAlias = Callable[[ParsedCode, Complaint, str], Iterator[Fix]]
"""Gives fixes to try one by one. Its text is what the last group of its pattern found in the message."""


def calls(program: ParsedCode, *names: str) -> Iterator[tuple[Statement, Node]]:
    """The calls of functions or methods with these names, in the order of the text."""
    for statement in sorted(program.statements, key=lambda each: each.head.start):
        found = (node for node in statement.nodes if node.kind == "call" and callee_name(node) in names)
        yield from ((statement, node) for node in sorted(found, key=lambda node: node.start))


def handler_of(statement: Statement | None) -> Statement | None:
    """The first `catch` of the nearest `try` around it."""
    tries = (each for each in (statement.ancestors() if statement else ()) if each.node.kind == "try")
    following = (x for each in tries for x in each.siblings[each.siblings.index(each) + 1 :][:1])
    return next((each for each in following if each.node.kind == "catch"), None)


def line_before(program: ParsedCode, start: int, text: str) -> Splice:
    """Puts a statement before the one at `start`: on a line of its own, if that one is."""
    indent = indentation(program.code, start)
    starts_line = f"\n{program.code}".endswith(f"\n{indent}", 0, start + 1)
    separator = " " if text.endswith(";") else "; "
    return inserted(start, text + (f"\n{indent}" if starts_line else separator))


def deletion(program: ParsedCode, span: Span) -> Splice:
    """The splice that deletes a span, with its line if nothing else is on that."""
    start, end = span.start - len(indentation(program.code, span.start)), span.end + 1
    is_alone = program.code[start - 1 : start] in "\n" and program.code[span.end : end] == "\n"
    return Splice(start, end, "") if is_alone else Splice(*span, "")


def import_place(program: ParsedCode, import_line: str) -> int:
    """The offset after the last line that the pattern matches, or else that of the program's start."""
    return after_last(import_line, program.code) or after_last("#!", program.code) or 0


def after_last(pattern: str, code: str) -> int | None:
    """The start of the line after the last that matches."""
    ends = [found.end() for found in re.finditer(f"^{pattern}.*\n", code, re.MULTILINE)]
    return ends[-1] if ends else None


def unused_name(program: ParsedCode, wanted: str) -> str:
    used = {token.text for token in program.tokens}
    return next(name for n in count(1) if (name := wanted + str(n) * (n > 1)) not in used)


def reserved_name_fixes(
    program: ParsedCode, reserved: Set[str], operators: Container[str]
) -> Iterator[Remedy]:
    """A variable keeps a name that is a keyword here. Such a text has no tree to go by."""
    plain = masked(program.bare, program.quoted)
    for word in sorted(reserved):
        if re.search(rf"\b{word}\s*=[^=]|[(,] *(?:\w+ +)?{word} *[,)]", plain):
            after_operand = r"(?<![\w)\]] )" if word.isalpha() and f"binary:{word}" in operators else ""
            uses = re.finditer(rf"{after_operand}\b{word}\b(?! *[\w({{]|\[\])", plain)
            name = unused_name(program, f"{word}_")
            yield [Fix([Splice(*use.span(), name) for use in uses], f"`{word}` is a keyword")]


def parenthesis_fixes(program: ParsedCode, complaint: Complaint) -> Iterator[Fix]:
    """One parenthesis more or less on the line, wherever it may belong."""
    plain, at = plain_text(program.bare, program.quoted), complaint.offset or 0
    if plain.count("(") == plain.count(")"):
        return
    start, end = plain.rfind("\n", 0, at) + 1, f"{plain}\n".index("\n", at)
    line = plain[start:end].rstrip().removesuffix("{").rstrip()
    excess = line.count("(") - line.count(")")
    closers = [start + n for n, each in enumerate(line) if each == ")" and line[n + 1 : n + 2] != ")"]
    stop = min(
        (start + n for n, each in enumerate(line) if each == ";" and start + n >= at),
        default=start + len(line),
    )
    for place in dict.fromkeys([*(each + 1 for each in closers[::-1]), stop]) if excess else ():
        if excess > 0:
            yield Fix([inserted(place, ")" * excess)], "a parenthesis is not closed")
        elif plain[place + excess : place] == ")" * -excess:
            yield Fix([Splice(place + excess, place, "")], "a parenthesis closes nothing")
