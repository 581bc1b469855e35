"""The `when` and the `caveat` of a mined rule. Agreeing on some tests does not show that it has none."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from ruler.alignment.facts import Facts
from ruler.authoring.proofs import Proofs, Terms
from ruler.authoring.redundancy import Question, ask_about
from ruler.rules.conditions import KINDS
from ruler.rules.model import Rule
from ruler.rules.table import RuleTable
from ruler.running.kinds import NUMBERS
from ruler.settings import Settings

_SCALARS = frozenset({*NUMBERS, "char"})


class RuleLimits(NamedTuple):
    when: tuple[tuple[str, tuple[str, ...]], ...] = ()
    """For some holes, the kinds of value that they may have."""
    caveats: tuple[str, ...] = ()

    def narrowed(self, held: Mapping[str, frozenset[str]]) -> RuleLimits:
        """A hole that only ever held strings and containers takes those kinds alone: `add` needs a set."""
        when = dict(self.when)
        for hole, kinds in held.items():
            seen = tuple(kind for kind in when.get(hole, KINDS) if kind in kinds)
            if seen and kinds.isdisjoint(_SCALARS):
                when[hole] = seen
        return RuleLimits(tuple(sorted(when.items())), self.caveats)


def inherited_limits(rules: Sequence[Rule], written: RuleTable, settings: Settings) -> list[RuleLimits]:
    """For each rule, those of its least limited derivation from the written ones, if there is any."""
    facts = Facts(written)
    questions = [ask_about(facts, rule)[0] for rule in rules]
    proofs = Proofs(facts, settings)
    return [_least(_Derivations(proofs, written, each).limits(each.terms)) for each in questions]


class _Derivations(NamedTuple):
    proofs: Proofs
    table: RuleTable
    question: Question

    def limits(self, terms: Terms) -> Iterator[RuleLimits]:
        """Those of each way to derive the terms."""
        if self.proofs.hold([terms], lambda _: False):
            yield RuleLimits()
            return
        for number, premises in self.proofs.ways(terms).items():
            parts = [self._own(number, premises), *(_least(self.limits(each)) for each in premises)]
            when = dict(sorted(each for part in parts for each in part.when))
            caveats = dict.fromkeys(each for part in parts for each in part.caveats)
            yield RuleLimits(tuple(when.items()), tuple(caveats))

    def _own(self, number: int, premises: Sequence[Terms]) -> RuleLimits:
        alternative = self.table.alternatives[number]
        bound = zip(self.table.holes[number], premises, strict=True)
        when = [
            (self.question.holes[term], kinds)
            for (hole, (term, _)), (limited, kinds) in product(bound, alternative.when)
            if hole == limited and term in self.question.holes
        ]
        return RuleLimits(tuple(when), (alternative.caveat,) if alternative.caveat else ())


def _least(options: Iterator[RuleLimits]) -> RuleLimits:
    return min(options, key=lambda each: (len(each.caveats), len(each.when), each), default=RuleLimits())
