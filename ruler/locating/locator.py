"""Diagnoses one failure of one version of the target: where the programs part, and which lines to suspect."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from ruler.alignment.aligner import align_pairs
from ruler.alignment.evidence import Evidence
from ruler.alignment.model import Alignment
from ruler.alignment.pairs import named_routine
from ruler.calling.surface import SOURCE, TARGET, Operation
from ruler.checking.observing import Observer
from ruler.checking.oracle import Check
from ruler.checking.suite import Suite
from ruler.locating.calls import Tracing
from ruler.locating.causes import Suspect, suspect_at
from ruler.locating.findings import Finding, TraceComparison
from ruler.locating.flaws import Flaw, flaw_of
from ruler.locating.judgement import Judgement
from ruler.locating.orders import differ_only_in_order
from ruler.locating.patterns import tells_dialects_apart
from ruler.locating.ranking import Ranked, Runs, Symptom, rank
from ruler.locating.target_kinds import TargetKinds
from ruler.locating.wording import WrongCall, describe
from ruler.results import Divergence
from ruler.rules.table import RuleTable
from ruler.running.contract import Diagnostic, Outcome
from ruler.settings import Settings
from ruler.syntax.parsing import read_program
from ruler.syntax.program import Program, Routine, Statement
from ruler.values.comparing import Tolerance

_TRACED_TESTS = 3
"""Failing tests tried, cheapest first, until one shows more than a wrong result."""


@dataclass(frozen=True, slots=True)
class Diagnosis:
    judgement: Judgement
    suspects: list[Suspect]
    divergence: Divergence
    failure: str = ""
    """What the runtime said, if the target fails on the divergence's test."""
    is_clear: bool = True
    """The traces first part at the first suspect, or nearly so, and it differs from its source statement."""
    is_witnessed: bool = True
    """The traces show a difference at the first suspect that no passing run shows."""
    cleared: frozenset[Statement] = frozenset()
    """The statements that gave the source's values each time, or that rules derive and no trace doubts."""
    parted_at: frozenset[Statement | None] = frozenset()
    """Those at which the traces definitely differ, as no passing run's do."""
    in_wrong_call: frozenset[Statement] = frozenset()
    """Those that the last call ran, where the earlier calls of the test left no trace of a difference."""


