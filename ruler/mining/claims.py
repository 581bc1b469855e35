"""Tries whether suggested code does what a concept's known spelling does, and for which values."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ruler.authoring.fitting import meets
from ruler.grouping import first_of_each
from ruler.mining.drafts import heads_of
from ruler.mining.holdings import TEXTS, Holding, holding_of
from ruler.mining.instances import made_holes
from ruler.mining.learnt import LearntRule
from ruler.mining.refuting import StandingRule, Tested, difference, verdict_on
from ruler.mining.suggesting import Suggestion
from ruler.mining.typings import Typing
from ruler.mining.writing import renamed
from ruler.rules.concepts import Concepts, Spelt
from ruler.rules.conditions import SOURCE, TARGET, Condition
from ruler.rules.model import Concept, QuotedCode
from ruler.rules.patterns import BadPattern, holes_in, read_pattern
from ruler.values.types import type_of

_NONNEGATIVE = ("nonnegative",)


class Claim(NamedTuple):
    """That one side of a rule spells a concept, since the other side does."""

    known: Spelt
    rule: LearntRule
    """With the known spelling as it is run."""
    side: int
    """Of the rule, that is new."""
    holes: Mapping[str, str]
    """The concept's name for each of the known side's."""
    seen: LearntRule
    """The rule as the examples have it. Its known side may spell a look-alike of the concept."""

    @property
    def concept(self) -> Concept:
        return self.known.part

    def fills_a_gap(self, concepts: Concepts) -> bool:
        """The concept has no spelling in its language yet. A helper is too much to take from one program."""
        spelt = concepts.spellings(self.concept.name, self.rule.languages[self.side])
        return self.side == TARGET and not (
            self.rule.needs[TARGET] or any(x.spelling.writable for x in spelt)
        )

    @property
    def text(self) -> str:
        return (self.rule.source, self.rule.target)[self.side]


def claims_of(suggestion: Suggestion, concepts: Concepts) -> Iterator[Claim]:
    """One for each concept that is spelt so, and for each of its look-alikes."""
    draft, old = suggestion.drafts[0], 1 - suggestion.side
    heads, example = heads_of((draft.source, draft.target)[old]), draft.subtrees.example
    language = example.languages[old]
    for known in suggestion.known:
        holes = dict(zip(holes_in(heads), holes_in(known.pattern.heads), strict=True))
        text = renamed(known.spelling.code.text, {name: hole for hole, name in holes.items()})
        texts = (text, suggestion.text) if old == SOURCE else (suggestion.text, text)
        if isinstance(read_pattern(language, text, draft.level), BadPattern):
            continue
        seen = LearntRule(draft, *texts, suggestion.support, [each.subtrees for each in suggestion.drafts])
        for each in (known, *_look_alikes(known, concepts)):
            claim = Claim(each, seen, suggestion.side, holes, seen)
            typings = [x for x in seen.typings if _admits(claim, x)]
            if typings or not (seen.typings or each.spelling.when):
                typings += (x for first in typings[:1] for x in _typings_of_checks(claim, first, concepts))
                yield claim._replace(rule=_as_run(claim, suggestion, typings, concepts))


def _look_alikes(known: Spelt, concepts: Concepts) -> Iterator[Spelt]:
    """A spelling of each. A translator writes `%` for `%`, though the two are other remainders."""
    for name in concepts.look_alikes(known.part.name):
        own = (each for each in concepts.spellings(name, known.language) if each.spelling.writable)
        holes = set(holes_in(known.pattern.heads))
        yield from [x for x in own if not x.spelling.caveat and set(holes_in(x.pattern.heads)) == holes][:1]


def _as_run(
    claim: Claim, suggestion: Suggestion, typings: Sequence[Typing], concepts: Concepts
) -> LearntRule:
    known = claim.known
    text = renamed(known.spelling.code.text, {name: hole for hole, name in claim.holes.items()})
    if known.pattern.is_bare:
        text = known.language.writer.CONDITIONAL.format(condition=text, then=1, otherwise=0)
    needs = (*known.spelling.imports, *concepts.helpers_of(known))
    if claim.side == TARGET:
        return replace(claim.seen, source=text, needs=(needs, suggestion.helpers), settled=typings)
    return replace(claim.seen, target=text, needs=((), needs), settled=typings)


def _typings_of_checks(claim: Claim, seen: Typing, concepts: Concepts) -> Iterator[Typing]:
    """The examples may not show all the kinds that the concept is about."""
    parts = concepts.parts[concepts.name_of(claim.concept.name)]
    for check in (each for part in parts for each in part.checks) if not any(seen.types) else ():
        values = {hole: check.values.get(claim.holes.get(hole, "").lstrip("$")) for hole, _ in seen.holdings}
        if not any(each is None or isinstance(each, QuotedCode) for each in values.values()):
            held = [
                (x, holding_of(type_of(each), type_of(each), claim.seen.languages))
                for x, each in values.items()
            ]
            typing = Typing(tuple((hole, each) for hole, each in held if each))
            yield from [typing] * (len(typing.holdings) == len(held) and _admits(claim, typing))


def _asked(claim: Claim) -> list[Condition]:
    """The `when` of the known spelling, by the rule's holes."""
    holes = {name: hole for hole, name in claim.holes.items()}
    return [(holes[each.hole], each.choices) for each in claim.known.spelling.when if each.hole in holes]


