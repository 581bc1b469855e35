"""Tells whether a patch passes by switching code off. Few inputs notice that, and no reviewer accepts it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from ruler.checking.coverage import Coverage, is_quick
from ruler.checking.oracle import Check
from ruler.locating.survey import Survey
from ruler.repairing import effort
from ruler.repairing.nearness import gain
from ruler.repairing.strategies import STRATEGIES
from ruler.repairing.verifier import Attempt
from ruler.syntax.parsing import read_program
from ruler.syntax.program import Statement
from ruler.syntax.splices import Splice, origin


class Silencing:
    """For the patches of one surveyed version of the target."""

    def __init__(self, survey: Survey, meter: effort.Effort) -> None:
        self._survey, self._meter = survey, meter
        self._target, self._link_of = survey.target, survey.alignment.link_of

    def silences(self, attempt: Attempt) -> bool:
        """Whether a guess or a deletion leaves a statement unrun that the attempt's inputs should run."""
        checks = sorted(filter(is_quick, attempt.passed), key=lambda each: each.size)
        deleted = (x for edit in attempt.edits for x in self._deleted(edit.splices))
        written = "\n".join(splice.text for edit in attempt.edits for splice in edit.splices)
        if any(self._target.text(x.head) not in written and self._partner_runs(x, checks) for x in deleted):
            return True
        guessed = (x for x in attempt.edits if x.strategy and STRATEGIES[x.strategy].basis == "guess")
        return any(
            self._is_owed(each, checks, is_nearer)
            for edit in guessed
            for each, is_nearer in self._unrun(attempt, edit.splices, checks)
        )

    def _deleted(self, splices: Sequence[Splice]) -> Iterator[Statement]:
        """Those that rules derive, if the splices only take text out, and leave no copy."""
        if any(each.text.strip() for each in splices):
            return
        for each in self._target.statements:
            is_gone = any(start <= each.head.start < each.head.end <= end for start, end, _ in splices)
            if is_gone and (link := self._link_of.get(each)) and link.fits:
                texts = [self._target.text(other.head) for other in each.routine.statements]
                yield from [each] * (texts.count(self._target.text(each.head)) == 1)

    def _unrun(
        self, attempt: Attempt, splices: Sequence[Splice], checks: Sequence[Check]
    ) -> Iterator[tuple[Statement, bool]]:
        """Those that ran before a guess at a header and now do not, and whether it nears the source."""
        target, reached = self._target, self._survey.reached
        headers = (each for each in target.statements if each.role in ("if", "loop"))
        header = next((x for x in headers if x.head.start <= splices[0].start < x.head.end), None)
        if header is None:
            return
        own = {x.head.start: x for x in header.routine.statements if x.index > header.index}
        witnesses = {x: next((y for y in self._covered if x in reached[y]), None) for x in own.values()}
        patched = read_program(target.language, attempt.code, target.path)
        moves = [each for edit in attempt.complete for each in edit.splices]
        former = {
            each: was
            for each in patched.statements
            if (was := own.get(origin(moves, each.head.start))) and was.role == each.role and witnesses[was]
        }
        self._meter.spent += effort.COVERAGE
        coverage = Coverage(patched, self._survey.locator.oracle.target)
        coverage.cover([*filter(None, witnesses.values()), *checks], until=set(former))
        is_nearer = gain(self._survey.alignment, header, splices, True) > 0
        if coverage.ever:  # Otherwise no tracer builds.
            yield from ((was, is_nearer) for each, was in former.items() if each not in coverage.ever)

    def _is_owed(self, statement: Statement, checks: Sequence[Check], is_nearer: bool) -> bool:
        """One without a partner is, if passing tests ran it. A guard may now be right, and never exit."""
        is_exit = statement.role in ("return", "jump") or statement.node.kind == "throw"
        if statement in self._link_of:
            return not (is_exit and is_nearer) and self._partner_runs(statement, checks)
        passing = (self._survey.reached.get(each, ()) for each in self._survey.passing)
        return not (is_exit or is_nearer) and any(statement in each for each in passing)

    def _partner_runs(self, statement: Statement, checks: Sequence[Check]) -> bool:
        if not self._survey.examination:
            return False
        source, partners = self._survey.examination.source_coverage, set(self._link_of[statement].sources)
        source.cover(checks, until=partners)
        return any(partners <= source.reached.get(each, set()) for each in checks)

    @cached_property
    def _covered(self) -> list[Check]:
        return sorted(filter(is_quick, self._survey.reached), key=lambda each: each.size)
