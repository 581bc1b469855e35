"""From a diagnosis to a verified patch, or the best partial one."""

from __future__ import annotations

from dataclasses import replace

from ruler.locating import inputs
from ruler.locating.examination import Examination
from ruler.repairing import cloze
from ruler.repairing.edits import Edit, compose, patched
from ruler.repairing.guesses import guesses
from ruler.repairing.search import Search
from ruler.repairing.trials import Attempt, Trials
from ruler.results import Change, Patch
from ruler.syntax.parsing import read_program
from ruler.syntax.program import Program, Span
from ruler.syntax.splices import Splice, apply


def find_patch(found: Examination) -> Patch | None:
    """Nothing if no candidate did better than the target as given."""
    locator, target = found.locator, found.alignment.pair.target
    trials = Trials(found.alignment, found.entry, locator.oracle, locator.table)
    entries = (found.entries[0], found.entry) if found.entries and found.entry else None
    search = Search(
        locator,
        trials,
        entries,
        found.checks,
        lambda: inputs.probes(locator.oracle, found.checks, found.inputs),
    )
    given = Attempt(
        (),
        (),
        target.code,
        found.errors,
        set() if found.errors else set(found.checks) - found.failures.keys(),
        found.failures,
    )
    if found.misnamed:
        given.passed = set()
        search.run(search.try_all(given, [(_renaming(found),)])[0], None)
    else:
        search.run(given, found.diagnosis)
        if found.diagnosis and not found.errors and (not search.winner or trials.is_sweeping(search.winner)):
            suspects = [each.statement for each in found.diagnosis.suspects if each.statement]
            search.guess(given, guesses(target, suspects))
    if not search.winner and locator.settings.translator:
        cloze.ask(search, locator.settings.translator, given)
    chosen = search.winner or search.best
    if chosen is None or chosen.errors or (len(chosen.passed) <= len(given.passed) and not given.errors):
        return None
    final = _with_imports(target, search.trimmed(chosen))
    if not final.edits:
        return None  # Undefined behaviour let the target as given pass by luck.
    probes = search.probes if search.winner else []
    with trials.built([final]) as build:
        failures = (
            dict.fromkeys(found.checks) if final.errors else locator.oracle.failures(build, found.checks)
        )
        survived = sum(locator.oracle.verdicts(build, 0, probes)) if probes and not final.errors else 0
    changes = [_change(target, edit) for edit in sorted(final.edits, key=lambda edit: min(edit.splices))]
    return Patch(
        changes,
        bool(failures) or not search.winner,
        final.code,
        len(found.checks) - len(failures),
        len(found.checks),
        survived,
        len(probes),
    )


def _renaming(found: Examination) -> Edit:
    assert found.entries and found.entry, "only an entry can be misnamed"
    length = len(found.entries[1].name)
    return Edit(
        tuple(Splice(start, start + length, found.entry) for start in found.name_offsets()),
        f"the function must be called {found.entry}",
    )


def _with_imports(target: Program, attempt: Attempt) -> Attempt:
    splices = target.language.writer.imports(target, read_program(target.language, attempt.code))
    composed = compose(target.code, attempt.complete, [Edit((splice,), "") for splice in splices])
    edits = tuple(replace(edit, why=edit.why or "the patch's names must be in scope") for edit in composed)
    return Attempt(edits, edits, patched(target.code, edits))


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
    return Change(lines, code[start:end].rstrip("\n"), after.rstrip("\n"), edit.why, list(edit.rules))
