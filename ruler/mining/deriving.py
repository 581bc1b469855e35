"""What the rules in force and some learnt ones derive in the examples of one direction."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ruler.languages import Language
from ruler.mining.drafts import size_of
from ruler.mining.example_terms import Answers, ExampleTerms, Terms
from ruler.mining.examples import Example
from ruler.mining.learnt import LearntRule
from ruler.rules.alternatives import Alternative
from ruler.rules.table import RuleTable, compile_table
from ruler.settings import Settings


class Reading(NamedTuple):
    """The Datalog's answers, with the rules that its numbers stand for."""

    answers: Answers
    rules: dict[int, LearntRule]
    sizes: list[tuple[int, int] | None]
    """For each number, also of the rules in force. None for what is built in."""

    def fits(self, terms: Terms) -> Iterator[tuple[LearntRule, list[Terms]]]:
        """Each rule whose two patterns match, with its parts."""
        applying = self.answers.applying.get(terms, {})
        return ((self.rules[number], parts) for number, parts in applying.items() if number in self.rules)

    def derivation(self, terms: Terms) -> Iterator[LearntRule]:
        """The rules of one proof."""
        for number, parts in self.answers.applying.get(terms, {}).items():
            if self.answers.translates.issuperset(parts):
                yield from [self.rules[number]] if number in self.rules else []
                yield from (rule for part in parts for rule in self.derivation(part))
                return


class Deriver:
    """`refused` are the `reject` lines of the rules in force."""

    def __init__(
        self, examples: Sequence[Example], refused: Sequence[Example], base: RuleTable, settings: Settings
    ) -> None:
        self._languages = base.source, base.target
        self.terms = ExampleTerms([*examples, *refused], settings)
        self._base = {each: _size_of(each, *self._languages) for each in self.terms.alternatives_of(base)}
        self._refused = [self.terms.roots(example) for example in refused]

    def read(self, rules: Sequence[LearntRule]) -> Reading:
        learnt = {rule.alternative(): rule for rule in rules}
        table = compile_table(*self._languages, [*self._base, *learnt])
        numbered = {number: learnt[each] for number, each in enumerate(table.alternatives) if each in learnt}
        sizes = [learnt[x].draft.size if x in learnt else self._base.get(x) for x in table.alternatives]
        ranks = {size: rank for rank, size in enumerate(sorted(set(filter(None, sizes))), 1)}
        return Reading(self.terms.ask(table, [ranks[x] if x else 0 for x in sizes]), numbered, sizes)

    def unrefused(self, rules: list[LearntRule]) -> Reading:
        """While a `reject` line is derived, the least supported rule of the derivation goes."""
        reading = self.read(rules)
        while blamed := {
            min(used, key=lambda rule: rule.support).draft.key
            for terms in self._refused
            if (used := list(reading.derivation(terms)))
        }:
            reading = self.read([rule for rule in reading.rules.values() if rule.draft.key not in blamed])
        return reading


def _size_of(alternative: Alternative, source: Language, target: Language) -> tuple[int, int]:
    patterns = alternative.patterns(source, target)
    as_run = any(len(each.statements) > 1 for each in patterns)
    return size_of(*(each.tree(as_run) for each in patterns))
