"""Ranks the suspects of a failing script.

A port differs from its source in many harmless ways, in its text and in its traces. So no one kind of
evidence decides. A line's suspicion is the product of three: what the traces say of it, how it differs from
its source statement, and how closely running it goes with failing.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from ruler.alignment.likeness import gap, is_slip, place_for
from ruler.locating.causes import Suspect, feeder, narrow_declaration, peculiar_declaration
from ruler.locating.clues import Flaw, flaw_of
from ruler.locating.divergence import Comparison, Finding
from ruler.locating.judgement import Judgement
from ruler.locating.suspects import suspect_at
from ruler.syntax.flow import principal_writes, target_of
from ruler.syntax.program import Statement
from ruler.syntax.tree import callee_name
from ruler.values.comparing import is_comparable

_CHANGE = 6
"""The gap of a term more or less."""
_CLEAR = 0.4


class Traced(float, Enum):
    """What the traces say of a statement."""

    FIRST_DIFFERENCE = 1.0
    SPREADS_TO_IT = 0.9
    """A wrong number that passing runs show too, but that here feeds the first difference or the result."""
    FAILS_THERE = 0.8
    GIVES_THE_RESULT = 0.4
    ALSO_IN_PASSING_RUNS = 0.35
    """So the difference is harmless, or it is the fault where that does not show."""
    RAN = 0.2


class Discount(float, Enum):
    """Factors on a difference in the traces."""

    LATER = 0.85
    """For each definite one before it that it may follow from."""
    NO_PASSING_RUN_TO_COMPARE = 0.9
    ONE_STEP_REMOVED = 0.8
    """It only feeds the statement, or writes the field, that shows the difference."""
    VARIABLE_DIFFERS_IN_PASSING_RUNS = 0.65
    DEEP_INSIDE = 0.6
    """It lies in a field of a field, which a statement that only takes hold of the object did not write."""
    TENTATIVE = 0.5
    """The two went on to unrelated statements, or one has a value where the other has none yet."""


class Written(float, Enum):
    """How a statement differs from its source statement."""

    BY_A_SLIP = 1.0
    LOOK_ALIKE = 0.85
    MISSING = 0.8
    BY_A_TERM = 0.75
    WIDELY = 0.6
    NO_PARTNER = 0.5
    IN_WORDING = 0.35
    NOT_AT_ALL = 0.25


@dataclass(frozen=True)
class Runs:
    """The target's statements that each test ran."""

    smallest: set[Statement]
    failing: Sequence[set[Statement]]
    passing: Sequence[set[Statement]]
    harmless: Comparison
    """What passing runs through the same statements show."""

    def closeness(self, statement: Statement | None) -> float:
        """The square root of Ochiai's coefficient: a mild weight, as a fault need not show each time."""
        failed, passed = (sum(statement in each for each in runs) for runs in (self.failing, self.passing))
        if not failed and statement not in self.smallest:  # No step reports it.
            failed, passed = len(self.failing), len(self.passing)
        return math.sqrt(failed / math.sqrt(len(self.failing) * (failed + passed))) if failed else 0


class Ranked(NamedTuple):
    suspect: Suspect
    weight: float
    finding: Finding | None
    """The one that speaks most against it."""

    @property
    def is_clear(self) -> bool:
        """The traces first part there, or nearly so, and it differs from its source statement."""
        return self.weight >= _CLEAR


def rank(
    judgement: Judgement, comparison: Comparison, runs: Runs, failed_at: Statement | None
) -> list[Ranked]:
    """`failed_at` is where the target threw."""
    best: dict[Suspect, tuple[float, Finding | None]] = {}
    for suspect, weight, finding in _evidence(judgement, comparison, runs, failed_at):
        weight *= runs.closeness(suspect.statement)
        if weight > best.get(suspect, (-1.0,))[0]:
            best[suspect] = weight, finding
    recency = {each: place for place, each in enumerate(comparison.executed)}
    order = sorted(best, key=lambda each: (-best[each][0], -recency.get(each.statement, -1), each.line))  # type: ignore[arg-type]
    return [Ranked(each, *best[each]) for each in order]


