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
from ruler.locating.omissions import beside_omissions
from ruler.locating.pieces import Match, Piece, pieces_of
from ruler.syntax.flow import principal_writes, target_of
from ruler.syntax.program import Routine, Statement
from ruler.syntax.tree import callee_name
from ruler.tracing.inner import inner_statements
from ruler.values.comparing import is_comparable
from ruler.values.model import Unknown, Value

_CLEAR = 0.4


class Traced:
    """What the traces say of a statement."""

    FIRST_DIFFERENCE = 1.0
    SPREADS_TO_IT = 0.6
    """A difference that passing runs show too, but that here leads to the first new one or to the result."""
    PARTS_BEFORE_IT = 0.9
    """The same for a header that decides otherwise."""
    FAILS_THERE = 0.8
    GIVES_THE_RESULT = 0.45
    ALSO_IN_PASSING_RUNS = 0.35
    """So the difference is harmless, or it is the fault where that does not show."""
    BESIDE_AN_OMISSION = 0.28
    """Its body is empty, or nothing reads what it writes."""
    RAN = 0.2
    NEVER_RAN = 0.01


class Discount:
    """Factors on a difference in the traces."""

    LATER = 0.85
    """For each definite one before it."""
    FOLLOWS = 0.6
    """Its statement uses a value that differs already, or comes after a header that decided otherwise."""
    OF_ANOTHER_KIND = 0.7
    """The two values are of different kinds, which may be two ways to hold one thing."""
    NO_PASSING_RUN_TO_COMPARE = 0.9
    ONE_STEP_REMOVED = 0.65
    """It only gives a result to the statement, or writes the field, that shows the difference."""
    VARIABLE_DIFFERS_IN_PASSING_RUNS = 0.65
    DEEP_INSIDE = 0.6
    """It lies in a field of a field, which a statement that only takes hold of the object did not write."""
    TENTATIVE = 0.5
    """The two went on to unrelated statements, or one has a value where the other has none yet."""


class Written:
    """How a statement differs from its source statement."""

    MISREAD = 1.9
    """It took other input than the source."""
    FAILED_READ = 1.2
    BY_A_SLIP = 1.3
    TOO_NARROW = 0.85
    """It declares a type that cannot hold the source's value, or has a pitfall of its language."""
    MISSING = 0.8
    LOOK_ALIKE = 0.7
    BY_MORE = 0.7
    UNSET = 0.6
    """It leaves a cell without a value."""
    NO_PARTNER = 0.4
    UNDER_A_CAVEAT = 0.4
    IN_WORDING = 0.35
    NOT_AT_ALL = 0.25


class Inside:
    """Factors that choose among the pieces of a statement with anonymous functions."""

    SHOWS_IT = 3.0
    """It gave a value that the source never does, or an exception arose in it."""
    WRITES_IT = 1.5
    """It writes the variable that differs."""
    NEVER_RAN = 0.05
    RUNNER_UP = 0.4
    """For the lines after the likeliest, so that other statements keep their turn."""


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
        for suspect in _without_result(judgement, self._comparison):
            yield suspect, Traced.FAILS_THERE * Written.MISSING, None
        thrown_at = self._target.statement_at(self._symptom.line, 0) if self._symptom.line else None
        for finding, weight in _weighed(self._comparison, self._runs.harmless, thrown_at):
            yield from self._of_declarations(finding, weight)
            yield from self._of_statements(finding, weight)

    def _against(self, statement: Statement, weight: float, finding: Finding | None) -> Iterator[_Evidence]:
        yield from self._at(statement, weight, _written(self._judgement, statement), finding)

    def _at(
        self, statement: Statement, weight: float, written: float, finding: Finding | None
    ) -> Iterator[_Evidence]:
        """Of a statement with anonymous functions that no rule derives, the likeliest lines."""
        link = self._judgement.alignment.link_of.get(statement)
        pieces = self._pieces(statement) if not (link and link.fits) or (finding and finding.inner) else []
        if link and pieces and (part := self._judgement.faulty_part(statement, link)) is not statement.node:
            pieces = [each for each in pieces if each.node.start < part.end and part.start < each.node.end]
        if not pieces:
            yield suspect_at(self._judgement, statement), weight * written, finding
            return
        recency: dict[Statement | None, int] = {
            x: nth for nth, x in enumerate(self._comparison.inner_executed)
        }
        odds = {each: self._odds(each, statement, finding) for each in pieces}
        first, *others = sorted(pieces, key=lambda each: (-odds[each], -recency.get(each.inner, -1)))
        weight *= max(written, _OF_MATCH[first.match])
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
            elif finding.kind == "raises" or _is_unset(finding):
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


