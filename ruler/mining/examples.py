"""Confirmed pairs of statements as trees, in which names that stand for each other are the same."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from ruler.alignment.inference import Inference
from ruler.languages import Language
from ruler.mining.helpers import helper_named
from ruler.mining.samples import Direction, Kinds, Moment, Witness, kinds_in
from ruler.rules.model import Definition
from ruler.rules.patterns import RUN, read_code
from ruler.syntax.literals import loose_spelling
from ruler.syntax.parsing import Snippet, read_program, tidy
from ruler.syntax.program import HIDDEN_FIELD, Program, Span, Statement, Variable
from ruler.syntax.tree import Node, callee_name
from ruler.values.types import Type

_LARGEST_TREE = 150
"""Nodes. Beyond this a statement is a table of data, not a construct."""


@dataclass(frozen=True, slots=True, eq=False)
class ExampleSide:
    """One side of an example."""

    program: Program
    statements: Sequence[Statement]
    tree: Node
    numbers: dict[str, int]
    """Of its names. A name has the number of the one that it stands for on the other side."""
    kinds: Kinds = field(default_factory=dict)

    def is_outer(self, node: Node) -> bool:
        """Whether it names a field, a function or a global."""
        is_member = node.label.startswith("member:")
        return node.kind == "name" and (
            is_member or not Variable.seen_from(self.statements[0].routine, node.mark).routine.outer
        )

    def type_of(self, node: Node) -> Type | None:
        return self.kinds.get(Span(node.start, node.end))


@dataclass(frozen=True, slots=True, eq=False)
class Example:
    origin: str
    """What counts as one program."""
    source: ExampleSide
    target: ExampleSide

    is_confirmed: bool = True
    """Otherwise only its parts may translate."""
    moments: Sequence[Moment] = ()
    is_project: bool = False

    @property
    def languages(self) -> Direction:
        return self.source.program.language, self.target.program.language

    def swapped(self) -> Example:
        return replace(self, source=self.target, target=self.source, moments=[x[::-1] for x in self.moments])


def examples_of(witness: Witness) -> Iterator[Example]:
    case, seen = witness.case, witness.seen
    programs = [read_program(side.language, side.code, side.path) for side in (case.source, case.target)]
    # A program that was not traced has only the kinds that it declares.
    kinds = [
        known or kinds_in(x.statements, Inference(x)) for known, x in zip(seen.kinds, programs, strict=True)
    ]
    for pair in dict.fromkeys([*seen.pairs, *seen.moments]):
        runs = [
            [program.statements[place] for place in side]
            for program, side in zip(programs, pair, strict=True)
        ]
        if not all(runs):
            continue
        as_run = max(map(len, runs)) > 1
        trees = [_run(run, run[0].parent) if as_run else run[0].node for run in runs]
        if all(len(tree.post_order()) <= _LARGEST_TREE for tree in trees):
            fixed = _fixed_names(runs, trees) if witness.is_project else _helper_names(programs, trees)
            trees = list(map(_with_externals, trees, fixed))
            ours, theirs = map(
                ExampleSide,
                programs,
                runs,
                trees,
                _numbered(trees, seen.renamings, pairs_spares=not witness.is_project),
                kinds,
            )
            origin = f"{case.id} {runs[0][0].routine.span}" if witness.is_project else case.id
            yield Example(
                origin, ours, theirs, pair in seen.pairs, seen.moments.get(pair, ()), witness.is_project
            )


def _helper_names(programs: Sequence[Program], trees: Sequence[Node]) -> list[set[str]]:
    """For each side, the helpers that it calls where the other calls no function of its own."""
    called = [{name for name, (_, is_called) in _uses(tree).items() if is_called} for tree in trees]
    return [
        set() if theirs else {name for name in ours if helper_named(program, name)}
        for program, ours, theirs in zip(programs, called, called[::-1], strict=True)
    ]


def _fixed_names(runs: Sequence[Sequence[Statement]], trees: Sequence[Node]) -> list[set[str]]:
    """For each side, the names that a rule has to spell out, since they are no variables of its own.

    Those are a project's imports, and its functions, fields and constants that the other side does not
    use alike under the same name.
    """
    found = []
    for run, tree, other in zip(runs, trees, trees[::-1], strict=True):
        routine, twins = run[0].routine, {*_uses(other).values()}
        members = {node.mark for node in tree.walk() if node.label.startswith("member:")}
        outer = {
            name
            for name in tree.names()
            if name in members or not Variable.seen_from(routine, name).routine.outer
        }
        *_, top = routine.scopes()
        variables = top.bound if routine is top else set()
        imported = outer - members - top.bound
        found.append(imported | {name for name in outer - variables if _uses(tree)[name] not in twins})
    return found


def _uses(tree: Node) -> dict[str, tuple[str, bool]]:
    """For each name, its loose spelling and whether it is called."""
    called = {callee_name(node) for node in tree.walk() if node.kind == "call"}
    return {name: (_loose(name), name in called) for name in tree.names()}


def _with_externals(tree: Node, names: Container[str]) -> Node:
    """A copy in which these are no longer among the program's own names. Labels and spans stay."""
    kind = tree.kind
    if kind == "name" and tree.mark in names:
        kind = "member" if tree.label.startswith("member:") else "external"
    copy = Node(
        kind, tree.mark, [_with_externals(each, names) for each in tree.children], tree.start, tree.end
    )
    copy.label, copy.wrapped = tree.label, tree.wrapped
    return copy


