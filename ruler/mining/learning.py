"""Generalises the examples of one direction into rules, in rounds.

At first only names, constants and what the rules in force derive translate, so the rules are whole
statements. Where one of them
fits another example in all but one subtree, those two subtrees translate: they are the example for
an expression or token rule. Each new rule makes holes of more subtrees, and the rules that it makes
needless lose their examples. The Datalog decides what fits and what translates.
"""

from __future__ import annotations

import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import NamedTuple

from ruler.alignment.inference import VALUES
from ruler.mining.deriving import Deriver, Reading
from ruler.mining.drafts import TYPES, Draft, Drafter, wrapping
from ruler.mining.example_terms import BINDERS, SubtreePair, Terms
from ruler.mining.examples import Example, ExampleSide
from ruler.mining.guards import objection
from ruler.mining.learnt import LearntRule
from ruler.mining.spelling import spell
from ruler.syntax.tree import Node

_MOST_ROUNDS = 8
_SCAFFOLD_SUPPORT = 2
"""Enough during the rounds, since a rule too rare to keep still shows which of its parts translate."""
_LEAST_SHARE = 0.05
"""Of the programs in which a rule's source pattern was translated, those that did it the rule's way."""
_LARGEST_VALUE = 20
"""Nodes, of an expression that is evaluated."""
_ANY_SIZE = (sys.maxsize, 0)
_LEAST_VARIETY = 3
"""Constants that a hole must have held, if it never held anything else."""


@dataclass(slots=True, eq=False)
class _Sighting:
    """Two terms that translate, as far as the examples show."""

    subtrees: SubtreePair
    examples: set[Example] = field(default_factory=set)
    explained_by: tuple[int, int] | None = None
    """The size of the most general rule that fits, or nearly."""

    @property
    def origins(self) -> set[str]:
        return {example.origin for example in self.examples}


class _Drafted(NamedTuple):
    sighting: _Sighting
    draft: Draft
    kept: frozenset[int] = frozenset()
    """The source's terms that are not to become holes."""


