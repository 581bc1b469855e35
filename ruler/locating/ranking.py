"""Ranks the suspects of a failing test.

A port differs from its source in many harmless ways, in its text and in its traces. So no one kind of
evidence decides. A line's suspicion is the product of three: what the traces say of it, how it differs from
its source statement, and how closely running it goes with failing.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from typing import NamedTuple, TypeAlias

from ruler.alignment.likeness import gap, is_slip, place_for
from ruler.locating.causes import (
    Suspect,
    doubted_declaration,
    feeder,
    narrow_declaration,
    peculiar_declaration,
    suspect_at,
)
from ruler.locating.findings import Finding, TraceComparison
from ruler.locating.flaws import Flaw, flaw_of
from ruler.locating.judgement import Judgement
from ruler.locating.omissions import beside_omissions, fixed_flag_tests, resultless_ends
from ruler.locating.orders import goes_through
from ruler.locating.patterns import pattern_behind
from ruler.locating.pieces import Match, Piece, pieces_of
from ruler.locating.weighing import is_unset, weighed
from ruler.locating.weights import Discount, Inside, Traced, Written
from ruler.syntax.flow import principal_writes, target_of
from ruler.syntax.program import Routine, Statement
from ruler.syntax.tree import callee_name
from ruler.tracing.inner import inner_statements
from ruler.values.model import Value

_CLEAR = 0.4


_OF_MATCH = {
    Match.SLIP: Written.BY_A_SLIP,
    Match.UNLIKE: Written.BY_MORE,
    Match.NONE: Written.NO_PARTNER,
    Match.SAME: Written.IN_WORDING,
}


@dataclass(frozen=True)
class Runs:
    """What other tests show: the target's statements that each ran, and how the passing ones differ."""

    smallest: set[Statement]
    """Those of the test whose suspects are ranked."""
    failing: Sequence[set[Statement]]
    passing: Sequence[set[Statement]] = ()
    harmless: TraceComparison = field(default_factory=TraceComparison)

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


class Symptom(NamedTuple):
    """How the target went wrong on the test."""

    entry: Routine | None
    """Its function that the wrong call went to. None for a whole program."""
    expected: Value
    """What the source returned."""
    line: int
    """Where an exception arose, or 0."""
    is_of_order: bool = False
    """The two results differ in nothing else."""
    doubts_dialect: bool = False
    """The test has a text on which regular expressions of two languages may differ."""


_Evidence: TypeAlias = tuple[Suspect, float, Finding | None]


def rank(judgement: Judgement, comparison: TraceComparison, runs: Runs, symptom: Symptom) -> list[Ranked]:
    """A line counts by its strongest evidence. Of two that are level, the later to run is first."""
    best: dict[Suspect, tuple[float, Finding | None]] = {}
    for suspect, weight, finding in _Case(judgement, comparison, runs, symptom).evidence():
        weight *= runs.closeness(suspect.statement)
        if weight > best.get(suspect, (-1.0,))[0]:
            best[suspect] = weight, finding
    recency: dict[Statement | None, int] = {each: place for place, each in enumerate(comparison.executed)}
    order = sorted(best, key=lambda each: (-best[each][0], -recency.get(each.statement, -1), each.line))
    return [Ranked(each, *best[each]) for each in order]


