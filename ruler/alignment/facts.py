"""Writes programs as the facts of datalog/programs.dl."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from itertools import chain, compress, count, repeat
from operator import attrgetter
from typing import TypeAlias, TypeVar

from ruler import engines, folders, native
from ruler.alignment.ends import ends_in
from ruler.alignment.inference import VALUES, Inference, family_of
from ruler.alignment.knowledge import NEGATIVE, KindTable
from ruler.rules.conditions import SOURCE, TARGET
from ruler.rules.patterns import RUN
from ruler.rules.table import OTHER_LABEL, RuleTable, Sort
from ruler.settings import Settings
from ruler.syntax.flow import principal_writes
from ruler.syntax.literals import CONSTANT_OPERATIONS, constant_value, gist, loose_spelling, number_value
from ruler.syntax.modules import homes_of
from ruler.syntax.program import Program, Routine, Span, Statement, Variable
from ruler.syntax.tree import Node

Relations: TypeAlias = dict[str, list[tuple[int, ...]]]
Run = TypeVar("Run", Node, int)

_FILES = "programs weights matching routines names synthesis alignment extracted guards derivation coverage"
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
_END, _ANY_RUN = Node("end", "", (), 0, 0), Node(RUN, "", (), 0, 0)
_HEAD_COLUMN, _RUN_COLUMN = slice(1, None, 6), slice(2, None, 6)
"""The places of two columns in flat rows of `statement`."""
_LABEL, _CHILDREN = attrgetter("label"), attrgetter("children")


@cache
def datalog_program(*further: str) -> str:
    """What aligning needs, and then the files of these names."""
    folder = folders.shipped("datalog")
    return "\n".join((folder / f"{name}.dl").read_text("utf-8") for name in (*_FILES.split(), *further))


@dataclass(eq=False)
class Exported:
    """The numbers that one program's parts have in the facts."""

    program: Program
    routines: dict[Routine, int] = field(default_factory=dict)
    statements: dict[Statement, int] = field(default_factory=dict)
    variables: dict[Variable, int] = field(default_factory=dict)
    nodes: list[Node] = field(default_factory=list)
    """The nodes of the statements' heads."""
    terms: Sequence[int] = ()
    """The term of each of the `nodes`."""
    run_terms: dict[Statement, int] = field(default_factory=dict)
    """The term of the run from each statement on, the last first. Empty if runs were not exported."""
    kinds: Inference = field(init=False)
    """What the guards were told of its values."""

    @cached_property
    def runs(self) -> dict[Statement, Node]:
        """Each statement with its body and what follows it, as rules for several statements see it."""
        return _runs(self.run_terms, _END, lambda each, *rest: Node(RUN, "", (each.node, *rest), *each.span))

    @cached_property
    def term_of(self) -> dict[Node, int]:
        runs = zip(self.runs.values(), self.run_terms.values(), strict=True)
        return dict(chain(zip(self.nodes, self.terms, strict=True), runs))

    def node_of(self, term: int) -> Node | None:
        """The first that is this term."""
        return self.nodes[self.terms.index(term)] if term in self.terms else None


def _runs(
    backwards: Iterable[Statement], end: Run, join: Callable[[Statement, Run, Run], Run]
) -> dict[Statement, Run]:
    """The run that starts at each statement.

    `join` is given a statement, the run of its body, and the run that follows it.
    """
    found: dict[Statement, Run] = {}
    first_in: dict[Statement | Routine, Run] = {}
    for statement in backwards:
        block = statement.parent or statement.routine
        body, rest = first_in.pop(statement, end), first_in.get(block, end)
        found[statement] = first_in[block] = join(statement, body, rest)
    return found


