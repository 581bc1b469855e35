"""Ranks the target's lines by the divergence together with the static evidence."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from ruler.locating.causes import (
    STATIC,
    UNALIGNED,
    Suspect,
    doubted_declaration,
    feeder,
    narrow_declaration,
    peculiar_declaration,
    static_weight,
)
from ruler.locating.divergence import Comparison
from ruler.locating.judgement import Judgement
from ruler.results import Patch
from ruler.rules.table import Grade
from ruler.running.values import Value
from ruler.syntax.program import Program, Routine, Statement

_NEVER_RAN = 0.3
"""A factor on the static weight."""
_DIVERGED = 10.0
_DIVERGED_BUT_SOUND = 2.6
"""Less than a statement that does not translate: what a sound one shows is likelier a symptom."""
_DECLARATION = 2 * max(STATIC.values())
"""Puts a declaration that explains a divergence ahead of the statement that shows it."""
_TENTATIVE = 0.45
"""A factor on a divergence after which the programs may still agree."""
_RECENCY = 0.4
"""The most that a statement gains by having run just before the divergence."""


def rank(
    judgement: Judgement, comparison: Comparison, entry: Routine | None, expected: Value
) -> list[Suspect]:
    """`expected` is what the source returned."""
    alignment = judgement.view.alignment
    target = alignment.pair.target
    scores: defaultdict[Suspect, float] = defaultdict(float)
    recency = {
        statement: (place + 1) / len(comparison.executed)
        for place, statement in enumerate(comparison.executed)
    }
    for statement in target.statements:
        if weight := static_weight(judgement, statement):
            ran = weight + _RECENCY * recency[statement] if statement in recency else weight * _NEVER_RAN
            scores[_suspect(judgement, statement)] += ran
    for finding in comparison.findings:
        factor = _TENTATIVE if finding.tentative else 1
        if cause := narrow_declaration(judgement, finding, entry, expected):
            scores[cause] += factor * _DIVERGED + _DECLARATION
        if finding.target:
            # Once the two have gone different ways, a mere caveat no longer explains a difference.
            is_sequel = comparison.findings[0].tentative and not finding.tentative
            least = UNALIGNED if is_sequel else STATIC[Grade.DOUBTFUL]
            blamed = (
                doubted_declaration(judgement, finding)
                or feeder(judgement, comparison, finding)
                or finding.target
            )
            plain = finding.kind in ("uninitialised", "compile") or static_weight(judgement, blamed) >= least
            scores[_suspect(judgement, blamed)] += factor * (_DIVERGED if plain else _DIVERGED_BUT_SOUND)
            if cause := peculiar_declaration(judgement, finding, entry):
                scores[cause] += factor * _DIVERGED + _DECLARATION
        elif entry:
            scores[Suspect(target.line(entry.span.start), None)] += factor * _DIVERGED
    ranked = sorted(scores, key=lambda suspect: (-scores[suspect], suspect.line))
    return ranked or [_suspect(judgement, statement) for statement in target.statements[-1:]]


def suspect_lines(suspects: Sequence[Suspect], patch: Patch | None, target: Program) -> list[int]:
    """Those that a verified repair changes come first."""
    changes = patch.edits if patch and not patch.partial else []
    touched = {line for change in changes for line in change.lines}
    # Without rules, one edit among several may be no more than an import.
    written = {line for change in changes if change.rules or len(changes) == 1 for line in change.lines}
    rewritten = sorted({_line_of_statement(target, line) for line in written})
    confirmed = []
    for line, statement in suspects:
        own = [line, *(target.lines(statement.head) if statement else ())]
        confirmed += [each for each in own if each in touched or each in rewritten][:1]
    return list(dict.fromkeys([*confirmed, *rewritten, *(suspect.line for suspect in suspects)]))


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


def _suspect(judgement: Judgement, statement: Statement) -> Suspect:
    """Of a statement that spans lines, the line where the failing part begins."""
    target, bond = judgement.view.alignment.pair.target, judgement.view.alignment.bond_of.get(statement)
    start = statement.head.start
    if bond and len(target.lines(statement.head)) > 1:
        start = max(start, judgement.faulty_part(statement, bond).start)
    return Suspect(target.line(start), statement)
