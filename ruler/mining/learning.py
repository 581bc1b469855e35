"""Generalises the examples of one direction into rules, in rounds.

At first only names and constants translate, so the rules are whole statements. Where one of them
fits another example in all but one subtree, those two subtrees translate: they are the example for
an expression or token rule. Each new rule makes holes of more subtrees, and the rules that it makes
needless lose their examples. The Datalog decides what fits and what translates.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import NamedTuple

from ruler.mining.drafts import TYPES, Draft, Drafter
from ruler.mining.example_terms import BINDERS, Answers, ExampleTerms, SubtreePair, Terms
from ruler.mining.examples import Example
from ruler.mining.guards import objection
from ruler.mining.spelling import spell
from ruler.rules.alternatives import Alternative
from ruler.rules.table import compile_table
from ruler.settings import Settings

_MOST_ROUNDS = 8
_SCAFFOLD_SUPPORT = 2
"""Enough during the rounds, since a rule too rare to keep still shows which of its parts translate."""
_LEAST_SHARE = 0.05
"""Of the programs in which a rule's source pattern was translated, those that did it the rule's way."""
_LEAST_VARIETY = 3
"""Kinds of subtree that a hole must have held, if it never held a variable."""


@dataclass(frozen=True, slots=True)
class MinedRule:
    draft: Draft
    source: str
    target: str
    support: int = 0
    held: Mapping[str, frozenset[str]] = field(default_factory=dict)
    """The kinds of value that each hole was seen to hold."""

    def alternative(self) -> Alternative:
        sorts = tuple((hole, ("name",)) for hole in self.draft.name_holes)
        return Alternative(str(self.draft.key), "", 0, self.draft.level, self.source, self.target, sorts)


@dataclass(slots=True, eq=False)
class _Sighting:
    """Two terms that translate, as far as the examples show."""

    subtrees: SubtreePair
    examples: set[Example] = field(default_factory=set)
    explained_by: MinedRule | None = None
    """The most general rule that fits, or nearly."""

    @property
    def origins(self) -> set[str]:
        return {example.origin for example in self.examples}


class _Drafted(NamedTuple):
    sighting: _Sighting
    draft: Draft
    kept: frozenset[int] = frozenset()
    """The source's terms that are not to become holes."""


class _Reading(NamedTuple):
    """The Datalog's answers, with the rules that its numbers stand for."""

    answers: Answers
    rules: dict[int, MinedRule]
    holes: list[tuple[str, ...]]
    """For each number, the holes that bind its parts."""

    def fits(self, terms: Terms) -> Iterator[tuple[MinedRule, list[Terms]]]:
        """Each rule whose two patterns match, with its parts."""
        applying = self.answers.applying.get(terms, {})
        return ((self.rules[number], parts) for number, parts in applying.items() if number in self.rules)

    def derivation(self, terms: Terms) -> Iterator[MinedRule]:
        """The rules of one proof."""
        for number, parts in self.answers.applying.get(terms, {}).items():
            if self.answers.translates.issuperset(parts):
                yield from [self.rules[number]] if number in self.rules else []
                yield from (rule for part in parts for rule in self.derivation(part))
                return


def learn(
    examples: Sequence[Example], refused: Sequence[Example], least_support: int, settings: Settings
) -> list[MinedRule]:
    """Rules that `least_support` programs show, and that derive none of the `refused` examples."""
    return _Learner(examples, refused, least_support, settings).rules() if examples else []


