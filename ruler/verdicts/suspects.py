"""Orders a fault's lines by what the search for its repair has shown, and names it by the first."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Sequence

from ruler.locating.causes import Suspect, suspect_at
from ruler.locating.flaws import Flaw, flaw_of
from ruler.locating.locator import Diagnosis
from ruler.locating.omissions import beside_omissions
from ruler.results import Change
from ruler.syntax.program import Program


def lines_after_search(diagnosis: Diagnosis, changes: Sequence[Change], slip: int | None) -> list[int]:
    """The lines that a repair `changes` come first, or a `slip`: one where a small change passes the tests.

    If neither was found, something is more likely missing than wrong.
    """
    judgement, target = diagnosis.judgement, diagnosis.judgement.alignment.pair.target
    omitted = () if changes else beside_omissions(judgement.alignment)
    omissions = {suspect_at(judgement, each).line for each in omitted}
    flawed = (
        x for x in diagnosis.suspects[1:] if not x.statement or flaw_of(judgement, x.statement) != Flaw.NONE
    )
    lines = _patched_first([*diagnosis.suspects[:1], *flawed], changes, target)
    lines += (each.line for each in diagnosis.suspects)
    is_unbuilt = diagnosis.divergence.kind == "compile"
    certain = [target.line(each.start) for each in target.prose] or [
        each.line for each in diagnosis.suspects[:1] if is_unbuilt
    ]
    return list(
        dict.fromkeys([*certain, *filter(None, [slip]), *(x for x in lines if x in omissions), *lines])
    )


def id_at(target: Program, line: int) -> str:
    """A name for the difference whose first suspect is there, from its function and its code alone."""
    statement = target.statement_at(line, 0)
    routine = statement.routine if statement else target.routine_at(line)
    words = [[token.text for token in target.tokens_in(each.head)] for each in routine.statements]
    place = routine.statements.index(statement) if statement else None
    own = [] if place is None else [words[place], words[:place].count(words[place])]
    name = [routine.full_name, len(routine.parameters), *own]
    return hashlib.sha256(json.dumps(name).encode()).hexdigest()[:10]


def _patched_first(suspects: Sequence[Suspect], changes: Sequence[Change], target: Program) -> list[int]:
    # Without rules, an edit that only adds lines is an import, a helper or a declaration.
    central = [each for each in changes if each.rules or not _only_adds_lines(each)]
    touched = {line for change in central or changes for line in change.lines}
    rewritten = sorted({_line_of_statement(target, line) for line in touched})
    confirmed = []
    for line, statement in suspects:
        own = [line, *(target.lines(statement.head) if statement else ())]
        confirmed += [each for each in own if each in touched or each in rewritten][:1]
    return list(dict.fromkeys([*confirmed, *rewritten, *(suspect.line for suspect in suspects)]))


def _only_adds_lines(change: Change) -> bool:
    return (
        set(change.before.split("\n")) - {""} <= set(change.after.split("\n")) and change.after.strip() != ""
    )


def _line_of_statement(target: Program, line: int) -> int:
    """A line that holds no statement counts for the header that it closes, or else the statement before."""
    earlier = [
        each for each in target.statements if each.role != "else" and target.line(each.head.start) <= line
    ]
    is_signature = any(target.line(each.span.start) == line for each in target.routines)
    if is_signature or not earlier or any(line in target.lines(each.head) for each in earlier):
        return line
    closed = [each for each in earlier if target.lines(each.span)[-1] == line]
    return max(target.line(each.head.start) for each in closed or earlier)