class Facts:
    """The facts of one engine run, which may hold many pairs of one direction."""

    def __init__(self, table: RuleTable, all_runs: bool = True) -> None:
        """Without `all_runs`, only what aligning needs is exported: no shadowed alternative, and a pair's
        runs only if a rule for several statements could link it."""
        self.table = table
        self._all_runs = all_runs
        self.rows: defaultdict[str, array[int]] = defaultdict(partial(array, "i"))
        self.statements: dict[int, Statement] = {}
        self.routines: list[Routine] = []
        self.variables: dict[int, Variable] = {}
        self.pairs = 0
        self.plain_texts: dict[str, int] = {}
        """By label, the texts of no sort. These only tell terms apart, so all pairs share them."""
        self.kinds = KindTable()
        self._alternatives: set[int] = set()
        self._next_term = self._next_statement = 1
        self.new_text = count(2).__next__
        self._words: defaultdict[object, int] = defaultdict(count(1).__next__)

    def add_pair(
        self, source: Program, target: Program | None, all_templates: bool = False
    ) -> list[Exported]:
        """Exports the rules that could link the two, or with `all_templates`, all that match the source."""
        self._words.clear()
        programs = ((SOURCE, source), (TARGET, target))
        homes = homes_of(source, target) if target else {}
        names = _lent_names(source, target) | _lent_names(target, source) if target else {}
        writers = [_SideWriter(self, program, side, homes, names) for side, program in programs if program]
        present = array("Q", sorted(chain.from_iterable(writer.features() for writer in writers)))
        chosen = (self.table.source_side if all_templates else self.table.both_sides).met_by(present)
        self._alternatives.update(chosen if self._all_runs else set(chosen) - self.table.shadowed)
        self.pairs += 1
        with_runs = self._all_runs or not self.table.spanning.isdisjoint(chosen)
        return [writer.finish(with_runs) for writer in writers]

    def add_kinds(self, relation: str, side: Exported, inference: Inference, holder: Program) -> None:
        """Adds a row for each term of a known kind.

        `holder` is the program in whose language the values are.
        """
        has_characters, number, rows = (
            holder.language.writer.HAS_CHARACTERS,
            self.kinds.number,
            self.rows[relation],
        )
        done: set[int] = set()
        terms = iter(side.terms)
        for statement in side.statements:
            for node, term in zip(statement.nodes, terms, strict=False):
                if term not in done:
                    done.add(term)
                    if node.kind in VALUES and (kind := inference.of(node, statement.routine)):
                        rows.extend((term, number(kind, has_characters)))

    def add_negatives(self, side: Exported, operands: Collection[Span]) -> None:
        """Each holds within the terms around it, and not wherever else the same operand stands."""
        kind = self.kinds.number_of(NEGATIVE)
        for statement in side.statements if operands else ():
            for part in statement.node.walk():
                if (part.start, part.end) in operands:
                    for whole in statement.node.walk():
                        if whole.start <= part.start and part.end <= whole.end:
                            self.rows["seen"].extend((side.term_of[whole], side.term_of[part], kind))

    def complete(self) -> dict[str, array[int]]:
        """All the rows, with the facts of the rules."""
        return {**self.rows, **self.kinds.facts(), **self.table.facts(self._alternatives)}

    def evaluate(self, outputs: Sequence[str], settings: Settings, *further: str) -> Relations:
        return engines.evaluate(
            datalog_program(*further), self.complete(), outputs, settings.engine, settings.threads
        )

    def word(self, spelling: object) -> int:
        return self._words[spelling]

    def loose_word(self, name: str) -> int:
        return self.word(loose_spelling(name))

    def reserve_statements(self, statements: Sequence[Statement]) -> int:
        """Numbers a routine's statements, and gives the first number."""
        first = self._next_statement
        self.statements.update(enumerate(statements, first))
        self._next_statement += len(statements) + 1
        return first

    def new_term(self, label: int, text: int, first: int, second: int, third: int) -> int:
        term, self._next_term = self._next_term, self._next_term + 1
        self.rows["term"].extend((term, label, text))
        self.rows["child"].extend((term, 0, first, term, 1, second, term, 2, third))
        return term

    def intern(self, labels: array[int], texts: array[int], arities: array[int]) -> Sequence[int]:
        interned = native.intern(labels, texts, arities, self._next_term)
        self._next_term += interned.count
        self.rows["term"] += interned.term_rows
        self.rows["child"] += interned.child_rows
        return interned.terms


