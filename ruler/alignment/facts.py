"""Writes programs as the facts of datalog/programs.dl."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple, TypeAlias

from ruler import engines, folders, native
from ruler.rules.patterns import RUN
from ruler.rules.table import OTHER_LABEL, SOURCE, TARGET, RuleTable, Sort
from ruler.settings import Settings
from ruler.syntax.flow import principal_writes
from ruler.syntax.literals import number_value
from ruler.syntax.program import Program, Routine, Statement
from ruler.syntax.tree import Node

Relations: TypeAlias = dict[str, list[tuple[int, ...]]]

_FILES = "programs matching routines names synthesis weights alignment derivation coverage"
_ROLES = {
    role: number for number, role in enumerate(("simple", "return", "jump", "if", "else", "loop", "block"))
}
_SORTS = {
    "number": Sort.NUMBER,
    "string": Sort.STRING,
    "type": Sort.TYPE,
    "mark": Sort.MARK,
    "member": Sort.MARK,
}
_END = Node("end", "", (), 0, 0)


@cache
def datalog_program() -> str:
    folder = folders.shipped("datalog")
    return "\n".join((folder / f"{name}.dl").read_text(encoding="utf-8") for name in _FILES.split())


class Variable(NamedTuple):
    routine: Routine
    """The one whose variable it is."""
    name: str

    @classmethod
    def seen_from(cls, routine: Routine, name: str) -> Variable:
        while name not in routine.bound and routine.outer:
            routine = routine.outer
        return cls(routine, name)


@dataclass(eq=False)
class Exported:
    """The numbers that one program's parts have in the facts."""

    program: Program
    routines: dict[Routine, int] = field(default_factory=dict)
    statements: dict[Statement, int] = field(default_factory=dict)
    variables: dict[Variable, int] = field(default_factory=dict)
    runs: dict[Statement, Node] = field(default_factory=dict)
    """Each statement with its body and what follows it, as rules for several statements see it."""
    nodes: list[Node] = field(default_factory=list)
    terms: Sequence[int] = ()
    """Of each of the `nodes`."""

    @cached_property
    def term_of(self) -> dict[Node, int]:
        return dict(zip(self.nodes, self.terms, strict=True))


class Facts:
    """The facts of one engine run, which may hold many pairs of one direction."""

    def __init__(self, table: RuleTable) -> None:
        self.table = table
        self.rows: defaultdict[str, array[int]] = defaultdict(lambda: array("i"))
        self.statements: dict[int, Statement] = {}
        self.routines: list[Routine] = []
        self.variables: dict[int, Variable] = {}
        self.pairs = 0
        self._alternatives: set[int] = set()
        self._next_term = self._next_text = self._next_statement = self._next_word = 1
        self._words: dict[object, int] = {}

    def add_pair(
        self, source: Program, target: Program | None, all_templates: bool = False
    ) -> list[Exported]:
        """Exports the rules that could link the two, or with `all_templates`, all that match the source."""
        self._words = {}
        sides, present = [], array("Q")
        for side, program in ((SOURCE, source), (TARGET, target)):
            if program is not None:
                writer = _SideWriter(self, program, side)
                sides.append(writer.write())
                present += native.features(writer.labels, writer.arities)
        needs = self.table.source_side if all_templates else self.table.both_sides
        self._alternatives.update(needs.met_by(array("Q", sorted(present))))
        self.pairs += 1
        return sides

    def complete(self) -> dict[str, array[int]]:
        """With the facts of the rules."""
        return {**self.rows, **self.table.facts(self._alternatives)}

    def evaluate(self, outputs: Sequence[str], settings: Settings) -> Relations:
        return engines.evaluate(
            datalog_program(), self.complete(), outputs, settings.engine, settings.threads
        )

    def word(self, spelling: object) -> int:
        if spelling not in self._words:
            self._words[spelling] = self._next_word
            self._next_word += 1
        return self._words[spelling]

    def loose_word(self, name: str) -> int:
        return self.word(name.replace("_", "").lower())

    def new_text(self) -> int:
        self._next_text += 1
        return self._next_text

    def reserve_statements(self, statements: Sequence[Statement]) -> int:
        """Numbers a routine's statements, and gives the first number."""
        first = self._next_statement
        self.statements.update(enumerate(statements, first))
        self._next_statement += len(statements) + 1
        return first

    def intern(self, labels: array[int], texts: array[int], arities: array[int]) -> Sequence[int]:
        interned = native.intern(labels, texts, arities, self._next_term)
        self._next_term += interned.count
        self.rows["term"] += interned.term_rows
        self.rows["child"] += interned.child_rows
        return interned.terms


