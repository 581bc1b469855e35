"""Combines the strategies' candidates into the patches of one round, in waves from the likeliest."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TypeAlias

from ruler.grouping import grouped
from ruler.locating.judgement import Judgement
from ruler.locating.target_kinds import TargetKinds
from ruler.repairing.edits import Edits, together
from ruler.repairing.strategy import Candidate, Site, Situation
from ruler.syntax.program import Statement

Propose: TypeAlias = Callable[[Situation], list[Candidate]]

_PRIME_SUSPECTS = 2
_FIRST_CHOICES = 5
"""For each prime suspect in the first wave."""
_SITES = 24
"""Varied in the later waves."""
_LEADING_SITES, _LEADING_CHOICES, _OTHER_CHOICES = 3, 14, 4


class _Options:
    """The candidates under one choice of types, by site."""

    def __init__(self, candidates: Sequence[Candidate], retyping: Edits) -> None:
        self.retyping = retyping
        ranked = sorted(candidates, key=lambda each: each.cost)
        self.choices = grouped((each.site, each.edits) for each in ranked if each.retyped is None)
        self.wrong = [site for site in self.choices if site.is_wrong]
        self.general = [edits for site, each in self.choices.items() if not site.statements for edits in each]

    def mend_all(self, first: Edits = (), without: Site | None = None) -> Edits:
        """The likeliest edits at every wrong site, but for one that is given or left out."""
        usual = (edit for site in self.wrong if site is not without for edit in self.choices[site][0])
        return together(*first, *usual, *self.retyping)

    def at(self, statements: Sequence[Statement]) -> list[Site]:
        """The sites that concern the statements, in their order."""
        found = (site for each in statements for site in self.choices if each in site.statements)
        return list(dict.fromkeys(found))[:_SITES]

    def with_general(self) -> Iterator[Edits]:
        for edits in self.general:
            yield from (edits, self.mend_all(edits))
        yield self.mend_all(tuple(edit for edits in self.general for edit in edits))


def waves(situation: Situation, propose: Propose) -> Iterator[list[Edits]]:
    """The first two patches mend all that is known to be wrong, and the likeliest site alone."""
    prime = situation.suspects[:_PRIME_SUSPECTS]
    first = propose(replace(situation, focus=prime))
    typings = [each for each in first if each.retyped is not None] or [Candidate((), Site())]

    def options(typing: Candidate, focus: Sequence[Statement]) -> _Options:
        kinds = TargetKinds(situation.alignment, typing.retyped)
        judgement = Judgement(situation.judgement.evidence, kinds)
        return _Options(propose(replace(situation, judgement=judgement, focus=focus)), typing.edits)

    plain = options(typings[0], prime) if typings[0].retyped else _Options(first, typings[0].edits)
    leading = [site for site in plain.wrong if not site.statements] + plain.at(prime)
    yield [
        plain.mend_all(),
        plain.choices[leading[0]][0] if leading else (),
        *(options(typing, ()).mend_all() for typing in typings[1:]),
        *(together(*typing.edits) for typing in typings),
        *(
            patch
            for site in leading
            for edits in plain.choices[site][:_FIRST_CHOICES]
            for patch in (edits, plain.mend_all(edits, site))
        ),
        *(each[0] for each in list(plain.choices.values())[:_SITES]),
        *plain.with_general(),
    ]
    everything = situation.statements
    for typing in typings[:2]:
        yield list(_varied(options(typing, everything[:_SITES]), everything))


def _varied(options: _Options, statements: Sequence[Statement]) -> Iterator[Edits]:
    sites = options.at(statements)
    yield from (options.mend_all(without=site) for site in options.wrong[:_SITES])
    yield from options.with_general()
    for rank, site in enumerate(sites):
        for edits in options.choices[site][: _LEADING_CHOICES if rank < _LEADING_SITES else _OTHER_CHOICES]:
            yield options.mend_all(edits, site)
    for site in sites[:_LEADING_SITES]:
        yield from (together(*edits, *options.retyping) for edits in options.choices[site])
