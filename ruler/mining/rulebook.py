"""From the witnesses of a run to the text of its rule files."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, get_args

from ruler.alignment.facts import Facts
from ruler.authoring.checking import files_in_force
from ruler.authoring.proofs import Proofs
from ruler.authoring.redundancy import ask_about
from ruler.languages import Language
from ruler.mining.additions import concept_texts
from ruler.mining.concepts import Support, checked, standing_claims
from ruler.mining.deriving import Deriver
from ruler.mining.equal_values import equal_parts
from ruler.mining.examples import Example, examples_of, refused_examples
from ruler.mining.learning import Learner
from ruler.mining.learnt import LearntRule
from ruler.mining.naming import names_for
from ruler.mining.refuting import StandingRule, difference, tested, verdict_on
from ruler.mining.samples import Direction, Witness
from ruler.mining.trials import Laboratory
from ruler.mining.writing import rule_text
from ruler.rules.alternatives import problems_of
from ruler.rules.base import concepts_among, load_rules, rule_base
from ruler.rules.formatting import format_rules
from ruler.rules.model import Level, Rule
from ruler.rules.parser import parse_rules
from ruler.rules.patterns import shape_of
from ruler.settings import RuleFile, Settings

_PATH = "<mined>"
_HEADING = "# Written by `ruler mine`. To change these rules, mine again.\n"
_REPLACED = "a fix replaced it"


class Section(NamedTuple):
    """The rules of one direction."""

    source: Language
    target: Language
    size: int
    text: str


@dataclass
class Rulebook:
    sections: list[Section] = field(default_factory=list)
    concepts: list[str] = field(default_factory=list)
    """A block for each that gains spellings."""
    suggested: Counter[str] = field(default_factory=Counter)
    """What became of the code that was tried as a spelling."""
    fates: Counter[str] = field(default_factory=Counter)
    """What became of the rules that the examples showed."""
    verdicts: list[StandingRule] = field(default_factory=list)


def rulebook_from(
    witnesses: Iterable[Witness],
    least_support: int,
    directions: Collection[Direction],
    laboratory: Laboratory,
    mistakes: Iterable[Witness] = (),
    gap_support: int = 1,
) -> Rulebook:
    """Spellings come first, and then rules for what they leave.

    `mistakes` have statements that a fix replaced. A direction whose reverse is learnt too is `only`.
    """
    settings, book = laboratory.settings, Rulebook()
    right, wrong = _by_direction(witnesses), _by_direction(mistakes)
    ordered = sorted(set(directions), key=lambda languages: [each.name for each in languages])
    look_alikes = {each: _look_alikes(learnt_rules(wrong[each], 1, settings), laboratory) for each in ordered}
    mistaken = {shape_of(x.rule.patterns[0].heads) for found in look_alikes.values() for x in found}
    base = load_rules(files_in_force(settings))
    known, support = concepts_among(base), Support(least_support, gap_support)
    claims = [
        each
        for examples in filter(None, map(right.get, ordered) if known.parts else ())
        for each in standing_claims(
            examples, _deriver(examples, settings), known, support, laboratory, book.suggested
        )
        if shape_of(each.claim.seen.patterns[0].heads) not in mistaken
    ]
    book.concepts = list(concept_texts(checked(claims, base, settings.sandbox), known, least_support))
    if book.concepts:
        added = RuleFile(_PATH, file_text([], book.concepts))
        settings = replace(settings, rule_files=(*settings.rule_files, added))
    for direction in ordered:
        rules = learnt_rules(right[direction], least_support, settings, laboratory)
        verdicts = _upheld(rules, laboratory, book.fates)
        book.verdicts += verdicts + look_alikes[direction]
        book.sections.append(
            section_of(direction, verdicts, direction[::-1] in directions, look_alikes[direction])
        )
    return book


def learnt_rules(
    examples: Sequence[Example], least_support: int, settings: Settings, laboratory: Laboratory | None = None
) -> list[LearntRule]:
    """Those that load, and that the rules in force lack. With a laboratory, also from equal parts."""
    if not examples:
        return []
    direction = examples[0].languages
    learner = Learner(examples, _deriver(examples, settings), least_support)
    rules = learner.rules()
    if laboratory and (parts := equal_parts(learner.untranslated_parts(), least_support, laboratory)):
        rules = learner.rules(parts)
    parsed = [_parsed(direction, rule) for rule in rules]
    facts = Facts(rule_base(settings).table(*direction))
    asked = [
        (rule, ask_about(facts, each))
        for rule, each in zip(rules, parsed, strict=True)
        if not problems_of(each)
    ]
    proofs = Proofs(facts, settings)
    return [rule for rule, questions in asked if not proofs.hold([each.terms for each in questions])]


def section_of(
    direction: Direction,
    verdicts: Sequence[StandingRule],
    is_one_way: bool = False,
    look_alikes: Sequence[StandingRule] = (),
) -> Section:
    """By level and name. A look-alike from a fix joins the rule for its source pattern."""
    groups = [[each] for each in verdicts]
    for each in look_alikes:
        home = next((group for group in groups if group[0].rule.source == each.rule.source), None)
        if home is None:
            groups.append([each])
        else:
            home.append(each)
    named = dict(zip(names_for([group[0].rule.draft for group in groups]), groups, strict=True))
    names = sorted(named, key=lambda name: (get_args(Level).index(named[name][0].rule.draft.level), name))
    header = f"translate {direction[0].name} -> {direction[1].name}{' only' * is_one_way}\n"
    return Section(*direction, len(names), header + "".join(rule_text(name, named[name]) for name in names))


def file_text(sections: Iterable[Section], concept_blocks: Iterable[str] = ()) -> str:
    texts = [*concept_blocks, *(section.text for section in sections)]
    return format_rules(RuleFile(_PATH, _HEADING + "\n" + "".join(texts)))


def _deriver(examples: Sequence[Example], settings: Settings) -> Deriver:
    direction = examples[0].languages
    written = [rule for rule in load_rules(files_in_force(settings)) if rule.support is None]
    refused = list(refused_examples(written, *direction))
    return Deriver(examples, refused, rule_base(settings).table(*direction), settings)


def _by_direction(witnesses: Iterable[Witness]) -> defaultdict[Direction, list[Example]]:
    examples: defaultdict[Direction, list[Example]] = defaultdict(list)
    for witness in sorted(witnesses, key=lambda each: (each.case.id, each.case.target.code, each.seen.pairs)):
        for example in examples_of(witness):
            examples[witness.direction].append(example)
            examples[witness.direction[::-1]].append(example.swapped())
    return examples


def _parsed(direction: Direction, rule: LearntRule) -> Rule:
    [parsed] = parse_rules(RuleFile(_PATH, section_of(direction, [StandingRule(rule)]).text))
    assert isinstance(parsed, Rule)
    return parsed


def _upheld(rules: Sequence[LearntRule], laboratory: Laboratory, fates: Counter[str]) -> list[StandingRule]:
    found = []
    for rule, tests in zip(rules, tested(rules, laboratory, laboratory.settings.seed), strict=True):
        was_run = any(each.ran for each in tests)
        if verdict := verdict_on(rule, tests):
            found.append(verdict)
            fates["only look alike" if verdict.caveat else "held" if was_run else "kept without a run"] += 1
        else:
            fates["refuted" if was_run else "dropped, as they cannot be run"] += 1
    return found


def _look_alikes(rules: Sequence[LearntRule], laboratory: Laboratory) -> list[StandingRule]:
    """Of what a fix replaced: not a mere slip, nor what running shows to be right."""
    found = []
    for rule, tests in zip(rules, tested(rules, laboratory, laboratory.settings.seed), strict=True):
        shown = next(filter(None, (difference(each, rule) for each in tests)), "")
        if not rule.draft.is_slip and (shown or not any(each.ran for each in tests)):
            found.append(StandingRule(rule, caveat=shown or _REPLACED))
    return found
