"""Finds, beside each known spelling in the examples, the other language's code that may mean the same.

A run will decide, so the two need not be confirmed, and their statements may be unlike in all else.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from ruler.alignment.inference import VALUES
from ruler.grouping import grouped
from ruler.languages import Language
from ruler.mining.drafts import LITERALS, Draft, Drafter, heads_of, rewritten
from ruler.mining.example_terms import Answers, ExampleTerms, SubtreePair, Terms
from ruler.mining.examples import Example, ExampleSide
from ruler.mining.guards import objection
from ruler.mining.holdings import holding_of
from ruler.mining.spelling import spell
from ruler.rules.concepts import Concepts, Spelt
from ruler.rules.conditions import SOURCE, TARGET
from ruler.rules.model import Level
from ruler.rules.patterns import RUN, Shape, shape_of
from ruler.syntax.tree import Node
from ruler.values.types import BOOL, FLOAT, Type

_Key: TypeAlias = tuple[int, Level]

_EXPRESSIONS = VALUES | {"comprehension", "lambda", "list", "tuple", "map", "set"}
_LAZY = ("binary:&&", "binary:||", "conditional:")
"""No run on values shows which of their operands are evaluated."""


class Suggestion(NamedTuple):
    """Equal drafts, of which one side has the shape of a written spelling."""

    drafts: Sequence[Draft]
    known: Sequence[Spelt]
    side: int
    """The other side, which is new."""
    text: str
    """The new side's pattern."""

    @property
    def support(self) -> int:
        return len({each.subtrees.example.origin for each in self.drafts})

    @property
    def helpers(self) -> tuple[str, ...]:
        """The commonest definitions of the functions that it calls."""
        counts = Counter(tuple(each.helpers[self.side]) for each in self.drafts)
        return min(counts, key=lambda texts: (-counts[texts], len("".join(texts)), texts))


class Suggester:
    """Suggests a rule again when more examples show it, until it is settled."""

    def __init__(self, examples: Sequence[Example], terms: ExampleTerms, concepts: Concepts) -> None:
        self._examples, self._terms, self._concepts = examples, terms, concepts
        self._written = [_by_shape(concepts, each) for each in examples[0].languages]
        self._drafts: defaultdict[_Key, dict[SubtreePair, Draft]] = defaultdict(dict)
        self._settled: set[_Key] = set()

    def settle(self, suggestion: Suggestion) -> None:
        self._settled.add(_key(suggestion.drafts[0]))

    def suggestions(self, answers: Answers) -> list[Suggestion]:
        """For each part that has no translation yet, the smallest code that has not been suggested."""
        grown: list[_Key] = []
        for example in self._examples:
            if self._terms.roots(example) not in answers.translates:
                for candidates in self._candidates(example, answers.translates):
                    drafts = (self._draft(each, answers.translates) for each in candidates)
                    if draft := next((each for each in drafts if self._is_worth_a_run(each, answers)), None):
                        self._drafts[_key(draft)][draft.subtrees] = draft
                        grown.append(_key(draft))
        return [
            Suggestion(drafts, known, side, text)
            for drafts in (list(self._drafts[key].values()) for key in dict.fromkeys(grown))
            for side, known in self._known(drafts[0])
            if (text := spell(drafts, side))
        ]

    def _candidates(self, example: Example, translates: Collection[Terms]) -> Iterator[list[SubtreePair]]:
        """For the statement and each of its expressions, what has the same variables, smallest first."""
        yield [SubtreePair(example, example.source.tree, example.target.tree)]
        ours, theirs = map(self._terms.term_of, (example.source, example.target))
        parts = sorted(_expressions(example.target), key=lambda node: len(node.post_order()))
        tested = _tested(example.source), _tested(example.target)
        for one in _expressions(example.source):
            alike = [x for x in parts if self._terms.names[ours[one]] == self._terms.names[theirs[x]]]
            if one.kind == "name":
                alike = [x for x in alike if one in tested[0] and x in tested[1]]
            elif known := [x for x in alike if (ours[one], theirs[x]) in translates]:
                alike = [x for x in alike if _converts(SubtreePair(example, one, x), known[-1])]
            pairs = [SubtreePair(example, one, x) for x in alike if x.kind != "name"]
            yield [x for x in pairs if self._terms.terms(x) not in translates and _may_be_equal(x)]

    def _draft(self, subtrees: SubtreePair, translates: Collection[Terms]) -> Draft:
        if subtrees.source.kind != "name":
            return Drafter(subtrees, self._terms, translates).draft()
        source, target = (
            rewritten(root, lambda node: ("hole", "$a") if node.kind == "name" else None)
            for root in subtrees[1:]
        )
        return Draft(subtrees, source, target, {})

    def _is_worth_a_run(self, draft: Draft, answers: Answers) -> bool:
        is_made = _key(draft) in self._settled or draft.subtrees in self._drafts.get(_key(draft), ())
        if is_made or draft.helpers[SOURCE] or not any(self._known(draft)):
            return False
        if draft.source.kind == "hole":
            return True
        is_lazy = draft.source.label in _LAZY and shape_of([draft.source]) != shape_of([draft.target])
        return draft.stands_alone and not (
            is_lazy or objection(draft) or self._is_known_around(draft, answers)
        )

    def _is_known_around(self, draft: Draft, answers: Answers) -> bool:
        """A rule has the same holes, so only a part is new: `xs[i - 1]` is no other way to index."""
        term_of = self._terms.term_of(draft.subtrees.example.source)
        holes = {term_of[ours] for ours, _ in draft.fillings.values()}
        applying = answers.applying.get(self._terms.terms(draft.subtrees), {})
        is_known = any(holes == {ours for ours, _ in parts} for parts in applying.values())
        return is_known and not _converts_an_operand(draft)

    def _known(self, draft: Draft) -> Iterator[tuple[int, list[Spelt]]]:
        """The side that is new, if there is one, with the spellings that the other side is."""
        ours, theirs = (
            written.get(shape_of(heads_of(tree)), [])
            for tree, written in zip((draft.source, draft.target), self._written, strict=True)
        )
        side, spelt = (TARGET, ours) if ours else (SOURCE, theirs)
        own = {self._concepts.name_of(each.part.name) for each in theirs} if ours else set()
        own |= {other for name in own for other in self._concepts.look_alikes(name)}
        usable = [x for x in spelt if x.part.name not in own and self._is_usable(x, spelt, draft.level)]
        example, *roots = draft.subtrees
        if (kind := (example.source, example.target)[side].type_of(roots[side])) and kind != BOOL:
            usable = [each for each in usable if not _gives_truth(each)]
        if usable and (side == TARGET or not (draft.helpers[TARGET] or draft.source.kind == "hole")):
            yield side, usable

    def _is_usable(self, known: Spelt, alike: Sequence[Spelt], level: Level) -> bool:
        """What equals a spelling that has a caveat has its flaw too, unless it keeps to the `unless`."""
        spelling, part = known.spelling, known.part
        if spelling.source_only or known.is_approximate or (spelling.caveat and not spelling.unless):
            return False
        if known.pattern.is_bare:
            return any(each.choices == ("tested",) for each in part.constraints)
        if self._concepts.has_checks(part.name):
            return level == "statement" or part.level != "statement"
        # Only a check tells apart the concepts that share a spelling, or shows a statement's value.
        is_alone = all(each.part is part or each.is_approximate for each in alike)
        return is_alone and (level == "statement") == (part.level == "statement")