class Locator:
    """Serves every version of the target that a repair goes through; the source stays the same."""

    def __init__(self, suite: Suite, table: RuleTable, settings: Settings) -> None:
        self.suite, self.oracle, self.table, self.settings = suite, suite.oracle, table, settings
        self._given = suite.oracle.surface.alignment.pair
        self.observer = Observer(self._given.source, self.oracle, self._given.observed)
        self.tracing = Tracing(self._given.source, self.oracle, settings.tracer)
        self.tells_causes_apart = True
        """Otherwise all the failures of one operation are taken together, for one search to mend."""
        self._judged: tuple[object, Judgement] | None = None

    def aligned(self, code: str) -> Alignment:
        """The source with another version of the target."""
        given, selection = self._given, self.oracle.selection
        target, entries = read_program(given.target.language, code, given.target.path), None
        if selection.is_single and (entry := self.entry_in(target, selection.wanted[0])):
            entries = selection.wanted[0].routines[SOURCE][0], entry
        return align_pairs([replace(given, target=target, entries=entries)], self.table, self.settings)[0]

    def entry_in(self, target: Program, operation: Operation) -> Routine | None:
        """The function that stands for an operation in a version of the target. None for a whole program."""
        for routine in operation.routines[TARGET][: not operation.is_program]:
            same = (each for each in target.routines[1:] if each.full_name == routine.full_name)
            return named_routine(target, operation.overloads[TARGET][0].key) or next(same, None)
        return None

    def judgement(self, alignment: Alignment) -> Judgement:
        """The evidence on each statement. The last is kept for as long as nothing new is observed."""
        observed = alignment.pair.observed
        key = alignment, repr(observed.kinds), frozenset(observed.negative)
        if not self._judged or self._judged[0] != key:
            kinds = TargetKinds(alignment)
            self._judged = key, Judgement(Evidence(alignment, self.table, self.settings, kinds), kinds)
        return self._judged[1]

    def diagnose(
        self,
        alignment: Alignment,
        failures: Mapping[Check, Outcome],
        runs_beside: Callable[[Check, set[Statement]], Runs] = lambda _, ran: Runs(ran, [ran]),
    ) -> Diagnosis:
        """`runs_beside` gives what other tests show, for a failing one and the statements that it ran."""
        judgement, target = self.judgement(alignment), alignment.pair.target
        check, comparison = self._telling(judgement, failures)
        got = failures[check]
        wrong = self.wrong_call(check, got)
        entry, ours = self.entry_in(target, wrong.operation), wrong.ours
        signs = differ_only_in_order(*wrong.values), tells_dialects_apart(check.test.to_json())
        symptom = Symptom(entry, ours.returned, got.line, *signs)
        runs = runs_beside(check, {*comparison.executed, *comparison.inner_executed})
        ranked = rank(judgement, comparison, runs, symptom)
        finding = _to_report(comparison, runs, ranked) or Finding(
            "timeout" if got.failure == "timeout" else "result", None, None
        )
        divergence = describe(alignment.pair, finding, check.test, wrong)
        if check.test.calls and finding is not comparison.ending and finding.target and not ours.failure:
            result = describe(alignment.pair, Finding("result", None, None), check.test, wrong)
            divergence = replace(divergence, message=f"{divergence.message}; in the end {result.message}")
        suspects = [each.suspect for each in ranked] or [
            Suspect(target.line(entry.span.start) if entry else 1, None)
        ]
        if ours.failure and got.failure:  # Both meant to refuse, if the target got as far as its `throw`.
            throws = [
                Suspect(target.line(x.head.start), x)
                for x in [*comparison.executed][-1:]
                if x.node.kind == "throw"
            ]
            suspects = [*dict.fromkeys([*throws, *suspects])]
        first = ranked[0] if ranked else Ranked(suspects[0], 0, None)
        is_new = first.finding and all(first.finding.place != each.place for each in runs.harmless.findings)
        is_witnessed = bool(is_new and first.finding and first.finding.kind != "result")
        cleared = _cleared(alignment, comparison)
        usual = {each.place for each in runs.harmless.findings}
        parted_at = frozenset(
            x.target for x in comparison.findings if not x.tentative and x.place not in usual
        )
        is_local = all(each in comparison.last_call for each in parted_at)
        evidence = (
            first.is_clear,
            is_witnessed,
            cleared,
            parted_at,
            frozenset(comparison.last_call if is_local else ()),
        )
        return Diagnosis(judgement, suspects, divergence, got.message, *evidence)

    def wrong_call(self, check: Check, got: Outcome, tolerance: Tolerance | None = None) -> WrongCall:
        """The last, if the run does not tell."""
        place, found = self.oracle.first_departure(check, got, tolerance) or (None, None)
        calls = self.oracle.calls_of(check.test)
        if place is None:
            return WrongCall(calls[-1].operation, check.expected, got, found)
        ours, theirs = (replace(each.calls[place], stdout=each.stdout) for each in (check.expected, got))
        return WrongCall(calls[place].operation, ours, theirs, found)

    def _telling(
        self, judgement: Judgement, failures: Mapping[Check, Outcome]
    ) -> tuple[Check, TraceComparison]:
        """The first of the cheapest tests that shows more than a wrong result, or else the very first."""
        tries = []
        for check in sorted(
            failures, key=lambda x: (failures[x].failure == "skipped", bool(x.expected.failure), x.size)
        )[:_TRACED_TESTS]:
            tries.append((check, found := self.tracing.of_failing(judgement, check, failures[check])))
            if found.is_definite or (found.ending and found.ending.kind != "result"):
                return tries[-1]
            if not found.ending or _gave_untranslated(judgement, found):
                break
        return tries[0]

    def diagnose_unbuilt(self, alignment: Alignment, errors: Sequence[Diagnostic]) -> Diagnosis:
        """The statement at the compiler's first error comes first, then those that do not translate."""
        judgement, target = self.judgement(alignment), alignment.pair.target
        statement = _statement_at(target, errors[0])
        flaws = {each: flaw_of(judgement, each) for each in target.statements}
        flaws |= {x: Flaw.WRONG for x in target.faulty_statements() if not _is_closed(target, x)}
        own = statement and statement.routine
        flawed = sorted(
            (x for x in flaws if flaws[x] != Flaw.NONE), key=lambda x: (x.routine is not own, -flaws[x])
        )
        suspects = [suspect_at(judgement, each) for each in [*filter(None, [statement]), *flawed]]
        if statement is None and (errors[0].line or not suspects):
            suspects.insert(0, Suspect(errors[0].line or 1, None))
        link = alignment.link_of.get(statement) if statement else None
        source_line = alignment.pair.source.line(link.sources[0].head.start) if link else None
        message = f"the target does not compile: {errors[0].message}"
        divergence = Divergence(
            "compile", message, source_line=source_line, target_line=errors[0].line or None
        )
        return Diagnosis(judgement, list(dict.fromkeys(suspects)), divergence)


