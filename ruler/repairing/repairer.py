"""From one fault to a verified patch for it, or the best partial one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property

from ruler.alignment.likeness import is_slip
from ruler.alignment.model import Alignment
from ruler.calling.surface import SOURCE, TARGET, Operation
from ruler.checking.coverage import Coverage, can_steer
from ruler.checking.oracle import Check
from ruler.checking.suite import FURTHER
from ruler.generating.bounds import Bounds, is_extreme
from ruler.generating.editing import arguments, distinct
from ruler.locating.faults import Fault
from ruler.locating.flaws import Flaw, flaw_of
from ruler.locating.locator import Diagnosis
from ruler.locating.survey import Survey
from ruler.repairing.edits import Edits, patched
from ruler.repairing.effort import Effort
from ruler.repairing.formatting import formatted
from ruler.repairing.layout import Layout
from ruler.repairing.respelling import likewise
from ruler.repairing.rivals import Rivals
from ruler.repairing.search import Search
from ruler.repairing.silencing import Silencing
from ruler.repairing.strategies import STRATEGIES
from ruler.repairing.strategy import Situation
from ruler.repairing.structure import Structure
from ruler.repairing.trimming import extended, trim, without_leftovers
from ruler.repairing.verifier import Attempt, Verifier
from ruler.running.contract import Diagnostic, Outcome
from ruler.syntax.program import Routine, Statement
from ruler.values.types import common, type_of

_SUSPECTS = 10
"""The functions of so many may be edited."""
_OWN_WAY = 3
"""With so many untranslated statements that passing tests run, the target has a way of its own."""
_FEW_TESTS = 24
"""Up to so many, a candidate must pass all. Of more, it must pass a sample, and the rest rank it."""
_FAILING, _PASSING = 3, 12
_LEFT_OVER = 40
_AIMED_AT = 3
"""Tests from which inputs are aimed at the suspects."""


@dataclass(eq=False)
class Repair:
    """What the search for one fault came to."""

    edits: Edits = ()
    """Against the version of the target that has the fault. None are kept unless they do better than it."""
    is_partial: bool = True
    passed: set[Check] = field(default_factory=set)
    """The checks that the patched target was seen to pass."""
    further: Sequence[Check] = ()
    """The inputs beyond the suite that it was run on."""
    failed: dict[Check, Outcome] = field(default_factory=dict)
    """Of those, and of the attacks."""
    slip: int | None = None
    """The line of a guess that passes the tests, but was not good enough to be the patch."""


class Repairer:
    """Searches for edits with which a fault's tests pass, and those that passed still do."""

    def __init__(self, survey: Survey, fault: Fault, meter: Effort) -> None:
        self._survey, self._fault, self._locator = survey, fault, survey.locator
        self._oracle, self._suite = survey.locator.oracle, survey.locator.suite
        self._operation = self._culprit()
        self._scope = self._routines()
        self._failing, self._passing = self._own_checks()
        self._tests = [*self._failing, *self._passing]
        if len(self._tests) > _FEW_TESTS:
            sample = self._passing[:: 1 + len(self._passing) // _PASSING]
            self._tests = [*self._failing[: _FAILING if self._is_vouched else _PASSING], *sample]
        is_lucky = bool(survey.examination and not survey.examination.lucky.isdisjoint(fault.failures))
        self._verifier = Verifier(
            survey.alignment, self._oracle, self._locator.table, is_lucky, not fault.errors
        )
        self._silences = Silencing(survey, meter).silences
        self._search = Search(
            self._verifier,
            meter,
            self._tests,
            self._further,
            self._attacks,
            self._situation_after,
            self._silences,
        )
        failed = {each: fault.failures[each] for each in self._tests if each in fault.failures}
        passed = set() if fault.errors else set(self._tests) - failed.keys()
        self._given = Attempt((), (), survey.target.code, fault.errors, passed, failed=failed)

    def repair(self) -> Repair:
        search, given = self._search, self._given
        with self._whole_if_broken():
            search.run(given, self._situation(self._fault.diagnosis, self._fault.errors), self._is_vouched)
            chosen = search.winner or search.best
            is_ahead = (
                chosen and not chosen.errors and (given.errors or len(chosen.passed) > len(given.passed))
            )
            found = self._finished(chosen, is_kept=True) if chosen and is_ahead else Repair()
        guess = search.best_guess if search.best_guess is not chosen else None
        slips = (
            each for each in (guess.edits if guess else ()) if STRATEGIES[each.strategy].basis == "guess"
        )
        found.slip = next((self._survey.target.line(each.splices[0].start) for each in slips), None)
        return found

    def single_edit(self) -> Edits:
        """One edit of a suspect that cures the fault, where the traces leave its place in doubt.

        An edit elsewhere may make up for a fault, so it overrules what they show plainly only in a statement
        that is one slip away from its partner.
        """
        diagnosis, target = self._fault.diagnosis, self._survey.target
        is_plain = diagnosis.is_witnessed and not self._has_own_way
        slips = {each.line for each in diagnosis.suspects[1:_SUSPECTS] if self._is_slip(each.statement)}
        if is_plain and not slips:
            return ()
        self._search.try_nearest(self._given, self._situation(diagnosis, ()))
        found = self._finished(self._search.winner) if self._search.winner else Repair()
        lines = {target.line(min(each.splices).start) for each in found.edits if each.strategy}
        return () if found.is_partial or (is_plain and not lines <= slips) else found.edits

    def _is_slip(self, statement: Statement | None) -> bool:
        alignment = self._survey.alignment
        link = alignment.link_of.get(statement) if statement else None
        return link is not None and is_slip(alignment, link)

    @contextmanager
    def _whole_if_broken(self) -> Iterator[None]:
        """Candidates for a file that does not compile are built with that file."""
        caller, broken = self._oracle.target, self._oracle.target.broken_files
        caller.broken_files = {} if self._fault.errors else broken
        try:
            yield
        finally:
            caller.broken_files = broken

    # What is searched

    def _culprit(self) -> Operation:
        """The operation that goes wrong; for a target that does not build, one that runs the faulty part."""
        survey, wanted = self._survey, self._oracle.selection.wanted
        if survey.examination and self._fault.failures:
            return survey.examination.trial.culprit(next(iter(self._fault.failures)))
        name = self._fault.routine and self._fault.routine.full_name
        own = (each for each in wanted if any(x.full_name == name for x in each.routines[TARGET]))
        return next(own, None) or next(
            (each for each in wanted if name in self._oracle.surface.names_reached(each)), wanted[0]
        )

    def _routines(self) -> set[str]:
        """The full names of those that may be edited: the first suspects', and what the operation may run."""
        suspects = (each.statement for each in self._fault.diagnosis.suspects[:_SUSPECTS])
        own = [*(each.routine for each in suspects if each), *filter(None, [self._fault.routine])]
        return {each.full_name for each in own} | self._oracle.surface.names_reached(self._operation)

    def _own_checks(self) -> tuple[list[Check], list[Check]]:
        """The operation's failing tests, and the passing ones that may run a suspect, smallest first."""
        survey, operation_of = self._survey, self._oracle.operation_of
        if self._fault.errors:
            return sorted(
                (x for x in self._suite.checks if operation_of(x) is self._operation), key=_size
            ), []
        assert survey.examination, "it was run"
        culprit = survey.examination.trial.culprit
        suspects = [each.statement for each in self._fault.diagnosis.suspects[:_SUSPECTS]]
        near = (
            each
            for each in survey.passing
            if operation_of(each) is self._operation
            or not survey.reached.get(each, set()).isdisjoint(suspects)
        )
        return [x for x in self._fault.failures if culprit(x) is self._operation], sorted(near, key=_size)

    @property
    def _is_vouched(self) -> bool:
        """Whether so many tests pass that the statements of its own are probably right."""
        return len(self._passing) >= _PASSING and self._has_own_way

    @cached_property
    def _has_own_way(self) -> bool:
        ran = set().union(*(self._survey.reached.get(each, ()) for each in self._passing))
        judgement = self._fault.diagnosis.judgement
        own = (each for each in ran if each.routine.full_name in self._scope)
        return sum(flaw_of(judgement, each) >= Flaw.UNALIGNED for each in own) >= _OWN_WAY

    def _situation(self, diagnosis: Diagnosis, errors: Sequence[Diagnostic]) -> Situation:
        alignment, operation = diagnosis.judgement.alignment, self._operation
        target, scope = alignment.pair.target, self._scope_in(alignment, diagnosis)
        own = (each for each in self._tests if self._oracle.operation_of(each) is operation)
        return Situation(
            diagnosis.judgement,
            diagnosis.divergence,
            [
                each.statement
                for each in diagnosis.suspects
                if each.statement and each.statement.routine in scope
            ],
            Structure(alignment, scope),
            Layout(target),
            self._locator.entry_in(target, operation),
            operation.overloads[TARGET][0].name if self._oracle.selection.is_single else None,
            common(type_of(each.expected.returned) for each in own),
            self._locator.settings.translator,
            errors,
            diagnosis.failure,
            diagnosis.cleared,
            lambda code: self._locator.judgement(self._locator.aligned(code)),
        )

    def _scope_in(self, alignment: Alignment, diagnosis: Diagnosis) -> list[Routine]:
        """The routines that may be edited, with that of the first suspect, which a later round may move."""
        first = [each.statement.routine for each in diagnosis.suspects[:1] if each.statement]
        return [x for x in alignment.pair.target.routines if x.full_name in self._scope or x in first]

    def _situation_after(self, attempt: Attempt) -> Situation:
        locator, alignment = self._locator, self._locator.aligned(attempt.code)
        if attempt.errors:
            return self._situation(locator.diagnose_unbuilt(alignment, attempt.errors), attempt.errors)
        locator.observer.watch(list(attempt.failed))
        return self._situation(locator.diagnose(alignment, attempt.failed), ())

    # What a candidate is tried on

    @cached_property
    def _nearby(self) -> list[Check]:
        """Inputs near the given tests. A generated suite has enough of its own."""
        own = [each for each in self._tests if self._oracle.operation_of(each) is self._operation]
        return self._suite.further(own) if self._suite.is_given else []

    def _further(self) -> list[Check]:
        left_over = (*[*self._fault.failures, *self._failing][:_LEFT_OVER], *self._passing[-_LEFT_OVER:])
        return [each for each in dict.fromkeys(left_over) if each not in self._tests] + self._nearby

    def _attacks(self) -> list[Check]:
        """Inputs at the types' limits, and at the edges of the suspects' comparisons in the source."""
        oracle, operation, link_of = self._oracle, self._operation, self._survey.alignment.link_of
        own = [x for x in self._tests if oracle.operation_of(x) is operation and not x.expected.failure]
        if operation.is_program or not own:
            return []
        suspects = self._fault.diagnosis.suspects[:_SUSPECTS]
        sources = [
            source for x in suspects if x.statement in link_of for source in link_of[x.statement].sources
        ]
        aimed = {each for source in sources for each in (source, *source.ancestors())}
        smallest = [each.test for each in sorted(filter(can_steer, own), key=_size)[:_AIMED_AT]]
        edges = distinct(Coverage(oracle.surface.programs[SOURCE], oracle.source).turned(smallest, aimed))
        admitted = filter(
            Bounds(oracle.surface, operation, [each.test for each in own]).admit, edges[:FURTHER]
        )
        return oracle.accepted([*admitted], patience=1) + self._suite.extremes(operation, own)

    # The patch

    def _finished(self, chosen: Attempt, is_kept: bool = False) -> Repair:
        """Drops the edits that an attempt does not need, and runs the final text on what it has not met."""
        verifier, oracle, is_winner = self._verifier, self._oracle, chosen is self._search.winner
        further = self._search.further if is_winner else []
        passed = [check for check in (*self._tests, *further) if check in chosen.passed]
        passed += self._withstood(chosen)
        trimmed = without_leftovers(verifier, self._survey.alignment, trim(verifier, chosen, passed), passed)
        if is_winner and not self._fault.errors:
            situation = self._situation(self._fault.diagnosis, ())
            if is_kept:
                withstood = [x for x in self._search.attacks if x not in (chosen.broken_by or ())]
                rivals = Rivals(verifier, situation, passed, withstood, self._silences)
                trimmed = rivals.better_than(trimmed) or trimmed
            alike = likewise(situation, trimmed.edits)
            trimmed = extended(verifier, trimmed, alike, passed)
        final: Attempt | None = verifier.with_imports(trimmed)
        if not (final := verifier.with_types(final) if final and is_kept else final):
            return Repair()
        if not final.edits:
            return Repair()  # Undefined behaviour let the target as given pass by luck.
        needed = list(dict.fromkeys([*self._tests, *self._survey.passing]))
        is_known = final.code == chosen.code and is_winner
        final.passed = set(chosen.passed) if is_known else set()
        if unknown := [each for each in needed if each not in final.passed]:
            with verifier.built([final]) as build:
                if final.errors:
                    return Repair()
                final.passed |= {*unknown} - oracle.failures(build, unknown).keys()
                verifier.run(build, 0, final, [] if is_known else further)
        elif not oracle.target.runner.accepts(oracle.target.subject(final.code)):
            return Repair()
        is_partial = not (is_winner and final.passed.issuperset(needed)) or self._search.is_refuted(chosen)
        failed = {**chosen.failed, **(chosen.broken_by or {})}
        edits = formatted(self._survey.target.code, final.edits, oracle.target.runner)
        return Repair(edits, is_partial, final.passed, self._nearby if is_winner else [], failed)

    def _withstood(self, attempt: Attempt) -> list[Check]:
        """The ordinary ones among the attacks that it passed. An edit that one of them needs is kept."""
        attacks = self._search.attacks if attempt.broken_by == {} else ()
        return [each for each in attacks if not is_extreme(arguments(each.test), ())]


def cured_by(edits: Edits, survey: Survey, faults: Sequence[Fault]) -> list[Fault]:
    """The faults that the edits for another cure too, and that were so its symptoms."""
    oracle = survey.locator.oracle
    with oracle.target.build([patched(survey.target.bare, edits)]) as build:
        tried = [] if build.diagnostics[0] else faults
        return [each for each in tried if all(oracle.verdicts(build, 0, list(each.failures)[:1]))]


def _size(check: Check) -> tuple[float, str]:
    return check.size