def _key(draft: Draft) -> _Key:
    return draft.key, draft.level


def _by_shape(concepts: Concepts, language: Language) -> dict[Shape, list[Spelt]]:
    every = (each for name in concepts.parts for each in concepts.spellings(name, language))
    return grouped((shape_of(each.pattern.heads), each) for each in every if each.part.support is None)


def _gives_truth(known: Spelt) -> bool:
    """Its checks take any true value, such as a length, but not every language does."""
    return any(isinstance(each, bool) for check in known.part.checks for each in check.gives)


def _expressions(side: ExampleSide) -> list[Node]:
    """Those inside its statements, but for constants, what is called or assigned to, and links of a chain."""
    nodes = list(side.tree.walk())
    left_out = {x.children[0] for x in nodes if x.kind in ("call", "assign", RUN)}
    left_out |= {x.children[0] for x in nodes if x.kind == "field" and not side.type_of(x.children[0])}
    return [
        x
        for x in nodes[1:]
        if x.kind in _EXPRESSIONS and x.kind not in LITERALS and x.start < x.end and x not in left_out
    ]


def _tested(side: ExampleSide) -> set[Node]:
    return {each for node in side.tree.walk() for each in side.program.language.writer.tested(node)}


def _may_be_equal(subtrees: SubtreePair) -> bool:
    example, one, other = subtrees
    ours, theirs = example.source.type_of(one), example.target.type_of(other)
    return one.kind == "name" or not (ours and theirs) or bool(holding_of(ours, theirs, example.languages))


def _converts(subtrees: SubtreePair, inner: Node) -> bool:
    """Whether the target gives the source's kind to a translation that lacks it: `int(math.Floor(x))`."""
    example, one, other = subtrees
    return _only_operand(other) is inner and _differ(
        example.source.type_of(one), example.target.type_of(inner)
    )


def _converts_an_operand(draft: Draft) -> bool:
    """As `float64(a) / float64(b)` does."""
    example, _, root = draft.subtrees
    operands = {theirs for _, theirs in draft.fillings.values()}
    kinds = (
        map(example.target.type_of, (x, inner))
        for x in root.walk()
        if (inner := _only_operand(x)) in operands and inner
    )
    return draft.level == "expression" and any(
        outer == FLOAT and _differ(outer, inner) for outer, inner in kinds
    )


def _only_operand(node: Node) -> Node | None:
    """Of a cast, or of a call."""
    operands = (
        node.children[-1].items() if node.kind == "call" else node.children[1:] if node.kind == "cast" else ()
    )
    return operands[0] if len(operands) == 1 else None


def _differ(one: Type | None, other: Type | None) -> bool:
    return bool(one and other and one.name != other.name)
