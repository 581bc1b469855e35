"""Chooses the tests that are written."""

from __future__ import annotations

from dataclasses import replace

from ruler.grouping import grouped
from ruler.recording.events import Quotas
from ruler.recording.findings import CallHistory, Findings


def chosen(findings: Findings, limits: Quotas) -> dict[str, list[CallHistory]]:
    """By entry."""
    short = [each for each in findings.tests if len(each.steps) <= limits.calls]
    beginnings = {replace(each, steps=each.steps[:-1]) for each in short if each.steps}
    candidates = grouped(
        (each.entry, each)
        for each, ending in findings.tests.items()
        if (each not in beginnings if len(each.steps) <= limits.calls else ending.was_new)
    )
    return {entry: _of_entry(tests, findings, limits) for entry, tests in candidates.items()}


def _of_entry(tests: list[CallHistory], findings: Findings, limits: Quotas) -> list[CallHistory]:
    """First enough to reach all that they reach, whatever the limits, then some from all along the run."""
    kept: set[int] = set()
    unreached = {index: findings.goals_of(each) for index, each in enumerate(tests)}
    while unreached := {index: goals for index, goals in unreached.items() if goals}:
        # A port is surer to repeat an object's calls than to have its fields.
        best = max(unreached, key=lambda index: (tests[index].form != "on", len(unreached[index])))
        kept.add(best)
        reached = unreached[best]
        unreached = {index: goals - reached for index, goals in unreached.items()}
    rest = [n for n, each in enumerate(tests) if n not in kept and len(each.steps) <= limits.calls]
    room = min(limits.tests - len(kept), len(rest))
    kept.update(rest[place * len(rest) // room] for place in range(room))
    found = [tests[index] for index in sorted(kept)]
    begun = {each for test in found for each in test.beginnings() if each != test}
    return [each for each in found if each not in begun]
