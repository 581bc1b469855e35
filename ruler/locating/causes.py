"""The causes that may lie behind the statement where the traces part."""

from __future__ import annotations

from typing import NamedTuple

from ruler.locating.findings import Finding, TraceComparison
from ruler.locating.flaws import Flaw, flaw_of
from ruler.locating.judgement import Judgement
from ruler.syntax.flow import principal_writes
from ruler.syntax.program import Routine, Statement, Variable
from ruler.values.model import Value
from ruler.values.types import type_of


class Suspect(NamedTuple):
    line: int
    statement: Statement | None
    """None for a signature."""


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


def feeder(judgement: Judgement, comparison: TraceComparison, finding: Finding) -> Statement | None:
    """An earlier, untranslated statement that gave the blamed one a value which no trace could compare."""
    alignment, statement = judgement.alignment, finding.target
    assert statement, "only a statement is fed"
    node, wrong = statement.node, flaw_of(judgement, statement) >= Flaw.UNALIGNED
    if statement.role == "return" and wrong and not node.names() and statement not in alignment.link_of:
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
    names += _stand_ins(judgement, comparison, statement) if wrong else []
    unseen = {
        name for name in names if Variable.seen_from(statement.routine, name) not in alignment.counterparts
    }
    if finding.kind == "bounds" and finding.variable and not wrong:
        unseen.add(finding.variable.name)
    feeders = (
        each
        for each in reversed(comparison.executed)
        if each is not statement
        and not each.is_assertion
        and unseen.intersection(principal_writes(each.node))
    )
    return next((each for each in feeders if flaw_of(judgement, each) >= Flaw.UNALIGNED), None)


def _stand_ins(judgement: Judgement, comparison: TraceComparison, statement: Statement) -> list[str]:
    """Its variables that were made of one which its source statement uses, and it does not."""
    alignment, own = judgement.alignment, statement.node.names()
    link = alignment.link_of.get(statement)
    used = (
        Variable.seen_from(each.routine, name)
        for each in (link.sources if link else ())
        for name in each.node.names()
    )
    lacking = {twin.name for each in used for twin in alignment.counterparts.get(each, ())}.difference(own)
    makers = (
        each
        for each in comparison.executed
        if each not in alignment.link_of and lacking.intersection(each.node.names())
    )
    return [name for each in makers for name in principal_writes(each.node) if name in own]


def doubted_declaration(judgement: Judgement, finding: Finding) -> Statement | None:
    """A container that a right statement crashed on, or left different, may have been built wrongly."""
    statement, target_kinds = finding.target, judgement.target_kinds
    failed = finding.kind in ("crash", "bounds")
    least = Flaw.UNALIGNED if failed else Flaw.CAVEAT
    if statement is None or flaw_of(judgement, statement) >= least:
        return None
    named = [Variable.seen_from(statement.routine, name) for name in statement.node.names()] if failed else []
    for variable in [finding.variable] if finding.variable else named:
        kind = target_kinds.declared(variable)
        for declaration in target_kinds.declarations(variable) if kind and kind.scalar is not kind else ():
            if declaration.statement and flaw_of(judgement, declaration.statement) >= least:
                return declaration.statement
    return None


def narrow_declaration(
    judgement: Judgement, finding: Finding, entry: Routine | None, expected: Value
) -> Suspect | None:
    """The declaration, or the signature, whose type cannot hold the source's value."""
    target_kinds, statement = judgement.target_kinds, finding.target
    target = target_kinds.alignment.pair.target
    if statement and flaw_of(judgement, statement) >= Flaw.UNALIGNED:
        return None
    if finding.kind == "value" and finding.variable and finding.difference:
        declared, needed = target_kinds.declared(finding.variable), type_of(finding.difference.source)
        if declared and declared.scalar and needed and not declared.scalar.holds(needed):
            declaration = target_kinds.declarations(finding.variable)[0]
            return Suspect(target.line(declaration.declarator.start), declaration.statement)
    if finding.kind == "result" and entry and entry.result_type:
        declared, needed = target_kinds.writer.result_kind(target, entry), type_of(expected)
        if (
            declared
            and needed
            and not declared.holds(needed)
            and not (isinstance(expected, float) and expected.is_integer() and abs(expected) < 2**31)
        ):
            return Suspect(target.line(entry.result_type.start), None)
    return None


def peculiar_declaration(judgement: Judgement, finding: Finding, entry: Routine | None) -> Suspect | None:
    """One that its language's writer would fix, where a statement that translates gave a wrong value."""
    target, statement = judgement.alignment.pair.target, finding.target
    if finding.kind != "value" or statement is None or flaw_of(judgement, statement) >= Flaw.UNALIGNED:
        return None
    fixed = [
        splice.start for fix in judgement.target_kinds.writer.pitfall_fixes(target) for splice in fix.splices
    ]
    called = [routine for name in statement.node.names() if (routine := target.routine_named(name))]
    used = [
        declaration
        for name in statement.node.names()
        for declaration in judgement.target_kinds.declarations(Variable.seen_from(statement.routine, name))
    ]
    for declaration in (*(each for routine in called for each in routine.parameters), *used):
        is_fixed = any(declaration.type.start <= start <= declaration.type.end for start in fixed)
        if is_fixed and not (entry and declaration in entry.parameters):
            return Suspect(target.line(declaration.type.start), declaration.statement)
    return None
