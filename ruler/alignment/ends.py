"""Finds the statements that serve an end which another program may serve by statements of other roles."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ruler.syntax.program import Routine, Statement

_REFUSAL, _RESULT = range(2)
"""The ends of datalog/programs.dl."""
_LONGEST_TAIL = 3


def ends_in(routine: Routine) -> Iterator[tuple[Statement, int, int]]:
    """The first statement, the end, and the number of statements."""
    is_procedure = bool(routine.outer) and not routine.is_constructor
    for statement in routine.statements:
        if statement.role == "if":
            if len(statement.body) == 1 and statement.body[0].node.kind == "throw":
                yield statement, _REFUSAL, 2
        elif statement.role == "return":
            if statement.returns_value:
                is_procedure = False
                yield statement, _RESULT, 1
        elif statement.is_assertion:
            yield statement, _REFUSAL, 1
    if is_procedure:
        yield from (
            (tail[0], _RESULT, len(tail)) for tail in _tails(routine.body) if not tail[0].is_assertion
        )


def _tails(block: Sequence[Statement]) -> Iterator[Sequence[Statement]]:
    """What runs last on each way through: a short branch as a whole, or else the last statement."""
    if not block:
        return
    if block[-1].role == "simple":
        is_short = block[0].parent and len(block) <= _LONGEST_TAIL and all(x.role == "simple" for x in block)
        yield block if is_short else block[-1:]
    elif block[-1].role in ("if", "else"):
        for branch in block[-2:] if block[-1].role == "else" else block[-1:]:
            yield from _tails(branch.body)
