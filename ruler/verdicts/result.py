"""Checks a pair, repairs it if asked to, and fills in its result."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ruler import limits
from ruler.alignment.model import Alignment
from ruler.alignment.parts import paired, part_of
from ruler.calling.entries import select
from ruler.calling.surface import SOURCE, Operation
from ruler.cases import Case
from ruler.checking.oracle import Oracle
from ruler.checking.suite import Suite
from ruler.errors import InputError, Place
from ruler.locating.locator import Locator
from ruler.locating.survey import Fault, Survey
from ruler.repairing.confirming import confirm_suspects
from ruler.repairing.edits import Edit, Edits
from ruler.repairing.rounds import Mending, Sought, mend_all
from ruler.results import Caveat, Divergence, Part, PartStatus, Result, Tried
from ruler.rules.table import RuleTable
from ruler.settings import Settings
from ruler.syntax.program import Routine
from ruler.verdicts.caveats import caveats_of
from ruler.verdicts.parts import (
    NOT_REACHED,
    cause_of_single,
    covered,
    faults_by_part,
    traced_statements,
    verdicts_of,
)
from ruler.verdicts.patches import caveats_after, changes_of, count_passed, line_as_given, patch_of
from ruler.verdicts.suspects import lines_after_search

_WORST_FIRST: tuple[PartStatus, ...] = ("unrepaired", "diverges", "repaired", "agrees")


class Shown(NamedTuple):
    """A fault as a result shows it, with the lines of the target as given."""

    suspects: list[int]
    divergence: Divergence


@contextmanager
def locator_for(case: Case, alignment: Alignment, table: RuleTable, settings: Settings) -> Iterator[Locator]:
    """The source stays built for as long as the block lasts."""
    with Oracle(select(case, alignment), settings) as oracle:
        yield Locator(Suite(oracle, case.tests, settings), table, settings)


class Findings:
    """What checking a pair has found, and with `mend`, what repairing it has."""

    def __init__(self, locator: Locator, alignment: Alignment, mend: bool) -> None:
        self._locator, self._selection, self._mend = locator, locator.oracle.selection, mend
        self.first = Survey(locator, alignment)
        if self._selection.is_single and not self.first.faults and any(x.assumes for x in alignment.links):
            locator.observer.watch(locator.suite.checks)
            locator.judgement(alignment)
        self._failing: PartStatus = "unrepaired" if mend else "diverges"

    def fill_in(self, result: Result) -> None:
        first = self.first
        if not self._mend:
            confirm_suspects(first)
        result.tests = self._tried()
        self._mending = mending = mend_all(first) if self._mend else Mending.before(first)
        self._caveats = self._caveats_as_given()
        result.caveats = [each for own in self._caveats.values() for each in own]
        result.suspects = []
        if self._selection.is_single:
            self._fill_in_single(result)
        else:
            self._fill_in_parts(result)
        result.search = mending.cost if mending.searches else None
        if mending.edits:
            result.patch = patch_of(mending, first.target)
            result.repaired = None if result.patch.partial else result.patch.code

    def _fill_in_single(self, result: Result) -> None:
        first, mending, [operation] = self.first, self._mending, self._selection.wanted
        for fault in first.faults[:1]:
            result.status = ("unrepaired" if self._mend else "diverges") if mending.faults else "repaired"
            result.suspects, result.divergence = self._shown(
                fault, first, (), () if mending.faults else mending.edits
            )
        if not first.faults and (cause := cause_of_single(first, operation)):
            raise self._nothing_checked(operation, cause)

    def _nothing_checked(self, operation: Operation, cause: str) -> InputError:
        source, target = self._selection.surface.programs
        trial = self.first.examination and self.first.examination.trial
        if trial and operation in trial.misfits and operation not in trial.lacks:
            entry = self._locator.entry_in(target, operation)
            line = target.line(entry.span.start) if entry else 0
            return InputError(f"the tests' arguments do not fit: {cause}", Place(target.path, line))
        if cause.startswith("the source fails"):
            cause = cause.replace("every call", "every input that was generated for it")
            return InputError(cause, Place(source.path), "give inputs with --tests")
        place = Place((source if operation in self._locator.oracle.lacks else target).path)
        return InputError(f"{operation.name or 'the program'} could not be checked: {cause}", place)

    def _fill_in_parts(self, result: Result) -> None:
        result.parts = parts = list(self._parts())
        if not (worst := next((x for x in _WORST_FIRST if any(each.status == x for each in parts)), None)):
            causes = "; ".join([f"{x.source}: {x.cause}" for x in parts if x.cause != NOT_REACHED][:3])
            cause = f"no part could be checked: {causes or 'the two share no public function'}"
            raise InputError(cause, Place(self.first.target.path))
        assert worst != "unchecked"
        result.status = worst
        for first in [each for each in parts if each.divergence][:1]:
            result.suspects, result.divergence = first.suspects, first.divergence

    def _parts(self) -> Iterator[Part]:
        mending, alignment = self._mending, self.first.alignment
        verdicts = verdicts_of(mending.last)
        mended: dict[Routine | None, tuple[Sought, Fault, list[Edit]]] = {}
        for each in mending.kept:
            mended = _by_part(each) | mended
        for routine in paired(alignment):
            own = [each for each in self._caveats if each.routines[SOURCE][:1] == [routine]]
            part = replace(
                part_of(alignment, routine),
                suspects=[],
                caveats=[x for each in own for x in self._caveats[each]],
            )
            verdict = verdicts.get(routine)
            if verdict and verdict.faults:
                shown = self._shown(verdict.faults[0], mending.last, mending.surveyed, ())
                yield replace(part, status=self._failing, **shown._asdict())
            elif routine in mended:
                sought, fault, edits = mended[routine]
                shown = self._shown(fault, sought.found_in, sought.earlier, tuple(edits))
                yield replace(part, status="repaired", **shown._asdict())
            else:
                cause = verdict.cause if verdict else NOT_REACHED
                yield replace(part, status="unchecked" if cause else "agrees", cause=cause)

    def _shown(self, fault: Fault, survey: Survey, earlier: Edits, edits: Edits) -> Shown:
        """`earlier` edits made the version that was surveyed, and `edits` repair the fault in it."""
        as_given = partial(line_as_given, self.first.target, survey.target, earlier)
        lines, found = [each.line for each in fault.diagnosis.suspects], fault.diagnosis.divergence
        if self._mend:
            slip = next((each.repair.slip for each in self._mending.sought if each.fault is fault), None)
            lines = lines_after_search(fault.diagnosis, changes_of(survey.target, edits), slip)
        steps = [replace(each, target_line=as_given(each.target_line)) for each in found.steps]
        divergence = replace(
            found, target_line=found.target_line and as_given(found.target_line), steps=steps
        )
        return Shown(list(dict.fromkeys(map(as_given, lines)))[: limits.SUSPECTS], divergence)

    def _caveats_as_given(self) -> dict[Operation, list[Caveat]]:
        mending, given = self._mending, self.first.target
        as_given = partial(line_as_given, given, mending.last.target, mending.surveyed)
        found = {
            operation: [replace(x, target_line=x.target_line and as_given(x.target_line)) for x in own]
            for operation, own in caveats_of(mending.last).items()
        }
        for operation, caveat in caveats_after(mending, given):
            found.setdefault(operation, []).append(caveat)
        return found

    def _tried(self) -> Tried:
        survey, suite = self.first, self._locator.suite
        count, given = len(suite.checks), len(suite.checks) * suite.is_given
        passed = 0 if survey.target.prose else count_passed(Mending.before(survey), suite.checks)
        return Tried(given, count - given, count - passed, suite.set_aside, self._unreached())

    def _unreached(self) -> list[int] | None:
        """The target's lines that no test ran. Of several parts, only those that were reached count."""
        survey = self.first
        if survey.faults or not (reached := covered(survey)):
            return None
        routines = {each.routine for each in reached}
        missed = (
            x
            for x in traced_statements(survey) - reached
            if self._selection.is_single or x.routine in routines
        )
        return sorted({survey.target.line(each.head.start) for each in missed})


def _by_part(sought: Sought) -> dict[Routine | None, tuple[Sought, Fault, list[Edit]]]:
    """One search may mend several parts. An edit that lies in none counts for the part that was blamed."""
    partners, faults = sought.found_in.alignment.partners, faults_by_part(sought.found_in)
    blamed = next((one for one, own in faults.items() if sought.fault in own), None)
    inner_first = sorted(partners, key=lambda one: partners[one].span.end - partners[one].span.start)
    found: dict[Routine | None, tuple[Sought, Fault, list[Edit]]] = {}
    for edit in sought.repair.edits:
        at = min(edit.splices).start
        around = (one for one in inner_first if partners[one].span.start <= at < partners[one].span.end)
        part = next((one for one in around if partners[one].outer), None)
        if part or not any(each.strategy for each in sought.repair.edits if each is not edit):
            own = faults[part] if part and part is not blamed else []
            found.setdefault(part or blamed, (sought, (own or [sought.fault])[0], []))[2].append(edit)
    return found or {blamed: (sought, sought.fault, list(sought.repair.edits))}
