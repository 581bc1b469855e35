"""Finds the fault in one version of a target."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass

from ruler.alignment.evidence import Evidence
from ruler.alignment.model import Alignment
from ruler.locating import suspects
from ruler.locating.causes import Suspect
from ruler.locating.divergence import Comparison, Finding, compare
from ruler.locating.events import Events
from ruler.locating.judgement import Judgement
from ruler.locating.observing import Observer
from ruler.locating.oracle import Check, Oracle
from ruler.locating.target_kinds import TargetKinds
from ruler.locating.wording import describe
from ruler.results import Divergence
from ruler.rules.table import RuleTable
from ruler.running.contract import Diagnostic, Outcome, Subject
from ruler.settings import Settings
from ruler.syntax.program import Program, Routine, Statement

_TRACED_TESTS = 3
"""Failing tests tried, cheapest first, until one shows more than a wrong result."""


@dataclass(frozen=True, slots=True)
class Diagnosis:
    judgement: Judgement
    suspects: list[Suspect]
    divergence: Divergence


@dataclass(eq=False)
class Locator:
    """Serves every version of the target that a repair goes through; the source stays the same."""

    source: Program
    oracle: Oracle
    table: RuleTable
    settings: Settings
    observer: Observer

    def judgement(self, alignment: Alignment) -> Judgement:
        target_kinds = TargetKinds(alignment)
        return Judgement(Evidence(alignment, self.table, self.settings, target_kinds), target_kinds)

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
            alignment.pair, finding, comparison, check, failures[check], self.oracle.procedure
        )
        return Diagnosis(judgement, ranked, divergence)

    def diagnose_unbuilt(
        self, alignment: Alignment, entry: Routine | None, errors: Sequence[Diagnostic]
    ) -> Diagnosis:
        """The statement at the compiler's first error is the suspect."""
        judgement, target = self.judgement(alignment), alignment.pair.target
        statement, broken = _statement_at(target, errors[0]), target.faulty_statement()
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
        target, tracer = judgement.alignment.pair.target, self.settings.tracer
        subject = Subject(target.code, entry.name if entry else None, target.path)
        for check in sorted(failures, key=lambda each: (failures[each].failure == "skipped", each.size))[
            :_TRACED_TESTS
        ]:
            with (
                closing(self.oracle.source_runner.trace(self.oracle.subject, check.test, tracer)) as ours,
                closing(self.oracle.target_runner.trace(subject, check.test, tracer)) as theirs,
            ):
                comparison = compare(
                    judgement, Events(self.source, ours), Events(target, theirs), self.oracle.procedure
                )
            yield check, comparison


def _explains(judgement: Judgement, comparison: Comparison) -> bool:
    """A wrong result needs no second look if the statement that gave it does not translate."""
    statement = comparison.findings[-1].target
    link = judgement.alignment.link_of.get(statement) if statement else None
    return link is not None and not judgement.of_link(link)


def _statement_at(program: Program, error: Diagnostic) -> Statement | None:
    on_line = [
        each for each in program.statements if each.role != "else" and error.line in program.lines(each.head)
    ]
    started = [
        each
        for each in on_line
        if (program.line(each.head.start), program.place(each.head.start).column)
        <= (error.line, error.column)
    ]
    return max(started, key=lambda each: each.head.start) if started else next(iter(on_line), None)
