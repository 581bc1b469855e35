"""Runs the source again, to find what depends on random numbers or on how long it takes."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from ruler.calling.caller import FAILING
from ruler.calling.surface import SOURCE, Operation
from ruler.checking.oracle import Check, Oracle
from ruler.grouping import grouped
from ruler.running.contract import Outcome
from ruler.syntax.tree import Node, callee_name
from ruler.values.comparing import same, same_words, to_json
from ruler.values.model import Instance

UNSTEADY = "it gives other results each time that it runs"

_OF_CHANCE = re.compile(r"rand|uuid|shuffle|choice|sample|uniform|^next[A-Z]", re.IGNORECASE)
"""Calls of such names decide nothing. They only earn an operation more runs."""
_QUICK_SECONDS = 0.05
_CHECKS, _REPEATS = 40, 6
"""For one operation; and with a call that hints at chance, the most runs of each."""


def settle(oracle: Oracle, checks: Sequence[Check]) -> None:
    """Notes the operations and fields that a second run of the source finds otherwise."""
    by_operation = grouped((oracle.operation_of(each), each) for each in checks)
    for operation, own in by_operation.items():
        is_hinted = hints_at_chance(oracle, SOURCE, operation)
        quick = [each for each in own if is_hinted or each.expected.cpu_seconds < _QUICK_SECONDS]
        repeat(oracle, quick[:: 1 + len(quick) // _CHECKS], _REPEATS if is_hinted else 1)


def repeat(oracle: Oracle, checks: Sequence[Check], times: int = _REPEATS) -> None:
    for seed in range(1, times + 1):
        tests = [replace(each.test, seed=seed) for each in checks]
        seconds = 1 + 4 * max((each.expected.cpu_seconds for each in checks), default=0)
        for check, again in zip(checks, oracle.source_outcomes(tests, seconds), strict=True):
            if again.failure in (None, *FAILING):
                note_changes(oracle, check, check.expected, again)


def note_changes(oracle: Oracle, check: Check, first: Outcome, second: Outcome) -> None:
    """The operations in which two runs of one program differ are no longer compared."""
    made, fields = oracle.calls_of(check.test), oracle.judge.unsteady_fields
    changed = []
    for call, one, other in zip(made, first.calls, second.calls, strict=False):
        if not _is_same_call(oracle, one, other):
            changed.append(call.operation)
        if isinstance(one.state, Instance) and isinstance(other.state, Instance):
            for name in one.state.keys() & other.state.keys() - fields:
                if not same(to_json(one.state[name]), to_json(other.state[name])):
                    fields.add(name)
                    oracle.uncompared.setdefault(call.operation, f"it sets {name} otherwise in each run")
    if not changed and not same_words(first.stdout, second.stdout):
        changed.append(made[-1].operation)
    oracle.unsteady.update(changed)
    oracle.uncompared |= dict.fromkeys(changed, UNSTEADY)


def is_repeat(oracle: Oracle, first: Outcome, second: Outcome) -> bool:
    calls = zip(first.calls, second.calls, strict=False)
    return all(_is_same_call(oracle, *each) for each in calls) and same_words(first.stdout, second.stdout)


def _is_same_call(oracle: Oracle, first: Outcome, second: Outcome) -> bool:
    one, other = (to_json([bool(each.failure), each.returned, each.args]) for each in (first, second))
    return same(one, other, oracle.tolerance)


def hints_at_chance(oracle: Oracle, side: int, operation: Operation) -> bool:
    reach = oracle.surface.reach(side, operation.routines[side])
    calls = (node for each in reach.statements for node in each.nodes if node.kind == "call")
    return any(_OF_CHANCE.search(name) for x in calls for name in (callee_name(x), *_package_of(x)))


def _package_of(call: Node) -> list[str]:
    """As `rand` in `rand.Intn(6)`."""
    return [each.mark for each in call.children[0].children[:1] if each.kind == "mark"]