def _evidence(
    judgement: Judgement, comparison: Comparison, runs: Runs, failed_at: Statement | None
) -> Iterator[tuple[Suspect, float, Finding | None]]:
    target = judgement.alignment.pair.target
    names = {name for each in runs.smallest for name in each.node.names()}
    constants = [
        each for each in target.routines[0].statements if names.intersection(principal_writes(each.node))
    ]
    ran = list(
        dict.fromkeys([*comparison.executed, *sorted(runs.smallest, key=lambda each: each.index), *constants])
    )
    missing = dict(_missing(judgement, comparison))

    def against(
        statement: Statement, weight: float, finding: Finding | None
    ) -> tuple[Suspect, float, Finding | None]:
        return suspect_at(judgement, statement), weight * _written(judgement, statement), finding

    yield from (against(each, Traced.RAN, None) for each in ran if each.role != "else")
    yield from (
        (suspect_at(judgement, place), Traced.RAN * written, None) for place, written in missing.values()
    )
    yield from (
        (each, Traced.FAILS_THERE * Written.MISSING, None) for each in _without_result(judgement, comparison)
    )
    for finding, weight in _weighed(comparison, runs.harmless, failed_at):
        removed = weight * Discount.ONE_STEP_REMOVED
        for cause in (
            narrow_declaration(judgement, finding, None, None),
            peculiar_declaration(judgement, finding, None),
        ):
            yield from [(cause, weight * Written.LOOK_ALIKE, finding)] if cause else ()
        if blamed := finding.target:
            guard = blamed.parent if blamed.node.kind == "throw" and blamed.parent else blamed
            yield (
                against(guard, weight, finding)
                if finding.kind != "raises"
                else (suspect_at(judgement, guard), weight * Written.MISSING, finding)
            )
            if fed := feeder(judgement, comparison, finding):
                yield against(fed, removed, finding)
            yield from (against(each, removed, finding) for each in _returns_into(blamed, ran))
            if finding.kind == "bounds":
                yield from (against(each, removed, finding) for each in _counting(blamed))
        field = (
            next((key for key in reversed(finding.difference.keys) if isinstance(key, str)), "")
            if finding.difference
            else ""
        )
        yield from (against(each, removed, finding) for each in ran if field and _stores_in(each, field))
        involved = (
            {field, finding.variable.name}
            if finding.variable
            else set(blamed.node.names() if blamed and finding.kind == "crash" else ())
        )
        for source, (place, written) in missing.items():
            if source is finding.source or involved.intersection(principal_writes(source.node)):
                yield (
                    suspect_at(judgement, place),
                    (weight if source is finding.source or finding.kind == "crash" else removed) * written,
                    finding,
                )


def _weighed(
    comparison: Comparison, harmless: Comparison, failed_at: Statement | None
) -> Iterator[tuple[Finding, float]]:
    usual = {each.place for each in harmless.findings}
    variables, earlier = {each.variable for each in harmless.findings} - {None}, 1.0
    seen = set()
    first = next((each for each in comparison.findings if each.place not in usual), None)
    fed = {
        *(first.target.node.names() if first and first.target else ()),
        first and first.variable and first.variable.name,
    }
    only_result_is_new = first and first.kind == "result"
    for finding in comparison.findings:
        if comparison.ran_out and finding is comparison.findings[-1]:
            is_plain = finding.kind in ("result", "timeout")
            yield finding, Traced.GIVES_THE_RESULT if is_plain else Traced.FAILS_THERE * math.sqrt(earlier)
        elif finding.place in usual:
            values = finding.difference[1:3] if finding.difference else (None,)
            is_fed = (finding.variable and finding.variable.name in fed) or only_result_is_new
            spreads = earlier == 1 and all(type(each) in (int, float) for each in values) and is_fed
            is_form = not finding.difference or None in values or _is_unlike(finding)
            if not is_form:  # That is only how the port holds a value, or orders its steps.
                yield finding, Traced.SPREADS_TO_IT if spreads else Traced.ALSO_IN_PASSING_RUNS
            earlier *= Discount.LATER**2 if spreads else 1
        elif finding.place not in seen:
            keys, is_latent = (
                (finding.difference.keys, finding.difference.latent) if finding.difference else ((), False)
            )
            is_tentative = finding.tentative or is_latent or _is_unlike(finding)
            discounts = (
                (Discount.DEEP_INSIDE, sum(isinstance(each, str) for each in keys) > 1),
                (Discount.TENTATIVE, is_tentative),
                (Discount.VARIABLE_DIFFERS_IN_PASSING_RUNS, finding.variable in variables),
                (Discount.NO_PASSING_RUN_TO_COMPARE, finding.target not in harmless.executed),
            )
            yield (
                finding,
                Traced.FIRST_DIFFERENCE * earlier * math.prod(each for each, applies in discounts if applies),
            )
            earlier *= 1 if is_tentative or finding.variable in variables else Discount.LATER
        seen.add(finding.place)
    if failed_at:
        yield Finding("crash", None, failed_at), Traced.FAILS_THERE * math.sqrt(earlier)