def _lent_names(program: Program, other: Program) -> dict[Routine, str]:
    """A nameless function goes by the name of the other side's only one without a namesake or a caller.

    An operator goes by its own name where the other side has kept that, as in `set_item` for `__setitem__`.
    """
    theirs = {loose_spelling(each.purpose or each.name) for each in other.routines}
    special = (x for x in program.routines if x.purpose and loose_spelling(x.purpose) not in theirs)
    found = {each: each.name for each in special if loose_spelling(each.name) in theirs}
    nameless = [each for each in program.routines if each.is_nameless]
    if len(nameless) != 1:
        return found
    taken = {loose_spelling(each.name) for each in program.routines}
    spare = [
        each.name
        for each in other.routines[1:]
        if not (each.nested or each.is_constructor or loose_spelling(each.name) in taken)
        and all(user is each for user, _ in other.member_uses.get(each.name, ()))
    ]
    return found | {nameless[0]: spare[0]} if len(spare) == 1 else found


class _SideWriter:
    """Flattens one program into the arrays that the C core interns."""

    def __init__(
        self,
        facts: Facts,
        program: Program,
        side: int,
        homes: Mapping[Routine, str],
        names: Mapping[Routine, str],
    ) -> None:
        self.facts, self._homes, self._names = facts, homes, names
        self.side = side
        self.exported = Exported(program)
        self._wraps = program.language.writer.HAS_CHARACTERS
        self._texts: list[int] = []
        """The text of each of the exported nodes."""
        self._constants: dict[tuple[str, str], int] = {}
        self._leaves: set[int] = set()
        self._owners = {each.owner for each in program.routines} - {""}
        self._statements: list[int] = []
        """Flat rows of `statement`, with places among the nodes for the heads."""
        self._write_routines()
        nodes = self.exported.nodes
        self._labels = array("i", self._labels_of(nodes))
        self._arities = array("i", [*map(len, map(_CHILDREN, nodes))])

    def features(self) -> array[int]:
        return native.features(self._labels, self._arities)

    def finish(self, with_runs: bool) -> Exported:
        exported, rows = self.exported, self._statements
        if with_runs:
            exported.nodes.append(_END)
            self._labels.extend(self._labels_of([_END]))
            self._texts.append(self._plain_text(_END))
            self._arities.append(0)
        terms = exported.terms = self.facts.intern(self._labels, array("i", self._texts), self._arities)
        self._write_constants()
        rows[_HEAD_COLUMN] = map(terms.__getitem__, rows[_HEAD_COLUMN])
        if with_runs:
            exported.run_terms = self._run_terms(rows[_HEAD_COLUMN], end=terms[-1])
            rows[_RUN_COLUMN] = reversed(exported.run_terms.values())
        self.facts.rows["statement"].fromlist(rows)
        return exported

    def _labels_of(self, nodes: Iterable[Node]) -> list[int]:
        vocabulary = self.facts.table.labels[self.side]
        return [*map(vocabulary.get, map(_LABEL, nodes), repeat(OTHER_LABEL + self.side))]

    def _write_constants(self) -> None:
        nodes, plain = self.exported.nodes, self.facts.plain_texts
        operators = {plain.get(label) for label in CONSTANT_OPERATIONS}
        for place in compress(count(), map(operators.__contains__, self._texts)):
            left, right = nodes[place].children
            if (
                left.kind != "name" != right.kind
                and (value := constant_value(nodes[place], self._wraps)) is not None
            ):
                self.facts.rows["constant"].extend(
                    (self.exported.terms[place], self.facts.word((Sort.NUMBER, value)))
                )

    def _run_terms(self, heads: list[int], end: int) -> dict[Statement, int]:
        [label], text = self._labels_of([_ANY_RUN]), self._plain_text(_ANY_RUN)
        known: dict[tuple[int, int, int], int] = {}

        def term(_: Statement, body: int, rest: int) -> int:
            if (children := (heads.pop(), body, rest)) not in known:
                known[children] = self.facts.new_term(label, text, *children)
            return known[children]

        return _runs(reversed(self.exported.statements), end, term)

    def _write_routines(self) -> None:
        facts, exported = self.facts, self.exported
        for routine in exported.program.routines:
            exported.routines[routine] = len(facts.routines)
            facts.routines.append(routine)
        if exported.program.has_main or exported.program.reads_input:
            facts.rows["starts_program"].append(exported.routines[exported.program.routines[0]])
        for routine, number in exported.routines.items():
            self._routine(routine, number)
        if len({(each.owner, each.name) for each in exported.routines}) < len(exported.routines):
            self._write_parameter_types()
        for routine, number in exported.routines.items():
            if routine.outer and (name := exported.variables.get(Variable(routine.outer, routine.name))):
                facts.rows["called"].extend((number, name))

    def _write_parameter_types(self) -> None:
        program = self.exported.program
        for routine, number in self.exported.routines.items():
            for position, parameter in enumerate(routine.parameters):
                if family := family_of(program, parameter):
                    self.facts.rows["takes"].extend((number, position, self.facts.word((Sort.TYPE, family))))

    def _routine(self, routine: Routine, number: int) -> None:
        facts, names = self.facts, cache(partial(self._variable, routine))
        first = facts.reserve_statements(routine.statements)
        self.exported.statements.update(zip(routine.statements, count(first)))
        size, name = (
            len(routine.statements),
            facts.loose_word(self._names.get(routine) or routine.purpose or routine.name),
        )
        if len(self.exported.routines) > 2:
            facts.rows["gist"].extend((number, facts.word(gist(routine.purpose or routine.name))))
            self._classes(routine, number)
        if home := self._homes.get(routine):  # Its file then counts as its class does.
            facts.rows["owner"].extend((number, facts.word(home)))
        elif routine.owner:
            facts.rows["owner"].extend((number, facts.loose_word(routine.owner)))
        facts.rows["routine"].extend(
            (number, facts.pairs, self.side, first, size, name, len(routine.parameters))
        )
        for position, parameter in enumerate(routine.parameters):
            facts.rows["parameter"].extend((number, position, names(parameter.name)))
        self._heads(routine.statements, names)
        for statement, end, size in ends_in(routine):
            facts.rows["serves"].extend(
                (self.exported.statements[statement], end, _ROLES[statement.role], size)
            )

    def _classes(self, routine: Routine, number: int) -> None:
        if routine.is_constructor:
            self.facts.rows["constructor"].append(number)
        nodes = (node for each in routine.statements if each.role == "return" for node in each.nodes)
        for name in {node.children[0].mark for node in nodes if node.kind in ("new", "call")} & self._owners:
            self.facts.rows["makes"].extend((number, self.facts.loose_word(name)))

    def _heads(self, statements: list[Statement], names: Callable[[str], int]) -> None:
        all_nodes, numbers, plain = self.exported.nodes, self.exported.statements, self.facts.plain_texts
        depths: dict[Statement | None, int] = {None: -1}
        mentions: list[int] = []
        writes: list[int] = []
        for statement in statements:
            nodes, number = statement.nodes, numbers[statement]
            texts = [
                names(node.mark) if node.kind == "name" else plain.get(node.label) or self._text(node)
                for node in nodes
            ]
            all_nodes += nodes
            self._texts += texts
            mentioned = self._leaves.intersection(texts)
            for text in mentioned:
                mentions += (number, text)
            for name in principal_writes(statement.node):
                writes += (number, names(name))
                if statement.node.kind == "foreach":
                    self.facts.rows["leaf"].extend((names(name), Sort.ITEM, self.facts.word(name)))
            depth = depths[statement] = depths[statement.parent] + 1
            role = len(_ROLES) + self.side if statement.is_setup else _ROLES[statement.role]
            self._statements += (number, len(all_nodes) - 1, 0, role, depth, len(mentioned))
        self.facts.rows["mentions"].fromlist(mentions)
        self.facts.rows["writes"].fromlist(writes)

    def _plain_text(self, node: Node) -> int:
        return self.facts.plain_texts.get(node.label) or self._text(node)

    def _text(self, node: Node) -> int:
        facts, sort = self.facts, _SORTS.get(node.kind)
        if not sort:
            text = facts.plain_texts[node.label] = facts.new_text()
        elif not (text := self._constants.get((node.kind, node.mark), 0)):
            text = self._constants[node.kind, node.mark] = facts.new_text()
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
        return self.exported.variables[variable]
