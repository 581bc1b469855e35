"""Runs some of a port's operations, and records what they show."""

from __future__ import annotations

import json
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Container, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ruler import pipeline, progress
from ruler.alignment.parts import paired
from ruler.caching import digest
from ruler.calling.surface import SOURCE, TARGET
from ruler.checking.oracle import Check, Oracle
from ruler.checking.suite import Suite
from ruler.errors import InputError
from ruler.generating.editing import text_of
from ruler.locating.faults import Fault
from ruler.locating.locator import Locator
from ruler.locating.survey import Survey
from ruler.locating.wording import WrongCall
from ruler.porting.job import Job
from ruler.porting.record import Cause, OperationRuns, PartVerdict, Record
from ruler.repairing.effort import Effort
from ruler.repairing.repairer import Repairer
from ruler.reports.values import cut, value_text
from ruler.results import Difference, Result, UncheckedError
from ruler.running.contract import Test
from ruler.settings import Settings
from ruler.syntax.program import Routine, Span, Statement
from ruler.syntax.stubs import is_stub
from ruler.values.comparing import to_json
from ruler.verdicts.parts import faults_by_part
from ruler.verdicts.result import Findings
from ruler.verdicts.suspects import id_at

_RIVALS = 3
_LONGEST_OUTCOME = 120


@dataclass(frozen=True)
class Scope:
    wanted: Collection[str]
    awake: Collection[str]
    """With those, the operations that are called to make their arguments."""
    settled: Container[Routine] = ()
    """The routines of either side whose place on the list to review is known."""


@dataclass(frozen=True)
class Patching:
    """For which differences a patch is sought, and how hard."""

    effort: int
    budget: float
    is_accepted: Callable[[Cause, Record], bool]


def examine(job: Job, settings: Settings, scope: Scope, kept: Sequence[Test], patching: Patching) -> Record:
    """The record has the wanted operations, and the parts that they reach."""
    record, operations = Record((job.sides[SOURCE].pieces, job.sides[TARGET].pieces)), job.selection.wanted
    wanted = [each for each in operations if each.name in scope.wanted]
    idle = {
        x for x in job.surface.operations if x.name not in scope.awake and x.role in ("function", "method")
    }
    is_all = len(wanted) == len(operations)
    selection = job.selection if is_all else replace(job.selection, wanted=wanted, idle=idle)
    tests = [test for test, names in job.given if is_all or not names.isdisjoint(scope.wanted)]
    with Oracle(selection, settings, job.guarded) as oracle:
        locator = Locator(Suite(oracle, tests, settings, kept), job.table, settings)
        findings = Findings(locator, job.alignment, mend=False)
        result = pipeline.result_of(job.case, job.alignment, "agrees")
        faults = _Recorder(job, findings.first, record).fill_in(findings, result, scope, kept)
        _seek_patches(findings.first, faults, record, patching)
    return record


