"""From a diagnosis to a verified patch, or the best partial one."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from ruler.alignment.aligner import align_pairs
from ruler.alignment.model import Pair
from ruler.alignment.pairs import named_routine
from ruler.checking.coverage import Coverage
from ruler.checking.oracle import Check
from ruler.generating.inputs import distinct
from ruler.locating import inputs
from ruler.locating.examination import Examination, Tested
from ruler.locating.locator import Diagnosis
from ruler.locating.wording import caveat_message
from ruler.repairing.edits import Edit
from ruler.repairing.effort import Effort
from ruler.repairing.layout import Layout
from ruler.repairing.search import Search
from ruler.repairing.strategies import STRATEGIES
from ruler.repairing.strategy import GUESS, Situation
from ruler.repairing.structure import Structure
from ruler.repairing.trimming import trim, without_leftovers
from ruler.repairing.verifier import Attempt, Verifier
from ruler.results import Caveat, Change, Patch, Searched
from ruler.running.contract import Diagnostic
from ruler.syntax.parsing import read_program
from ruler.syntax.program import Program, Routine, Span
from ruler.syntax.splices import Splice, apply
from ruler.values.types import common, type_of

_AIMED_AT = 3
"""Suspects that inputs are aimed at, and tests that those start from."""


class SearchOutcome(NamedTuple):
    patch: Patch | None
    """None if no candidate did better than the target as given."""
    cost: Searched
    slip: int | None
    """The line of a guess that passes the tests, but was not good enough to be the patch."""
    caveats: list[Caveat]
    """Of the repaired target."""


def find_patch(found: Examination, diagnosis: Diagnosis) -> SearchOutcome:
    locator, target = found.locator, found.alignment.pair.target
    verifier, meter = (
        Verifier(found.alignment, found.entry, locator.oracle, locator.table, found.passes_by_luck),
        Effort(locator.settings),
    )
    further = partial(inputs.further, locator.oracle, found.checks, found.inputs)
    search = Search(
        verifier,
        meter,
        found.checks,
        further,
        partial(_attacks, found, diagnosis),
        partial(situation_after, found),
    )
    passed = set() if found.errors else set(found.checks) - found.failures.keys()
    given = Attempt((), (), target.code, found.errors, passed, found.failures)
    search.run(given, situation_of(found, diagnosis, found.entries and found.entries[1], found.errors))
    chosen = search.winner or search.best
    is_ahead = chosen and not chosen.errors and (given.errors or len(chosen.passed) > len(passed))
    patch = _patch(found, verifier, search, chosen) if chosen and is_ahead else None
    guess = search.best_guess if search.best_guess is not chosen else None
    slips = (each for each in (guess.edits if guess else ()) if STRATEGIES[each.strategy].basis == "guess")
    slip = next((target.line(each.splices[0].start) for each in slips), None)
    caveats = list(_caveats(found, patch, chosen)) if patch and chosen and not patch.partial else []
    return SearchOutcome(patch, meter.summary(), slip, caveats)


def _attacks(found: Examination, diagnosis: Diagnosis) -> list[Check]:
    """At the limits of the types, and at the edges of the comparisons in the suspects' source statements."""
    pair, oracle = found.alignment.pair, found.locator.oracle
    programs, link_of = (pair.source, pair.target), found.alignment.link_of
    if not found.entries:
        return []
    links = [link_of[each.statement] for each in diagnosis.suspects[:_AIMED_AT] if each.statement in link_of]
    aimed = {each for link in links for source in link.sources for each in (source, *source.ancestors())}
    coverage = Coverage(pair.source, oracle.source_runner, oracle.subject, found.entries[0])
    smallest = sorted(
        (check for check in found.checks if not check.expected.failure), key=lambda each: each.size
    )
    edges = distinct(coverage.follow([check.test for check in smallest[:_AIMED_AT]], aimed))[: inputs.FURTHER]
    at_edges = oracle.generated(
        inputs.within_bounds(edges, programs, found.entries, found.checks), patience=1
    )
    return at_edges + inputs.extremes(oracle, programs, found.entries, found.checks, found.inputs)