def _admits(claim: Claim, typing: Typing) -> bool:
    """A `when` on a source cannot tell that the target held a narrower kind, such as a set for its list."""
    holdings, old = dict(typing.holdings), 1 - claim.side
    kinds = ({each.source.name, each.target.name} for each in holdings.values())
    if claim.side == SOURCE and any(len(each) > 1 and each != {"list", "array"} for each in kinds):
        return False

    made = (holdings[hole] for hole in made_holes(claim.seen.patterns) if hole in holdings)
    if any((each.source.name in TEXTS) != (each.target.name in TEXTS) for each in made):
        return False  # No guard would tell a text that is being built from a list.

    def is_met(held: Holding, choices: tuple[str, ...]) -> bool:
        return held.word(old) in choices or meets((held.source, held.target)[old], None, choices)

    return all(hole in holdings and is_met(holdings[hole], choices) for hole, choices in _asked(claim))


def verdict_on_claim(claim: Claim, tests: Sequence[Tested]) -> StandingRule | None:
    """A target that fails on some values, and agrees on all others, stands with a caveat."""
    rule, tests = claim.rule, [each for each in tests if _admits(claim, each.typing)]
    verdict = verdict_on(rule, tests)
    if not verdict or verdict.caveat:
        verdict = verdict_on(rule, [each.without_refusals() for each in tests])
        if not verdict or not verdict.passed or claim.side == SOURCE:
            return None
        whole = (x for x in tests if any(x.typing == each.typing for each in verdict.passed))
        verdict = replace(verdict, caveat=next(filter(None, (difference(x, rule) for x in whole)), ""))
    if rule.draft.level != "statement" and any(map(_is_constant, verdict.passed[:1])):
        return None
    # Outside its `unless`, the known spelling is not the concept, so a difference there needs no guard.
    excused = {(each.hole, each.choices) for each in claim.known.spelling.unless}
    further = [
        (hole, words) for hole, words in verdict.further if (claim.holes.get(hole), words) not in excused
    ]
    if len(verdict.further) - len(further) < len(excused) or (not verdict.passed and _asked(claim)):
        return None
    guarded = first_of_each([*verdict.guarded, *(hole for hole, _ in _asked(claim))], str)
    return replace(verdict, guarded=guarded, further=further)


def _is_constant(test: Tested) -> bool:
    """`a is None` equals `a == -1` as long as neither is ever true. Each result comes before its operands."""
    results = [each.source.returned for each in test.ran if each.agrees]
    return len(results) > 1 and len({ascii(each[:1]) for each in results if isinstance(each, list)}) == 1


def is_exact(verdict: StandingRule) -> bool:
    return not verdict.caveat and all(words != _NONNEGATIVE for _, words in verdict.further)
