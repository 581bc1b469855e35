"""Runs a case's two programs as they are given, and diagnoses the target if they differ."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from ruler.alignment.model import Alignment
from ruler.calling.entries import find_entries, surface_for_objects, surface_for_parts
from ruler.cases import Case
from ruler.checking.observing import Observer
from ruler.checking.oracle import Check, Oracle
from ruler.checking.refusals import sorted_out
from ruler.generating.inputs import Inputs
from ruler.locating import inputs
from ruler.locating.causes import Suspect
from ruler.locating.locator import Diagnosis, Locator
from ruler.locating.verdict import Verdict
from ruler.results import Caveat, Divergence, Tried
from ruler.rules.table import RuleTable
from ruler.running.contract import Diagnostic, Outcome, Subject
from ruler.settings import Settings
from ruler.syntax.program import Routine


@dataclass(eq=False)
class Tested:
    """A pair, and the checks that its target has to pass."""

    alignment: Alignment
    locator: Locator
    entries: tuple[Routine, Routine] | None
    entry: str | None
    """The name by which the target must be callable."""
    checks: list[Check]


@dataclass(eq=False)
class Examination(Tested):
    inputs: Inputs
    tried: Tried
    errors: Sequence[Diagnostic] = ()
    failures: dict[Check, Outcome] = field(default_factory=dict)
    caveats: list[Caveat] = field(default_factory=list)
    passes_by_luck: bool = False
    """Only a checked build fails."""
    diagnosis: Diagnosis | None = None
    """None if the two agree."""

    @property
    def misnamed(self) -> bool:
        return self.entries is not None and self.entries[1].name != self.entry


@contextmanager
def examine(case: Case, alignment: Alignment, table: RuleTable, settings: Settings) -> Iterator[Examination]:
    """The source stays built for as long as the block lasts."""
    source, target = alignment.pair.source, alignment.pair.target
    entries = find_entries(case, alignment)
    with Oracle.of(
        alignment.pair,
        entries and entries[0].name,
        settings,
        surface_for_objects(alignment, entries, case.tests),
    ) as oracle:
        generator = inputs.inputs_for(source, settings.seed, None if case.tests else target)
        checks, set_aside = (
            oracle.given(case.tests)
            if case.tests
            else (inputs.generate(oracle, (source, target), entries, generator), [])
        )
        entry = entries and (case.target.entry or entries[1].name)
        locator = Locator(source, oracle, table, settings, Observer(source, oracle, alignment.pair.observed))
        found = Examination(alignment, locator, entries, entry, checks, generator, Tried(0, 0, 0))
        unreached = None
        if entries and found.misnamed:
            cause = f"the target has no function {entry}; it is called {entries[1].name}"
            found.errors = [Diagnostic(target.line(entries[1].span.start), 0, cause)]
        else:
            unreached = _run_target(found, is_given=bool(case.tests))
        compared = [check.test.to_json() for check in found.checks if check.expected.failure]
        given = len(found.checks) if case.tests else 0
        failing = len(found.checks) if found.errors or target.prose else len(found.failures)
        set_aside = [each for each in set_aside if each.test not in compared]
        found.tried = Tried(given, len(found.checks) - given, failing, set_aside, unreached)
        if found.errors or found.failures:
            locator.observer.watch(found.checks)
            found.diagnosis = _diagnose(found)
        elif any(link.assumes for link in alignment.links):
            locator.observer.watch(found.checks)
            locator.judgement(alignment)
        if target.prose:
            _blame_prose(found)
        yield found


def observe_tests(case: Case, alignment: Alignment, table: RuleTable, settings: Settings) -> None:
    """Runs the source alone, and judges the links again by the kinds that it shows."""
    pair, found = alignment.pair, surface_for_parts(case, alignment)
    entries = None if found else find_entries(case, alignment)
    surface = found[0] if found else surface_for_objects(alignment, entries, case.tests)
    with Oracle.of(pair, entries and entries[0].name, settings, surface) as oracle:
        observer = Observer(pair.source, oracle, pair.observed)
        observer.watch(oracle.given(case.tests)[0])
        Locator(pair.source, oracle, table, settings, observer).judgement(alignment)


def _run_target(found: Examination, is_given: bool) -> list[int] | None:
    """Gives the lines that no input reached, if the two agree."""
    pair, oracle = found.alignment.pair, found.locator.oracle
    refusals, accidents = sorted_out(pair.source, oracle, is_given)
    found.checks += refusals
    subject = Subject(pair.target.bare, found.entry, pair.target.path)
    with oracle.target_runner.build([subject]) as build:
        found.errors = build.diagnostics[0]
        if found.errors:
            return None
        verdict = Verdict(found.locator, found.alignment, found.entries, found.inputs, subject, build)
        verdict.reach(found.checks, accidents, is_given)
    found.checks, found.failures, found.caveats = verdict.checks, verdict.failures, verdict.caveats
    found.passes_by_luck = verdict.passes_by_luck
    return verdict.unreached


def _blame_prose(found: Examination) -> None:
    """The target as given does not compile. What is wrong with its code comes after that."""
    target, deeper = found.alignment.pair.target, found.diagnosis
    suspects = [Suspect(target.line(each.start), None) for each in target.prose]
    cause = target.prose_in_words()
    found.errors = [Diagnostic(suspects[0].line, 0, cause), *found.errors]
    if deeper:
        divergence = replace(deeper.divergence, message=f"{cause}; in the code, {deeper.divergence.message}")
        found.diagnosis = Diagnosis(deeper.judgement, suspects + deeper.suspects, divergence)
    else:
        divergence = Divergence("compile", cause, target_line=suspects[0].line)
        found.diagnosis = Diagnosis(found.locator.judgement(found.alignment), suspects, divergence)


def _diagnose(found: Examination) -> Diagnosis:
    locator, alignment, entry = found.locator, found.alignment, found.entries and found.entries[1]
    if found.misnamed:
        line, message = found.errors[0].line, found.errors[0].message
        divergence = Divergence("compile", message, target_line=line)
        return Diagnosis(locator.judgement(alignment), [Suspect(line, None)], divergence)
    if found.errors:
        return locator.diagnose_unbuilt(alignment, entry, found.errors)
    return locator.diagnose(alignment, entry, found.failures)