class _Recorder:
    def __init__(self, job: Job, survey: Survey, record: Record) -> None:
        self._job, self._survey, self._record = job, survey, record
        self._locator, self._oracle, self._suite = survey.locator, survey.locator.oracle, survey.locator.suite

    def fill_in(self, findings: Findings, result: Result, scope: Scope, kept: Sequence[Test]) -> list[Fault]:
        """Gives the fault of each of the record's causes."""
        record, cause = self._record, None
        try:
            findings.fill_in(result, scope.settled)
        except UncheckedError:
            pass  # Each part says why.
        except InputError as error:
            if not self._job.selection.is_single:
                raise
            cause = error.cause
        record.parts = dict(self._verdicts(result, cause))
        faults = self._note_causes(result.differences or [])
        record.operations = self._operations(result, kept)
        record.links, record.pinning = result.links or [], result.pinning
        record.review, record.vouched = result.review or [], result.vouched or []
        record.unreached = (result.tests and result.tests.unreached) or []
        record.observed = self._job.alignment.pair.observed
        record.compiles = bool(self._survey.examination) and not any(
            x.broken_files for x in self._oracle.callers
        )
        return faults

    def _verdicts(self, result: Result, cause: str | None) -> Iterator[tuple[str, PartVerdict]]:
        job, parts = self._job, result.parts or []
        if job.selection.is_single:
            cause = cause or next((each.cause for each in parts if each.cause), None)
            verdict = PartVerdict("", "unchecked" if cause else "agrees", cause, (*(result.caveats or ()),))
            yield self._single_key, verdict
            return
        for routine, part in zip(paired(job.alignment), parts, strict=True):
            if (key := job.sides[SOURCE].keys[routine]) in job.parts:
                yield key, PartVerdict(job.part_keys[key], part.status, part.cause, (*(part.caveats or ()),))

    @property
    def _single_key(self) -> str:
        return self._job.sides[SOURCE].keys[self._job.selection.wanted[0].routines[SOURCE][0]]

    def _note_causes(self, differences: Sequence[Difference]) -> list[Fault]:
        survey, keys, found = self._survey, self._job.sides[SOURCE].keys, []
        holders = {fault: keys[one] for one, own in faults_by_part(survey).items() for fault in own}
        for difference in differences:
            own = [
                x
                for x in survey.faults
                if id_at(survey.target, x.diagnosis.suspects[0].line) == difference.id
            ]
            part = self._single_key if self._job.selection.is_single else holders[own[0]]
            self._record.causes.append(self._cause(difference, part, own))
            found.append(own[0])
        return found

    def _cause(self, difference: Difference, part: str, faults: Sequence[Fault]) -> Cause:
        failures = {check: got for each in faults for check, got in each.failures.items()}
        shows, outcomes = dict[tuple[str, str], str](), None
        for check in sorted(failures, key=lambda each: each.size):
            if failures[check].failure != "skipped":
                wrong = self._locator.wrong_call(check, failures[check])
                shows.setdefault((wrong.operation.name, _symptom(wrong)), text_of(check.test))
                outcomes = (
                    _outcomes(wrong) if check.test.to_json() == difference.divergence.test else outcomes
                )
        diagnosis = faults[0].diagnosis
        traced = (self._survey.reached[each] for each in failures if each in self._survey.reached)
        doubted = set[Statement].intersection(next(traced, set()), *traced) - diagnosis.cleared
        rivals = (each for each in diagnosis.suspects[1:] if each.statement in doubted)
        return Cause(
            replace(difference, outcomes=outcomes),
            part,
            frozenset({*(name for name, _ in shows), *filter(None, [self._job.operation_of.get(part)])}),
            shows,
            frozenset(text_of(each.test) for each in self._suite.kept if each in failures),
            tuple(id_at(self._survey.target, each.line) for each in [*rivals][:_RIVALS]),
        )

    def _operations(self, result: Result, kept: Sequence[Test]) -> dict[str, OperationRuns]:
        job, suite, passing = self._job, self._suite, {*self._survey.passing}
        counts, suppliers = Counter[tuple[str, str]](), defaultdict[str, set[str]](set)
        for check in self._survey.compared(suite.checks):
            name, is_given = self._oracle.operation_of(check).name, suite.is_given or check in suite.given
            counts.update(
                [(name, "given" if is_given else "generated"), *[(name, "failing")] * (check not in passing)]
            )
            inner: set[str] = set()
            for made in self._oracle.calls_of(check.test):
                suppliers[made.operation.name] |= inner
                inner |= {made.operation.name} if is_given or not made.is_outermost else set()
        tried = defaultdict[str, dict[str, tuple[str, str] | None]](dict)
        for test in kept:
            tried[job.called_by(test)[-1]][text_of(test)] = None
        for text, check in self._telling_checks():
            tried[self._oracle.operation_of(check).name][text] = self._in_words(check)
        aside = defaultdict(list)
        for each in result.tests.set_aside if result.tests else ():
            aside["".join(job.called_by(Test.of_json(each.test))[-1:])].append(each)
        return {
            each.name: OperationRuns(
                job.operation_keys[each.name],
                counts[each.name, "given"],
                counts[each.name, "generated"],
                counts[each.name, "failing"],
                frozenset(suppliers[each.name]),
                frozenset(x.name for x in ([] if suite.is_given else suite.generator.writers_for(each))),
                tried[each.name],
                tuple(aside[each.name]),
            )
            for each in self._oracle.selection.wanted
        }

    def _telling_checks(self) -> Iterator[tuple[str, Check]]:
        """The kept ones, and those that a cause names."""
        named = {text for each in self._record.causes for text in inputs_of(each)}
        yield from ((text_of(each.test), each) for each in self._suite.kept)
        failing = (check for each in self._survey.faults for check in each.failures)
        yield from ((text, each) for each in failing if (text := text_of(each.test)) in named)

    def _in_words(self, check: Check) -> tuple[str, str] | None:
        examination = self._survey.examination
        got = examination and (examination.trial.failing.get(check) or examination.trial.outcomes.get(check))
        if not got or self._oracle.passes(check, got):
            return None
        ours, theirs = map(_outcome_in_words, _outcomes(self._locator.wrong_call(check, got)).values())
        return ours, theirs


