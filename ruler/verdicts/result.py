"""Checks a pair, repairs it if asked to, and fills in its result."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Literal

from ruler import limits
from ruler.alignment.model import Alignment
from ruler.alignment.parts import paired, part_of
from ruler.calling.entries import select
from ruler.calling.surface import SOURCE, Operation
from ruler.cases import Case
from ruler.checking.oracle import Oracle
from ruler.checking.suite import Suite
from ruler.errors import InputError, Place
from ruler.grouping import first_of_each, grouped
from ruler.locating.faults import Fault
from ruler.locating.locator import Locator
from ruler.locating.survey import Survey
from ruler.repairing.confirming import confirm_suspects
from ruler.repairing.edits import Edit, Edits
from ruler.repairing.rounds import Mending, Sought, mend_all
from ruler.results import Caveat, Difference, Divergence, Part, PartStatus, Result, Status, UncheckedError
from ruler.reviewing.review import review_of
from ruler.rules.table import RuleTable
from ruler.settings import Settings
from ruler.syntax.program import Routine
from ruler.verdicts.caveats import caveats_of
from ruler.verdicts.extent import TOO_LITTLE, covered, too_little, tried_by
from ruler.verdicts.parts import (
    NOT_REACHED,
    Verdict,
    cause_of_single,
    faults_by_part,
    unported,
    verdicts_of,
)
from ruler.verdicts.patches import caveats_after, changes_of, line_as_given, patch_of
from ruler.verdicts.suspects import id_at, lines_after_search

_WORST_FIRST: tuple[Status, ...] = ("unrepaired", "diverges", "repaired", "agrees")


@contextmanager
def locator_for(case: Case, alignment: Alignment, table: RuleTable, settings: Settings) -> Iterator[Locator]:
    """The source stays built for as long as the block lasts."""
    with Oracle(select(case, alignment), settings) as oracle:
        yield Locator(Suite(oracle, case.tests, settings), table, settings)


class Findings:
    """What checking a pair has found, and with `mend`, what repairing it has."""

    def __init__(self, locator: Locator, alignment: Alignment, mend: bool) -> None:
        self._locator, self._selection, self._mend = locator, locator.oracle.selection, mend
        locator.tells_causes_apart = not (mend and self._selection.is_single and locator.suite.is_given)
        self.first = Survey(locator, alignment)
        if self._selection.is_single and not self.first.faults and any(x.assumes for x in alignment.links):
            locator.observer.watch(locator.suite.checks)
            locator.judgement(alignment)
        self._failing: Literal["unrepaired", "diverges"] = "unrepaired" if mend else "diverges"
        self._causes: dict[Routine, str] = {}
        """Why each of the target's unchecked routines is so."""

    def fill_in(self, result: Result, settled: Container[Routine] = ()) -> None:
        """The list to review leaves out the `settled` routines."""
        first = self.first
        if not self._mend:
            confirm_suspects(first)
        result.tests = tried_by(first)
        self._mending = mending = mend_all(first) if self._mend else Mending.before(first)
        self._caveats = self._caveats_as_given()
        result.caveats = [each for own in self._caveats.values() for each in own]
        if self._selection.is_single:
            self._fill_in_single(result)
        else:
            self._fill_in_parts(result)
        result.suspects, result.divergence = leading(result.differences or [])
        if not self._mend:
            listed = review_of(first, covered(first), self._causes, settled)
            result.review, result.vouched, result.pinning = listed
        result.search = mending.cost if mending.searches else None
        if error := self._unchecked_error(result):
            raise error
        if mending.edits:
            result.patch = patch_of(mending, first.target)
            result.repaired = None if result.patch.partial else result.patch.code

    def _fill_in_single(self, result: Result) -> None:
        first, mending, [operation] = self.first, self._mending, self._selection.wanted
        found = [
            self._shown(each, first, (), self._edits_for(each) if not mending.faults else ())
            for each in first.faults
        ]
        later = (each for each in mending.kept if each.found_in is not first)
        found += (self._shown(each.fault, each.found_in, each.earlier, each.repair.edits) for each in later)
        if mending.last is not first:
            found += (self._shown(each, mending.last, mending.surveyed, ()) for each in mending.faults)
        result.differences = first_of_each(found, lambda each: each.id)
        if first.faults:
            result.status = self._failing if mending.faults else "repaired"
            return
        cause = cause_of_single(first, operation)
        if cause and operation not in self._locator.oracle.partly_compared:
            raise self._nothing_checked(operation, cause)
        routines = [each for each in operation.routines[SOURCE] if each in paired(first.alignment)]
        helped = [*routines, *self._selection.surface.reach(SOURCE, routines).routines] * (
            not operation.is_program
        )
        if cause := cause or too_little(first, helped, covered(first)):
            self._causes = {first.alignment.partners[each]: cause for each in routines}
            result.parts = [
                replace(part, status="unchecked", cause=cause, public=True) if each in routines else part
                for each in paired(first.alignment)
                for part in [part_of(first.alignment, each)]
            ]

    def _edits_for(self, fault: Fault) -> Edits:
        """All of them for the first fault, since its search may have gone on in later rounds."""
        own = (each.repair.edits for each in self._mending.kept if each.fault is fault)
        return self._mending.edits if len(self.first.faults) == 1 else next(own, ())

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
        worst = next((x for x in _WORST_FIRST if any(each.status == x for each in parts)), None)
        result.status = worst or "agrees"
        result.differences = [each for part in parts for each in part.differences or ()]
        result.unported = unported(self._selection) or None

    def _unchecked_error(self, result: Result) -> UncheckedError | None:
        """Where no call was compared, even in part."""
        parts = [each for each in result.parts or () if each.status]
        is_compared = any(x.status != "unchecked" or str(x.cause).startswith(TOO_LITTLE) for x in parts)
        if self._selection.is_single or is_compared or self._locator.oracle.partly_compared:
            return None
        causes = "; ".join([f"{x.source}: {x.cause}" for x in parts if x.cause != NOT_REACHED][:3])
        cause = f"no part could be checked: {causes or 'the two share no public function'}"
        error = UncheckedError(cause, Place(self.first.target.path))
        error.result = result
        return error

    def _parts(self) -> Iterator[Part]:
        mending, alignment = self._mending, self.first.alignment
        verdicts = verdicts_of(mending.last)
        mended = grouped(each for sought in mending.kept for each in _by_part(sought).items())
        selection, surface = self._selection, self._selection.surface
        reach = surface.reach(
            SOURCE, (x for each in selection.wanted for x in each.routines[SOURCE])
        ).routines
        for routine in paired(alignment):
            own = [each for each in self._caveats if each.routines[SOURCE][:1] == [routine]]
            verdict = verdicts.get(routine, Verdict(cause=NOT_REACHED))
            found = [self._shown(each, mending.last, mending.surveyed, ()) for each in verdict.faults]
            for sought, fault, edits in mended.get(routine, ()):
                found.append(self._shown(fault, sought.found_in, sought.earlier, tuple(edits)))
            status: PartStatus = self._failing if verdict.faults else "repaired"
            if not (found or selection.is_whole or routine in reach):
                yield part_of(alignment, routine)
                continue
            if not found:
                status = "unchecked" if verdict.cause else "agrees"
                self._causes |= {alignment.partners[routine]: verdict.cause} if verdict.cause else {}
            suspects, divergence = leading(found)
            yield replace(
                part_of(alignment, routine),
                status=status,
                cause=None if found else verdict.cause,
                suspects=suspects,
                divergence=divergence,
                differences=first_of_each(found, lambda each: each.id),
                caveats=[x for each in own for x in self._caveats[each]],
                public=surface.offers(SOURCE, routine),
            )

    def _shown(self, fault: Fault, survey: Survey, earlier: Edits, edits: Edits) -> Difference:
        """With the lines of the target as given.

        `earlier` edits made the version that was surveyed, and `edits` repair the fault in it.
        """
        as_given = partial(line_as_given, self.first.target, survey.target, earlier)
        lines, found = [each.line for each in fault.diagnosis.suspects], fault.diagnosis.divergence
        if self._mend:
            slip = next((each.repair.slip for each in self._mending.sought if each.fault is fault), None)
            lines = lines_after_search(fault.diagnosis, changes_of(survey.target, edits), slip)
        steps = [replace(each, target_line=as_given(each.target_line)) for each in found.steps]
        divergence = replace(
            found, target_line=found.target_line and as_given(found.target_line), steps=steps
        )
        suspects = list(dict.fromkeys(map(as_given, lines)))[: limits.SUSPECTS]
        return Difference(id_at(self.first.target, suspects[0]), suspects, divergence)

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


def leading(differences: Sequence[Difference]) -> tuple[list[int], Divergence | None]:
    """The suspects and the divergence of the first."""
    return (differences[0].suspects, differences[0].divergence) if differences else ([], None)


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
