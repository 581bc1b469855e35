"""The relations behind one alignment, indexed by the programs' own nodes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from itertools import product
from typing import TypeAlias

from ruler.alignment.aligner import CLAIMS, export, read_claims
from ruler.alignment.facts import Exported, Facts, Relations
from ruler.alignment.inference import Inference
from ruler.alignment.model import Alignment, StatementLink
from ruler.rules.table import Grade, RuleTable
from ruler.settings import Settings
from ruler.syntax.program import Variable
from ruler.syntax.tree import Node
from ruler.values.types import Type

Terms: TypeAlias = tuple[int, int]
"""A source term and a target term."""

_OUTPUTS = ("proof", "premise", "axiom", "chosen", "offers", "binds", "link_group", *CLAIMS)
_VERDICTS = ("grade", "ruled_out", "uncertain", "converts")
_MOST_QUESTIONS = 2_500
"""Pairs of subexpressions compared within one link."""


class Verdicts:
    """What datalog/guards.dl concludes from one set of kinds."""

    def __init__(self, relations: Relations) -> None:
        self.grades = {(source, target): Grade(grade) for source, target, grade in relations["grade"]}
        """The grades of the terms that translate, but may not be sure to."""
        self.ruled_out, self.uncertain = set(relations["ruled_out"]), set(relations["uncertain"])
        """Source terms, each with an alternative that it is offered."""
        self.conversions: defaultdict[int, list[int]] = defaultdict(list)
        """For a source term, the alternatives of which a patch must write one to test it for truth."""
        for term, conversion in relations["converts"]:
            self.conversions[term].append(conversion)


class Evidence:
    """Derives the alignment again, also asking which parts of statements that do not translate do.

    The links learn what the kinds that were observed since make of them. `held` gives the kinds of the
    source's expressions as the target holds them.
    """

    def __init__(self, alignment: Alignment, table: RuleTable, settings: Settings, held: Inference) -> None:
        self.alignment, self.table, self._settings = alignment, table, settings
        self._questioned = [link for link in alignment.links if link.reason != "rule" or link.refuted]
        facts, self.source, self.target = self._facts(held, {})
        relations = facts.evaluate((*_OUTPUTS, *_VERDICTS), settings)
        read_claims(facts, relations, [alignment], [(self.source, self.target)])
        self._verdicts = {_kinds_in(facts): Verdicts(relations)}
        [self.verdicts] = self._verdicts.values()

        self.axioms = {(source, target) for source, target in relations["axiom"]}
        """Leaves that translate without a rule."""
        self.chosen = {(source, target): alternative for source, target, alternative in relations["chosen"]}
        self.proofs, self.premises = proofs_in(relations)
        self.offers: defaultdict[int, dict[int, list[int]]] = defaultdict(dict)
        """For a source term, each alternative that matches it, with what its holes bind."""
        for term, alternative in relations["offers"]:
            self.offers[term][alternative] = []
        for term, alternative, _, part in relations["binds"]:
            self.offers[term][alternative].append(part)
        self.chosen |= {(one, other): alternative for _, one, other, alternative in relations["link_group"]}
        self._groups = {
            facts.statements[link]: (one, other) for link, one, other, _ in relations["link_group"]
        }

        self.nodes = {
            term: node for side in (self.source, self.target) for node, term in side.term_of.items()
        }
        """One of the equal nodes of each term."""

    def verdicts_if(self, held: Inference, retyped: Mapping[Variable, Type]) -> Verdicts:
        """The verdicts once a patch has given some of the target's variables other types."""
        facts, *_ = self._facts(held, retyped)
        if (key := _kinds_in(facts)) not in self._verdicts:
            self._verdicts[key] = Verdicts(facts.evaluate(_VERDICTS, self._settings))
        return self._verdicts[key]

    def _facts(self, held: Inference, retyped: Mapping[Variable, Type]) -> tuple[Facts, Exported, Exported]:
        facts = Facts(self.table)
        source, target = export(facts, self.alignment, all_templates=True, retyped=retyped)
        facts.add_kinds("held", source, held, target.program)
        for link in self._questioned:
            facts.rows["asked"].extend([term for pair in _questions(link, source, target) for term in pair])
        return facts, source, target

    def terms(self, link: StatementLink) -> Terms:
        """The terms that the link compares."""
        heads = (self.source.term_of[link.sources[0].node], self.target.term_of[link.targets[0].node])
        return self._groups.get(link.sources[0], heads)


def proofs_in(relations: Relations) -> tuple[dict[Terms, list[int]], dict[tuple[int, int, int], list[Terms]]]:
    """The alternatives that prove two terms, and the premises of two terms and an alternative."""
    proofs, premises = defaultdict(list), defaultdict(list)
    for source, target, alternative in relations["proof"]:
        proofs[source, target].append(alternative)
    for source, target, alternative, _, source_part, target_part in relations["premise"]:
        premises[source, target, alternative].append((source_part, target_part))
    return proofs, premises


def _kinds_in(facts: Facts) -> tuple[object, ...]:
    return facts.rows["kind"].tobytes(), facts.rows["held"].tobytes(), *facts.kinds.descriptions


def _questions(link: StatementLink, source: Exported, target: Exported) -> list[Terms]:
    def compound(node: Node, term_of: dict[Node, int]) -> list[int]:
        return sorted({term_of[part] for part in node.walk() if part.children and part.kind != "item"})

    ones, others = (
        compound(link.sources[0].node, source.term_of),
        compound(link.targets[0].node, target.term_of),
    )
    return list(product(ones, others)) if len(ones) * len(others) <= _MOST_QUESTIONS else []
