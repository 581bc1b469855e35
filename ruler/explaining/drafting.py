"""Drafts the smallest rule that aligns two statements, and tries it with the engine."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ruler.alignment.aligner import align_pairs, export
from ruler.alignment.facts import Facts
from ruler.alignment.model import Alignment
from ruler.explaining.audit import Audit, Question, could_be_hole, extent
from ruler.explaining.derivations import Derivation
from ruler.explaining.rule_text import Sketch, loaded
from ruler.rules.alternatives import alternatives_of
from ruler.rules.conditions import SOURCE, TARGET
from ruler.rules.generalising import Generaliser, with_holes
from ruler.rules.model import Level
from ruler.rules.table import compile_table
from ruler.syntax.program import Program, Span, Statement
from ruler.syntax.tree import Node

_TOO_SMALL = ("name", "number", "string", "item", "end", "empty")
"""A rule from one of these would apply almost anywhere."""
_MOST_STATEMENTS = 12
"""The most statements in a draft that spells out a body."""


@dataclass(frozen=True, slots=True)
class _Cutting:
    """Code that becomes a pattern."""

    program: Program
    segments: Sequence[Span | str]
    """Stretches of the program, and other text between them."""
    roots: Sequence[Node]

    def pattern(self, holes: Node) -> str:
        """Its first line is indented as in the program, so that later ones keep their depth."""
        first, code = self.segments[0], self.program.code
        column = first.start - code.rfind("\n", 0, first.start) - 1 if isinstance(first, Span) else 0
        texts = (
            each if isinstance(each, str) else with_holes(self.program, each, holes) for each in self.segments
        )
        return "\n" + " " * column + "".join(texts)


def working_draft(
    audit: Audit, alignment: Alignment, question: Question, derivation: Derivation
) -> str | None:
    """The first of the drafts with which the engine links the two by rule."""
    facts = Facts(audit.table)
    export(facts, alignment)
    # Only the alternatives that could match this pair are compiled again; the others cannot matter.
    exported = [audit.table.alternatives[number] for number in facts.complete()["alternative"][::4]]
    for text in dict.fromkeys(drafts(audit, alignment, question, derivation)):
        rule = loaded(text)
        assert rule, "a draft that does not load is never offered"
        alternatives = [*alternatives_of(rule), *(each for each in exported if each.rule)]
        table = compile_table(audit.table.source, audit.table.target, alternatives)
        link = align_pairs([alignment.pair], table, audit.settings)[0].any_link_of.get(question[0])
        if link and link.reason == "rule" and question[1] in link.targets:
            return text
    return None


def drafts(audit: Audit, alignment: Alignment, question: Question, derivation: Derivation) -> Iterator[str]:
    """Smallest first: for the part that holds all the failures, then for the parts around it."""
    source, target = alignment.pair.source, alignment.pair.target
    sources, targets = extent(alignment.any_link_of, question)
    scopes: list[tuple[Level, _Cutting, _Cutting]] = []
    for one, other in reversed(list(_around_failures(derivation))):
        level: Level = "expression" if one.children or other.children else "token"
        scopes.append((level, _of_node(source, one), _of_node(target, other)))
    if len(sources) == len(targets) == 1 and sources[0].role == targets[0].role:
        scopes.append(("statement", _of_head(source, sources[0]), _of_head(target, targets[0])))
    if 2 < len({inner for each in sources + targets for inner in each.walk()}) <= _MOST_STATEMENTS:
        scopes.append(("statement", _of_whole(source, sources), _of_whole(target, targets)))
    for only_names in (False, True):
        yield from filter(None, (_draft(audit, *scope, only_names) for scope in scopes))


def _around_failures(derivation: Derivation) -> Iterator[tuple[Node, Node]]:
    """Outermost first, below the statement."""
    while len(failing := [premise for premise in derivation.premises.values() if not premise.holds]) == 1:
        derivation = failing[0]
        one, other = derivation.nodes
        if (
            one.kind not in _TOO_SMALL
            and other.kind != "item"
            and one.start < one.end
            and other.start < other.end
        ):
            yield one, other


def _of_node(program: Program, node: Node) -> _Cutting:
    return _Cutting(program, [Span(node.start, node.end)], [node])


def _of_head(program: Program, statement: Statement) -> _Cutting:
    segments: list[Span | str] = [statement.span]
    if statement.pieces:
        segments = list(_piece_segments(program, statement))
    elif body := statement.body_span:
        header, start = statement.head, statement.span.start
        if header.start > body.start:
            header = Span(start, start + len(program.code[start : body.start].rstrip()))
        segments = [header, " ...", Span(body.end, statement.span.end)]
    return _Cutting(program, segments, [statement.node])


def _piece_segments(program: Program, piece: Statement) -> Iterator[Span | str]:
    """Its text as a statement of its own, traced to the places where its parts stand."""
    rest = piece.alone
    for part in piece.node.children:
        if (text := program.text(part)) and text in rest:
            before, _, rest = rest.partition(text)
            yield from (before, Span(part.start, part.end))
    yield rest


def _of_whole(program: Program, statements: list[Statement]) -> _Cutting:
    inside = dict.fromkeys(inner for statement in statements for inner in statement.walk())
    if len(inside) == 1:
        return _of_head(program, statements[0])
    span = Span(statements[0].span.start, max(each.span.end for each in statements))
    return _Cutting(program, [span], [each.node for each in inside])


def _draft(audit: Audit, level: Level, source: _Cutting, target: _Cutting, only_names: bool) -> str | None:
    """The largest parts that translate become holes. So do the other variables, each on its own side."""
    sketch, term_of = Sketch(level), audit.term_of
    roots = [Node("roots", "", each.roots, 0, 0) for each in (source, target)]

    def may_be_hole(parent: Node, place: int) -> bool:
        part = parent.children[place]
        return could_be_hole(part) and parent is not roots[SOURCE] and not (only_names and part.children)

    def is_variable(_: int, parent: Node, place: int) -> bool:
        return could_be_hole(part := parent.children[place]) and part.kind == "name"

    def name(side: int, parent: Node, place: int) -> str:
        part = parent.children[place]
        partner = generaliser.partners.get(term_of[part])
        model = partner if partner and side == TARGET else part
        hole = sketch.hole(term_of[model], model.mark if model.kind == "name" else "e")
        if not partner:
            sketch.where[hole] = ("name",)
            sketch.writable &= side == SOURCE
        return hole

    generaliser = Generaliser(roots, [term_of, term_of], may_be_hole)
    for part in generaliser.open_parts(SOURCE):
        others = [
            other
            for other in generaliser.open_parts(TARGET)
            if (other not in target.roots or part.kind == "name")
            and not any(term_of[inner] in generaliser.partners for inner in other.walk())
        ]
        others.sort(key=lambda each: (bool(each.children) != bool(part.children), each.mark != part.mark))
        generaliser.pair(part, others, lambda *terms: bool(audit.rows("shares", *terms)))
    trees = (generaliser.pattern(side, name, is_variable) for side in (SOURCE, TARGET))
    return sketch.text(audit.table, "draft", *map(_Cutting.pattern, (source, target), trees))
