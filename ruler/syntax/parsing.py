"""The ways in: a whole program, or a snippet of one."""

from __future__ import annotations

import sys
import textwrap
from dataclasses import dataclass
from itertools import takewhile
from typing import Literal, TypeAlias

from ruler import limits
from ruler.syntax.language import Language
from ruler.syntax.modules import qualify
from ruler.syntax.program import Program, Span, Statement
from ruler.syntax.prose import prose_around
from ruler.syntax.tree import Node, nothing

Form: TypeAlias = Literal["statement", "expression", "effect", "type", "entry"]

_EFFECTS = ("assign", "augment", "postfix")
_FRAMES_PER_LEVEL = 25
"""More than any walk over a tree takes for one level of it."""


def read_program(language: Language, code: str, path: str = "<code>", pattern: bool = False) -> Program:
    sys.setrecursionlimit(max(sys.getrecursionlimit(), limits.TREE_DEPTH * _FRAMES_PER_LEVEL))

    def likeliest_prose(text: str) -> list[Span]:
        return next(iter(prose_around(language, text)), [])

    parsed = language.reader(language.name, code, path, pattern, likeliest_prose).read()
    if language.files_are_modules:
        qualify(parsed)
    return Program.of(parsed, language)


@dataclass(frozen=True, slots=True)
class Snippet:
    """Statements, an expression or a type, parsed inside a frame that makes a program of them."""

    program: Program
    form: Form
    span: Span
    """Where the snippet's own text is in `program.code`."""
    statements: list[Statement]
    """The outermost statements; none for an expression or a type."""
    node: Node
    """The expression, the type, or the first statement's."""


@dataclass(frozen=True, slots=True)
class Unparsed:
    offset: int
    """The offset of the first error, in the snippet's text."""


def tidy(text: str) -> str:
    """A snippet without the indentation that it has from the file around it."""
    first, _, rest = text.partition("\n")
    if not first.strip():
        return textwrap.dedent(rest).strip()
    following = textwrap.dedent(rest)
    if first.rstrip().endswith(":") and not following.startswith(" "):
        following = textwrap.indent(following, "    ")
    return f"{first.strip()}\n{following}".strip()


def _framed(language: Language, frame: str, text: str, pattern: bool) -> tuple[Program, Span]:
    before, _, after = frame.partition("%s")
    program = read_program(language, before + text + after, pattern=pattern)
    return program, Span(len(before), len(before) + len(text))


def read_snippet(language: Language, text: str, form: Form, pattern: bool = False) -> Snippet | Unparsed:
    """Parses a text as that form. With `pattern`, `$x`, `$$xs` and `...` are holes."""
    if form not in language.reader.FRAMES:
        return Unparsed(0)
    frame, clauses = language.reader.FRAMES[form], language.reader.CLAUSES
    program, span = _framed(language, frame, text, pattern)
    word = "".join(takewhile(str.isalpha, text))
    if form == "statement" and word in clauses and (program.faults or word != "try"):
        program, span = _framed(language, frame.replace("%s", clauses[word]), text, pattern)
        program.statements = [each for each in program.statements if span.start <= each.span.start < span.end]
    if program.faults:
        return Unparsed(min(max(program.faults[0] - span.start, 0), len(text)))
    outermost = [statement for statement in program.statements if statement.parent is None]
    if form == "statement":
        whole = outermost and all(
            statement.routine is outermost[0].routine for statement in program.statements
        )
        return Snippet(program, form, span, outermost, outermost[0].node) if whole else Unparsed(0)
    if len(program.statements) != 1 or not outermost[0].node.children:
        return Unparsed(0)
    node = outermost[0].node.children[0 if form == "type" else -1]
    if form == "effect":
        node = outermost[0].node if outermost[0].node.kind in _EFFECTS else nothing(0)
    if form == "entry":
        node = next(
            (part for part in node.walk() if part.kind == "pair" and part.start == span.start), nothing(0)
        )
    if node.kind == "empty" or (form == "type" and node.end < span.end - 2) or text.endswith(";"):
        return Unparsed(0)
    return Snippet(program, form, span, [], node)
