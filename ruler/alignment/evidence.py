"""The relations behind one alignment, indexed by the programs' own nodes."""

from __future__ import annotations

from collections import defaultdict
from typing import TypeAlias

from ruler.alignment.aligner import export
from ruler.alignment.facts import Facts
from ruler.alignment.model import Alignment, Bond
from ruler.rules.table import RuleTable
from ruler.settings import Settings
from ruler.syntax.tree import Node

Terms: TypeAlias = tuple[int, int]
"""A source term and a target term."""

_OUTPUTS = ("proof", "premise", "axiom", "chosen", "offers", "binds", "conversion", "link_group")
_MOST_QUESTIONS = 2_500
"""Pairs of subexpressions compared within one bond."""


class Evidence:
    """Derives the alignment again, also asking which parts of statements that do not translate do."""

    def __init__(self, alignment: Alignment, table: RuleTable, settings: Settings) -> None:
        self.alignment = alignment
        self.table = table
        facts = Facts(table)
        self.source, self.target = export(facts, alignment, all_templates=True)
        for bond in alignment.bonds:
            if bond.reason != "rule":
                facts.rows["asked"].extend([term for pair in self._questions(bond) for term in pair])
        relations = facts.evaluate(_OUTPUTS, settings)

        self.axioms = {(source, target) for source, target in relations["axiom"]}
        """Leaves that translate without a rule."""
        self.chosen = {(source, target): alternative for source, target, alternative in relations["chosen"]}
        self.proofs: defaultdict[Terms, list[int]] = defaultdict(list)
        for source, target, alternative in relations["proof"]:
            self.proofs[source, target].append(alternative)
        self.premises: defaultdict[tuple[int, int, int], list[Terms]] = defaultdict(list)
        for source, target, alternative, _, source_part, target_part in relations["premise"]:
            self.premises[source, target, alternative].append((source_part, target_part))
        self.offers: defaultdict[int, dict[int, list[int]]] = defaultdict(dict)
        """For a source term, each alternative that matches it, with what its holes bind."""
        for term, alternative in relations["offers"]:
            self.offers[term][alternative] = []
        for term, alternative, _, part in relations["binds"]:
            self.offers[term][alternative].append(part)
        self.conversions = [number for (number,) in relations["conversion"]]
        """The alternatives from a bare hole, which patches use where a value is tested for truth."""
        self.chosen |= {(one, other): alternative for _, one, other, alternative in relations["link_group"]}
        self._groups = {
            facts.statements[link]: (one, other) for link, one, other, _ in relations["link_group"]
        }

        self.nodes = {
            term: node for side in (self.source, self.target) for node, term in side.term_of.items()
        }
        """One of the equal nodes of each term."""

    def terms(self, bond: Bond) -> Terms:
        """Those that the bond compares."""
        heads = (self.source.term_of[bond.sources[0].node], self.target.term_of[bond.targets[0].node])
        return self._groups.get(bond.sources[0], heads)

    def _questions(self, bond: Bond) -> list[Terms]:
        def compound(node: Node, term_of: dict[Node, int]) -> list[int]:
            return sorted({term_of[part] for part in node.walk() if part.children and part.kind != "item"})

        ones = compound(bond.sources[0].node, self.source.term_of)
        others = compound(bond.targets[0].node, self.target.term_of)
        return (
            [(one, other) for one in ones for other in others]
            if len(ones) * len(others) <= _MOST_QUESTIONS
            else []
        )
