"""Holds samples against the Datalog, all those of one direction in one run."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ruler.alignment.evidence import Terms
from ruler.alignment.facts import Facts
from ruler.authoring.proofs import Proofs, add_settled, identity
from ruler.authoring.samples import ParsedSample
from ruler.errors import RuleError
from ruler.rules.alternatives import Alternative
from ruler.rules.model import Concept
from ruler.rules.table import RuleTable
from ruler.settings import Settings
from ruler.syntax.program import Statement

_BY_RULE = 0
"""The reason of a link, in datalog/alignment.dl."""
_NAMED_RULES = 6


def derivation_failures(
    samples: Sequence[ParsedSample], table: RuleTable, settings: Settings
) -> Iterator[RuleError]:
    """Expressions must translate. Statements must align, all of them, by rules."""
    facts = Facts(table)
    asked = [_export(facts, sample) for sample in samples]
    proofs = Proofs(facts, settings)
    linked = _linked(facts, proofs)
    for sample, terms in zip(samples, asked, strict=True):
        statements = [*sample.source.program.statements, *sample.target.program.statements]
        if terms:
            goals = [terms] if proofs.hold([terms]) else []
        else:
            goals = [linked[each] for each in statements] if linked.keys() >= set(statements) else []
        if failure := _verdict(sample, goals, proofs, table.alternatives):
            yield failure


def _export(facts: Facts, sample: ParsedSample) -> Terms | None:
    source, target, number = sample.source, sample.target, facts.pairs
    one, other = add_settled(facts, source.program, target.program)
    if not source.statements:
        terms = one.term_of[source.node], other.term_of[target.node]
        facts.rows["asked"].extend(terms)
        return terms
    routines = one.routines[source.statements[0].routine], other.routines[target.statements[0].routine]
    facts.rows["entries"].extend(routines)
    facts.rows["band_width"].extend((number, len(target.program.statements)))
    return None


def _linked(facts: Facts, proofs: Proofs) -> dict[Statement, Terms]:
    """The statements that rules link, each with the terms that its link compares."""
    compared: defaultdict[int, list[Terms]] = defaultdict(list)
    for link, source, target, *_ in (*proofs.relations["link_terms"], *proofs.relations["link_group"]):
        compared[link].append((source, target))
    return {
        facts.statements[number]: compared[source][0]
        for source, target, next_source, next_target, reason in proofs.relations["link"]
        if reason == _BY_RULE
        for number in (*range(source, next_source), *range(target, next_target))
    }


def _verdict(
    sample: ParsedSample, goals: list[Terms], proofs: Proofs, alternatives: Sequence[Alternative]
) -> RuleError | None:
    """What is wrong with a sample, if anything. `goals` is empty if the two sides do not translate."""
    used = [alternatives[number] for number in sorted(proofs.used(goals)) if alternatives[number].rule]
    takes_part = identity(sample.rule) in map(identity, used) or (
        isinstance(sample.rule, Concept)
        and any(each.concept and sample.rule.name in (each.rule, each.look_alike) for each in used)
    )
    names = ", ".join(list(dict.fromkeys(each.rule for each in used))[:_NAMED_RULES]) or "no rule at all"

    def is_unconditional(number: int) -> bool:
        """A concept's `when` counts as a condition, since a spelling may serve several for other kinds."""
        return not (
            alternatives[number].provisos if alternatives[number].concept else alternatives[number].caveat
        )

    if not sample.sample.translates:
        is_concept = isinstance(sample.rule, Concept)  # Its caveats and look-alikes are there to be rejected.
        if (takes_part and not is_concept) or (goals and proofs.hold(goals, is_unconditional)):
            hint = f"it follows from {names}; narrow the rule at fault with `where`, or give it a `caveat`"
            return sample.failure("a rejected pair is derived", hint)
    elif not goals:
        hint = "`ruler rules ast` shows how each side parses; a name must be spelt alike on both"
        return sample.failure("the example is not derived", hint)
    elif not takes_part and (sample.rule.support is None or all(each.mined for each in used)):
        # A rule that is written later may take a mined one's place.
        return sample.failure("the example is derived without this rule", f"it follows from {names}")
    return None
