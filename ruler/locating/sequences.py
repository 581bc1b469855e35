"""Compares the traces of a script call by call, so that the two sides are in step again at each."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import TypeAlias

from ruler.running.contract import CALLING, Outcome, Step

Trace: TypeAlias = Iterable[Step | Outcome]


def by_call(ours: Trace, theirs: Trace) -> Iterator[tuple[int, Trace, Trace]]:
    """Each call that both traces have, by its place. A trace without marks is one call, at -1."""
    one, other = _calls(ours), _calls(theirs)
    mine, yours = next(one, None), next(other, None)
    while mine and yours:
        if mine[0] == yours[0] or -1 in (mine[0], yours[0]):
            yield min(mine[0], yours[0]), mine[1], yours[1]
            mine, yours = next(one, None), next(other, None)
        elif mine[0] < yours[0]:
            mine = next(one, None)
        else:
            yours = next(other, None)


def _calls(trace: Trace) -> Iterator[tuple[int, Trace]]:
    place = -1

    def place_of(step: Step | Outcome) -> int:
        nonlocal place
        place = step.depth if isinstance(step, Step) and step.offset == CALLING else place
        return place

    return groupby(trace, place_of)
