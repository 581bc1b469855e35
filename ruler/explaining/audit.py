"""Repeats the run that decided some alignments, with datalog/audit.dl added, and indexes its relations."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice, product
from typing import TypeAlias

from ruler import engines
from ruler.alignment.aligner import export
from ruler.alignment.facts import Facts, datalog_program
from ruler.alignment.model import Alignment, StatementLink
from ruler.rules.patterns import Path
from ruler.rules.table import RuleTable
from ruler.settings import Settings
from ruler.syntax.program import Statement, Variable
from ruler.syntax.tree import Node

Question: TypeAlias = tuple[Statement, Statement]
Extent: TypeAlias = tuple[list[Statement], list[Statement]]
Row: TypeAlias = tuple[int, ...]

_KEY_COLUMNS = {
    "link": 1,
    "link_weight": 1,
    "link_group": 1,
    "link_likeness": 1,
    "anchor": 2,
    "rival": 1,
    "holds": 2,
    "chosen": 2,
    "premise": 3,
    "grounds": 2,
    "nearest": 2,
    "unfit": 2,
    "veers": 2,
    "breach": 2,
    "obstacle": 2,
    "shares": 2,
    "unmet": 3,
    "refuted": 3,
    "unconverted": 3,
}
"""The relations that explanations read, each with the number of columns by which it is looked up."""
_FILES = ("generalising", "audit")
_MOST_COMPARISONS = 2_500
"""Pairs of parts compared for one question."""


class Audit:
    """One engine run, for any number of alignments of one direction."""

    def __init__(
        self,
        alignments: Sequence[Alignment],
        table: RuleTable,
        settings: Settings,
        audited: Collection[Statement],
        questions: Collection[Question] = (),
    ) -> None:
        self.table, self.settings = table, settings
        facts = Facts(table)
        sides = [side for alignment in alignments for side in export(facts, alignment, all_templates=True)]
        self.statements = facts.statements
        self.number = {statement: number for number, statement in facts.statements.items()}
        self.term_of = {node: term for side in sides for node, term in side.term_of.items()}
        self._variables = facts.variables
        self.kinds = facts.kinds.descriptions
        self.sides = {each: sides[2 * nth : 2 * nth + 2] for nth, each in enumerate(alignments)}
        self.runs = {statement: run for side in sides for statement, run in side.runs.items()}

        facts.rows["audited"].extend(self.number[statement] for statement in audited)
        link_of = {statement: link for each in alignments for statement, link in each.any_link_of.items()}
        for question in questions:
            self._ask(facts.rows, question, extent(link_of, question))
        # The rule nearest to a question's statements need match neither program.
        self._facts = facts.complete() | (table.facts(range(len(table.alternatives))) if questions else {})

    def rows(self, relation: str, *key: int) -> list[Row]:
        """The remaining columns of the rows that begin with `key`, in order."""
        return self._index[relation].get(key, [])

    def terms(self, source: Node, target: Node) -> tuple[int, int]:
        return self.term_of[source], self.term_of[target]

    def variable_of(self, name: Node) -> Variable:
        rows = self._facts["term"]
        return self._variables[rows[3 * rows[::3].index(self.term_of[name]) + 2]]

    def path(self, number: int) -> Path:
        """The child positions that a path of the facts stands for."""
        if not number:
            return ()
        walk = self._facts["walk"]
        row = 4 * walk[3::4].index(number)
        return (*self.path(walk[row + 1]), walk[row + 2])

    def dump(self, folder: str) -> None:
        engines.dump(datalog_program(*_FILES), self._facts, list(_KEY_COLUMNS), folder)

    @cached_property
    def relations(self) -> dict[str, list[Row]]:
        engine, threads = self.settings.engine, self.settings.threads
        return engines.evaluate(datalog_program(*_FILES), self._facts, list(_KEY_COLUMNS), engine, threads)

    @cached_property
    def _index(self) -> dict[str, dict[Row, list[Row]]]:
        index: dict[str, dict[Row, list[Row]]] = {relation: {} for relation in _KEY_COLUMNS}
        for relation, width in _KEY_COLUMNS.items():
            for row in self.relations[relation]:
                index[relation].setdefault(row[:width], []).append(row[width:])
        return index

    def _ask(self, rows: defaultdict[str, array[int]], question: Question, sides: Extent) -> None:
        rows["question"].extend(self.number[statement] for statement in question)
        rows["asked"].extend(self.term_of[statement.node] for statement in question)
        parts = [dict.fromkeys(self._parts(statements)) for statements in sides]
        for pair in islice(product(*parts), _MOST_COMPARISONS):
            rows["compared"].extend(pair)

    def _parts(self, statements: list[Statement]) -> Iterator[int]:
        nodes = (node for each in statements for inner in each.walk() for node in inner.node.walk())
        return (self.term_of[node] for node in nodes if could_be_hole(node))


def extent(link_of: Mapping[Statement, StatementLink], question: Question) -> Extent:
    """A question on two statements of one link is about the whole link."""
    source, target = question
    link = link_of.get(source)
    return (link.sources, link.targets) if link and target in link.targets else ([source], [target])


def could_be_hole(node: Node) -> bool:
    """Whether a new rule may leave this part open. Constants and predefined names are its substance."""
    return node.start < node.end and node.kind != "item" and (node.kind == "name" or bool(node.children))