def inputs_of(cause: Cause) -> list[str]:
    """Its own test first."""
    own = cause.difference.divergence.test
    return [*dict.fromkeys([*[json.dumps(own)] * bool(own), *cause.shows.values()])]


def _outcomes(wrong: WrongCall) -> dict[str, dict[str, Any]]:
    ends = zip(("source", "target"), (wrong.ours, wrong.theirs), wrong.values, strict=True)
    return {
        role: {"error": end.message} if end.failure else {wrong.aspect: to_json(value)}
        for role, end, value in ends
    }


def _outcome_in_words(outcome: dict[str, Any]) -> str:
    """Of an error only the name, since a runtime's words may change with it, or with a variable's name."""
    [(aspect, value)] = outcome.items()
    if aspect == "error":
        return f"fails with {value.partition(': ')[0]}"
    text = ("" if aspect == "returned" else f"{aspect} ") + value_text(value, 10**9)
    return text if len(text) <= _LONGEST_OUTCOME else f"{cut(text, _LONGEST_OUTCOME)} #{digest(text)[:8]}"


def _symptom(wrong: WrongCall) -> str:
    """In words that hold for all inputs of a kind, wherever the lines are."""
    if wrong.theirs.failure:
        name = (
            wrong.theirs.message.partition(": ")[0]
            if wrong.theirs.failure == "exception"
            else wrong.theirs.failure
        )
        return f"fails with {name}"
    if wrong.ours.failure:
        return "does not fail"
    sign = wrong.departure.sign.split() if wrong.departure else []
    if wrong.aspect == "returned" and sign[1:]:
        return f"gives another {sign[0]}" if sign[0] == sign[1] else f"gives {sign[1]} for {sign[0]}"
    if wrong.aspect == "state":
        return f"leaves another {' '.join(sign)}"
    return "prints something else" if wrong.aspect == "stdout" else "leaves another argument"


def _seek_patches(survey: Survey, faults: Sequence[Fault], record: Record, patching: Patching) -> None:
    """One that touches an accepted difference's statement is of no use, nor one that copies a stub."""
    locator, target = survey.locator, survey.target
    accepted = [each for each in record.causes if patching.is_accepted(each, record)]
    spared = {each.difference.suspects[0] for each in accepted}
    source, partners = survey.alignment.pair.source, survey.alignment.partners
    finished = {other for one, other in partners.items() if is_stub(source, one)}
    if survey.examination and faults:
        outcomes = survey.examination.trial.outcomes.items()
        locator.oracle.judge.hold_to(call for each in outcomes for call in locator.oracle.paired_calls(*each))
    for nth, (cause, fault) in enumerate(zip(record.causes, faults, strict=True)):
        if fault.routine in finished:
            record.causes[nth] = replace(cause, effort=patching.effort)
        elif patching.effort and cause not in accepted:
            progress.report(nth, len(faults), f"seeking a patch for {cause.difference.id}")
            meter = Effort(replace(locator.settings, effort=patching.effort, budget=patching.budget))
            repair = Repairer(survey, fault, meter).repair()
            lines = (target.lines(Span(x.start, x.end)) for each in repair.edits for x in each.splices)
            is_good = not repair.is_partial and all(map(spared.isdisjoint, lines))
            record.causes[nth] = replace(cause, edits=repair.edits if is_good else (), effort=patching.effort)