def _caveats(found: Examination, patch: Patch, winner: Attempt) -> Iterator[Caveat]:
    """The smallest input beyond the tests on which the repair still differs."""
    failed = {**winner.failed, **(winner.broken_by or {})}
    real = [check for check, got in failed.items() if got.failure not in ("skipped", "timeout", "arguments")]
    for check in sorted(real, key=lambda each: each.size)[:1]:
        message = caveat_message("range", check.expected, failed[check], found.locator.oracle.procedure)
        edit = next((each for each in patch.edits if each.rules), patch.edits[0])
        yield Caveat("range", f"after the patch, {message}", check.test.to_json(), edit.lines[0])


def situation_of(
    found: Tested,
    diagnosis: Diagnosis,
    entry: Routine | None,
    errors: Sequence[Diagnostic],
    scope: Sequence[Routine] = (),
) -> Situation:
    alignment = diagnosis.judgement.alignment
    return Situation(
        diagnosis.judgement,
        diagnosis.divergence,
        [each.statement for each in diagnosis.suspects if each.statement],
        Structure(alignment, scope),
        Layout(alignment.pair.target),
        entry,
        found.entry,
        common(type_of(check.expected.returned) for check in found.checks),
        found.locator.settings.translator,
        errors,
        diagnosis.failure,
    )


def situation_after(found: Tested, attempt: Attempt, scope: Container[str] = ()) -> Situation:
    """`scope` has the full names of the routines that may be edited, if not all may."""
    locator, given = found.locator, found.alignment.pair.target
    target = read_program(given.language, attempt.code, given.path)
    entry = named_routine(target, found.entry)
    entries = (found.entries[0], entry) if found.entries and entry else None
    pair = Pair(locator.source, target, entries, locator.observer.observed)
    [alignment] = align_pairs([pair], locator.table, locator.settings)
    if attempt.errors:
        diagnosis = locator.diagnose_unbuilt(alignment, entry, attempt.errors)
    else:
        locator.observer.watch(list(attempt.failed))
        diagnosis = locator.diagnose(alignment, entry, attempt.failed)
    routines = [each for each in target.routines if each.full_name in scope]
    return situation_of(found, diagnosis, entry, attempt.errors, routines)


def _patch(found: Examination, verifier: Verifier, search: Search, chosen: Attempt) -> Patch | None:
    """Without the edits that it does not need. If that changes its text, it is built and run once more."""
    oracle, tests, further = verifier.oracle, found.checks, search.further if search.winner else []
    passed = [check for check in (*tests, *further) if check in chosen.passed]
    trimmed = without_leftovers(verifier, found.alignment, trim(verifier, chosen, passed), passed)
    final = verifier.with_imports(trimmed)
    if not final.edits:
        return None  # Undefined behaviour let the target as given pass by luck.
    if final.code == chosen.code and search.winner:
        failing, survived = 0, len(chosen.passed.intersection(further))
    else:
        with verifier.built([final]) as build:
            failing = len(tests if final.errors else oracle.failures(build, tests))
            survived = sum(oracle.verdicts(build, 0, further)) if further and not final.errors else 0
    edits = sorted(final.edits, key=lambda edit: min(edit.splices))
    changes, is_partial = (
        [change_of(verifier.target, edit) for edit in edits],
        bool(failing) or not search.winner,
    )
    guessed = any(GUESS in edit.why for edit in edits)
    counts = len(tests) - failing, len(tests), survived, len(further)
    return Patch(changes, is_partial, final.code, *counts, guessed)


def change_of(target: Program, edit: Edit) -> Change:
    """Shows the whole lines that the edit touches."""
    code = target.code
    first, last = min(edit.splices).start, max(splice.end for splice in edit.splices)
    start = code.rfind("\n", 0, first) + 1
    end = len(code) if (found := code.find("\n", max(first, last - 1))) < 0 else max(found, last)
    after = apply(
        code[start:end],
        [Splice(splice.start - start, splice.end - start, splice.text) for splice in edit.splices],
    )
    lines = sorted({line for splice in edit.splices for line in target.lines(Span(splice.start, splice.end))})
    return Change(
        lines, code[start:end].rstrip("\n"), after.rstrip("\n"), edit.why, list(edit.rules), edit.strategy
    )
