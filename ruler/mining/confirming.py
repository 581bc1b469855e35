"""Draws pairs of statements from an alignment, and keeps those that the traces bear out."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from ruler.alignment.model import Alignment, StatementLink
from ruler.mining.example_terms import BINDERS
from ruler.mining.pair_runs import Trace
from ruler.mining.samples import StatementPair
from ruler.syntax.flow import principal_writes
from ruler.syntax.program import Program, Statement, Variable
from ruler.tracing.differences import first_difference
from ruler.tracing.events import Event, Events, Frame
from ruler.values.model import Unknown, Value

Run: TypeAlias = list[Statement]
_Comparison: TypeAlias = Callable[[Value, Value], bool]

_LONGEST_RUN = 5
"""Statements, counting those in bodies."""
_DECISIONS = ("enters", "skips")


class _Effect(NamedTuple):
    """What came of one execution of a run, or of one decision of a header."""

    way: str
    values: dict[str, Value]


class History:
    """One trace, indexed by statement."""

    def __init__(self, program: Program, trace: Trace) -> None:
        events = Events(program, trace)
        frames: defaultdict[Frame, list[Event]] = defaultdict(list)
        self._places: defaultdict[Statement, list[tuple[list[Event], int]]] = defaultdict(list)
        self.events = list(events)
        for event in self.events:
            self._places[event.statement].append((frames[event.frame], len(frames[event.frame])))
            frames[event.frame].append(event)
        self.complete = events.outcome is not None

    def starts(self, statement: Statement) -> list[dict[str, Value]]:
        """The variables each time that it was about to run."""
        events = (frame[place] for frame, place in self._places[statement])
        return [each.values for each in events if each.happening == "runs"]

    def effects(self, run: Run) -> list[_Effect]:
        places = self._places[run[0]]
        if _is_header(run):
            events = [frame[place] for frame, place in places]
            return [_Effect(each.happening, each.values) for each in events if each.happening in _DECISIONS]
        inside = {piece for statement in run for piece in statement.pieces or [statement]}
        found = []
        for frame, place in places:
            if frame[place].happening == "runs":
                later = (
                    each
                    for each in frame[place:]
                    if each.happening == "returns" or each.statement not in inside
                )
                if after := next(later, None):
                    returned = after.happening == "returns" and after.statement.role == "return"
                    found.append(_Effect("returns" if returned else "goes on", after.values))
        return found


def confirmed_pairs(
    alignment: Alignment,
    links: Sequence[StatementLink],
    histories: Sequence[tuple[History, History]],
    is_project: bool,
) -> tuple[StatementPair, ...]:
    """For each link, the first of its readings that ran as often on both sides, to the same effect.

    Those come first in which neither side takes a variable that the other lacks: `return sorted(xs)` agrees
    with `return result`, but says more beside the statements that fill `result`.
    A project's two sides may hold their objects differently, so only other values are compared there.
    """
    found, is_same = [], _same_but_for_objects if is_project else _same_value
    for link in links:
        readings = sorted(_readings(alignment, link), key=lambda runs: not _is_closed(alignment, runs))
        confirmed = (runs for runs in readings if _behave_alike(alignment, runs, histories, is_same))
        if runs := next(confirmed, None):
            found.append(StatementPair.of(*runs))
    return tuple(found)


def _readings(alignment: Alignment, link: StatementLink) -> Iterator[tuple[Run, Run]]:
    """The link as it is, then with one side grown into the gaps around it."""
    sides = (link.sources, link.targets)
    if any(side[0].role in ("else", "block") for side in sides):
        return
    if all(map(_is_header, sides)):
        yield sides
    elif all(map(_is_whole, sides)) and min(map(len, sides)) == 1:
        yield sides
        if len(link.sources) == len(link.targets):
            yield from ((link.sources, run) for run in _runs_around(alignment, link.targets[0]))
            yield from ((run, link.targets) for run in _runs_around(alignment, link.sources[0]))


def _runs_around(alignment: Alignment, linked: Statement) -> list[Run]:
    """Whole statements in a row that hold `linked` and nothing else that has a link, shortest first."""
    runs = []
    for anchor in (linked, *linked.ancestors()):
        row = anchor.siblings
        place = row.index(anchor)
        for start in range(max(0, place - _LONGEST_RUN + 1), place + 1):
            for end in range(place + 1, min(len(row), start + _LONGEST_RUN) + 1):
                runs.append([inner for outer in row[start:end] for inner in outer.walk()])
    free = [run for run in runs if all(each is linked or each not in alignment.link_of for each in run)]
    return sorted((run for run in free if 1 < len(run) <= _LONGEST_RUN), key=len)


def _is_closed(alignment: Alignment, runs: tuple[Run, Run]) -> bool:
    for ours, theirs in (runs, runs[::-1]):
        mentioned = {name for statement in theirs for name in statement.node.names()}
        binders = (x.children[BINDERS[x.kind]] for each in ours for x in each.nodes if x.kind in BINDERS)
        own = {name for each in ours for name in each.declares} | {
            name for x in binders for name in x.names()
        }
        for name in {name for statement in ours for name in statement.node.names()} - own - mentioned:
            counterparts = alignment.counterparts.get(Variable.seen_from(ours[0].routine, name), ())
            if mentioned.isdisjoint(each.name for each in counterparts):
                return False
    return True


def _is_header(run: Run) -> bool:
    return len(run) == 1 and bool(run[0].body)


def _is_whole(run: Run) -> bool:
    """Statements in a row, each with all of its body."""
    return run == [inner for outer in run if outer.parent is run[0].parent for inner in outer.walk()]


def _behave_alike(
    alignment: Alignment,
    runs: tuple[Run, Run],
    histories: Sequence[tuple[History, History]],
    is_same: _Comparison,
) -> bool:
    written = _written(alignment, runs)
    if written is None:
        return False
    ran = False
    for ours, theirs in histories:
        one, other = ours.effects(runs[0]), theirs.effects(runs[1])
        if ours.complete and theirs.complete and len(one) != len(other):
            return False
        if not all(_same_effect(*effects, written, is_same) for effects in zip(one, other, strict=False)):
            return False
        ran = ran or bool(one and other)
    return ran


def _written(alignment: Alignment, runs: tuple[Run, Run]) -> set[tuple[str, str]] | None:
    """The names to compare. Nothing if a lone statement writes what the other side has no variable for."""
    found = set()
    for side, run in enumerate(runs):
        mentioned = {name for statement in runs[1 - side] for name in statement.node.names()}
        for statement in run:
            for name in principal_writes(statement.node):
                counterparts = alignment.counterparts.get(Variable.seen_from(statement.routine, name), ())
                if other := next((each.name for each in counterparts if each.name in mentioned), None):
                    found.add((other, name) if side else (name, other))
                elif len(run) == 1:
                    return None
    return found


def _same_effect(one: _Effect, other: _Effect, written: set[tuple[str, str]], is_same: _Comparison) -> bool:
    """A loop's counter means nothing once the loop has ended."""
    return one.way == other.way and (
        one.way == "skips"
        or all(
            is_same(one.values.get(ours, Unknown.UNDEFINED), other.values.get(theirs, Unknown.UNDEFINED))
            for ours, theirs in written
        )
    )


def _same_value(one: Value, other: Value) -> bool:
    """Memory that only one side has filled is a difference, even if nothing reads it."""
    if Unknown.OPAQUE in (one, other):
        return False
    return first_difference(one, other) is None and first_difference(other, one) is None


def _same_but_for_objects(one: Value, other: Value) -> bool:
    return not (_is_plain(one) and _is_plain(other)) or _same_value(one, other)


def _is_plain(value: Value) -> bool:
    return all(map(_is_plain, value)) if isinstance(value, list) else isinstance(value, int | float | str)
