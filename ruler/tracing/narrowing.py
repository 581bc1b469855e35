"""Finds where in two long runs to trace in full, from samples of both."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ruler.alignment.model import Alignment, StatementLink
from ruler.running.contract import Outcome, Step, Window
from ruler.syntax.program import Program, Statement, Variable
from ruler.tracing.differences import first_difference, reads
from ruler.tracing.events import INNER, Events
from ruler.tracing.lockstep import shared_statements
from ruler.values.model import Value

SAMPLING = Window(stride=1_000)


class _Sample(NamedTuple):
    link: StatementLink
    window: Window
    """One that opens here."""
    values: dict[Variable, Value]
    """Of the variables that the statement reads."""


def last_agreement(
    alignment: Alignment, source: Iterable[Step | Outcome], target: Iterable[Step | Outcome]
) -> tuple[Window, Window] | None:
    """The same visit of two aligned statements, the last before one at which they read different values."""
    links, found = shared_statements(alignment).running, None
    theirs = {(each.link, each.window.visit): each for each in _samples(alignment.pair.target, target, links)}
    for one in _samples(alignment.pair.source, source, links):
        if other := theirs.get((one.link, one.window.visit)):
            differences = (
                first_difference(value, other.values[twin])
                for variable, value in one.values.items()
                for twin in alignment.counterparts.get(variable, ())
                if twin in other.values
            )
            if any(each and not each.latent for each in differences):
                break
            found = one.window, other.window
    return found


def _samples(
    program: Program, steps: Iterable[Step | Outcome], links: dict[Statement, StatementLink]
) -> Iterator[_Sample]:
    statement_at = Events(program, ()).statement_at
    frames: defaultdict[int, dict[str, Value]] = defaultdict(dict)
    taken: Counter[int] = Counter()
    for step in steps:
        if isinstance(step, Step) and step.depth != INNER:
            values, statement = frames[step.depth], statement_at(step.offset)
            values.update(step.changed)
            window = Window(step.offset, 1 + taken[step.offset] * SAMPLING.stride)
            taken[step.offset] += 1
            if statement in links and statement.role != "loop":
                names = (name for name, _ in reads(statement.node) if name in values)
                read = {Variable.seen_from(statement.routine, name): values[name] for name in names}
                yield _Sample(links[statement], window, read)