class Learner:
    """Finds rules that `least_support` programs show."""

    def __init__(self, examples: Sequence[Example], deriver: Deriver, least_support: int) -> None:
        self._least_support, self._examples = least_support, examples
        self._places = {example: place for place, example in enumerate(examples)}
        self._deriver, self._terms = deriver, deriver.terms
        self._roots: dict[Terms, _Sighting] = {}
        self._add(SubtreePair(x, x.source.tree, x.target.tree) for x in examples if x.is_confirmed)
        self._reading = self._deriver.read([])

    def rules(self, parts: Iterable[SubtreePair] = ()) -> list[LearntRule]:
        """Goes on from the last call, with further `parts` that translate."""
        self._add(parts)
        reading, earlier = self._reading, []
        for _ in range(_MOST_ROUNDS):
            if (keys := {rule.draft.key for rule in reading.rules.values()}) in earlier:
                break
            earlier.append(keys)
            sightings = self._sightings(reading)
            proposed = list(self._proposals(sightings, reading))
            reading = self._reading = self._deriver.unrefused(self._usual(proposed, sightings))
        return self._supported(reading)

    def untranslated_parts(self) -> list[list[SubtreePair]]:
        """Expressions over the same variables that no rule derives yet, by the rule that they suggest."""
        translates, forms = self._reading.answers.translates, defaultdict(list)
        known = {rule.draft.key for rule in self._reading.rules.values()}
        for example in self._examples:
            if len(example.moments) > 1 and self._terms.roots(example) not in translates:
                for ours, theirs in product(_values_in(example.source), _values_in(example.target)):
                    terms = self._terms.terms(parts := SubtreePair(example, ours, theirs))
                    if (
                        self._stands_alone(terms)
                        and terms not in translates
                        and not self._inner(parts, translates)
                    ):
                        draft = Drafter(parts, self._terms, translates).draft()
                        if draft.key not in known and not (objection(draft) or any(draft.helpers)):
                            forms[draft.key].append(parts)
        return list(forms.values())

    def _add(self, found: Iterable[SubtreePair]) -> None:
        for parts in found:
            self._roots.setdefault(self._terms.terms(parts), _Sighting(parts)).examples.add(parts.example)

    # Comparing

    def _sightings(self, reading: Reading) -> list[_Sighting]:
        """The statements, and the parts that the rules so far show to translate."""
        parts: dict[Terms, _Sighting] = {}
        for terms, statement in self._roots.items():
            example, waiting = statement.subtrees.example, [(terms, statement)]
            ours, theirs = (
                {term: node for node, term in self._terms.term_of(excerpt).items()}
                for excerpt in (example.source, example.target)
            )
            while waiting:
                terms, sighting = waiting.pop()
                sighting.examples |= statement.examples
                fit = reading.answers.best_fit.get(terms)
                sighting.explained_by = None if fit is None else reading.sizes[fit]
                for one, other in reading.answers.vouched.get(terms, ()):
                    part = _Sighting(SubtreePair(example, ours[one], theirs[other]))
                    is_unwritten = any(each.start == each.end for each in part.subtrees[1:])
                    if is_unwritten and example.is_project and (one, other) not in reading.answers.translates:
                        sighting.explained_by = _ANY_SIZE  # No rule can spell the `is` of `x is not None`.
                    waiting.append(((one, other), parts.setdefault((one, other), part)))
        return [*self._roots.values(), *parts.values()]

    def _stands_alone(self, part: Terms) -> bool:
        return self._terms.names[part[0]] == self._terms.names[part[1]]

    # Generalising

    def _proposals(self, sightings: Iterable[_Sighting], reading: Reading) -> Iterator[LearntRule]:
        drafted = [
            _Drafted(sighting, draft) for sighting in sightings for draft in self._drafts(sighting, reading)
        ]
        for group in self._groups(drafted, reading):
            [(level, _)] = Counter(each.draft.level for each in group).most_common(1)
            drafts = [each.draft for each in group if each.draft.level == level]
            is_refused = objection(drafts[0]) or any(drafts[0].helpers)  # Only a concept takes a helper.
            if not is_refused and (source := spell(drafts, 0)) and (target := spell(drafts, 1)):
                yield LearntRule(drafts[0], source, target)

    def _drafts(self, sighting: _Sighting, reading: Reading) -> Iterator[Draft]:
        """None where a more general rule accounts for the sighting."""
        subtrees, translates, known = sighting.subtrees, reading.answers.translates, sighting.explained_by
        if subtrees.source.kind == "item" or (not known and self._terms.terms(subtrees) in translates):
            return
        # `x is None` translates to `x`, but a port's `isNull(x)` stands for the whole test.
        is_test = subtrees.example.is_project and any(x.kind == "binary" for x in subtrees[1:])
        if not is_test and (inner := self._inner(subtrees, translates)):
            yield from filter(None, [wrapping(subtrees, *inner)])
            return
        drafts = [Drafter(subtrees, self._terms, translates).draft()]
        for guess in self._guesses(subtrees):
            if guess not in translates:
                drafts.append(Drafter(subtrees, self._terms, translates, guess=guess).draft())
        yield from (draft for draft in drafts if not known or draft.size <= known)

    def _inner(self, subtrees: SubtreePair, translates: set[Terms]) -> tuple[int, Node] | None:
        """The side and the part of it that translates all of the other, as `f(x)` in `int(f(x))`."""
        example, ours, theirs = subtrees
        for side, root in enumerate((ours, theirs)):
            for part in list(root.walk())[1:]:
                if (
                    self._terms.terms(SubtreePair(example, *((ours, part) if side else (part, theirs))))
                    in translates
                ):
                    return side, part
        return None

    def _guesses(self, subtrees: SubtreePair) -> Iterator[Terms]:
        """Operands of two statements. If many differ in these alone, the rest of them is a rule."""
        example = subtrees.example
        if subtrees.source is example.source.tree:
            for ours, theirs in product(subtrees.source.children, subtrees.target.children):
                terms = self._terms.terms(SubtreePair(example, ours, theirs))
                if ours.children and theirs.children and self._stands_alone(terms):
                    yield terms

    def _groups(self, drafted: list[_Drafted], reading: Reading) -> Iterator[list[_Drafted]]:
        """Equal drafts with enough support. A hole that held too little variety is filled in again."""
        groups: defaultdict[int, list[_Drafted]] = defaultdict(list)
        while drafted:
            for each in drafted:
                groups[each.draft.key].append(each)
            drafted = []
            for key, group in list(groups.items()):
                if narrow := _narrow_holes([each.draft for each in group]):
                    drafted += [self._narrowed(each, narrow, reading) for each in groups.pop(key)]
        for group in groups.values():
            if _support(each.sighting for each in group) >= min(self._least_support, _SCAFFOLD_SUPPORT):
                yield group

    def _narrowed(self, drafted: _Drafted, holes: list[str], reading: Reading) -> _Drafted:
        sighting, draft, kept = drafted
        term_of = self._terms.term_of(sighting.subtrees.example.source)
        kept |= {term_of[draft.fillings[hole][0]] for hole in holes}
        drafter = Drafter(sighting.subtrees, self._terms, reading.answers.translates, kept)
        return _Drafted(sighting, drafter.draft(), kept)

    # Weighing

    def _usual(self, rules: list[LearntRule], sightings: Sequence[_Sighting]) -> list[LearntRule]:
        """Those that the other translations of their source pattern do not outweigh."""
        reading = self._deriver.read(rules)
        seen: defaultdict[int, set[str]] = defaultdict(set)
        followed: defaultdict[int, set[str]] = defaultdict(set)
        for sighting in sightings:
            terms = self._terms.terms(sighting.subtrees)
            # A loop over `range(n)` says nothing against a rule for loops over anything.
            narrowest = max((rule.draft.source_size for rule, _ in reading.fits(terms)), default=0)
            for number in reading.answers.offered.get(terms[0], ()):
                if number in reading.rules and reading.rules[number].draft.source_size >= narrowest:
                    seen[number] |= sighting.origins
            for number in reading.answers.applying.get(terms, ()):
                followed[number] |= sighting.origins
        return [
            replace(rule, support=len(followed[number]))
            for number, rule in reading.rules.items()
            if len(followed[number]) > _LEAST_SHARE * len(seen[number])
        ]

    def _supported(self, reading: Reading) -> list[LearntRule]:
        """Counts the programs in which each rule is the most general that derives something."""
        derived: defaultdict[int | None, list[_Sighting]] = defaultdict(list)
        for sighting in self._sightings(reading):
            derived[reading.answers.most_general_proof.get(self._terms.terms(sighting.subtrees))].append(
                sighting
            )
        return [
            replace(
                rule,
                support=support,
                instances=[x for each in derived[number] for x in self._instances(each)],
            )
            for number, rule in reading.rules.items()
            if (support := _support(derived[number])) >= self._least_support
        ]

    def _instances(self, sighting: _Sighting) -> Iterator[SubtreePair]:
        """Its two terms in each of its examples."""
        terms = self._terms.terms(sighting.subtrees)
        for example in sorted(sighting.examples, key=self._places.__getitem__):
            ours, theirs = (
                next(node for node, own in self._terms.term_of(side).items() if own == term)
                for side, term in zip((example.source, example.target), terms, strict=True)
            )
            yield SubtreePair(example, ours, theirs)


