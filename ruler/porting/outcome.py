"""From a pair with many parts to its result."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from ruler import limits
from ruler.alignment.parts import paired, part_of
from ruler.calling.surface import Operation, Surface
from ruler.cases import Case
from ruler.checking.coverage import is_traced
from ruler.checking.oracle import Check, Oracle
from ruler.errors import InputError, Place
from ruler.locating.part_verdicts import NOT_REACHED
from ruler.locating.survey import Fault, Survey
from ruler.porting.checking import Checked, Checker, refuse_too_many
from ruler.porting.mending import Mended, Mending, mend_all
from ruler.repairing.edits import Edit, Edits, patched
from ruler.repairing.repairer import change_of
from ruler.repairing.strategy import GUESS
from ruler.results import Part, PartStatus, Patch, Result, Tried
from ruler.rules.table import RuleTable
from ruler.running.contract import Subject
from ruler.settings import Settings
from ruler.syntax.program import Program, Routine, Statement
from ruler.syntax.splices import origin

_WORST_FIRST: tuple[PartStatus, ...] = ("unrepaired", "diverges", "repaired", "agrees")


def examine_parts(
    result: Result,
    case: Case,
    surface: Surface,
    wanted: Sequence[Operation],
    table: RuleTable,
    settings: Settings,
    mend: bool,
) -> None:
    """Fills in a result that has the alignment."""
    alignment = surface.alignment
    refuse_too_many(alignment)
    with Oracle.of(alignment.pair, None, settings, surface) as oracle:
        checker = Checker(case, surface, wanted, oracle, table, settings)
        first = checker.check(alignment, is_probed=not mend)
        mending = mend_all(checker, first) if mend else Mending(first)
        result.tests = _tried(checker, first.survey)
        result.parts = _parts(first, mending, "unrepaired" if mend else "diverges")
        _sum_up(result, result.parts, case.target.path)
        if mending.searches:
            result.search = mending.cost
        if mending.edits:
            result.patch = _patch(checker, mending, alignment.pair.target, result.status != "repaired")
            result.repaired = None if result.patch.partial else result.patch.code


def _sum_up(result: Result, parts: Sequence[Part], path: str) -> None:
    statuses = {each.status for each in parts}
    if not (worst := next((each for each in _WORST_FIRST if each in statuses), None)):
        causes = "; ".join(
            [f"{each.source}: {each.cause}" for each in parts if each.cause != NOT_REACHED][:3]
        )
        raise InputError(
            f"no part could be checked: {causes or 'the two share no public function'}", Place(path)
        )
    assert worst != "unchecked"
    result.status, result.suspects = worst, []
    result.caveats = [caveat for each in parts for caveat in each.caveats or ()]
    for first in [each for each in parts if each.divergence][:1]:
        result.suspects, result.divergence = first.suspects, first.divergence


def _parts(first: Checked, mending: Mending, failing: PartStatus) -> list[Part]:
    """With the lines of the target as given."""
    alignment, last = first.survey.alignment, mending.last
    given = alignment.pair.target
    as_given = _lines_before(given, last.survey.alignment.pair.target, mending.edits)
    mended: dict[Routine | None, Mended] = {}
    for each in mending.mended:
        mended = _by_part(each) | mended
    parts = []
    for routine in paired(alignment):
        verdict = last.verdicts.get(routine) or first.verdicts[routine]
        caveats = [
            replace(each, target_line=each.target_line and as_given(each.target_line))
            for each in verdict.caveats
        ]
        part = replace(part_of(alignment, routine), suspects=[], caveats=caveats)
        if verdict.faults:
            part = _with_fault(replace(part, status=failing), verdict.faults[0], [], as_given)
        elif routine in mended:
            own, target = mended[routine], mended[routine].found_in.survey.alignment.pair.target
            edited = [target.line(min(edit.splices).start) for edit in own.edits]
            part = _with_fault(
                replace(part, status="repaired"), own.fault, edited, _lines_before(given, target, own.earlier)
            )
        else:
            part = replace(part, status="unchecked" if verdict.cause else "agrees", cause=verdict.cause)
        parts.append(part)
    return parts


def _lines_before(given: Program, version: Program, edits: Edits) -> Callable[[int], int]:
    splices = [splice for edit in edits for splice in edit.splices]
    return lambda line: given.line(origin(splices, version.offset(line, 1))) if splices else line


def _by_part(mended: Mended) -> dict[Routine | None, Mended]:
    """One search may mend several parts. An edit that lies in none counts for the part that was blamed."""
    partners, verdicts = mended.found_in.survey.alignment.partners, mended.found_in.verdicts
    blamed = next((one for one, each in verdicts.items() if mended.fault in each.faults), None)
    inner_first = sorted(partners, key=lambda one: partners[one].span.end - partners[one].span.start)
    edits: dict[Routine | None, list[Edit]] = {}
    for edit in [each for each in mended.edits if each.why] or mended.edits:
        at = min(edit.splices).start
        around = (one for one in inner_first if partners[one].span.start <= at < partners[one].span.end)
        edits.setdefault(next((one for one in around if partners[one].outer), blamed), []).append(edit)
    faults = {one: each.faults[0] for one, each in verdicts.items() if each.faults and one is not blamed}
    return {
        one: replace(mended, fault=faults.get(one, mended.fault) if one else mended.fault, edits=tuple(own))
        for one, own in edits.items()
    }


def _with_fault(part: Part, fault: Fault, edited: Sequence[int], as_given: Callable[[int], int]) -> Part:
    """The lines that were mended come first."""
    found, suspects = fault.diagnosis.divergence, [each.line for each in fault.diagnosis.suspects]
    ordered = [*(each for each in suspects if each in edited), *reversed(edited), *suspects]
    steps = [replace(each, target_line=as_given(each.target_line)) for each in found.steps]
    divergence = replace(found, target_line=found.target_line and as_given(found.target_line), steps=steps)
    return replace(
        part, suspects=list(dict.fromkeys(map(as_given, ordered)))[: limits.SUSPECTS], divergence=divergence
    )


def _tried(checker: Checker, survey: Survey) -> Tried:
    checks, trial = checker.tests.checks, survey.trial
    failing = len(checks) - _passed(survey, checks) if trial else len(checks)
    given = len(checks) if checker.is_given else 0
    return Tried(given, len(checks) - given, failing, checker.tests.set_aside, _unreached(survey))


def _passed(survey: Survey, checks: Sequence[Check]) -> int:
    """A test that the target cannot take is no input, and so no failure."""
    outcomes = survey.trial.outcomes if survey.trial else {}
    passes = survey.locator.oracle.passes
    return sum(
        each in outcomes and (outcomes[each].failure == "arguments" or passes(each, outcomes[each]))
        for each in checks
    )


def _unreached(survey: Survey) -> list[int] | None:
    """In the parts that were reached at all."""
    reached, target = set[Statement]().union(*survey.reached.values()), survey.alignment.pair.target
    routines = {each.routine for each in reached}
    missed = (each for each in target.statements if each.routine in routines and each not in reached)
    lines = {target.line(each.head.start) for each in missed if is_traced(each, each.routine)}
    return sorted(lines) if reached and not survey.faults else None


def _patch(checker: Checker, mending: Mending, given: Program, is_partial: bool) -> Patch:
    survey, checks, unseen = mending.last.survey, checker.tests.checks, mending.unseen
    oracle, code = checker.locator.oracle, patched(given.code, mending.edits)
    if checker.is_given and survey.trial:
        with oracle.target_runner.build([Subject(code, None, given.path)]) as build:
            survived = len(unseen) - sum(
                got.failure != "arguments" for got in oracle.failures(build, unseen).values()
            )
    else:
        survived = _passed(survey, unseen)
    changes = [change_of(given, edit) for edit in sorted(mending.edits, key=lambda edit: min(edit.splices))]
    guessed = any(GUESS in edit.why for edit in mending.edits)
    return Patch(
        changes, is_partial, code, _passed(survey, checks), len(checks), survived, len(unseen), guessed
    )