def _cleared(alignment: Alignment, comparison: TraceComparison) -> frozenset[Statement]:
    links, doubted = alignment.link_of, {each.target for each in comparison.findings}
    sure = (
        x for x in comparison.executed if x in links and links[x].reason == "rule" and not links[x].doubts
    )
    right = (each for each, is_right in comparison.wrote_right.items() if is_right)
    return frozenset([*right, *(each for each in sure if each not in doubted)])


def _statement_at(target: Program, error: Diagnostic) -> Statement | None:
    """A compiler notices a missing token only at the next one. It vouches for what lies before that."""
    statement, broken = target.statement_at(error.line, error.column), target.faulty_statements()
    if statement is None:
        closed = [each for each in broken if _is_closed(target, each)]
        return next((each for each in broken if each not in closed), None)
    near = [each for each in broken if 0 <= statement.index - each.index <= 1]
    return next((each for each in near if not _is_closed(target, each)), statement)


def _is_closed(target: Program, statement: Statement) -> bool:
    """Whether masks made it parse, so that it lacks no token at its end."""
    spots = [each for each in target.spots if statement.head.start <= each.start <= statement.head.end]
    return bool(spots) and all(each.is_masked for each in spots)


def _gave_untranslated(judgement: Judgement, comparison: TraceComparison) -> bool:
    """A wrong result needs no second look if the statement that gave it does not translate."""
    statement = comparison.ending and comparison.ending.target
    link = judgement.alignment.link_of.get(statement) if statement else None
    return link is not None and not judgement.of_link(link)


def _to_report(comparison: TraceComparison, runs: Runs, ranked: Sequence[Ranked]) -> Finding | None:
    """The finding that blames the first suspect; or else the first that passing runs do not show."""
    usual, ending = {each.place for each in runs.harmless.findings}, [*filter(None, [comparison.ending])]
    definite = [each for each in comparison.findings if not each.tentative]
    first = ranked[0].suspect.statement if ranked else None
    found = *definite, *comparison.findings, *ending, *comparison.reordered.values()
    strongest = ranked[0].finding if ranked else None
    is_usual = not strongest or strongest.place in usual
    blaming = (x for x in found if first and x.target is first and (is_usual or x.place not in usual))
    behind = (each.finding for each in ranked[:1] if each.finding and each.finding.moments)
    return next(
        chain(blaming, behind, (each for each in definite if each.place not in usual), ending, definite), None
    )
