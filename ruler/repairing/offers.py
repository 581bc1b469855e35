"""Orders the templates that the Datalog offers for a source term."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from ruler.locating.judgement import Judgement
from ruler.repairing.templates import Template, template_of
from ruler.rules.patterns import follow

_TEMPLATES = 8
"""Tried for one term."""
_UNKNOWN_KIND_COST = 0.5
_BACKWARDS_COST = 2
_MINED_COST = 3
_NEWER_EDITION_COST = 4
_REPETITION_COST = 2
_MADE_ANEW = ("call", "slice", "comprehension", "list")


@dataclass(slots=True)
class Offer:
    term: int
    number: int
    template: Template
    parts: dict[str, int]
    """The term that each shared hole binds."""
    fits: bool
    """Whether its `when` is known to hold."""
    in_hand: bool = False
    """The target is written by this alternative already."""
    written: dict[str, str] = field(default_factory=dict)
    """If so, what stands there at the holes that only the target has."""
    cost: float = 0


def offers_for(
    judgement: Judgement, terms: Sequence[int], facing: Mapping[int, int], statement: bool
) -> list[Offer]:
    """From the most specific rule to the most general. `facing` gives the target term in hand for each."""
    found = [offer for term in terms for offer in _matching(judgement, term, facing.get(term))]
    found = [offer for offer in found if statement or offer.template.alternative.level != "statement"]
    found = [offer for offer in found if offer.in_hand or not _mirrors_another(offer, found)]
    for in_hand in (offer for offer in found if offer.in_hand):
        for offer in found:  # The body may use a counter that the header in hand declares.
            if offer.template.alternative.rule == in_hand.template.alternative.rule:
                offer.written = in_hand.written
    unguarded = {
        each.template.alternative.rule for each in found if not (each.fits and each.template.alternative.when)
    }
    has_look_alike = any(each.in_hand and each.template.alternative.look_alike for each in found)

    def is_newer(offer: Offer) -> bool:
        return not offer.in_hand and offer.template.edition > judgement.target_kinds.edition

    def makes_twice(offer: Offer) -> bool:
        """`f().begin(), f().end()` are the ends of two different containers."""
        made = (
            hole for hole, term in offer.parts.items() if judgement.evidence.nodes[term].kind in _MADE_ANEW
        )
        return not offer.in_hand and not offer.template.ranged.isdisjoint(made)

    def order(offer: Offer) -> tuple[int, ...]:
        rule = offer.template.alternative
        is_roundabout = rule.reversed or rule.approximate or bool(rule.look_alike and has_look_alike)
        source = (rule.mined, is_roundabout and not offer.in_hand)
        likeness = (
            -offer.template.specificity,
            rule.rule in unguarded,
            not offer.in_hand,
            is_newer(offer),
            makes_twice(offer),
            not offer.fits,
            rule.indirect,
        )
        return *source, *likeness, rule.level != "statement", offer.number

    found = sorted(found, key=order)[:_TEMPLATES]
    for place, offer in enumerate(found):
        rule = offer.template.alternative
        penalties = (
            _UNKNOWN_KIND_COST * (not offer.fits),
            _BACKWARDS_COST * (rule.reversed or rule.approximate),
            _MINED_COST * rule.mined,
            _NEWER_EDITION_COST * is_newer(offer),
            _REPETITION_COST * makes_twice(offer),
        )
        offer.cost = place + (0 if offer.in_hand else sum(penalties))
    return found


def _mirrors_another(offer: Offer, others: Sequence[Offer]) -> bool:
    """`a < b` is also a spelling of `b > a`, but a patch has no reason to turn it round."""
    direct = (each.parts for each in others if not each.template.alternative.indirect)
    return offer.template.alternative.indirect and any(
        parts != offer.parts
        and parts.keys() == offer.parts.keys()
        and {*parts.values()} == {*offer.parts.values()}
        for parts in direct
    )


def _matching(judgement: Judgement, term: int, facing: int | None) -> Iterator[Offer]:
    evidence = judgement.evidence
    table = evidence.table
    chosen = None if facing is None else evidence.chosen.get((term, facing))
    for number, parts in evidence.offers.get(term, {}).items():
        alternative = table.alternatives[number]
        in_hand = number == chosen and not alternative.mined
        if in_hand and alternative.indirect and facing is not None:  # `a < b` fits every `>` by chance.
            in_hand = all(map(judgement.of, evidence.premises[term, facing, number]))
        if not alternative.rule or not (alternative.writable or in_hand):
            continue
        template = template_of(alternative, table.source, table.target)
        if (term, number) in judgement.verdicts.ruled_out or len(template.source.statements) > 1:
            continue
        fits = (term, number) not in judgement.verdicts.uncertain
        offer = Offer(
            term, number, template, dict(zip(table.holes[number], parts, strict=True)), fits, in_hand
        )
        if in_hand and facing is not None:
            for hole, paths in template.target.holes(len(template.target.statements) > 1).items():
                if hole not in offer.parts:
                    offer.written[hole] = evidence.target.program.text(
                        follow(evidence.nodes[facing], paths[0])
                    )
        yield offer
