"""Chooses the tests that are written."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from ruler.grouping import grouped
from ruler.recording.histories import CallHistory


def by_entry(tests: Collection[CallHistory]) -> dict[str, list[CallHistory]]:
    """Without those that are the beginning of another."""
    beginnings = {replace(each, steps=each.steps[:-1]) for each in tests if each.steps}
    return grouped((each.entry, each) for each in tests if each not in beginnings)


def chosen(tests: list[CallHistory], most: int) -> list[CallHistory]:
    """First enough to reach each method and each method's failure, then some from all along the run."""
    kept: set[int] = set()
    unreached = {index: _reaches(each) for index, each in enumerate(tests)}
    while len(kept) < most and any(unreached.values()):
        best = max(unreached, key=lambda index: len(unreached[index]))
        kept.add(best)
        reached = unreached.pop(best)
        unreached = {index: each - reached for index, each in unreached.items()}
    rest = list(unreached)
    room = min(most - len(kept), len(rest))
    kept.update(rest[place * len(rest) // room] for place in range(room))
    return [tests[index] for index in sorted(kept)]


def _reaches(test: CallHistory) -> set[tuple[str, bool]]:
    names = ["", *(each.method for each in test.steps)]
    return {(name, False) for name in names[:-1]} | {(names[-1], test.raises)}
