"""Finds the generated inputs on which the source works only by accident, as on a negative index."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator
from contextlib import closing
from itertools import islice

from ruler.calling.surface import SOURCE, TARGET, Operation
from ruler.checking.observing import sure_nodes
from ruler.checking.oracle import Check, Oracle
from ruler.checking.trial import Trial
from ruler.generating.bounds import has_negative
from ruler.generating.editing import arguments
from ruler.grouping import grouped
from ruler.running.contract import Outcome
from ruler.syntax.tree import Node
from ruler.tracing.differences import evaluate
from ruler.tracing.events import Events
from ruler.values.model import Value

_EVENTS = 3_000


class Sieve:
    """Takes such inputs out of a trial's failures."""

    def __init__(self, trial: Trial) -> None:
        self._trial, self._sifted = trial, set[Check]()
        self.causes: set[object] = set()
        self.outside: dict[Check, Outcome] = {}
        """The smallest for each cause."""

    def sift(self, lucky: Container[Check], given: Container[Check]) -> None:
        """The `lucky` ones fail only in a checked build, and so cannot be shrunk. The `given` ones stay."""
        trial, oracle = self._trial, self._trial.oracle
        fresh = sorted(
            (each for each in trial.failing if each not in self._sifted and each not in given),
            key=lambda x: x.size,
        )
        doubtful = (
            each for each in fresh if _may_be_outside(oracle, each, trial.failing[each], trial.culprit(each))
        )
        for cause, group in grouped((trial.cause(each), each) for each in doubtful).items():
            known = set(trial.failing)
            if cause not in self.causes and _is_outside(oracle, group[0], trial.failing[group[0]]):
                smallest = group[0] if group[0] in lucky else trial.shrunk(group[0])
                got = trial.failing[smallest]
                if _may_be_outside(oracle, smallest, got, cause[0]) and _is_outside(oracle, smallest, got):
                    self.causes.add(cause)
                    self.outside[smallest] = got
            if cause in self.causes:
                gone = {*group, *(trial.failing.keys() - known)}
                trial.failing = {x: got for x, got in trial.failing.items() if x not in gone}
        self._sifted.update(trial.failing)


def _may_be_outside(oracle: Oracle, check: Check, got: Outcome, operation: Operation) -> bool:
    """Its last call or its object gets a negative number, which may become an index or a size."""
    last = check.test.calls[-1].on if check.test.calls else None
    if check.expected.failure or not has_negative([arguments(check.test), check.test.args or [], last]):
        return False
    nodes = (
        x for each in oracle.surface.reach(SOURCE, operation.routines[SOURCE]).statements for x in each.nodes
    )
    return _refuses_a_size(oracle, got) or any(any(_reckoned_places(node)) for node in nodes)


def _refuses_a_size(oracle: Oracle, got: Outcome) -> bool:
    return bool(re.search(oracle.surface.programs[TARGET].language.writer.NEGATIVE_SIZES, got.message))


def _is_outside(oracle: Oracle, check: Check, got: Outcome) -> bool:
    """Whether the source takes a negative size for none, or counts from the end where it does not say so."""
    if _refuses_a_size(oracle, got):
        return True
    source = oracle.surface.programs[SOURCE]
    with closing(oracle.source.trace(source.bare, check.test)) as steps:
        for event in islice(Events(source, steps), _EVENTS):
            for node in sure_nodes(event.statement) if event.happening == "runs" else ():
                places = [evaluate(each, event.values) for each in _reckoned_places(node)]
                if any(map(_is_negative, places)) and not isinstance(
                    evaluate(node.children[0], event.values), dict
                ):
                    return True
    return False


def _reckoned_places(node: Node) -> Iterator[Node]:
    """The index, or the ends of the slice, unless written as a number or with a minus."""
    for each in node.children[1:3] if node.kind in ("index", "slice") else ():
        if each.kind not in ("number", "string", "empty") and each.label != "unary:-":
            yield each


def _is_negative(value: Value) -> bool:
    return isinstance(value, int) and value < 0