class _SideWriter:
    """Flattens one program into the arrays that the C core interns."""

    def __init__(self, facts: Facts, program: Program, side: int) -> None:
        self.facts = facts
        self.side = side
        self.exported = Exported(program)
        self.labels, self.texts, self.arities = array("i"), array("i"), array("i")
        self._texts: dict[str, int] = {}
        self._leaves: set[int] = set()
        self._names: dict[str, int] = {}
        """The variables that the routine in hand sees."""
        self._statements: list[tuple[int, int, int, int, int, int]] = []

    def write(self) -> Exported:
        facts, exported = self.facts, self.exported
        for routine in exported.program.routines:
            exported.routines[routine] = len(facts.routines)
            facts.routines.append(routine)
        for routine, number in exported.routines.items():
            self._routine(routine, number)
        for routine, number in exported.routines.items():
            if routine.outer and (name := exported.variables.get(Variable(routine.outer, routine.name))):
                facts.rows["called"].extend((number, name))
        vocabulary, other = facts.table.labels[self.side], OTHER_LABEL + self.side
        self.labels = array("i", [vocabulary.get(node.label, other) for node in exported.nodes])
        self.arities = array("i", [len(node.children) for node in exported.nodes])
        terms = exported.terms = facts.intern(self.labels, self.texts, self.arities)
        for number, head, run, *rest in self._statements:
            facts.rows["statement"].extend((number, terms[head], terms[run], *rest))
        return exported

    def _routine(self, routine: Routine, number: int) -> None:
        facts, self._names = self.facts, {}
        first = facts.reserve_statements(routine.statements)
        self.exported.statements.update((each, nth) for nth, each in enumerate(routine.statements, first))
        size, name = len(routine.statements), facts.loose_word(routine.name)
        facts.rows["routine"].extend(
            (number, facts.pairs, self.side, first, size, name, len(routine.parameters))
        )
        for position, parameter in enumerate(routine.parameters):
            facts.rows["parameter"].extend((number, position, self._variable(routine, parameter.name)))
        self._block(routine.body, 0)

    def _block(self, statements: list[Statement], depth: int) -> Node:
        """Writes a run in post-order: each head and body, the end, then the runs from last to first."""
        nodes, heads = self.exported.nodes, []
        for statement in statements:
            mentioned = self._head(statement)
            heads.append((statement, len(nodes) - 1, mentioned, self._block(statement.body, depth + 1)))
        run = self._append(_END)
        for statement, head, mentioned, body in reversed(heads):
            run = self.exported.runs[statement] = self._append(
                Node(RUN, "", (statement.node, body, run), *statement.span)
            )
            number = self.exported.statements[statement]
            self._statements.append((number, head, len(nodes) - 1, _ROLES[statement.role], depth, mentioned))
        return run

    def _head(self, statement: Statement) -> int:
        """Gives the number of distinct words that it mentions."""
        nodes, routine, names, known = (
            statement.node.post_order(),
            statement.routine,
            self._names,
            self._texts,
        )
        texts = [
            (names.get(node.mark) or self._variable(routine, node.mark))
            if node.kind == "name"
            else (known.get(node.kind + node.label) or self._text(node))
            for node in nodes
        ]
        self.exported.nodes += nodes
        self.texts.extend(texts)
        number, rows = self.exported.statements[statement], self.facts.rows
        mentioned = self._leaves.intersection(texts)
        rows["mentions"].extend([value for text in mentioned for value in (number, text)])
        for name in principal_writes(statement.node):
            rows["writes"].extend((number, names[name]))
        return len(mentioned)

    def _append(self, node: Node) -> Node:
        self.exported.nodes.append(node)
        self.texts.append(self._texts.get(node.kind + node.label) or self._text(node))
        return node

    def _text(self, node: Node) -> int:
        facts = self.facts
        text = self._texts[node.kind + node.label] = facts.new_text()
        if sort := _SORTS.get(node.kind):
            value = number_value(node.mark) if sort == Sort.NUMBER else None
            word = facts.word((sort, node.mark if value is None else value))
            facts.rows["leaf"].extend((text, sort, word))
            if value is not None and value < 0:
                facts.rows["leaf"].extend((text, Sort.NEGATIVE, word))
            if sort != Sort.TYPE:
                self._leaves.add(text)
        return text

    def _variable(self, routine: Routine, name: str) -> int:
        facts, variable = self.facts, Variable.seen_from(routine, name)
        if variable not in self.exported.variables:
            text = self.exported.variables[variable] = facts.new_text()
            facts.variables[text] = variable
            facts.rows["leaf"].extend((text, Sort.NAME, facts.word(name)))
            facts.rows["variable"].extend(
                (text, self.exported.routines[variable.routine], facts.loose_word(name))
            )
            self._leaves.add(text)
        self._names[name] = self.exported.variables[variable]
        return self._names[name]
