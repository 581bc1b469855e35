"""Asks the Datalog what a set of rules makes of the examples and their parts."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from ruler import engines, native
from ruler.alignment.facts import datalog_program
from ruler.mining.examples import Example, ExampleSide
from ruler.rules.alternatives import Alternative
from ruler.rules.conditions import SOURCE, TARGET
from ruler.rules.patterns import RUN
from ruler.rules.table import OTHER_LABEL, RuleTable, Sort
from ruler.settings import Settings
from ruler.syntax.literals import number_value
from ruler.syntax.tree import Node

Terms: TypeAlias = tuple[int, int]

BINDERS = {"lambda": 0, "comprehension": 1}
"""The child that holds the variables which such a node binds."""

_SORTS = {"name": Sort.NAME, "number": Sort.NUMBER, "string": Sort.STRING, "type": Sort.TYPE}
_OUTPUTS = ("applies", "needs", "translates", "offers", "best_fit", "vouches", "most_general_proof")


class SubtreePair(NamedTuple):
    """Two subtrees of one example."""

    example: Example
    source: Node
    target: Node


@dataclass(slots=True)
class Answers:
    """Rules are known by their numbers in the table."""

    translates: set[Terms] = field(default_factory=set)
    applying: defaultdict[Terms, dict[int, list[Terms]]] = field(default_factory=lambda: defaultdict(dict))
    """The rules whose two patterns match, each with the parts that its holes bind, in their order."""
    offered: defaultdict[int, list[int]] = field(default_factory=lambda: defaultdict(list))
    """For a source term, the rules whose source pattern matches."""
    best_fit: dict[Terms, int] = field(default_factory=dict)
    vouched: defaultdict[Terms, list[Terms]] = field(default_factory=lambda: defaultdict(list))
    most_general_proof: dict[Terms, int] = field(default_factory=dict)
    """These three are described in datalog/generalising.dl."""


class ExampleTerms:
    """Equal subtrees of all the examples are one term, so each distinct question is asked once."""

    def __init__(self, examples: Sequence[Example], settings: Settings) -> None:
        self._settings, self._is_project = settings, any(each.is_project for each in examples)
        self._texts: dict[tuple[int, str, str], int] = {}
        """By side, kind, and the label or a name's number."""
        self._terms: dict[ExampleSide, dict[Node, int]] = {}
        self.names: dict[int, frozenset[int]] = {}
        """For each term, the numbers of the names that it uses and does not bind."""
        self._intern([(side, each) for one in examples for side, each in enumerate((one.source, one.target))])
        distinct = {self.roots(example): example for example in examples}
        self._trees = [[x.source.tree for x in distinct.values()], [x.target.tree for x in distinct.values()]]
        self._asked = {*distinct, *(terms for each in distinct.values() for terms in self._comparable(each))}

    def term_of(self, excerpt: ExampleSide) -> dict[Node, int]:
        return self._terms[excerpt]

    def roots(self, example: Example) -> Terms:
        return self.terms(SubtreePair(example, example.source.tree, example.target.tree))

    def terms(self, subtrees: SubtreePair) -> Terms:
        example = subtrees.example
        return self.term_of(example.source)[subtrees.source], self.term_of(example.target)[subtrees.target]

    def alternatives_of(self, table: RuleTable) -> list[Alternative]:
        """Those that could match the examples."""
        present: set[int] = set()
        for side, trees in enumerate(self._trees):
            nodes = [node for tree in trees for node in tree.post_order()]
            labels = array("i", [table.labels[side].get(node.label, OTHER_LABEL + side) for node in nodes])
            present.update(native.features(labels, array("i", [len(node.children) for node in nodes])))
        chosen = set(table.both_sides.met_by(array("Q", sorted(present)))) - table.shadowed
        return [each for number in sorted(chosen) if (each := table.alternatives[number]).rule]

    def ask(self, table: RuleTable, generalities: Sequence[int]) -> Answers:
        """With one generality for each alternative."""
        labels = {
            text: table.labels[side].get(label, OTHER_LABEL + side)
            for (side, _, label), text in self._texts.items()
        }
        terms = self._interned.term_rows[:]
        terms[1::3] = array("i", map(labels.__getitem__, terms[2::3]))
        facts = table.facts(range(len(table.alternatives))) | self._leaf_facts()
        facts |= {"term": terms, "child": self._interned.child_rows, "asked": _flat(sorted(self._asked))}
        sets = {names: number for number, names in enumerate(dict.fromkeys(self.names.values()))}
        facts["uses"] = _flat((term, sets[names]) for term, names in self.names.items())
        facts["finished"] = array("i", [1] * self._is_project)
        facts["generality"] = _flat(enumerate(generalities))
        engine, threads = self._settings.engine, self._settings.threads
        relations = engines.evaluate(datalog_program("generalising"), facts, _OUTPUTS, engine, threads)
        answers = Answers({(source, target) for source, target in relations["translates"]})
        for source, target, rule in sorted(relations["applies"]):
            answers.applying[source, target][rule] = []
        for source, target, rule, _, source_part, target_part in sorted(relations["needs"]):
            answers.applying[source, target][rule].append((source_part, target_part))
        for term, rule in relations["offers"]:
            answers.offered[term].append(rule)
        for source, target, _, source_part, target_part in relations["vouches"]:
            answers.vouched[source, target].append((source_part, target_part))
        answers.best_fit, answers.most_general_proof = (
            {(source, target): rule for source, target, rule in relations[name]}
            for name in ("best_fit", "most_general_proof")
        )
        return answers

    def _intern(self, excerpts: Sequence[tuple[int, ExampleSide]]) -> None:
        walks = [excerpt.tree.post_order() for _, excerpt in excerpts]
        texts = array("i")
        for (side, excerpt), nodes in zip(excerpts, walks, strict=True):
            for node in nodes:
                spelling = str(excerpt.numbers[node.mark]) if node.kind == "name" else node.label
                texts.append(self._texts.setdefault((side, node.kind, spelling), len(self._texts) + 1))
        arities = array("i", [len(node.children) for nodes in walks for node in nodes])
        self._interned = native.intern(texts, texts, arities, 1)
        terms = iter(self._interned.terms)
        for (_, excerpt), nodes in zip(excerpts, walks, strict=True):
            term_of = self._terms[excerpt] = dict(zip(nodes, terms, strict=False))
            for node, term in term_of.items():
                if term not in self.names:
                    inner = [self.names[term_of[child]] for child in node.children]
                    bound = inner[BINDERS[node.kind]] if node.kind in BINDERS else frozenset()
                    own = [excerpt.numbers[node.mark]] if node.kind == "name" else []
                    self.names[term] = frozenset(own).union(*inner) - bound

    def _comparable(self, example: Example) -> list[Terms]:
        """The parts that could translate: those that mention the same names."""
        ours, theirs = (
            {term for node, term in self.term_of(excerpt).items() if node.kind != RUN}
            for excerpt in (example.source, example.target)
        )
        return [(one, other) for one in ours for other in theirs if self.names[one] == self.names[other]]

    def _leaf_facts(self) -> dict[str, array[int]]:
        words: dict[object, int] = {}
        leaves, paired = [], []
        for (side, kind, spelling), text in self._texts.items():
            if kind in _SORTS:
                mark = spelling.partition(":")[2] or spelling
                word = (
                    kind,
                    number_value(mark) if kind == "number" and number_value(mark) is not None else mark,
                )
                leaves.append((text, _SORTS[kind], words.setdefault(word, len(words) + 1)))
            if (side, kind) == (SOURCE, "name") and (other := self._texts.get((TARGET, kind, spelling))):
                paired.append((text, other))
        return {"leaf": _flat(leaves), "renamed_before": _flat(paired)}


def _flat(rows: Iterable[Sequence[int]]) -> array[int]:
    return array("i", [value for row in rows for value in row])
