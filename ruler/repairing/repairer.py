"""From a diagnosis to a verified patch, or the best partial one."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from ruler.alignment.aligner import align_pairs
from ruler.alignment.model import Pair
from ruler.alignment.pairs import named_routine
from ruler.locating import inputs
from ruler.locating.examination import Examination
from ruler.locating.locator import Diagnosis
from ruler.repairing.edits import Edit
from ruler.repairing.effort import Effort
from ruler.repairing.layout import Layout
from ruler.repairing.search import Search
from ruler.repairing.strategies import STRATEGIES
from ruler.repairing.strategy import Situation
from ruler.repairing.structure import Structure
from ruler.repairing.trimming import trim
from ruler.repairing.verifier import Attempt, Verifier
from ruler.results import Change, Patch, Searched
from ruler.running.contract import Diagnostic
from ruler.running.kinds import common, kind_of
from ruler.syntax.parsing import read_program
from ruler.syntax.program import Program, Routine, Span
from ruler.syntax.splices import Splice, apply


class SearchOutcome(NamedTuple):
    patch: Patch | None
    """None if no candidate did better than the target as given."""
    cost: Searched
    slip: int | None
    """The line of a guess that passes the tests, but was not good enough to be the patch."""


def find_patch(found: Examination, diagnosis: Diagnosis) -> SearchOutcome:
    locator, target = found.locator, found.alignment.pair.target
    verifier, meter = (
        Verifier(found.alignment, found.entry, locator.oracle, locator.table),
        Effort(locator.settings),
    )
    further = partial(inputs.further, locator.oracle, found.checks, found.inputs)
    search = Search(verifier, meter, found.checks, further, partial(_situation_after, found))
    passed = set() if found.errors else set(found.checks) - found.failures.keys()
    given = Attempt((), (), target.code, found.errors, passed, found.failures)
    search.run(given, _situation(found, diagnosis, found.entries and found.entries[1], found.errors))
    chosen = search.winner or search.best
    is_ahead = chosen and not chosen.errors and (given.errors or len(chosen.passed) > len(passed))
    patch = _patch(found, verifier, search, chosen) if chosen and is_ahead else None
    guess = search.best_guess if search.best_guess is not chosen else None
    slips = (each for each in (guess.edits if guess else ()) if STRATEGIES[each.strategy].basis == "guess")
    return SearchOutcome(
        patch, meter.summary(), next((target.line(each.splices[0].start) for each in slips), None)
    )


def _situation(
    found: Examination, diagnosis: Diagnosis, entry: Routine | None, errors: Sequence[Diagnostic]
) -> Situation:
    alignment = diagnosis.judgement.alignment
    return Situation(
        diagnosis.judgement,
        diagnosis.divergence,
        [each.statement for each in diagnosis.suspects if each.statement],
        Structure(alignment),
        Layout(alignment.pair.target),
        entry,
        found.entry,
        common(kind_of(check.expected.returned) for check in found.checks),
        found.locator.settings.translator,
        errors,
        diagnosis.failure,
    )


def _situation_after(found: Examination, attempt: Attempt) -> Situation:
    locator, given = found.locator, found.alignment.pair.target
    target = read_program(given.language, attempt.code, given.path)
    entry = named_routine(target, found.entry)
    entries = (found.entries[0], entry) if found.entries and entry else None
    pair = Pair(locator.source, target, entries, locator.observer.observed)
    [alignment] = align_pairs([pair], locator.table, locator.settings)
    if attempt.errors:
        return _situation(
            found, locator.diagnose_unbuilt(alignment, entry, attempt.errors), entry, attempt.errors
        )
    locator.observer.watch(list(attempt.failed))
    return _situation(found, locator.diagnose(alignment, entry, attempt.failed), entry, ())


def _patch(found: Examination, verifier: Verifier, search: Search, chosen: Attempt) -> Patch | None:
    """Without the edits that it does not need. If that changes its text, it is built and run once more."""
    oracle, tests, further = verifier.oracle, found.checks, search.further if search.winner else []
    trimmed = trim(verifier, chosen, [check for check in (*tests, *further) if check in chosen.passed])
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
        [_change(verifier.target, edit) for edit in edits],
        bool(failing) or not search.winner,
    )
    return Patch(changes, is_partial, final.code, len(tests) - failing, len(tests), survived, len(further))


def _change(target: Program, edit: Edit) -> Change:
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