def _values_in(side: ExampleSide) -> Iterator[Node]:
    """The small expressions that can be evaluated from the values of variables alone."""
    reads = side.program.language.reader.READS
    for node in list(side.tree.walk())[1:]:
        if node.kind in VALUES and node.children and node.start < node.end and node.names():
            inside = node.post_order()
            calls_own = any(x.kind == "call" and x.children[0].kind == "name" for x in inside)
            if len(inside) <= _LARGEST_VALUE and not calls_own and all(x.mark not in reads for x in inside):
                yield node


def _support(sightings: Iterable[_Sighting]) -> int:
    return len({origin for sighting in sightings for origin in sighting.origins})


def _narrow_holes(drafts: Sequence[Draft]) -> list[str]:
    """Those that held only a constant or two, which may belong to the construct: `{0}` is not `{$x}`."""
    narrow: list[str] = []
    if _is_one_operator(drafts[0]) or drafts[0].own_names:
        return narrow
    for hole in drafts[0].fillings:
        held = [draft.fillings[hole] for draft in drafts if hole in draft.fillings]
        variety = min(len({pair[side].label for pair in held}) for side in (0, 1))
        if variety < _LEAST_VARIETY and all(
            _is_fixed(draft, hole) for draft in drafts if hole in draft.fillings
        ):
            narrow.append(hole)
    return narrow


def _is_fixed(draft: Draft, hole: str) -> bool:
    """It held a constant, or a part of a lambda's own parameter."""
    ours = draft.fillings[hole][0]
    binders = [node for node in draft.subtrees.source.walk() if node.kind in BINDERS]
    bound = {name for node in binders for name in node.children[BINDERS[node.kind]].names()}
    if ours.kind == "index" and bound.intersection(ours.names()):
        return True
    return not ours.names() and ours.kind not in ("item", *TYPES)


def _is_one_operator(draft: Draft) -> bool:
    """Both sides are one node of the same kind, over holes alone."""
    operands = (*draft.source.children, *draft.target.children)
    return draft.source.kind == draft.target.kind and all(node.kind == "hole" for node in operands)
