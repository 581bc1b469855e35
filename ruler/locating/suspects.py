"""Ranks the target's lines by the divergence together with the static evidence."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from ruler.locating.causes import (
    Suspect,
    doubted_declaration,
    feeder,
    narrow_declaration,
    peculiar_declaration,
)
from ruler.locating.clues import RAN, Clue, Flaw, flaw_of
from ruler.locating.divergence import Comparison, Finding
from ruler.locating.judgement import Judgement
from ruler.locating.omissions import beside_omissions
from ruler.results import Change, Patch
from ruler.syntax.program import Program, Routine, Statement
from ruler.values.model import Value

if TYPE_CHECKING:
    from ruler.locating.locator import Diagnosis


def rank(
    judgement: Judgement, comparison: Comparison, entry: Routine | None, expected: Value
) -> list[Suspect]:
    """`expected` is what the source returned. Of two lines with the same clues, the later to run is first."""
    target = judgement.alignment.pair.target
    clues: defaultdict[Suspect, list[Clue]] = defaultdict(list)
    flaws = {statement: flaw_of(judgement, statement) for statement in target.statements}
    recency = {statement: place for place, statement in enumerate(comparison.executed, 1)}
    for statement, flaw in flaws.items():
        if flaw != Flaw.NONE:
            clues[suspect_at(judgement, statement)].append(
                RAN[flaw] if statement in recency else Clue.FLAW_NEVER_RAN
            )
    for statement in beside_omissions(judgement.alignment):
        clues[suspect_at(judgement, statement)].append(Clue.BESIDE_OMISSION)
    for finding in comparison.findings:
        for suspect, clue in _clues_from(finding, judgement, comparison, entry, expected):
            clues[suspect].append(clue)

    def strength(suspect: Suspect) -> tuple[list[Clue], int, int]:
        statement = suspect.statement
        tie_breaker = recency.get(statement, flaws[statement]) if statement else 0
        return sorted(clues[suspect], reverse=True), tie_breaker, -suspect.line

    ranked = sorted(clues, key=strength, reverse=True)
    return ranked or [suspect_at(judgement, statement) for statement in target.statements[-1:]]


def _clues_from(
    finding: Finding, judgement: Judgement, comparison: Comparison, entry: Routine | None, expected: Value
) -> Iterator[tuple[Suspect, Clue]]:
    at_flaw = Clue.PARTED_AT_FLAW if finding.tentative else Clue.DIVERGED_AT_FLAW
    declarations = (
        narrow_declaration(judgement, finding, entry, expected),
        peculiar_declaration(judgement, finding, entry),
    )
    for cause in filter(None, declarations):
        yield cause, Clue.DECLARATION_MAY_EXPLAIN if finding.tentative else Clue.DECLARATION_EXPLAINS
    if finding.target is None:
        if entry:
            yield Suspect(judgement.alignment.pair.target.line(entry.span.start), None), at_flaw
        return
    if finding.kind == "crash" and not entry:
        yield suspect_at(judgement, finding.target), Clue.DIVERGED_AT_FLAW
    blamed = (
        doubted_declaration(judgement, finding) or feeder(judgement, comparison, finding) or finding.target
    )
    suspect, flaw = suspect_at(judgement, blamed), flaw_of(judgement, blamed)
    is_after_parting = comparison.findings[0].tentative and not finding.tentative
    is_failed_read = finding.kind == "crash" and judgement.alignment.pair.target.reads_at(finding.target)
    if finding.kind == "input" or is_failed_read:
        yield suspect_at(judgement, finding.target), Clue.MISREAD
    if finding.kind in ("uninitialised", "compile", "raises") or flaw >= Flaw.UNALIGNED:
        yield suspect, at_flaw
    elif flaw != Flaw.NONE:
        yield suspect, Clue.DIVERGED_AFTER_PARTING if is_after_parting else at_flaw
    else:
        yield suspect, Clue.PARTED if finding.tentative else Clue.DIVERGED


def lines_after_search(diagnosis: Diagnosis, patch: Patch | None, slip: int | None) -> list[int]:
    """What the search has shown comes first. `slip` is a line where one small change passes the tests.

    If neither that nor a repair was found, something is more likely missing than wrong.
    """
    judgement, is_repaired = diagnosis.judgement, patch and not patch.partial
    target = judgement.alignment.pair.target
    omissions = (
        []
        if is_repaired
        else [suspect_at(judgement, each).line for each in beside_omissions(judgement.alignment)]
    )
    lines = _patched_first(diagnosis.suspects, patch.edits if patch and is_repaired else [], target)
    is_unbuilt = diagnosis.divergence.kind == "compile"
    certain = [target.line(each.start) for each in target.prose] or [
        each.line for each in diagnosis.suspects[:1] if is_unbuilt
    ]
    return list(
        dict.fromkeys(
            [*certain, *filter(None, [slip]), *(each for each in lines if each in omissions), *lines]
        )
    )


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


def suspect_at(judgement: Judgement, statement: Statement) -> Suspect:
    """Of a statement that spans lines, the line where the failing part begins.

    A bare `else` is no statement to a reader, so the one before it stands in.
    """
    if statement.role == "else" and statement.index:
        return suspect_at(judgement, judgement.alignment.pair.target.statements[statement.index - 1])
    target, link = judgement.alignment.pair.target, judgement.alignment.link_of.get(statement)
    start = statement.head.start
    if link and len(target.lines(statement.head)) > 1:
        start = max(start, judgement.faulty_part(statement, link).start)
    return Suspect(target.line(start), statement)
