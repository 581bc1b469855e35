"""Tells a source that refuses an input on purpose from one that fails on it by accident."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Container, Sequence
from contextlib import closing

from ruler.calling.surface import SOURCE
from ruler.checking.departures import cause_of
from ruler.checking.oracle import Check, Oracle
from ruler.running.contract import Outcome
from ruler.syntax.library_uses import meaning_of
from ruler.syntax.program import Program, Statement
from ruler.tracing.events import Events

_CHECKED = ("parsed", "dated", "json", "date", "time")
"""The results that a library makes only of operands that it has checked."""


def sorted_out(
    oracle: Oracle, failing: Sequence[Check], given: Container[Check] = ()
) -> tuple[list[Check], list[list[Check]]]:
    """The refusals among the tests on which the source fails, and the accidents by cause.

    A source may leave it to the library to refuse a text that spells no number or date, or a day that does
    not exist. That counts where a `given` test shows that it is meant: most generated texts spell none.
    """
    source, refusals, accidents = oracle.surface.programs[SOURCE], [], []
    can_refuse = bool(failing) and any(map(_refuses, source.statements))
    for group in _by_cause(oracle, failing):
        is_meant = any(each in given and _fails_to_parse(source, each.expected) for each in group)
        if is_meant or (can_refuse and _refuses(_failed_at(source, oracle, group[0]))):
            refusals += group
            oracle.judge.refusals.add(cause_of(oracle.operation_of(group[0]), group[0].expected))
        else:
            accidents.append(group)
    return refusals, accidents


def _by_cause(oracle: Oracle, failing: Sequence[Check]) -> list[list[Check]]:
    """Grouped by where the source failed, or else by what it said. The smallest come first."""
    groups: dict[object, list[Check]] = {}
    for check in sorted(failing, key=lambda each: each.size):
        groups.setdefault(cause_of(oracle.operation_of(check), check.expected), []).append(check)
    return list(groups.values())


def _refuses(statement: Statement | None) -> bool:
    return bool(statement and any(_is_refusal(each.kind, each.mark) for each in statement.nodes))


def _fails_to_parse(source: Program, failed: Outcome) -> bool:
    writer, library = source.language.writer, source.language.library_uses
    if not failed.line or re.search(f"{writer.ACCIDENTS}|{writer.OVERRUNS}", failed.message):
        return False
    calls = (x for each in source.statements if failed.line in source.lines(each.head) for x in each.nodes)
    meanings = filter(None, (meaning_of(library, each) for each in calls))
    return any(each.result in _CHECKED or "format" in each.roles for each in meanings)


def _is_refusal(kind: str, mark: str) -> bool:
    return kind == "throw" or (kind != "string" and mark.split("_")[0] == "assert")


def _failed_at(source: Program, oracle: Oracle, check: Check) -> Statement | None:
    if line := check.expected.line:
        on_line = [each for each in source.statements if line in source.lines(each.head)]
        is_guard = any(each.role == "if" for each in on_line)  # Its condition may be what failed.
        if not is_guard or not any(map(_refuses, on_line)):
            return next(filter(_refuses, on_line), None)
    with closing(oracle.source.trace(source.bare, check.test)) as steps:
        last = deque((each.statement for each in Events(source, steps) if each.happening == "runs"), 1)
    return last[0] if last else None
