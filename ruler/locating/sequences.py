"""Compares the traces of a script call by call, so that the two sides are in step again at each."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import TypeAlias

from ruler.checking.oracle import Check
from ruler.locating.divergence import Comparison, every_finding
from ruler.locating.judgement import Judgement
from ruler.locating.locator import Locator
from ruler.running.contract import CALLING, Outcome, Step, Subject
from ruler.tracing.events import Events

Trace: TypeAlias = Iterable[Step | Outcome]

_STEPS = 3_000
"""Of the source, in one call."""


def compare_calls(locator: Locator, judgement: Judgement, check: Check, got: Outcome) -> Comparison:
    """Every difference that the traces show, in their order."""
    target, partners = judgement.alignment.pair.target, judgement.alignment.partners
    whole, last = Comparison(), len(check.expected.calls) - 1
    with locator.traces(Subject(target.bare, None, target.path), check, (None, None)) as traces:
        for place, ours, theirs in _by_call(*traces):
            sides = (
                Events(locator.source, ours, partners, _STEPS),
                Events(target, theirs, {*partners.values()}, 4 * _STEPS),
            )
            found = every_finding(judgement, *sides, check, got, is_last=place in (-1, last))
            whole.findings += found.findings
            whole.source_executed |= found.source_executed
            whole.executed = {
                each: None for each in whole.executed if each not in found.executed
            } | found.executed
            whole.ran_out = found.ran_out
            if place == last or any(each.is_cut for each in sides):  # The rest of a trace may be endless.
                break
    return whole


def _by_call(ours: Trace, theirs: Trace) -> Iterator[tuple[int, Trace, Trace]]:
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
