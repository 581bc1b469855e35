"""Locates and repairs in a pair with many parts."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace

from ruler import limits, progress
from ruler.alignment.model import Alignment
from ruler.alignment.parts import paired, part_of
from ruler.calling.surface import SOURCE, Operation, Surface
from ruler.cases import Case
from ruler.errors import InputError, LimitError, Place
from ruler.locating import part_tests
from ruler.locating.coverage import is_traced
from ruler.locating.inputs import inputs_for
from ruler.locating.locator import Locator
from ruler.locating.observing import Observer
from ruler.locating.oracle import Oracle
from ruler.locating.part_verdicts import PartVerdict, part_verdicts
from ruler.locating.survey import Survey
from ruler.results import Part, Result, Tried
from ruler.rules.table import RuleTable
from ruler.settings import Settings
from ruler.syntax.program import Routine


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
    source, target = surface.programs
    if len(alignment.partners) > limits.PARTS:
        raise LimitError(
            f"there are more than {limits.PARTS:,} parts to check",
            Place(source.path),
            "check one folder at a time",
        )
    with Oracle.of(alignment.pair, None, settings, surface) as oracle, ExitStack() as builds:
        inputs = inputs_for(source, settings.seed, target)
        progress.report(0, len(wanted), "making tests")
        tests = (
            part_tests.given(oracle, surface, case.tests)
            if case.tests
            else part_tests.generated(oracle, surface, wanted, inputs, settings.seed)
        )
        locator = Locator(source, oracle, table, settings, Observer(source, oracle, alignment.pair.observed))
        survey, far = Survey(locator, alignment), []
        if not case.tests:
            far = part_tests.extremes(oracle, tests.checks, inputs, settings.seed)
        if settings.strict:
            tests.checks += [*far, *(check for group in tests.accidents for check in group)]
            far, tests.accidents = [], []
        if build := survey.build():
            survey.run(builds.enter_context(build), tests.checks)
        verdicts = part_verdicts(survey, surface, tests, far)
        _fill(result, alignment, verdicts, survey)
        count = len(tests.checks)
        failing = count if not survey.trial else min(count, len(survey.trial.failing))
        result.tests = Tried(
            count * bool(case.tests), count * (not case.tests), failing, tests.set_aside, _unreached(survey)
        )


def _fill(result: Result, alignment: Alignment, verdicts: dict[Routine, PartVerdict], survey: Survey) -> None:
    parts = result.parts = [_part(part_of(alignment, each), verdicts[each]) for each in paired(alignment)]
    result.caveats, result.suspects = [each for part in parts for each in part.caveats or ()], []
    if first := next((each for each in parts if each.status == "diverges"), None):
        result.status, result.suspects, result.divergence = "diverges", first.suspects, first.divergence
    elif not any(each.status == "agrees" for each in parts):
        causes = "; ".join(
            [f"{each.source}: {each.cause}" for each in parts if each.cause != "no call reaches it"][:3]
        )
        raise InputError(
            f"no part could be checked: {causes or 'the two share no public function'}",
            Place(alignment.pair.target.path),
        )


def _part(part: Part, verdict: PartVerdict) -> Part:
    if not verdict.fault:
        return replace(
            part,
            status="unchecked" if verdict.cause else "agrees",
            cause=verdict.cause,
            suspects=[],
            caveats=verdict.caveats,
        )
    diagnosis = verdict.fault.diagnosis
    lines = list(dict.fromkeys(each.line for each in diagnosis.suspects))[: limits.SUSPECTS]
    return replace(
        part, status="diverges", suspects=lines, divergence=diagnosis.divergence, caveats=verdict.caveats
    )


def _unreached(survey: Survey) -> list[int] | None:
    """In the parts that were reached at all."""
    reached, target = set().union(*survey.reached.values()), survey.alignment.pair.target
    routines = {each.routine for each in reached}
    missed = (
        each
        for each in target.statements
        if each.routine in routines and each not in reached and is_traced(each, each.routine)
    )
    return (
        sorted({target.line(each.head.start) for each in missed}) if reached and not survey.faults else None
    )
