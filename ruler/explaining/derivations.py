"""Follows the relations `chosen` and `premise` down the programs' own nodes."""

from __future__ import annotations

from dataclasses import dataclass, field

from ruler.explaining.audit import Audit
from ruler.rules.alternatives import Alternative
from ruler.rules.patterns import follow
from ruler.syntax.program import Statement
from ruler.syntax.tree import Node


@dataclass(slots=True, eq=False)
class Derivation:
    nodes: tuple[Node, Node]
    holds: bool
    alternative: Alternative | None = None
    """The alternative that applies.

    None for leaves, for lists, which go item by item, and where no rule applies.
    """
    premises: dict[str, Derivation] = field(default_factory=dict)
    """The derivations of the parts: by hole, or for a list by the item's place."""
    number: int = 0
    """The alternative's."""

    @property
    def is_list(self) -> bool:
        return self.nodes[0].kind == self.nodes[1].kind == "item" and not self.alternative


def of_link(audit: Audit, source: Statement, target: Statement) -> Derivation:
    """The derivation of a link, given its first statements."""
    for *_, alternative in audit.rows("link_group", audit.number[source]):
        return _applied(audit, (audit.runs[source], audit.runs[target]), alternative)
    return of_nodes(audit, source.node, target.node)


def of_nodes(audit: Audit, source: Node, target: Node) -> Derivation:
    terms = audit.terms(source, target)
    derivation = Derivation((source, target), bool(audit.rows("holds", *terms)))
    for (number,) in audit.rows("chosen", *terms):
        if audit.table.alternatives[number].rule:
            return _applied(audit, (source, target), number)
    # A list is a chain of pairs, which may be too long to recurse on.
    while source.kind == target.kind == "item":
        place = str(len(derivation.premises) + 1)
        derivation.premises[place] = of_nodes(audit, source.children[0], target.children[0])
        source, target = source.children[1], target.children[1]
    if derivation.premises and source.kind != target.kind:
        derivation.premises[str(len(derivation.premises) + 1)] = of_nodes(audit, source, target)
    return derivation


def _applied(audit: Audit, nodes: tuple[Node, Node], number: int) -> Derivation:
    table, terms = audit.table, audit.terms(*nodes)
    derivation = Derivation(nodes, bool(audit.rows("holds", *terms)), table.alternatives[number], {}, number)
    sides = table.alternatives[number].trees(table.source, table.target)
    for nth, *premise in audit.rows("premise", *terms, number):
        hole = table.holes[number][nth]
        parts = [follow(node, template.holes[hole][0]) for node, template in zip(nodes, sides, strict=True)]
        assert list(audit.terms(*parts)) == premise, "the path only says where the bound terms are written"
        derivation.premises[hole] = of_nodes(audit, *parts)
    return derivation