def _weighed(
    comparison: TraceComparison, harmless: TraceComparison, thrown_at: Statement | None
) -> Iterator[tuple[Finding, float]]:
    """Each finding with what the traces say of it."""
    usual = {each.place for each in harmless.findings}
    variables, earlier = {each.variable for each in harmless.findings} - {None}, 1.0
    findings = list({each.place: each for each in reversed(comparison.findings)}.values())[::-1]
    first = next((each for each in findings if each.place not in usual), comparison.ending)
    leading = _leading_to(first, [each for each in findings if each.place in usual and not _is_form(each)])
    for nth, finding in enumerate(findings):
        before = (each for each in findings[:nth] if each.place not in usual or each in leading)
        follows = Discount.FOLLOWS if any(_leads_to(each, finding) for each in before) else 1
        if finding in leading or (finding.place in usual and _is_unset(finding)):
            yield (
                finding,
                (Traced.PARTS_BEFORE_IT if finding.kind == "path" else Traced.SPREADS_TO_IT) * follows,
            )
            earlier *= Discount.LATER
        elif finding.place in usual:
            yield from [] if _is_form(finding) else [(finding, Traced.ALSO_IN_PASSING_RUNS)]
        else:
            keys, is_latent = finding.difference[::3] if finding.difference else ((), False)
            is_tentative = finding.tentative or (is_latent and not _is_unset(finding))
            discounts = (
                (Discount.DEEP_INSIDE, sum(isinstance(each, str) for each in keys) > 1),
                (Discount.TENTATIVE, is_tentative),
                (Discount.OF_ANOTHER_KIND, not is_latent and _is_unlike(finding)),
                (Discount.VARIABLE_DIFFERS_IN_PASSING_RUNS, finding.variable in variables),
                (Discount.NO_PASSING_RUN_TO_COMPARE, finding.target not in harmless.executed),
            )
            weight = earlier * follows * math.prod(each for each, applies in discounts if applies)
            yield finding, Traced.FIRST_DIFFERENCE * weight
            earlier *= 1 if is_tentative or finding.variable in variables else Discount.LATER
    if ending := comparison.ending:
        is_plain = ending.kind in ("result", "timeout")
        yield ending, Traced.GIVES_THE_RESULT if is_plain else Traced.FAILS_THERE * math.sqrt(earlier)
    if thrown_at:
        yield Finding("crash", None, thrown_at), Traced.FAILS_THERE * math.sqrt(earlier)


def _leading_to(first: Finding | None, usual: Sequence[Finding]) -> list[Finding]:
    """The usual differences that lead to the first new one. If only the result is new, any number may."""
    if first and first.kind == "result":
        return [
            x
            for x in usual
            if x.difference and (_leads_to(x, first) or type(x.difference.source) in (int, float))
        ]
    found = [*filter(None, [first])]
    for later in found:
        found += [each for each in usual if each not in found and _leads_to(each, later)]
    return found[1:]


def _leads_to(earlier: Finding, later: Finding) -> bool:
    if not later.target or not earlier.target or earlier.target is later.target:
        return False
    if earlier.variable:
        return earlier.variable == later.variable or earlier.variable.name in later.target.node.names()
    return earlier.target.routine is later.target.routine


def _is_form(finding: Finding) -> bool:
    """Whether a difference is only how the port holds a value, or orders its steps."""
    is_odd = not finding.difference or None in finding.difference[1:3] or _is_unlike(finding)
    return is_odd and not _is_unset(finding)


def _is_unset(finding: Finding) -> bool:
    """Whether the target read a cell that nothing had written."""
    return bool(
        finding.kind == "uninitialised"
        and finding.difference
        and finding.difference.target is Unknown.UNDEFINED
    )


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


def _is_unlike(finding: Finding) -> bool:
    """Values of different kinds are likelier two ways to hold one thing than a slip."""
    ours, theirs = finding.difference[1:3] if finding.difference else (None, None)
    return None not in (ours, theirs) and not is_comparable(ours, theirs)
