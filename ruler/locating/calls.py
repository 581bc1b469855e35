"""Compares the traces of a test call by call, so that the two sides are in step again at each."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import groupby
from typing import TypeAlias

from ruler.checking.oracle import Check, Oracle
from ruler.locating.divergence import compare_traces
from ruler.locating.findings import TraceComparison
from ruler.locating.judgement import Judgement
from ruler.running.contract import CALLING, Outcome, Step, Tracer, Window
from ruler.syntax.program import Program
from ruler.tracing.events import Events
from ruler.tracing.narrowing import SAMPLING, last_agreement

Trace: TypeAlias = Iterable[Step | Outcome]
_Windows: TypeAlias = tuple[Window | None, Window | None]

_WHOLE: _Windows = None, None
_STEPS_BEFORE_NARROWING = 10_000
_STEPS_WHEN_PASSING = 3_000
"""Of the source, in one call."""


class Tracing:
    """Traces the source beside any version of the target."""

    def __init__(self, source: Program, oracle: Oracle, tracer: Tracer) -> None:
        self._source, self._oracle, self._tracer = source, oracle, tracer

    def of_failing(self, judgement: Judgement, check: Check, got: Outcome) -> TraceComparison:
        """Long runs are sampled, and traced in full only from the last sample that agrees."""
        most = None if self._tracer == "debugger" else _STEPS_BEFORE_NARROWING
        found, is_cut = self._compared(judgement, check, got, _WHOLE, most)
        if is_cut and not found.is_definite:
            with self.traces(judgement.alignment.pair.target, check, (SAMPLING, SAMPLING)) as samples:
                windows = last_agreement(judgement.alignment, *samples)
            found.findings = []
            found.extend(self._compared(judgement, check, got, windows or _WHOLE, None)[0])
        return found

    def of_passing(self, judgement: Judgement, check: Check, got: Outcome) -> TraceComparison:
        return self._compared(judgement, check, got, _WHOLE, _STEPS_WHEN_PASSING)[0]

    @contextmanager
    def traces(
        self, target: Program, check: Check, windows: _Windows = _WHOLE
    ) -> Iterator[tuple[Trace, Trace]]:
        with (
            closing(
                self._oracle.source.trace(self._source.bare, check.test, self._tracer, windows[0])
            ) as ours,
            closing(self._oracle.target.trace(target.bare, check.test, self._tracer, windows[1])) as theirs,
        ):
            yield ours, theirs

    def _compared(
        self, judgement: Judgement, check: Check, got: Outcome, windows: _Windows, most: int | None
    ) -> tuple[TraceComparison, bool]:
        """Also whether a call of the source was cut off after `most` steps."""
        target, partners = judgement.alignment.pair.target, judgement.alignment.partners
        whole, last = TraceComparison(), len(self._oracle.calls_of(check.test)) - 1
        with self.traces(target, check, windows) as traces:
            for place, ours, theirs in _by_call(*traces):
                source = Events(self._source, ours, partners, most)
                sides = source, Events(target, theirs, {*partners.values()})
                whole.extend(compare_traces(judgement, *sides, check, got, is_last=place in (-1, last)))
                if source.is_cut:  # The rest of a trace may be endless.
                    whole.ending = None
                    return whole, True
                if place == last:
                    break
        return whole, False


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
