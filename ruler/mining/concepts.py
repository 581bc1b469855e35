"""Mines spellings for the concepts in force, in rounds: what stands in one makes holes of more parts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ruler.authoring.checks import check_failures, is_checked
from ruler.grouping import grouped
from ruler.mining.additions import Addition, concept_text
from ruler.mining.claims import Claim, claims_of, is_exact, verdict_on_claim
from ruler.mining.deriving import Deriver, Reading
from ruler.mining.example_terms import ExampleTerms
from ruler.mining.examples import Example
from ruler.mining.learnt import LearntRule
from ruler.mining.refuting import tested
from ruler.mining.suggesting import Suggester
from ruler.mining.trials import Laboratory
from ruler.rules.alternatives import problems_of
from ruler.rules.base import concepts_among
from ruler.rules.concepts import Concepts
from ruler.rules.model import Concept, Definition
from ruler.rules.parser import parse_rules
from ruler.settings import RuleFile, SandboxMode

_MOST_ROUNDS = 6


class Support(NamedTuple):
    """The programs that must show a rule."""

    usual: int
    for_a_gap: int
    """For a spelling of kinds that its concept has no other for."""

    def is_met(self, claim: Claim, concepts: Concepts) -> bool:
        return claim.rule.support >= (self.for_a_gap if claim.fills_a_gap(concepts) else self.usual)


def standing_claims(
    examples: Sequence[Example],
    deriver: Deriver,
    concepts: Concepts,
    support: Support,
    laboratory: Laboratory,
    fates: Counter[str],
) -> list[Addition]:
    """Those that their trials bear out, and that help to derive no `reject` line."""
    suggester, reading = Suggester(examples, deriver.terms, concepts), deriver.read([])
    found: list[Addition] = []
    for _ in range(_MOST_ROUNDS):
        if not (suggestions := suggester.suggestions(reading.answers)):
            break
        claims = [
            [x for x in claims_of(each, concepts) if support.is_met(x, concepts)] for each in suggestions
        ]
        rules = [claim.rule for own in claims for claim in own]
        results = iter(tested(rules, laboratory, laboratory.settings.seed))
        for suggestion, own in zip(suggestions, claims, strict=True):
            if not own:
                continue
            suggester.settle(suggestion)
            tests = [next(results) for _ in own]
            verdicts = zip(own, map(verdict_on_claim, own, tests), strict=True)
            standing = [Addition(claim, verdict, claim.text) for claim, verdict in verdicts if verdict]
            found += _without_near_misses(standing, concepts)
            was_run = any(test.ran for each in tests for test in each)
            fates["held" if standing else "refuted" if was_run else "cannot be run"] += 1
        reading = deriver.unrefused(_rules_of(found))
    shown = _supports(examples, deriver.terms, reading)
    return [
        each._replace(claim=each.claim._replace(rule=replace(rule, support=max(rule.support, shown[key]))))
        for each in found
        if (key := (rule := each.claim.rule).draft.key) in shown
    ]


def _supports(examples: Sequence[Example], terms: ExampleTerms, reading: Reading) -> dict[int, int]:
    """By its draft's key, the programs in which a rule derives something, now that more parts translate."""
    proved = grouped(
        (ours, (theirs, rule.draft.key))
        for ours, theirs in reading.answers.applying
        for rule, parts in reading.fits((ours, theirs))
        if reading.answers.translates.issuperset(parts)
    )
    origins: dict[int, set[str]] = {rule.draft.key: set() for rule in reading.rules.values()}
    for example in examples:
        present = set(terms.term_of(example.target).values())
        for ours in terms.term_of(example.source).values():
            for key in (key for theirs, key in proved.get(ours, ()) if theirs in present):
                origins[key].add(example.origin)
    return {key: len(each) for key, each in origins.items()}


def _without_near_misses(standing: Sequence[Addition], concepts: Concepts) -> Iterator[Addition]:
    """What spells a concept exactly is only a look-alike of its look-alikes."""
    exact = (each.claim.concept.name for each in standing if is_exact(each.verdict))
    near = {other for name in exact for other in concepts.look_alikes(name)}
    return (x for x in standing if is_exact(x.verdict) or x.claim.concept.name not in near)


def _rules_of(found: Sequence[Addition]) -> list[LearntRule]:
    return list({(x.draft.key, x.draft.level): x for x in (each.claim.seen for each in found)}.values())


def checked(found: Collection[Addition], base: Sequence[Definition], sandbox: SandboxMode) -> list[Addition]:
    """Those that fit their concept's other spellings and pass its checks. If it has any, one must suit."""
    concepts = concepts_among(base)
    variants = [
        (nth, x) for nth, each in enumerate(found) if each.is_mostly_right for x in each.variants(concepts)
    ]
    parts = {_parsed(each[1], place, concepts): each for place, each in enumerate(variants)}
    loading = [part for part in parts if not problems_of(part)]
    joined = concepts_among([*base, *loading])
    sound = [
        part
        for part in loading
        if not joined.problems(part) and (is_checked(part, joined) or not concepts.has_checks(part.name))
    ]
    failed = {each.place.path for each in check_failures(sound, joined, sandbox) if each.place}
    return [own[0] for own in grouped(parts[x] for x in sound if x.file.path not in failed).values()]


def _parsed(addition: Addition, nth: int, concepts: Concepts) -> Concept:
    """So that the checks run it, and excuse nothing."""
    [part] = parse_rules(RuleFile(f"<spelling {nth}>", concept_text([addition], concepts)))
    assert isinstance(part, Concept)
    part.spellings = [replace(each, source_only=False, rare=()) for each in part.spellings]
    return part
