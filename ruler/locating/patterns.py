"""Finds the regular expression behind a statement, which may be kept in a constant or a table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ruler.alignment.model import Pair
from ruler.locating.causes import Suspect
from ruler.locating.findings import Finding, TraceComparison
from ruler.syntax.flow import principal_writes
from ruler.syntax.program import Program, Statement
from ruler.syntax.tree import Node
from ruler.values.model import Value

_LONG_TEXT = 1_000
"""An engine that recurses may run out of stack on so many characters."""


def tells_dialects_apart(value: Value) -> bool:
    """Engines agree on short texts of printable ASCII."""
    if isinstance(value, str):
        return not (value.isascii() and value.isprintable() and len(value) < _LONG_TEXT)
    items = [*value, *value.values()] if isinstance(value, dict) else value
    return isinstance(items, list) and any(map(tells_dialects_apart, items))


def pattern_behind(
    pair: Pair, comparison: TraceComparison, finding: Finding, doubts_dialect: bool
) -> Suspect | None:
    """The one pattern on which a finding's statement depends. Not one that is a plain text in the source.

    One that is a pattern there too counts only with the doubt.
    """
    if not finding.target or not pair.target.notated:
        return None
    texts = (x for each in pair.source.statements for x in each.nodes if x.kind == "string")
    shared = {each.mark for each in texts if not (doubts_dialect and each in pair.source.notated)}
    for statement, user in _feeding(pair.target, comparison, finding.target):
        patterns = _patterns_in(pair.target, statement.node)
        if len(patterns) > 1 and user and user.node.kind == "foreach":
            patterns = _in_round(pair.target, statement, finding, user)
        if patterns:
            is_open = len(patterns) == 1 and patterns[0].mark not in shared
            return Suspect(pair.target.line(patterns[0].start), statement) if is_open else None
    return None


def _feeding(
    program: Program, comparison: TraceComparison, last: Statement
) -> Iterator[tuple[Statement, Statement | None]]:
    """It and what gave it values that are not known to be right, the nearest first, each with its user."""
    ran = (each for each in reversed(comparison.executed) if each.routine is last.routine)
    writers = [*ran, *program.routines[0].statements]
    found: dict[Statement, Statement | None] = {last: None}
    for statement in (waiting := [last]):
        yield statement, found[statement]
        for name in statement.node.names():
            writer = _writer(writers, name)
            if writer and writer not in found and not comparison.wrote_right.get(writer):
                found[writer] = statement
                waiting.append(writer)


def _writer(statements: Sequence[Statement], name: str) -> Statement | None:
    setting = (each for each in statements if each.node.kind != "call")
    return next((each for each in setting if name in principal_writes(each.node)), None)


def _patterns_in(program: Program, node: Node) -> list[Node]:
    return [each for each in node.walk() if each in program.notated and program.notated[each].regex]


def _in_round(program: Program, table: Statement, finding: Finding, loop: Statement) -> list[Node]:
    """The pattern of the entry that the loop has come to. If the table has grown, it may be at either end."""
    entries = _patterns_in(program, table.node)
    held = (
        other.values.get(name) for _, other in finding.moments[-1:] for name in principal_writes(table.node)
    )
    added = next((len(each) - len(entries) for each in held if isinstance(each, list)), 0)
    places = {finding.rounds.get(loop, 0) - 1 - each for each in (0, added)}
    return [entries[each] for each in sorted(places) if 0 <= each < len(entries)]
