"""The text of the spellings that mining adds to concepts."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from ruler.grouping import first_of_each, grouped
from ruler.mining.claims import Claim, is_exact
from ruler.mining.instances import made_holes
from ruler.mining.opening import opened
from ruler.mining.refuting import StandingRule, Tested, difference
from ruler.mining.trials import Ran
from ruler.mining.writing import renamed, target_terms
from ruler.rules.concepts import Concepts
from ruler.rules.conditions import SOURCE
from ruler.rules.formatting import quoted
from ruler.rules.patterns import HOLE, Pattern, read_pattern, shape_of

_MOST_DIFFERING = 0.25
"""The share of its boundary rows on which a spelling may differ from its concept."""


class Addition(NamedTuple):
    """A claim that stands."""

    claim: Claim
    verdict: StandingRule
    text: str
    """The new spelling, with the rule's holes."""

    def variants(self, concepts: Concepts) -> list[Addition]:
        """For the checks to choose from, the most general first."""
        claim, verdict = self.claim, self.verdict
        pattern = claim.seen.patterns[claim.side]
        example, root, _ = claim.rule.draft.subtrees
        kinds = (example.source.type_of(each) for each in (root, *root.children[-1:]))
        text = opened(pattern, claim.holes, any(each and each.name == "set" for each in kinds))
        general = read_pattern(claim.rule.languages[claim.side], text, claim.rule.draft.level)
        is_sound = isinstance(general, Pattern) and (
            concepts.has_checks(claim.concept.name) or shape_of(general.heads) == shape_of(pattern.heads)
        )
        found = [self._replace(text=text)] * (is_sound and text != self.text) + [self]
        held = [(hole, x.contents) for test in verdict.passed for hole, x in test.typing.holdings]
        if len(set(held)) == 1 and held[0][1] and not verdict.further:  # As `sort.Ints` takes no other items.
            found.append(self._replace(verdict=replace(verdict, further=[(held[0][0], held[0][1:])])))
        return found

    @property
    def is_mostly_right(self) -> bool:
        tests = [test for each in self.verdict.by_guard() for test in each.passed]
        differing = [each for test in tests for each in self._differing(test) if not each.target.failure]
        return len(differing) <= _MOST_DIFFERING * sum(len(each.at_boundaries) for each in tests)

    def spellings(self, concepts: Concepts) -> Iterator[str]:
        """One that was only seen in a source is not known to work wherever the concept does."""
        claim, holes = self.claim, self._holes(concepts)
        language = claim.rule.languages[claim.side]
        is_written = any(each.spelling.writable for each in concepts.spellings(claim.concept.name))
        # A loop that stands for a call may be all that the language has.
        known, new = (len(claim.seen.patterns[x].statements) for x in (1 - claim.side, claim.side))
        is_written = is_written or (new > 1 and known == 1)
        lead = language.name + (" from" if claim.side == SOURCE else "" if is_written else " also")
        is_value = claim.concept.level != "statement"
        text = self.text.removesuffix(language.writer.TERMINATOR) if is_value else self.text
        for each in self.verdict.by_guard():
            terms = renamed(target_terms(each, claim.side, text, self._rare_caveat(each)), holes)
            yield " ".join([lead, terms, *(f"helper {quoted(x)}" for x in claim.rule.needs[claim.side])])

    def _holes(self, concepts: Concepts) -> dict[str, str]:
        """The spelling's own holes get names that the concept does not use, or they would be bound."""
        names = {hole: name for hole, name in self.claim.holes.items() if name.strip("$_")}
        language = self.claim.rule.languages[self.claim.side]
        spelt = concepts.spellings(self.claim.concept.name)
        codes = (each.spelling.code.text for each in spelt if each.language is not language)
        taken = {hole for code in codes for hole in HOLE.findall(code)}
        for hole in HOLE.findall(self.text):
            choices = (f"{hole}{nth}" if nth > 1 else hole for nth in count(1))
            names.setdefault(hole, next(x for x in choices if x not in {*taken, *names.values()}))
        return names

    def _differing(self, test: Tested) -> list[Ran]:
        """At the boundaries that no guard and no caveat keeps out."""
        signs = [hole for hole, words in self.verdict.further if words == ("nonnegative",)]
        excused = {each.hole for each in self.claim.known.spelling.unless}
        signs += (hole for hole, name in self.claim.holes.items() if name in excused)
        inside = test._replace(ran=list(test.at_boundaries)).within(signs)
        return [x for x in inside if not (x.agrees or (self.verdict.caveat and x.target.failure))]

    def _rare_caveat(self, verdict: StandingRule) -> str:
        for test in verdict.passed if self.claim.side != SOURCE else ():
            if differing := self._differing(test):
                simplest = min(differing, key=lambda each: len(ascii(test.rows[each.row])))
                text = difference(test._replace(ran=[simplest]), verdict.rule)
                row, made = test.rows[simplest.row], made_holes(verdict.rule.patterns)
                values = [
                    f"{x} = {_json(row[x])}" for x in row if x not in made and not isinstance(row[x], dict)
                ]
                return f"rare caveat {json.dumps(text, ensure_ascii=False)} on {', '.join(values)}" * bool(
                    values
                )
        return ""


def concept_texts(found: Sequence[Addition], concepts: Concepts, least_support: int) -> Iterator[str]:
    """One block for each concept. Of the spellings of one shape, the best stands for all."""
    by_name = grouped((concepts.name_of(each.claim.concept.name), each) for each in sorted(found, key=_rank))
    for name in sorted(by_name):
        yield concept_text(list(_needed(first_of_each(by_name[name], _shape), least_support)), concepts)


def _needed(ranked: Sequence[Addition], least_support: int) -> Iterator[Addition]:
    """One that few programs show must serve kinds that no better one does."""
    served: set[object] = set()
    for each in ranked:
        claim, tests = each.claim, [x for verdict in each.verdict.by_guard() for x in verdict.passed]
        language, holes = claim.rule.languages[claim.side], each.verdict.guarded
        kinds = {(language, *sorted(x.words(holes))) for x in tests} or {(language,)}
        if claim.rule.support >= least_support or not kinds <= served:
            served |= kinds
            yield each


def concept_text(additions: Sequence[Addition], concepts: Concepts) -> str:
    concept, support = additions[0].claim.concept, max(each.claim.rule.support for each in additions)
    clauses = [line for each in additions for line in each.spellings(concepts)]
    return "\n".join([f"{concept.level} {concept.name} {{", *clauses, f"support {support}", "}\n"])


def _rank(addition: Addition) -> tuple[int, bool, bool, int, str]:
    """A patch tries them in this order."""
    claim = addition.claim
    is_direct = claim.known.spelling.writable
    return -claim.side, not is_exact(addition.verdict), not is_direct, -claim.rule.support, claim.text


def _shape(addition: Addition) -> object:
    claim = addition.claim
    return claim.rule.languages[claim.side], shape_of(claim.seen.patterns[claim.side].heads)


def _json(value: object) -> str:
    """With no `$`, which would be taken for a hole's."""
    return json.dumps(value, ensure_ascii=False).replace("$", "\\u0024")
