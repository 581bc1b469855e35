"""An alignment in the user's line numbers."""

from __future__ import annotations

from ruler.alignment.model import Alignment, Pair, StatementLink
from ruler.results import Link, Unmatched
from ruler.syntax.program import Program, Statement

_PLACEHOLDERS = {"name": "$x", "number": "$n", "string": "$s"}


def shown_links(alignment: Alignment) -> list[StatementLink]:
    """The links that a report shows, from top to bottom.

    Two `else`s are aligned, but are no statements to a reader.
    """
    shown = [link for link in (*alignment.links, *alignment.extracted) if link.sources[0].role != "else"]
    return sorted(shown, key=lambda link: link.sources[0].head.start)


def lines_of(program: Program, statements: list[Statement]) -> list[int]:
    if len(statements) == 1 and statements[0].role != "else":
        return [*program.lines(statements[0].head)]
    return sorted({line for each in statements if each.role != "else" for line in program.lines(each.head)})


def links(alignment: Alignment) -> list[Link]:
    source, target = alignment.pair.source, alignment.pair.target
    return [
        Link(
            lines_of(source, link.sources),
            lines_of(target, link.targets),
            link.reason,
            link.rules,
            link.taken_for_granted,
        )
        for link in shown_links(alignment)
    ]


def line_pairs(alignment: Alignment) -> list[list[int]]:
    pairs = {found for link in shown_links(alignment) for found in _line_pairs(alignment.pair, link)}
    return [list(found) for found in sorted(pairs)]


def _line_pairs(pair: Pair, link: StatementLink) -> list[tuple[int, int]]:
    """Every line with every line, but two `for` headers that both span lines go part by part."""
    ones, others = lines_of(pair.source, link.sources), lines_of(pair.target, link.targets)
    headers = [each.node for each in (*link.sources, *link.targets)] if len(ones) > 1 < len(others) else []
    if [header.kind for header in headers] == ["for", "for"]:
        if len(ones) == len(others):
            return list(zip(ones, others, strict=True))
        parts = zip(headers[0].children, headers[1].children, strict=True)
        return [
            (one, other) for a, b in parts for one in pair.source.lines(a) for other in pair.target.lines(b)
        ]
    return [(one, other) for one in ones for other in others]


def unmatched(alignment: Alignment) -> list[Unmatched]:
    program, link_of = alignment.pair.source, alignment.any_link_of
    return [
        Unmatched(program.line(statement.head.start), shape_of(program, statement))
        for statement in sorted(program.statements, key=lambda each: each.head.start)
        if statement.role != "else"
        and not statement.is_setup
        and (statement not in link_of or link_of[statement].reason != "rule")
    ]


def shape_of(program: Program, statement: Statement) -> str:
    """The statement's text on one line, with a placeholder for each name and constant."""
    leaves = sorted(
        (node.start, node.end, node.kind) for node in statement.node.walk() if node.kind in _PLACEHOLDERS
    )
    pieces, position = [], statement.head.start
    for start, end, kind in leaves:
        if position <= start < end <= statement.head.end:
            pieces += [program.code[position:start], _PLACEHOLDERS[kind]]
            position = end
    text = " ".join("".join([*pieces, program.code[position : statement.head.end]]).split())
    for spaced in ("( ", " )", "[ ", " ]", " ,", " ;", " :", " . "):
        text = text.replace(spaced, spaced.strip())
    return text.replace("$x [", "$x[").replace("] [", "][")
