"""A rule whose one side is a known spelling becomes a further spelling of that concept."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from ruler.authoring.checks import check_failures, is_checked
from ruler.grouping import first_of_each, grouped
from ruler.languages import Language
from ruler.mining.refuting import StandingRule
from ruler.mining.writing import example_line, renamed, target_terms
from ruler.rules.alternatives import problems_of
from ruler.rules.base import concepts_among
from ruler.rules.concepts import Concepts, Spelt
from ruler.rules.conditions import KINDS, SOURCE, TARGET
from ruler.rules.model import Concept, Definition
from ruler.rules.parser import parse_rules
from ruler.rules.patterns import Pattern
from ruler.settings import RuleFile, SandboxMode

_Form: TypeAlias = tuple[Language, str, tuple[str, ...]]


class Addition(NamedTuple):
    """One spelling, with the rule that it comes from."""

    concept: Concept
    verdict: StandingRule
    side: int
    """Of the rule, that is new."""
    holes: Mapping[str, str]
    """The concept's name for each of the rule's."""

    @property
    def clauses(self) -> list[str]:
        """A spelling that was only seen in a source is not known to work wherever the concept does."""
        language = self.verdict.rule.languages[self.side].name
        spelling = f"{language}{' from' * (self.side == SOURCE)} {target_terms(self.verdict, self.side)}"
        return [renamed(spelling, self.holes), example_line(self.verdict, with_languages=True)]


def additions(
    verdicts: Sequence[StandingRule], base: Sequence[Definition], sandbox: SandboxMode
) -> list[Addition]:
    """Those that fit the concept's other spellings, and pass its checks, of which one at least must suit."""
    concepts = concepts_among(base)
    known: defaultdict[_Form, list[Spelt]] = defaultdict(list)
    for spelt in (each for name in concepts.parts for each in concepts.spellings(name)):
        if not (
            spelt.spelling.caveat or spelt.spelling.source_only or spelt.pattern.is_bare or spelt.part.support
        ):
            known[_form(spelt.pattern, spelt.part.level)].append(spelt)
    found = [each for verdict in verdicts for each in _addition(verdict, known, concepts)]
    parts = {nth: _parsed(each, nth) for nth, each in enumerate(found)}
    parts = {nth: part for nth, part in parts.items() if not problems_of(part)}
    joined = concepts_among([*base, *parts.values()])
    sound = {
        nth: part for nth, part in parts.items() if not joined.problems(part) and is_checked(part, joined)
    }
    failed = {each.place.path for each in check_failures(list(sound.values()), joined, sandbox) if each.place}
    return [found[nth] for nth, part in sound.items() if part.file.path not in failed]


def concept_texts(found: Sequence[Addition]) -> Iterator[str]:
    """One block for each concept. A spelling that is also a target's need not be a source's besides."""
    by_name = grouped((each.concept.name, each) for each in found)
    for name in sorted(by_name):
        ranked = sorted(by_name[name], key=lambda x: (-x.side, -x.verdict.rule.support, x.clauses))
        yield _block(first_of_each(ranked, _spelling))


def _spelling(addition: Addition) -> tuple[Language, str]:
    rule, side = addition.verdict.rule, addition.side
    return rule.languages[side], renamed((rule.source, rule.target)[side], addition.holes)


def _block(spellings: Sequence[Addition]) -> str:
    concept, support = spellings[0].concept, max(each.verdict.rule.support for each in spellings)
    clauses = [each.clauses[nth] for nth in (0, 1) for each in spellings]
    return "\n".join([f"{concept.level} {concept.name} {{", *clauses, f"support {support}", "}\n"])


def _parsed(addition: Addition, nth: int) -> Concept:
    [part] = parse_rules(RuleFile(f"<spelling {nth}>", _block([addition])))
    assert isinstance(part, Concept)
    part.spellings = [replace(each, source_only=False) for each in part.spellings]  # So that checks run it.
    return part


def _addition(
    verdict: StandingRule, known: Mapping[_Form, Sequence[Spelt]], concepts: Concepts
) -> Iterator[Addition]:
    """One, if just one side spells a concept, and just one concept for the kinds that were seen."""
    rule = verdict.rule
    spelt = [known.get(_form(each, rule.draft.level), ()) for each in rule.patterns]
    holes = [_holes(each) for each in rule.patterns]
    if not verdict.passed or rule.draft.name_holes or all(spelt):
        return
    old = SOURCE if spelt[SOURCE] else TARGET
    new, fitting = rule.patterns[1 - old], dict[str, Addition]()
    own = [hole for hole in holes[1 - old] if hole not in holes[old]]
    if (
        new.is_bare
        or set(holes[old]) - set(holes[1 - old])
        or set(own) - new.fresh_holes() - new.type_holes()
    ):
        return
    for each in spelt[old]:
        names = dict(zip(holes[old], _holes(each.pattern), strict=True))
        names |= {hole: f"{hole}2" for hole in own if hole in names.values()}
        if _suits(each, verdict, old, names):
            fitting.setdefault(concepts.name_of(each.part.name), Addition(each.part, verdict, 1 - old, names))
    yield from fitting.values() if len(fitting) == 1 else ()


def _suits(spelt: Spelt, verdict: StandingRule, side: int, names: Mapping[str, str]) -> bool:
    """The spelling's `when` must allow what was tried, and ask no more than a kind."""
    seen = [
        {names.get(hole): held.word(side) for hole, held in each.typing.holdings} for each in verdict.passed
    ]
    return all(
        seen
        and set(each.choices) & {*KINDS, "big", "builder"}
        and all(words.get(each.hole) in each.choices for words in seen)
        for each in spelt.spelling.when
    )


def _holes(pattern: Pattern) -> list[str]:
    return list(pattern.holes(len(pattern.statements) > 1))


def _form(pattern: Pattern, level: str) -> _Form:
    """The same for two patterns that differ only in the names of their holes."""
    order = {hole: str(nth) for nth, hole in enumerate(_holes(pattern))}
    nodes = pattern.tree(len(pattern.statements) > 1).walk()
    return (
        pattern.snippet.program.language,
        level,
        tuple(order.get(x.mark, "") if x.kind == "hole" else x.label for x in nodes),
    )