class _Case:
    """Gathers the evidence against each line."""

    def __init__(
        self, judgement: Judgement, comparison: TraceComparison, runs: Runs, symptom: Symptom
    ) -> None:
        self._judgement, self._comparison, self._runs, self._symptom = judgement, comparison, runs, symptom
        self._target = judgement.alignment.pair.target
        names = {name for each in runs.smallest for name in each.node.names()}
        top = self._target.routines[0].statements
        constants = [each for each in top if names.intersection(principal_writes(each.node))]
        ran = [*comparison.executed, *sorted(runs.smallest, key=lambda each: each.index), *constants]
        inner = inner_statements(self._target).host_of
        self._ran = dict.fromkeys(each for each in ran if each not in inner)
        self._pieces = cache(partial(pieces_of, judgement.alignment))
        self._missing = dict(_missing(judgement, comparison))

    def evidence(self) -> Iterator[_Evidence]:
        judgement, entry = self._judgement, self._symptom.entry
        entered = {each.routine for each in (*self._comparison.executed, *self._runs.smallest)}
        entered.add(entry or self._target.routines[0])
        for each in self._target.statements:
            if each in self._ran and each.role != "else":
                yield from self._against(each, Traced.RAN, None)
            elif each.routine in entered and flaw_of(judgement, each) != Flaw.NONE:
                yield from self._against(each, Traced.NEVER_RAN, None)
        for place, written in self._missing.values():
            yield suspect_at(judgement, place), Traced.RAN * written, None
        for each in beside_omissions(judgement.alignment):
            if each.routine in entered:
                yield suspect_at(judgement, each), Traced.BESIDE_AN_OMISSION * Written.MISSING, None
        for each in (test for routine in entered for test in fixed_flag_tests(self._target, routine)):
            if each not in judgement.alignment.link_of:
                yield suspect_at(judgement, each), Traced.BESIDE_AN_OMISSION * Written.BY_A_SLIP, None
        for suspect in _without_result(judgement, self._comparison):
            yield suspect, Traced.FAILS_THERE * Written.MISSING, None
        for each in resultless_ends(self._target):
            if each.routine in entered and each.routine not in judgement.alignment.partners.values():
                yield suspect_at(judgement, each), Traced.FIRST_DIFFERENCE * Written.MISSING, None
        for variable, finding in self._comparison.reordered.items():
            if finding.target and any(goes_through(each, variable) for each in self._comparison.last_call):
                weight = Traced.EXPLAINS_THE_ORDER if self._symptom.is_of_order else Traced.OWN_ORDER
                yield suspect_at(judgement, finding.target), weight, finding
        thrown_at = self._target.statement_at(self._symptom.line, 0) if self._symptom.line else None
        findings = list(weighed(self._comparison, self._runs.harmless, thrown_at))
        if findings:
            yield from self._of_patterns(*max(findings, key=lambda each: each[1]))
        for finding, weight in findings:
            yield from self._of_declarations(finding, weight)
            yield from self._of_statements(finding, weight)

    def _against(self, statement: Statement, weight: float, finding: Finding | None) -> Iterator[_Evidence]:
        written = _written(self._judgement, statement)
        is_its_value = finding and finding.kind == "value" and finding.target is statement
        if is_its_value and written == Written.IN_WORDING and _calls_a_library(self._judgement, statement):
            written = Written.BY_A_LIBRARY
        yield from self._at(statement, weight, written, finding)

    def _at(
        self, statement: Statement, weight: float, written: float, finding: Finding | None
    ) -> Iterator[_Evidence]:
        """Of a statement with anonymous functions that no rule derives, the likeliest lines."""
        link = self._judgement.alignment.link_of.get(statement)
        pieces = self._pieces(statement) if not (link and link.fits) or (finding and finding.inner) else []
        if link and pieces and (part := self._judgement.faulty_part(statement, link)) is not statement.node:
            pieces = [each for each in pieces if each.node.start < part.end and part.start < each.node.end]
        is_direct = finding is not None and finding.target is statement
        is_entered = any(each.inner in self._comparison.inner_executed for each in pieces)
        if not pieces or (finding and is_direct and finding.kind == "crash" and not is_entered):
            yield suspect_at(self._judgement, statement), weight * written, finding
            return
        recency: dict[Statement | None, int] = {
            x: nth for nth, x in enumerate(self._comparison.inner_executed)
        }
        odds = {each: self._odds(each, statement, finding) for each in pieces}
        first, *others = sorted(pieces, key=lambda each: (-odds[each], -recency.get(each.inner, -1)))
        weight *= max(written, _OF_MATCH[first.match]) if is_direct or first.match is Match.SLIP else written
        yield Suspect(self._target.line(first.start), statement), weight, finding
        for each in others[:2]:
            share = Inside.RUNNER_UP * odds[each] / (odds[first] or 1)
            yield Suspect(self._target.line(each.start), statement), weight * share, finding

    def _odds(self, piece: Piece, host: Statement, finding: Finding | None) -> float:
        inner, runs, odds = piece.inner, self._runs, _OF_MATCH[piece.match]
        if self._symptom.line in self._target.lines(inner.head if inner else piece.node):
            odds *= Inside.SHOWS_IT
        if not inner or not any(each.inner in runs.smallest for each in self._pieces(host)):
            return odds * runs.closeness(host)
        if finding and finding.inner is inner:
            odds *= Inside.SHOWS_IT
        elif finding and finding.variable and finding.variable.name in principal_writes(inner.node):
            odds *= Inside.WRITES_IT
        return odds * runs.closeness(inner) * (1 if inner in runs.smallest else Inside.NEVER_RAN)

    def _of_patterns(self, finding: Finding, weight: float) -> Iterator[_Evidence]:
        """A constant counts as run by the tests that run the statement which uses it."""
        pair, closeness = self._judgement.alignment.pair, self._runs.closeness
        if held := pattern_behind(pair, self._comparison, finding, self._symptom.doubts_dialect):
            weight *= closeness(finding.target) / (closeness(held.statement) or 1)
            yield held, weight * Written.AS_A_PATTERN, finding

    def _of_declarations(self, finding: Finding, weight: float) -> Iterator[_Evidence]:
        """A type, or a pitfall in a declaration, may account for what another statement shows."""
        judgement, entry = self._judgement, self._symptom.entry
        narrow = narrow_declaration(judgement, finding, entry, self._symptom.expected)
        for cause in filter(None, (narrow, peculiar_declaration(judgement, finding, entry))):
            yield cause, weight * Written.TOO_NARROW, finding
        if doubted := doubted_declaration(judgement, finding):
            yield from self._against(doubted, weight * Discount.ONE_STEP_REMOVED, finding)
        if entry and not finding.target:
            yield Suspect(self._target.line(entry.span.start), None), weight * Written.NO_PARTNER, finding

    def _of_statements(self, finding: Finding, weight: float) -> Iterator[_Evidence]:
        judgement, removed, blamed = self._judgement, weight * Discount.ONE_STEP_REMOVED, finding.target
        if blamed:
            guard = blamed.parent if blamed.node.kind == "throw" and blamed.parent else blamed
            is_misread = finding.kind == "input" or (
                finding.kind == "crash" and self._target.reads_at(blamed)
            )
            if is_misread:
                yield (
                    suspect_at(judgement, blamed),
                    weight * (Written.MISREAD if finding.kind == "input" else Written.FAILED_READ),
                    finding,
                )
            elif finding.kind == "raises" or is_unset(finding):
                yield from self._at(guard, weight, Written.UNSET, finding)
            if fed := feeder(judgement, self._comparison, finding):
                written = max(_written(judgement, each) for each in (fed, guard))
                yield from self._at(fed, weight, written, finding)
            yield from self._against(guard, removed if fed else weight, finding)
            behind = _returns_into(blamed, self._ran)
            behind += _setting_up(blamed, self._ran) if finding.kind in ("crash", "bounds") else ()
            for each in behind:
                yield from self._against(each, removed, finding)
        keys = finding.difference.keys if finding.difference else ()
        name = next((key for key in reversed(keys) if isinstance(key, str)), "")
        for each in self._ran:
            yield from self._against(each, removed, finding) if name and _stores_in(each, name) else ()
        involved = set(blamed.node.names() if blamed and finding.kind == "crash" else ())
        involved = {name, finding.variable.name} if finding.variable else involved
        for source, (place, written) in self._missing.items():
            if source is finding.source or involved.intersection(principal_writes(source.node)):
                is_direct = source is finding.source or finding.kind == "crash"
                yield suspect_at(judgement, place), (weight if is_direct else removed) * written, finding


