"""Target statements for one source statement, declaring exactly the variables that need it."""

from __future__ import annotations

from typing import NamedTuple

from ruler.grouping import first_of_each
from ruler.locating.judgement import Judgement
from ruler.repairing.filler import KEPT, Filler
from ruler.repairing.scope import Scope
from ruler.repairing.templates import Line
from ruler.syntax.flow import principal_writes
from ruler.syntax.program import Statement, Variable
from ruler.syntax.tree import Node
from ruler.syntax.writer import Writer

_SEPARATE_DECLARATION_COST = 0.75


class Rendering(NamedTuple):
    lines: list[Line]
    cost: float
    rules: frozenset[str]
    declares: frozenset[str] = frozenset()
    hoisted: tuple[str, ...] = ()
    """Declarations that belong at the top of the routine."""


class _Undeclared(NamedTuple):
    type: str
    outlives: bool
    """The source uses it after the block that first assigns it."""


def renderings_for(judgement: Judgement, statement: Statement, scope: Scope) -> list[Rendering]:
    """The likeliest first."""
    source, filler = judgement.evidence.source, Filler(judgement, statement, scope)
    terms = (source.term_of[statement.node], source.term_of[source.runs[statement]])
    lacking, found = _lacking(statement, scope), []
    looped = principal_writes(statement.node) if statement.node.kind == "foreach" else []
    items = {scope.names_for(Variable.seen_from(statement.routine, name))[0] for name in looped}
    for offer in filler.offers(terms, statement=True):
        for fillings, cost, rules in filler.fillings(offer):
            declared = {fillings[hole].text for hole in offer.template.declared() if hole in offer.parts}
            declared -= items
            if all(name in lacking and not lacking[name].outlives for name in declared):
                rendering = Rendering(offer.template.lines(fillings), cost, rules, frozenset(lacking))
                for name in sorted(lacking.keys() - declared):
                    rendering = _declaring(rendering, name, lacking[name], scope.target_kinds.writer)
                found.append(rendering)
    return first_of_each(sorted(found, key=lambda each: each.cost), lambda each: repr(each.lines))[:KEPT]


def _declaring(rendering: Rendering, name: str, variable: _Undeclared, writer: Writer) -> Rendering:
    declaration = writer.declaration(variable.type, name)
    if variable.outlives:
        return rendering._replace(hoisted=(*rendering.hoisted, declaration))
    for line in rendering.lines:
        if line.sets == name and not line.declares:
            line.text = writer.declaring(variable.type, name, line.text)
            return rendering
    return rendering._replace(
        lines=[Line(declaration), *rendering.lines], cost=rendering.cost + _SEPARATE_DECLARATION_COST
    )


def _lacking(statement: Statement, scope: Scope) -> dict[str, _Undeclared]:
    """By their names in the target."""
    found = {}
    for source_name in _assigned_whole(statement.node):
        variable = Variable.seen_from(statement.routine, source_name)
        if scope.lacks(name := scope.names_for(variable)[0]):
            was_here = any(name in each.declares for each in scope.removed if each.parent is scope.parent)
            found[name] = _Undeclared(
                scope.type_of(variable, name), not was_here and _outlives(statement, source_name)
            )
    return found


def _assigned_whole(node: Node) -> list[str]:
    """`x = …` can declare `x`; `x[i] = …` cannot."""
    if node.kind == "declare":
        return node.children[1].names()[:1]
    if node.kind != "assign":
        return []
    target, value = node.children
    members = target.children[0].items() if target.kind in ("tuple", "list") else [target]
    return [each.mark for each in members if each.kind == "name"] + _assigned_whole(value)


def _outlives(statement: Statement, name: str) -> bool:
    """Whether it is mentioned after the statement's block."""
    parent = statement.parent
    if parent is None:
        return False
    inside = set(parent.walk())
    later = [
        each for each in statement.routine.statements if each not in inside and each.index > parent.index
    ]
    return any(name in each.node.names() for each in later)