class _Learner:
    def __init__(
        self, examples: Sequence[Example], refused: Sequence[Example], least_support: int, settings: Settings
    ) -> None:
        self._least_support = least_support
        self._languages = (examples[0].source.program.language, examples[0].target.program.language)
        self._terms = ExampleTerms([*examples, *refused], settings)
        self._refused = [self._terms.roots(example) for example in refused]
        self._statements: dict[Terms, _Sighting] = {}
        for example in examples:
            sighting = _Sighting(SubtreePair(example, example.source.tree, example.target.tree))
            self._statements.setdefault(self._terms.roots(example), sighting).examples.add(example)

    def rules(self) -> list[MinedRule]:
        reading, earlier = self._read([]), []
        for _ in range(_MOST_ROUNDS):
            if (keys := {rule.draft.key for rule in reading.rules.values()}) in earlier:
                break
            earlier.append(keys)
            sightings = self._sightings(reading)
            proposed = list(self._proposals(sightings, reading))
            reading = self._unrefused(self._usual(proposed, sightings))
        return self._supported(reading)

    def _read(self, rules: Sequence[MinedRule]) -> _Reading:
        by_name = {str(rule.draft.key): rule for rule in rules}
        table = compile_table(*self._languages, [rule.alternative() for rule in rules])
        numbered = {number: by_name[each.rule] for number, each in enumerate(table.alternatives) if each.rule}
        sizes = {size: rank for rank, size in enumerate(sorted({rule.draft.size for rule in rules}), 1)}
        generalities = [
            sizes[by_name[each.rule].draft.size] if each.rule else 0 for each in table.alternatives
        ]
        return _Reading(self._terms.ask(table, generalities), numbered, table.holes)

    # Comparing

    def _sightings(self, reading: _Reading) -> list[_Sighting]:
        """The statements, and the parts that the rules so far show to translate."""
        parts: dict[Terms, _Sighting] = {}
        for terms, statement in self._statements.items():
            example, waiting = statement.subtrees.example, [(terms, statement)]
            ours, theirs = (
                {term: node for node, term in self._terms.term_of(excerpt).items()}
                for excerpt in (example.source, example.target)
            )
            while waiting:
                terms, sighting = waiting.pop()
                sighting.examples |= statement.examples
                fit = reading.answers.best_fit.get(terms)
                sighting.explained_by = None if fit is None else reading.rules.get(fit)
                for one, other in reading.answers.vouched.get(terms, ()):
                    part = _Sighting(SubtreePair(example, ours[one], theirs[other]))
                    waiting.append(((one, other), parts.setdefault((one, other), part)))
        return [*self._statements.values(), *parts.values()]

    def _stands_alone(self, part: Terms) -> bool:
        return self._terms.names[part[0]] == self._terms.names[part[1]]

    # Generalising

    def _proposals(self, sightings: Iterable[_Sighting], reading: _Reading) -> Iterator[MinedRule]:
        drafted = [
            _Drafted(sighting, draft) for sighting in sightings for draft in self._drafts(sighting, reading)
        ]
        for group in self._groups(drafted, reading):
            [(level, _)] = Counter(each.draft.level for each in group).most_common(1)
            drafts = [each.draft for each in group if each.draft.level == level]
            if not objection(drafts[0]) and (source := spell(drafts, 0)) and (target := spell(drafts, 1)):
                yield MinedRule(drafts[0], source, target)

    def _drafts(self, sighting: _Sighting, reading: _Reading) -> Iterator[Draft]:
        """None where a more general rule accounts for the sighting."""
        subtrees, translates, known = sighting.subtrees, reading.answers.translates, sighting.explained_by
        if subtrees.source.kind == "item" or (not known and self._terms.terms(subtrees) in translates):
            return
        if self._is_conversion(subtrees, translates):
            return
        drafts = [Drafter(subtrees, self._terms, translates).draft()]
        for guess in self._guesses(subtrees):
            if guess not in translates:
                drafts.append(Drafter(subtrees, self._terms, translates, guess=guess).draft())
        yield from (draft for draft in drafts if not known or draft.size <= known.draft.size)

    def _is_conversion(self, subtrees: SubtreePair, translates: set[Terms]) -> bool:
        """One side translates only a part of the other, as `f(x)` does of `int(f(x))`."""
        example, ours, theirs = subtrees
        inner = [(part, theirs) for part in ours.post_order()[:-1]] + [
            (ours, part) for part in theirs.post_order()[:-1]
        ]
        return any(self._terms.terms(SubtreePair(example, *parts)) in translates for parts in inner)

    def _guesses(self, subtrees: SubtreePair) -> Iterator[Terms]:
        """Operands of two statements. If many differ in these alone, the rest of them is a rule."""
        example = subtrees.example
        if subtrees.source is example.source.tree:
            for ours, theirs in product(subtrees.source.children, subtrees.target.children):
                terms = self._terms.terms(SubtreePair(example, ours, theirs))
                if ours.children and theirs.children and self._stands_alone(terms):
                    yield terms

    def _groups(self, drafted: list[_Drafted], reading: _Reading) -> Iterator[list[_Drafted]]:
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

    def _narrowed(self, drafted: _Drafted, holes: list[str], reading: _Reading) -> _Drafted:
        sighting, draft, kept = drafted
        term_of = self._terms.term_of(sighting.subtrees.example.source)
        kept |= {term_of[draft.fillings[hole][0]] for hole in holes}
        drafter = Drafter(sighting.subtrees, self._terms, reading.answers.translates, kept)
        return _Drafted(sighting, drafter.draft(), kept)

    # Weighing

    def _usual(self, rules: list[MinedRule], sightings: Sequence[_Sighting]) -> list[MinedRule]:
        """Those that the other translations of their source pattern do not outweigh."""
        reading = self._read(rules)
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

    def _unrefused(self, rules: list[MinedRule]) -> _Reading:
        """While a `reject` line is derived, the least supported rule of the derivation goes."""
        reading = self._read(rules)
        while blamed := {
            min(used, key=lambda rule: rule.support).draft.key
            for terms in self._refused
            if (used := list(reading.derivation(terms)))
        }:
            reading = self._read([rule for rule in reading.rules.values() if rule.draft.key not in blamed])
        return reading

    def _supported(self, reading: _Reading) -> list[MinedRule]:
        """Counts the programs in which each rule is the most general that derives something."""
        derived: defaultdict[int | None, list[_Sighting]] = defaultdict(list)
        for sighting in self._sightings(reading):
            derived[reading.answers.most_general_proof.get(self._terms.terms(sighting.subtrees))].append(
                sighting
            )
        return [
            replace(rule, support=support, held=self._held(number, derived[number], reading))
            for number, rule in reading.rules.items()
            if (support := _support(derived[number])) >= self._least_support
        ]

    def _held(self, number: int, sightings: list[_Sighting], reading: _Reading) -> dict[str, frozenset[str]]:
        held = dict.fromkeys(reading.holes[number], frozenset[str]())
        for sighting in sightings:
            parts = reading.answers.applying[self._terms.terms(sighting.subtrees)][number]
            for (hole, (term, _)), example in product(zip(held, parts, strict=True), sighting.examples):
                held[hole] |= self._terms.kinds(example.source, term)
        return {hole: kinds for hole, kinds in held.items() if not hole.startswith("$$")}


