"""Finds the fault in one version of a target."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from typing import TypeAlias

from ruler.alignment.evidence import Evidence
from ruler.alignment.model import Alignment
from ruler.checking.observing import Observer
from ruler.checking.oracle import Check, Oracle
from ruler.locating import suspects
from ruler.locating.causes import Suspect
from ruler.locating.divergence import Comparison, Finding, compare
from ruler.locating.judgement import Judgement
from ruler.locating.target_kinds import TargetKinds
from ruler.locating.wording import describe
from ruler.results import Divergence
from ruler.rules.table import RuleTable
from ruler.running.contract import Diagnostic, Outcome, Step, Subject, Window
from ruler.settings import Settings
from ruler.syntax.program import Program, Routine
from ruler.tracing.events import Events
from ruler.tracing.narrowing import SAMPLING, last_agreement

_TRACED_TESTS = 3
"""Failing tests tried, cheapest first, until one shows more than a wrong result."""
_STEPS_BEFORE_NARROWING = 10_000

_Windows: TypeAlias = tuple[Window | None, Window | None]


@dataclass(frozen=True, slots=True)
class Diagnosis:
    judgement: Judgement
    suspects: list[Suspect]
    divergence: Divergence
    failure: str = ""
    """What the runtime said, if the target fails on the divergence's test."""


@dataclass(eq=False)
class Locator:
    """Serves every version of the target that a repair goes through; the source stays the same."""

    source: Program
    oracle: Oracle
    table: RuleTable
    settings: Settings
    observer: Observer
    _judged: tuple[object, Judgement] | None = None

    def judgement(self, alignment: Alignment) -> Judgement:
        """The last is kept for as long as nothing new is observed."""
        observed = alignment.pair.observed
        key = alignment, repr(observed.kinds), frozenset(observed.negative)
        if not self._judged or self._judged[0] != key:
            kinds = TargetKinds(alignment)
            self._judged = key, Judgement(Evidence(alignment, self.table, self.settings, kinds), kinds)
        return self._judged[1]

    def diagnose(
        self, alignment: Alignment, entry: Routine | None, failures: Mapping[Check, Outcome]
    ) -> Diagnosis:
        judgement = self.judgement(alignment)
        tries = []
        for check, comparison in self._comparisons(judgement, entry, failures):
            tries.append((check, comparison))
            if comparison.findings[-1].kind != "result" or _explains(judgement, comparison):
                break
        check, comparison = tries[-1] if tries[-1][1].findings[-1].kind != "result" else tries[0]
        ranked = suspects.rank(judgement, comparison, entry, check.expected.returned)
        blamed = [each for each in comparison.findings if ranked and each.target is ranked[0].statement]
        finding = (blamed or comparison.findings)[-1]
        divergence = describe(
            alignment.pair, finding, comparison, check, failures[check], self.oracle.is_procedure(check)
        )
        return Diagnosis(judgement, ranked, divergence, failures[check].message)

    def diagnose_unbuilt(
        self, alignment: Alignment, entry: Routine | None, errors: Sequence[Diagnostic]
    ) -> Diagnosis:
        """The statement at the compiler's first error is the suspect."""
        judgement, target = self.judgement(alignment), alignment.pair.target
        statement, broken = target.statement_at(errors[0].line, errors[0].column), target.faulty_statement()
        if broken and (statement is None or 0 <= statement.index - broken.index <= 1):
            statement = broken  # A compiler notices a missing token only at the next one.
        ranked = suspects.rank(judgement, Comparison([Finding("compile", None, statement)]), entry, None)
        if errors[0].line and statement is None:
            ranked.insert(0, Suspect(errors[0].line, None))
        link = alignment.link_of.get(statement) if statement else None
        source_line = self.source.line(link.sources[0].head.start) if link else None
        message = f"the target does not compile: {errors[0].message}"
        return Diagnosis(
            judgement,
            ranked,
            Divergence("compile", message, source_line=source_line, target_line=errors[0].line or None),
        )

    def _comparisons(
        self, judgement: Judgement, entry: Routine | None, failures: Mapping[Check, Outcome]
    ) -> Iterator[tuple[Check, Comparison]]:
        target = judgement.alignment.pair.target
        subject = Subject(target.bare, entry.name if entry else None, target.path)
        for check in sorted(
            failures,
            key=lambda each: (failures[each].failure == "skipped", bool(each.expected.failure), each.size),
        )[:_TRACED_TESTS]:
            most = None if self.settings.tracer == "debugger" else _STEPS_BEFORE_NARROWING
            comparison, is_cut = self._compared(
                judgement, subject, check, failures[check], (None, None), most
            )
            if is_cut:
                with self.traces(subject, check, (SAMPLING, SAMPLING)) as samples:
                    windows = last_agreement(judgement.alignment, *samples)
                earlier = comparison.executed
                comparison, _ = self._compared(
                    judgement, subject, check, failures[check], windows or (None, None), None
                )
                comparison.executed = {
                    each: None for each in earlier if each not in comparison.executed
                } | comparison.executed
            yield check, comparison

    def _compared(
        self,
        judgement: Judgement,
        subject: Subject,
        check: Check,
        got: Outcome,
        windows: _Windows,
        most: int | None,
    ) -> tuple[Comparison, bool]:
        """Also whether the source was cut off after `most` steps."""
        partners = judgement.alignment.partners
        with self.traces(subject, check, windows) as (ours, theirs):
            source = Events(self.source, ours, partners, most)
            target = Events(judgement.alignment.pair.target, theirs, set(partners.values()))
            comparison = compare(judgement, source, target, check, got, self.oracle.is_procedure(check))
        return comparison, source.is_cut and comparison.ran_out

    @contextmanager
    def traces(
        self, subject: Subject, check: Check, windows: _Windows
    ) -> Iterator[tuple[Iterator[Step | Outcome], Iterator[Step | Outcome]]]:
        oracle, tracer = self.oracle, self.settings.tracer
        one, other = (replace(check.test, window=window) for window in windows)
        with (
            closing(oracle.source_runner.trace(oracle.subject, one, tracer)) as ours,
            closing(oracle.target_runner.trace(subject, other, tracer)) as theirs,
        ):
            yield ours, theirs


def _explains(judgement: Judgement, comparison: Comparison) -> bool:
    """A wrong result needs no second look if the statement that gave it does not translate."""
    statement = comparison.findings[-1].target
    link = judgement.alignment.link_of.get(statement) if statement else None
    return link is not None and not judgement.of_link(link)
