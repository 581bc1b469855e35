"""Ranks the target's lines by the divergence together with the static evidence."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ruler.alignment.facts import Variable
from ruler.locating.divergence import Comparison, Finding
from ruler.locating.soundness import Grade, Soundness
from ruler.results import Patch
from ruler.running.kinds import kind_of
from ruler.running.values import Value
from ruler.syntax.flow import principal_writes
from ruler.syntax.program import Program, Routine, Statement

_STATIC = {Grade.WRONG: 3.0, Grade.DOUBTFUL: 1.0, Grade.SOUND: 0.0}
_UNALIGNED = 2.0
_MISPLACED = 1.5
_NEVER_RAN = 0.3
"""A factor on the static weight."""
_DIVERGED = 10.0
_DIVERGED_BUT_SOUND = 2.6
"""Less than a statement that does not translate: what a sound one shows is likelier a symptom."""
_TENTATIVE = 0.45
"""A factor on a divergence after which the programs may still agree."""
_RECENCY = 0.4
"""The most that a statement gains by having run just before the divergence."""


class Suspect(NamedTuple):
    line: int
    statement: Statement | None
    """None for a signature."""


def rank(
    soundness: Soundness, comparison: Comparison, entry: Routine | None, expected: Value
) -> list[Suspect]:
    """`expected` is what the source returned."""
    alignment = soundness.view.alignment
    target = alignment.pair.target
    scores: defaultdict[Suspect, float] = defaultdict(float)
    recency = {
        statement: (place + 1) / len(comparison.executed)
        for place, statement in enumerate(comparison.executed)
    }
    for statement in target.statements:
        if weight := _static_weight(soundness, statement):
            ran = weight + _RECENCY * recency[statement] if statement in recency else weight * _NEVER_RAN
            scores[_suspect(soundness, statement)] += ran
    for finding in comparison.findings:
        factor = _TENTATIVE if finding.tentative else 1
        if cause := _narrow_declaration(soundness, finding, entry, expected):
            scores[cause] += factor * _DIVERGED + 2 * max(_STATIC.values())
        if finding.target:
            # Once the two have gone different ways, a mere caveat no longer explains a difference.
            is_sequel = comparison.findings[0].tentative and not finding.tentative
            least = _UNALIGNED if is_sequel else _STATIC[Grade.DOUBTFUL]
            blamed = (
                _doubted_declaration(soundness, finding)
                or _feeder(soundness, comparison, finding)
                or finding.target
            )
            plain = finding.kind in ("uninitialised", "compile") or _static_weight(soundness, blamed) >= least
            scores[_suspect(soundness, blamed)] += factor * (_DIVERGED if plain else _DIVERGED_BUT_SOUND)
        elif entry:
            scores[Suspect(target.line(entry.span.start), None)] += factor * _DIVERGED
    ranked = sorted(scores, key=lambda suspect: (-scores[suspect], suspect.line))
    return ranked or [_suspect(soundness, statement) for statement in target.statements[-1:]]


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


def _suspect(soundness: Soundness, statement: Statement) -> Suspect:
    """Of a statement that spans lines, the line where the failing part begins."""
    target, bond = soundness.view.alignment.pair.target, soundness.view.alignment.bond_of.get(statement)
    start = statement.head.start
    if bond and len(target.lines(statement.head)) > 1:
        start = max(start, soundness.faulty_part(statement, bond).start)
    return Suspect(target.line(start), statement)


def _static_weight(soundness: Soundness, statement: Statement) -> float:
    if statement.role == "else":
        return 0
    if bond := soundness.view.alignment.bond_of.get(statement):
        if statement is bond.targets[0] and soundness.view.alignment.is_misplaced(bond):
            return max(_MISPLACED, _STATIC[soundness.of_statement(statement, bond)])
        return (
            _UNALIGNED if soundness.is_misordered(bond) else _STATIC[soundness.of_statement(statement, bond)]
        )
    return 0 if statement.node.label == "declare:" else _UNALIGNED


def _feeder(soundness: Soundness, comparison: Comparison, finding: Finding) -> Statement | None:
    """An earlier, untranslated statement that gave the blamed one a value which no trace could compare."""
    alignment, statement = soundness.view.alignment, finding.target
    assert statement, "only a statement is fed"
    node, wrong = statement.node, _static_weight(soundness, statement) >= _UNALIGNED
    if statement.role == "return" and wrong and not node.names() and statement not in alignment.bond_of:
        return statement.parent
    if node.kind == "for" and finding.kind == "value" and not wrong:
        # Only in a counting loop does the body move the counter on.
        counter = set(principal_writes(node))
        return next(
            (
                each
                for each in statement.walk()
                if each.role == "simple" and counter & set(principal_writes(each.node))
            ),
            None,
        )
    # What is wrong in itself passes the blame on only if it passes a variable on.
    passed = node.children[1].items() if node.kind == "call" else node.children[-1:]
    names = [each.mark for each in passed if each.kind == "name"] if wrong else node.names()
    unseen = {
        name for name in names if Variable.seen_from(statement.routine, name) not in alignment.counterparts
    }
    if finding.kind == "bounds" and finding.variable and not wrong:
        unseen.add(finding.variable.name)
    feeders = (
        each
        for each in reversed(comparison.executed)
        if each is not statement and unseen.intersection(principal_writes(each.node))
    )
    return next((each for each in feeders if _static_weight(soundness, each) >= _UNALIGNED), None)


def _doubted_declaration(soundness: Soundness, finding: Finding) -> Statement | None:
    """A container that a right statement crashed on, or left different, may have been built wrongly."""
    statement, view = finding.target, soundness.view
    failed = finding.kind in ("crash", "bounds")
    least = _UNALIGNED if failed else _STATIC[Grade.DOUBTFUL]
    if statement is None or _static_weight(soundness, statement) >= least:
        return None
    named = [Variable.seen_from(statement.routine, name) for name in statement.node.names()] if failed else []
    for variable in [finding.variable] if finding.variable else named:
        kind = view.declared(variable)
        for declaration in view.declarations(variable) if kind and kind.scalar is not kind else ():
            if declaration.statement and _static_weight(soundness, declaration.statement) >= least:
                return declaration.statement
    return None


def _narrow_declaration(
    soundness: Soundness, finding: Finding, entry: Routine | None, expected: Value
) -> Suspect | None:
    """The declaration, or the signature, whose type cannot hold the source's value."""
    view, statement = soundness.view, finding.target
    target = view.alignment.pair.target
    if statement and _static_weight(soundness, statement) >= _UNALIGNED:
        return None
    if finding.kind == "value" and finding.variable and finding.difference:
        declared, needed = view.declared(finding.variable), kind_of(finding.difference.source)
        if declared and declared.scalar and needed and not declared.scalar.holds(needed):
            declaration = view.declarations(finding.variable)[0]
            return Suspect(target.line(declaration.declarator.start), declaration.statement)
    if finding.kind == "result" and entry and entry.result_type:
        declared, needed = view.writer.result_kind(target, entry), kind_of(expected)
        if (
            declared
            and needed
            and not declared.holds(needed)
            and not (isinstance(expected, float) and expected.is_integer() and abs(expected) < 2**31)
        ):
            return Suspect(target.line(entry.result_type.start), None)
    return None