def _written(judgement: Judgement, statement: Statement) -> float:
    link, flaw = judgement.alignment.link_of.get(statement), flaw_of(judgement, statement)
    if not link:
        return Written.NO_PARTNER if flaw != Flaw.NONE else Written.NOT_AT_ALL
    if flaw == Flaw.NONE:
        return Written.NOT_AT_ALL
    if link.fits:
        return (
            Written.IN_WORDING
            if flaw == Flaw.MISPLACED
            else Written.LOOK_ALIKE
            if link.refuted
            else Written.NO_PARTNER
        )
    if not (size := gap(judgement.alignment, link)):
        return Written.IN_WORDING
    if is_slip(judgement.alignment, link):
        return Written.BY_A_SLIP
    return Written.BY_A_TERM if size <= _CHANGE else Written.WIDELY


def _missing(
    judgement: Judgement, comparison: Comparison
) -> Iterator[tuple[Statement, tuple[Statement, float]]]:
    """The source's statements that ran and have no partner, each with a statement beside its place."""
    alignment = judgement.alignment
    for source in comparison.source_executed:
        is_check = source.node.kind == "throw" or source.is_assertion
        if (
            source not in alignment.any_link_of
            and source.routine in alignment.partners
            and not is_check
            and not source.needs_no_partner
        ):
            parent, after, before = place_for(alignment, source) or (None, None, None)
            if place := after or before or parent:
                # The target may do the same in a statement that stands for nothing, or in a loop's header.
                written = set(principal_writes(source.node))
                others = (
                    each
                    for each in place.routine.statements
                    if each not in alignment.link_of or each.node.kind == "for"
                )
                is_covered = any(written.intersection(principal_writes(each.node)) for each in others)
                yield source, (place, Written.IN_WORDING if is_covered else Written.MISSING)


def _without_result(judgement: Judgement, comparison: Comparison) -> Iterator[Suspect]:
    """The ends of the functions that run off them, where the source went on to return a value."""
    alignment = judgement.alignment
    for source in comparison.source_executed:
        partner = alignment.partners.get(source.routine)
        ends_with_value = source.returns_value and source is source.routine.body[-1]
        if ends_with_value and partner and source not in alignment.any_link_of:
            if not partner.body:
                yield Suspect(alignment.pair.target.line(partner.span.start), None)
            elif (last := partner.body[-1]).role in ("simple", "if") or last.node.kind in ("for", "foreach"):
                yield suspect_at(judgement, last)


def _returns_into(statement: Statement, ran: Sequence[Statement]) -> list[Statement]:
    """The `return`s of what it calls, and of what those call. No trace shows the value that they give."""
    found = [statement]
    for caller in found:
        called = {callee_name(node) for node in caller.nodes if node.kind == "call"}
        found += [
            each
            for each in ran
            if each.role == "return" and each.routine.name in called and each not in found
        ]
    return found[1:]


def _counting(statement: Statement) -> Iterator[Statement]:
    """The loops around it whose counters it uses."""
    names = set(statement.node.names())
    return (each for each in statement.ancestors() if names.intersection(principal_writes(each.node)))


def _stores_in(statement: Statement, field: str) -> bool:
    stored = target_of(statement.node)
    return bool(stored and (stored.children[1] if stored.kind == "field" else stored).mark.endswith(field))


def _is_unlike(finding: Finding) -> bool:
    """Values of different kinds are likelier two ways to hold one thing than a slip."""
    ours, theirs = finding.difference[1:3] if finding.difference else (None, None)
    return None not in (ours, theirs) and not is_comparable(ours, theirs)
