"""Drafts the smallest rule that aligns two statements, and tries it with the engine."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ruler.alignment.aligner import align_pairs, export
from ruler.alignment.facts import Facts
from ruler.alignment.model import Alignment
from ruler.explaining.audit import Audit, Question, could_be_hole
from ruler.explaining.derivations import Derivation
from ruler.explaining.rule_text import Sketch, loaded
from ruler.rules.alternatives import alternatives_of
from ruler.rules.model import Level
from ruler.rules.table import compile_table
from ruler.syntax.program import Program, Span, Statement
from ruler.syntax.tree import Node
from ruler.syntax.writer import Splice, apply

_TOO_SMALL = ("name", "number", "string", "item", "end", "empty")
"""A rule from one of these would apply almost anywhere."""
_MOST_STATEMENTS = 12
"""In a draft that spells out a body."""


@dataclass(frozen=True, slots=True)
class _Cutting:
    """Code that becomes a pattern."""

    program: Program
    span: Span
    roots: Sequence[Node]
    splices: Sequence[Splice] = ()
    frame: tuple[str, str] = ("", "")

    def pattern(self, holes: dict[Node, str]) -> str:
        splices = [*self.splices, *(Splice(node.start, node.end, hole) for node, hole in holes.items())]
        apart = dict.fromkeys(
            Splice(start - self.span.start, end - self.span.start, text) for start, end, text in splices
        )
        text = apply(self.program.text(self.span), apart).join(self.frame)
        column = self.span.start - self.program.code.rfind("\n", 0, self.span.start) - 1
        return "\n" + " " * column + text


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
        bond = align_pairs([alignment.pair], table, audit.settings)[0].bond_of.get(question[0])
        if bond and bond.reason == "rule" and question[1] in bond.targets:
            return text
    return None


def drafts(audit: Audit, alignment: Alignment, question: Question, derivation: Derivation) -> Iterator[str]:
    """Smallest first: for the part that holds all the failures, then for the parts around it."""
    source, target = alignment.pair.source, alignment.pair.target
    scopes: list[tuple[Level, _Cutting, _Cutting]] = []
    if question[0].role == question[1].role:
        for one, other in reversed(list(_around_failures(derivation))):
            level: Level = "expression" if one.children or other.children else "token"
            scopes.append((level, _of_node(source, one), _of_node(target, other)))
        scopes.append(("statement", _of_head(source, question[0]), _of_head(target, question[1])))
    if 2 < sum(1 for statement in question for _ in statement.walk()) <= _MOST_STATEMENTS:
        scopes.append(("statement", _of_whole(source, question[0]), _of_whole(target, question[1])))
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
    return _Cutting(program, Span(node.start, node.end), [node])


def _of_head(program: Program, statement: Statement) -> _Cutting:
    node = statement.node
    if statement.pieces:
        before, _, after = statement.alone.rpartition(program.text(node))
        lead = Span(statement.span.start, statement.span.start + len(before))
        gap = [Splice(lead.end, node.start, "")]
        return _Cutting(program, Span(lead.start, node.end), [node], gap, ("", after))
    if statement.body_span and statement.head.start < statement.body_span.start:
        return _Cutting(program, statement.head, [node], frame=("", " ..."))
    body = [Splice(*statement.body_span, "...")] if statement.body_span else []
    return _Cutting(program, statement.span, [node], body)


def _of_whole(program: Program, statement: Statement) -> _Cutting:
    if not statement.body:
        return _of_head(program, statement)
    return _Cutting(program, statement.span, [inner.node for inner in statement.walk()])


def _draft(audit: Audit, level: Level, source: _Cutting, target: _Cutting, only_names: bool) -> str | None:
    """The largest parts that translate become holes. So do the other variables, each on its own side."""
    sketch, term_of = Sketch(level), audit.term_of
    shared = _shared_parts(audit, source, target, only_names)
    patterns = []
    for cutting in (source, target):
        holes = {}
        for node in _outermost(cutting, {node for node in _nodes(cutting) if term_of[node] in shared}):
            partner = shared.get(term_of[node], node)
            holes[node] = sketch.hole(term_of[partner], partner.mark if partner.kind == "name" else "e")
            if term_of[node] not in shared:
                sketch.where[holes[node]] = ("name",)
                sketch.writable &= cutting is source
        patterns.append(cutting.pattern(holes))
    return sketch.text(audit.table, "draft", *patterns)


def _shared_parts(audit: Audit, source: _Cutting, target: _Cutting, only_names: bool) -> dict[int, Node]:
    """For each term that is to be a hole of both patterns, the source's node."""
    term_of, shared = audit.term_of, {}
    unused = [node for node in _nodes(target) if could_be_hole(node)]
    waiting = [child for root in source.roots for child in root.children][::-1]
    while waiting:
        node = waiting.pop()
        if term_of[node] in shared:
            continue
        fitting = [
            other
            for other in unused
            if audit.rows("shares", *audit.terms(node, other))
            and not (only_names and (node.children or other.children))
            and (other not in target.roots or node.kind == "name")
        ]
        if not (fitting and could_be_hole(node)):
            waiting += reversed(node.children)
            continue
        other = min(
            fitting, key=lambda each: (bool(each.children) != bool(node.children), each.mark != node.mark)
        )
        shared[term_of[node]] = shared[term_of[other]] = node
        copies = [each for each in unused if term_of[each] == term_of[other]]
        inside = {part for copy in copies for part in copy.walk()}
        unused = [each for each in unused if each not in inside and inside.isdisjoint(each.walk())]
    return shared


def _nodes(cutting: _Cutting) -> Iterator[Node]:
    return (node for root in cutting.roots for node in root.walk())


def _outermost(cutting: _Cutting, shared: set[Node]) -> Iterator[Node]:
    """The shared parts, and the variables outside them."""
    waiting = list(reversed(cutting.roots))
    while waiting:
        node = waiting.pop()
        if could_be_hole(node) and (node in shared or node.kind == "name"):
            yield node
        else:
            waiting += reversed(node.children)
