"""Confirmed pairs of statements as trees, in which names that stand for each other are the same."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from ruler.languages import Language
from ruler.mining.samples import Kinds, Witness
from ruler.rules.model import Definition
from ruler.rules.patterns import RUN, read_code
from ruler.syntax.parsing import Snippet, read_program, tidy
from ruler.syntax.program import Program, Span, Statement
from ruler.syntax.tree import Node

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

    def kind_of(self, node: Node) -> str | None:
        return self.kinds.get(Span(node.start, node.end))


@dataclass(frozen=True, slots=True, eq=False)
class Example:
    origin: str
    """What counts as one program."""
    source: ExampleSide
    target: ExampleSide

    def swapped(self) -> Example:
        return Example(self.origin, self.target, self.source)


def examples_of(witness: Witness) -> Iterator[Example]:
    case = witness.case
    programs = [read_program(side.language, side.code, side.path) for side in (case.source, case.target)]
    for pair in witness.pairs:
        runs = [
            [program.statements[place] for place in side]
            for program, side in zip(programs, pair, strict=True)
        ]
        if all(runs):
            as_run = max(map(len, runs)) > 1
            trees = [_run(run, run[0].parent) if as_run else run[0].node for run in runs]
            if all(len(tree.post_order()) <= _LARGEST_TREE for tree in trees):
                numbers = _numbered(trees, witness.renamings)
                yield Example(case.id, *map(ExampleSide, programs, runs, trees, numbers, witness.kinds))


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
    return Example(
        origin, *map(ExampleSide, [each.program for each in snippets], runs, trees, _numbered(trees, ()))
    )


def _run(statements: Sequence[Statement], parent: Statement | None) -> Node:
    """The statements directly under `parent`, strung together as the Datalog sees them."""
    run = Node("end", "", (), 0, 0)
    for statement in reversed(statements):
        if statement.parent is parent:
            run = Node(RUN, "", (statement.node, _run(statements, statement), run), 0, 0)
    return run


def _numbered(trees: Sequence[Node], renamings: Iterable[tuple[str, str]]) -> list[dict[str, int]]:
    """Names pair as the alignment renamed them, else by spelling, else as the only two left over."""
    ours, theirs = (tree.names() for tree in trees)
    alike = [(one, other) for one in ours for other in theirs if _loose(one) == _loose(other)]
    partners: dict[str, str] = {}
    for one, other in (*renamings, *sorted(alike, key=lambda names: names[0] != names[1])):
        if one in ours and other in theirs and one not in partners.values():
            partners.setdefault(other, one)
    spare = [name for name in ours if name not in partners.values()]
    unpaired = [name for name in theirs if name not in partners]
    if len(spare) == len(unpaired) == 1:
        partners[unpaired[0]] = spare[0]
    source = {name: number for number, name in enumerate(ours)}
    target = {
        name: source[partners[name]] if name in partners else len(ours) + place
        for place, name in enumerate(theirs)
    }
    return [source, target]


def _loose(name: str) -> str:
    return name.replace("_", "").lower()