def refused_examples(rules: Iterable[Definition], source: Language, target: Language) -> Iterator[Example]:
    """The `reject` lines of the rules between two languages, whichever way they were written."""
    for rule in rules:
        for sample in rule.samples:
            if set(sample.languages) != {source, target}:
                continue
            sides = list(zip(sample.languages, (sample.source, sample.target), strict=True))
            read = (
                read_code(language, tidy(code.text), rule.level, pattern=True) for language, code in sides
            )
            snippets = [] if sample.translates else [each for each in read if isinstance(each, Snippet)]
            if len(snippets) == len(sides):
                example = _from_snippets(rule.name, snippets)
                yield example if sample.languages[0] is source else example.swapped()


def _from_snippets(origin: str, snippets: Sequence[Snippet]) -> Example:
    runs = [
        [each for outer in one.statements for each in outer.walk() if each.role != "body"] for one in snippets
    ]
    as_run = max(map(len, runs)) > 1
    trees = [_run(run, None) if as_run else snippet.node for run, snippet in zip(runs, snippets, strict=True)]
    ours, theirs = map(ExampleSide, [each.program for each in snippets], runs, trees, _numbered(trees, ()))
    return Example(origin, ours, theirs)


def _run(statements: Sequence[Statement], parent: Statement | None) -> Node:
    """The statements directly under `parent`, strung together as the Datalog sees them."""
    run = Node("end", "", (), 0, 0)
    for statement in reversed(statements):
        if statement.parent is parent:
            run = Node(RUN, "", (statement.node, _run(statements, statement), run), 0, 0)
    return run


def _numbered(
    trees: Sequence[Node], renamings: Iterable[tuple[str, str]], pairs_spares: bool = True
) -> list[dict[str, int]]:
    """Names pair as the alignment renamed them, or by spelling, or as the only counters or names left."""
    ours, theirs = (tree.names() for tree in trees)
    alike = [(one, other) for one in ours for other in theirs if _loose(one) == _loose(other)]
    partners: dict[str, str] = {}
    for one, other in (*renamings, *sorted(alike, key=lambda names: names[0] != names[1])):
        if one in ours and other in theirs and one not in partners.values():
            partners.setdefault(other, one)
    loops = [x for x in _loop_variables(trees[0]) if x not in partners.values()]
    others = [x for x in _loop_variables(trees[1]) if x not in partners]
    if pairs_spares and len(loops) == len(others) == 1:
        partners[others[0]] = loops[0]
    spare = [name for name in ours if name not in partners.values()]
    unpaired = [name for name in theirs if name not in partners]
    if pairs_spares and len(spare) == len(unpaired) == 1:
        partners[unpaired[0]] = spare[0]
    source = {name: number for number, name in enumerate(ours)}
    target = {
        name: source[partners[name]] if name in partners else len(ours) + place
        for place, name in enumerate(theirs)
    }
    return [source, target]


def _loop_variables(tree: Node) -> list[str]:
    loops = (node for node in tree.walk() if node.kind in ("foreach", "comprehension"))
    return [name for node in loops for name in node.children[node.kind == "comprehension"].names()]


def _loose(name: str) -> str:
    return loose_spelling(name.removeprefix(HIDDEN_FIELD))
