"""Mends the faults of one survey, each by a search of its own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ruler.locating.examination import Tested
from ruler.locating.survey import Fault, Survey
from ruler.repairing.edits import Edits, patched
from ruler.repairing.effort import Effort
from ruler.repairing.repairer import situation_after, situation_of
from ruler.repairing.search import Search
from ruler.repairing.trimming import trim
from ruler.repairing.verifier import Attempt, Verifier

_SUSPECTS = 10
_FAILING, _PASSING = 3, 12
"""Tests that a candidate must pass."""
_FURTHER = 40
"""Of each kind."""


def mend(survey: Survey, fault: Fault, meter: Effort, only_nearest: bool = False) -> Edits:
    """Edits with which the fault's tests pass, and those that passed still do.

    `only_nearest` stops after single edits of the suspects.
    """
    locator, alignment, trial = survey.locator, survey.alignment, survey.trial
    suspects = [each.statement for each in fault.diagnosis.suspects[:_SUSPECTS] if each.statement]
    routines = list(dict.fromkeys(filter(None, [*(each.routine for each in suspects), fault.routine])))
    passing = sorted(trial.passing if trial and not fault.errors else (), key=lambda each: each.size)
    near = [each for each in passing if not survey.reached.get(each, set()).isdisjoint(suspects)]
    failing = list(fault.failures)
    alike = [each for each in failing if trial and trial.culprit(each) is trial.culprit(failing[0])]
    tests = [*alike[:_FAILING], *near[:: 1 + len(near) // _PASSING]]
    further = [each for each in (*failing[:_FURTHER], *near[-_FURTHER:]) if each not in tests]
    failures = {each: fault.failures[each] for each in alike[:_FAILING]}
    found = Tested(alignment, locator, None, None, tests)
    verifier = Verifier(
        alignment, None, locator.oracle, locator.table, not survey.lucky.isdisjoint(failing), is_scoped=True
    )
    given = Attempt((), (), alignment.pair.target.code, fault.errors, set(tests) - failures.keys(), failures)
    situation = replace(situation_of(found, fault.diagnosis, None, fault.errors, routines), suspects=suspects)
    names = {each.full_name for each in routines}
    search = Search(
        verifier, meter, tests, lambda: further, list, lambda each: situation_after(found, each, names)
    )
    search.try_nearest(given, situation)
    if not only_nearest:
        search.go_on_in_scope(given, situation)
    if not search.winner:
        return ()
    passed = [each for each in (*tests, *further) if each in search.winner.passed]
    final = trim(verifier, search.winner, passed)
    with verifier.built([final]) as build:
        is_harmless = not final.errors and not (passing and locator.oracle.failures(build, passing))
    return final.complete if is_harmless else ()


def cured_by(edits: Edits, survey: Survey, faults: Sequence[Fault]) -> list[Fault]:
    """Those that the edits for another fault cure too, and that were so its symptoms."""
    subject, oracle = survey.subject, survey.locator.oracle
    with oracle.target_runner.build([replace(subject, code=patched(subject.code, edits))]) as build:
        tried = [] if build.diagnostics[0] else faults
        return [each for each in tried if all(oracle.verdicts(build, 0, list(each.failures)[:1]))]
