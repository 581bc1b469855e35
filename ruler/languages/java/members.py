"""Adds to the class that holds a program's methods."""

from __future__ import annotations

from ruler.syntax.fixing import line_before
from ruler.syntax.parsed import ParsedCode, Span
from ruler.syntax.splices import Splice, indentation


def first_method(program: ParsedCode, beside_main: bool = False) -> Span:
    """The first that is not in a nested class, or else the first. Of `main`, only the body."""
    spans = [each.span for each in program.routines[1:]]
    if program.has_main and (main := program.routines[0].body_span):
        spans = [main] if beside_main else [*spans, main]
    return min(spans, key=lambda span: len(indentation(program.code, span.start)), default=Span(0, 0))


def start_of_main(program: ParsedCode) -> int:
    """Of the line that has its name."""
    body = first_method(program, beside_main=True)
    names = [each.start for each in program.tokens_in(Span(0, body.start)) if each.text == "main"]
    name = names[-1] if names else body.start
    return program.code.rfind("\n", 0, name) + 1 + len(indentation(program.code, name))


def static_field(program: ParsedCode, declaration: str) -> Splice:
    return line_before(program, start_of_main(program), f"static {declaration};")