def _written(judgement: Judgement, statement: Statement) -> float:
    link, flaw = judgement.alignment.link_of.get(statement), flaw_of(judgement, statement)
    if not link:
        return Written.NO_PARTNER if flaw != Flaw.NONE else Written.NOT_AT_ALL
    if flaw == Flaw.NONE:
        return Written.NOT_AT_ALL
    if link.fits and flaw == Flaw.MISPLACED:
        return Written.BY_MORE if statement.role in ("return", "jump") else Written.IN_WORDING
    if link.fits:
        return Written.LOOK_ALIKE if link.refuted else Written.UNDER_A_CAVEAT
    if not gap(judgement.alignment, link):
        return Written.IN_WORDING
    return Written.BY_A_SLIP if is_slip(judgement.alignment, link) else Written.BY_MORE


def _calls_a_library(judgement: Judgement, statement: Statement) -> bool:
    """In the part of it that does not translate."""
    link = judgement.alignment.link_of.get(statement)
    if not link or link.fits:
        return False
    calls = (x for x in judgement.faulty_part(statement, link).walk() if x.kind in ("call", "new"))
    return any(each.children[0].kind != "name" for each in calls)


def _missing(
    judgement: Judgement, comparison: TraceComparison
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
            and source not in alignment.pair.source.unread
        ):
            parent, after, before = place_for(alignment, source) or (None, None, None)
            if place := after or before or parent:
                # The target may do the same in an unlinked statement, a loop's header, or a callback.
                written = set(principal_writes(source.node))
                others = (
                    each
                    for each in place.routine.statements
                    if each not in alignment.link_of or each.node.kind == "for"
                )
                is_covered = any(written.intersection(principal_writes(each.node)) for each in others) or any(
                    each.routine is place.routine and flaw_of(judgement, each) >= Flaw.UNALIGNED
                    for each in inner_statements(alignment.pair.target).within
                )
                yield source, (place, Written.IN_WORDING if is_covered else Written.MISSING)


def _without_result(judgement: Judgement, comparison: TraceComparison) -> Iterator[Suspect]:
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


def _returns_into(statement: Statement, ran: Iterable[Statement]) -> list[Statement]:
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


def _setting_up(statement: Statement, ran: Iterable[Statement]) -> Iterator[Statement]:
    """The loops around it whose counters it uses, and what gave a value to it or to those."""
    names = set(statement.node.names())
    loops = [each for each in statement.ancestors() if names.intersection(principal_writes(each.node))]
    names.update(name for each in loops for name in each.node.names())
    own = (each for each in ran if each.routine is statement.routine and each is not statement)
    return (each for each in own if names.intersection(principal_writes(each.node)))


def _stores_in(statement: Statement, name: str) -> bool:
    stored = target_of(statement.node)
    return bool(stored and (stored.children[1] if stored.kind == "field" else stored).mark.endswith(name))