def _support(sightings: Iterable[_Sighting]) -> int:
    return len({origin for sighting in sightings for origin in sighting.origins})


def _narrow_holes(drafts: Sequence[Draft]) -> list[str]:
    """Those that the examples do not show to take any value, as `{0}` cannot be `{$x}`."""
    narrow: list[str] = []
    if _is_one_operator(drafts[0]):
        return narrow
    for hole in drafts[0].fillings:
        held = [draft.fillings[hole] for draft in drafts if hole in draft.fillings]
        general = any(_held_a_variable(draft, hole) for draft in drafts if hole in draft.fillings)
        variety = min(len({pair[side].label for pair in held}) for side in (0, 1))
        if not general and variety < _LEAST_VARIETY:
            narrow.append(hole)
    return narrow


def _held_a_variable(draft: Draft, hole: str) -> bool:
    """A cell counts, but not that of a lambda's own parameter, which is part of the construct."""
    ours, theirs = draft.fillings[hole]
    binders = [node for node in draft.subtrees.source.walk() if node.kind in BINDERS]
    bound = {name for node in binders for name in node.children[BINDERS[node.kind]].names()}
    if ours.kind == "index" and bound.intersection(ours.names()):
        return False
    return ours.kind == theirs.kind in ("name", "index", "item", *TYPES)


def _is_one_operator(draft: Draft) -> bool:
    """Both sides are one node of the same kind, over holes alone."""
    operands = (*draft.source.children, *draft.target.children)
    return draft.source.kind == draft.target.kind and all(node.kind == "hole" for node in operands)
