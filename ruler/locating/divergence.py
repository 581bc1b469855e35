"""Walks two traces side by side and finds where they part: the paper's Algorithm 2.

The traces are compared at aligned statements. A variable that differs is only noted, with the
statement that made it so, and is reported when something reads it. That way a stale loop counter
or an array not yet filled raises no alarm, and the blame goes to the cause.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from weakref import WeakKeyDictionary

from ruler.alignment.model import StatementLink
from ruler.checking.oracle import Check
from ruler.locating.judgement import Judgement
from ruler.results import DivergenceKind
from ruler.running.contract import Outcome
from ruler.syntax.flow import possible_writes, principal_writes, target_of
from ruler.syntax.program import CONSTRUCTOR, Routine, Statement, Variable
from ruler.syntax.tree import Node
from ruler.tracing.differences import Difference, cell, evaluate, first_difference, reads
from ruler.tracing.events import Event, Events, Frame
from ruler.tracing.lockstep import TraceCursor, shared_statements
from ruler.tracing.streams import Reading, misprinter
from ruler.values.comparing import EXACT, same
from ruler.values.model import Array, Unknown, Value

_REMEMBERED_MOMENTS = 8
_BEYOND = 3_000
"""Meetings of the two traces that are still compared after a definite difference, which may be harmless."""


@dataclass(frozen=True, slots=True, eq=False)
class Finding:
    kind: DivergenceKind
    source: Statement | None
    target: Statement | None
    """The statement to blame; none for the signature."""
    variable: Variable | None = None
    """The target's."""
    difference: Difference | None = None
    tentative: bool = False
    """The two took different ways that may yet come to the same."""
    moments: tuple[tuple[Event, Event], ...] = ()
    """The last meetings of the two traces, up to this one."""

    @property
    def place(self) -> tuple[bool, Statement | None, Variable | None]:
        """The same for a difference that recurs."""
        return self.kind == "path", self.target, self.variable


@dataclass(slots=True)
class TraceComparison:
    """What two traces of one test show."""

    findings: list[Finding] = field(default_factory=list)
    """The differences in variables and paths, in their order."""
    ending: Finding | None = None
    """How the target's run ended, if it was followed to there."""
    executed: dict[Statement, None] = field(default_factory=dict)
    """The target's statements, the most recent last."""
    source_executed: dict[Statement, None] = field(default_factory=dict)
    wrote_right: dict[Statement, bool] = field(default_factory=dict)
    """For the target's statements whose values were compared, whether those were the source's each time."""

    @property
    def is_definite(self) -> bool:
        """Whether a variable or a path is known to differ."""
        return not all(each.tentative for each in self.findings)

    def extend(self, later: TraceComparison) -> None:
        self.findings += later.findings
        self.ending = later.ending
        self.source_executed |= later.source_executed
        self.wrote_right |= {
            x: right and self.wrote_right.get(x, True) for x, right in later.wrote_right.items()
        }
        self.executed = {each: None for each in self.executed if each not in later.executed} | later.executed


@dataclass(slots=True)
class _Watch:
    """What is known of one pair of frames."""

    seen: dict[str, tuple[Value, Value]] = field(default_factory=dict)
    unequal: dict[str, tuple[str, Finding]] = field(default_factory=dict)
    """By the target's name, with the source's."""


def compare_traces(
    judgement: Judgement, source: Events, target: Events, check: Check, got: Outcome, is_last: bool
) -> TraceComparison:
    """Compares one call of a test. `got` is how the target fared on the test when it was not traced."""
    return _Walk(judgement, source, target, check, got).run(is_last)


class _Walk:
    def __init__(
        self, judgement: Judgement, source: Events, target: Events, check: Check, got: Outcome
    ) -> None:
        self._check, self._got = check, got
        self._reading = Reading(check.test.stdin, source, target)
        self._alignment = alignment = judgement.alignment
        self._unnamed = cache(judgement.unnamed_at)
        self._gives = check.expected.returned is not None
        self._moments: deque[tuple[Event, Event]] = deque(maxlen=_REMEMBERED_MOMENTS)
        self._meetings = 0
        self._last_meeting = math.inf
        self._result = TraceComparison()
        links = shared_statements(alignment)
        self._source = TraceCursor(source, links, self._result.source_executed)
        self._target = TraceCursor(target, links, self._result.executed)
        self._watches: WeakKeyDictionary[Frame, _Watch] = WeakKeyDictionary()
        self._left_behind: list[Finding] = []
        """Differences that a call has just left in what it shares with its caller."""
        self._stray: Finding | None = None
        """The first index out of bounds, which a run that is not checked may survive."""
        self._reads: dict[Statement, list[tuple[str, list[Node]]]] = {}

    def run(self, is_last: bool) -> TraceComparison:
        found: dict[object, Finding] = {}
        for each in filter(self._is_telling, self._findings()):
            each = each if each.tentative else self._as_misread(each)
            if each.place not in found or (found[each.place].tentative and not each.tentative):
                found[each.place] = replace(each, moments=tuple(self._moments))
            if not each.tentative:
                self._last_meeting = min(self._last_meeting, self._meetings + _BEYOND)
        self._result.findings = list(found.values())
        if is_last and self._meetings < self._last_meeting:
            self._result.ending = replace(self._as_misread(self._at_the_end()), moments=tuple(self._moments))
        return self._result

    def _as_misread(self, finding: Finding) -> Finding:
        """The read behind it, if the target has taken other input than the source."""
        if misread := finding.target and self._reading.behind(self._alignment.pair.target, finding.target):
            taken = Difference((), misread.source_text, misread.target_text)
            return Finding("input", misread.source, misread.target, difference=taken)
        return finding

    def _is_telling(self, finding: Finding) -> bool:
        """A whole program is translated freely: a name may be reused, or a list built step by step."""
        if self._check.test.args is not None or finding.kind == "path" or not finding.difference:
            return True
        values = finding.difference.source, finding.difference.target
        link = self._alignment.link_of.get(finding.target) if finding.target else None
        is_number_or_text = all(isinstance(each, int | float) for each in values) or all(
            isinstance(each, str) for each in values
        )
        is_cell = bool(finding.difference.keys)
        return bool(link and link.fits) or (is_number_or_text and not (is_cell and not values[1]))

    def _findings(self) -> Iterator[Finding]:
        while (
            self._meetings < self._last_meeting
            and (one := self._source.peek())
            and (other := self._target.peek())
        ):
            if one.key != other.key and not (
                one.link and one.link is other.link and one.decides and other.decides
            ):
                yield self._parting(one.event, other.event)
                if not self._source.catch_up(self._target):
                    return
                continue
            if other.event.frame not in self._watches and self._reorder_calls(one.event, other.event):
                continue
            self._meetings += 1
            yield from self._meet(self._source.take(), self._target.take())

    def _meet(self, one: Event, other: Event) -> Iterator[Finding]:
        if other.happening in ("enters", "skips") and other.statement.role == "if":
            # Its event has the values of a later moment, when a loop around it may have moved on.
            yield from _different_ways(one, other)
            return
        self._reading.meet(one, other)
        if self._got.failure == "crash" and not self._stray and other.happening == "runs":
            found = _out_of_bounds(other)
            self._stray = Finding("bounds", one.statement, other.statement, *found) if found else None
        watch = self._note_changes(one, other)
        if other.happening == "returns":
            shared = [finding for _, finding in watch.unequal.values() if _outlives(finding, other)]
            self._left_behind = [finding for finding in shared if finding.kind == "value"]
            if (self._check.test.calls or not self._gives) and other.frame.caller is None:
                yield from shared
            return
        self._left_behind = []
        if other.happening == "runs" or one.happening != other.happening:
            self._moments.append((one, other))
        yield from self._read_differences(watch, one, other)
        yield from _different_ways(one, other)
        self._source.forget(one.frame)
        self._target.forget(other.frame)

    def _paired_names(self, one: Event, other: Event) -> Iterator[tuple[str, str]]:
        for name in other.values:
            for counterpart in self._alignment.counterparts.get(
                Variable.seen_from(other.statement.routine, name), ()
            ):
                is_hidden = Variable.seen_from(one.statement.routine, counterpart.name) != counterpart
                if counterpart.name in one.values and not (is_hidden and not counterpart.routine.outer):
                    yield counterpart.name, name
                    break

    def _note_changes(self, one: Event, other: Event) -> _Watch:
        fresh = other.frame not in self._watches
        watch = self._watches.setdefault(other.frame, _Watch())
        for source_name, name in self._paired_names(one, other):
            values, before = (one.values[source_name], other.values[name]), watch.seen.get(name)
            if before and before[0] is values[0] and before[1] is values[1]:
                continue
            watch.seen[name] = values
            difference, known = first_difference(*values), watch.unequal.get(name, ("", None))[1]
            if not fresh:
                self._note_value(other, name, difference is None and _is_same_scalar(*values))
            if difference is None:
                watch.unequal.pop(name, None)
            elif (
                not known
                or (known.kind != "value" and not difference.latent)
                or not any(isinstance(value, list | dict) for value in values)
            ):
                watch.unequal[name] = (
                    source_name,
                    self._origin(one, other, source_name, name, difference, fresh),
                )
        return watch

    def _note_value(self, event: Event, name: str, is_right: bool) -> None:
        found = self._result.wrote_right
        for each in self._target.since(event):
            if each.role == "simple" and name in (*principal_writes(each.node), *each.declares):
                found[each] = is_right and found.get(each, True) and not _does_more(each)

    def _origin(
        self, one: Event, other: Event, source_name: str, name: str, difference: Difference, fresh: bool
    ) -> Finding:
        """Blames the last statement that can have written the variable, or that should have."""
        variable = Variable.seen_from(other.statement.routine, name)
        link_of = self._alignment.link_of
        loops = [each for each in other.statement.ancestors() if each.role == "loop"]
        writer = _last_writer(self._target.since(other), name) or _last_writer(loops, name)
        source_writer = _last_writer(self._source.since(one), source_name)
        if self._left_behind and (
            writer is None or name not in principal_writes(writer.node) or writer.node.kind == "call"
        ):
            return self._left_behind[0]
        if writer is None and source_writer is not None:
            writer = self._place_of(source_writer) or other.statement
        elif writer is None and fresh and variable.routine is not other.statement.routine:
            writer = _last_writer(self._set_up(variable.routine), name) or other.frame.caller
        elif writer is None and fresh:
            writer = other.frame.caller
        elif writer is None:
            writer = _last_writer(list(other.statement.ancestors())[::-1], name) or other.statement
        if writer in link_of and source_writer is None:
            source_writer = link_of[writer].sources[0]
        is_latent = difference.latent and not self._is_miscounted(writer, difference)
        return Finding("uninitialised" if is_latent else "value", source_writer, writer, variable, difference)

    def _is_miscounted(self, writer: Statement | None, difference: Difference) -> bool:
        """A look-alike made a whole list, of another length: its cells are not spare, nor yet to come."""
        link = self._alignment.link_of.get(writer) if writer else None
        values = difference.source, difference.target
        is_made = link and link.assumes and link.sources[0].node.kind == "assign" and not difference.keys
        return (
            bool(is_made)
            and all(isinstance(each, list) for each in values)
            and any(isinstance(cell, str) for each in values for cell in each[-1:])
        )

    def _place_of(self, source: Statement) -> Statement | None:
        """Its partner; for one that the target lacks, that of its nearest neighbour, or of its header."""
        nearest = sorted(source.siblings, key=lambda each: abs(each.index - source.index))
        links = (self._alignment.link_of.get(each) for each in (*nearest, *source.ancestors()))
        return next((link.targets[0] for link in links if link), None)

    def _set_up(self, owner: Routine) -> list[Statement]:
        """What runs before the trace starts: a variable's own routine, and constructors."""
        constructor = self._alignment.pair.target.routine_named(CONSTRUCTOR)
        return [*owner.body, *(constructor.statements if constructor else ())]

    def _read_differences(self, watch: _Watch, one: Event, other: Event) -> Iterator[Finding]:
        if not watch.unequal:
            return
        own = _own_variables(other)
        for name, (source_name, finding) in watch.unequal.items():
            if name in own or source_name in self._unnamed(one.statement):
                continue
            uses = [indices for read, indices in self._reads_of(other.statement) if read == name]
            if finding.kind == "value" and (
                uses or any(read == source_name for read, _ in self._reads_of(one.statement))
            ):
                yield finding
            for indices in uses:
                keys = tuple(evaluate(index, other.values) for index in indices)
                ours, theirs = cell(one.values.get(source_name), keys), cell(other.values.get(name), keys)
                if Unknown.OPAQUE in keys:
                    keys, ours, theirs = (), one.values.get(source_name), other.values.get(name)
                if found := first_difference(ours, theirs):
                    found = found._replace(keys=keys + found.keys)
                    kind: DivergenceKind = "uninitialised" if found.target is Unknown.UNDEFINED else "value"
                    if kind != "value" or not _is_spare_room(found):
                        yield Finding(kind, finding.source, finding.target, finding.variable, found)

    def _reads_of(self, statement: Statement) -> list[tuple[str, list[Node]]]:
        if statement not in self._reads:
            self._reads[statement] = list(reads(statement.node))
        return self._reads[statement]

    def _reorder_calls(self, one: Event, other: Event) -> bool:
        """Languages differ in which operand comes first, so a statement's calls may come in another order."""

        def fits(event: Event) -> bool:
            names = self._paired_names(one, event)
            parameters = {parameter.name for parameter in event.statement.routine.parameters}
            return not any(
                first_difference(one.values[a], event.values[b]) for a, b in names if b in parameters
            )

        caller = other.frame.caller
        if (
            caller is None
            or sum(node.kind == "call" and node.children[0].kind == "name" for node in caller.node.walk()) < 2
        ):
            return False
        return not fits(other) and self._target.bring_forward(fits)

    def _parting(self, one: Event, other: Event) -> Finding:
        """The two are at statements that do not stand for each other."""
        link_of = self._alignment.link_of
        passed = self._target.since(other)
        extra = [
            each for each in passed if each not in link_of and each.role in ("if", "loop", "jump", "return")
        ]
        if other.frame.level != one.frame.level:
            blamed = (
                other.frame.caller if other.frame.level > one.frame.level else next(iter(passed[-2:]), None)
            )
        else:
            headers = [each for each in passed[:-1] if each.role in ("if", "loop")]
            links = [link_of[event.statement] for event in (one, other) if event.statement in link_of]
            misplaced = [link.targets[0] for link in links if self._alignment.is_misplaced(link)]
            blamed = (extra or misplaced or headers or [other.statement])[-1]
        link: StatementLink | None = link_of.get(blamed) if blamed else None
        return Finding(
            "path", link.sources[0] if link else one.statement, blamed or other.statement, tentative=True
        )

    def _at_the_end(self) -> Finding:
        """Where the target failed, or gave its result."""
        if not self._source.events.is_cut:
            self._target.finish()
        if self._check.expected.failure:
            self._source.finish()
            failed_at = self._source.unfinished.statement if self._source.unfinished else None
            return Finding("raises", failed_at, self._place_of(failed_at) if failed_at else None)
        outcome = self._target.events.outcome
        if self._got.failure == "crash" and outcome and not outcome.failure and self._stray:
            return self._stray
        if self._check.test.args is None and (crash := self._crash_as_reported()):
            return crash
        if outcome and outcome.failure == "timeout" and self._got.failure not in ("timeout", "skipped"):
            outcome = None  # Only the trace was too slow.
        failed = outcome is not None and outcome.failure not in (None, "timeout")
        last = (self._target.unfinished if failed else None) or self._target.last
        is_whole = self._check.test.args is None
        printer = misprinter(self._target.events, self._check.expected.stdout) if is_whole else None
        statement = printer or (last.statement if last else None)
        link = self._alignment.link_of.get(statement) if statement else None
        source = link.sources[0] if link else None
        if outcome is None or outcome.failure == "timeout":
            loops = (
                [each for each in (statement, *statement.ancestors()) if each.role == "loop"]
                if statement
                else []
            )
            return Finding(
                "timeout" if outcome else "result", source, loops[0] if loops and outcome else statement
            )
        if statement and self._gives and outcome.failure != "exception" and self._fell_off_the_end(statement):
            return Finding("result", None, statement.routine.statements[-1])
        if last and not printer and (found := _out_of_bounds(last)):
            return Finding("bounds", source, statement, *found)
        return Finding("crash" if outcome.failure else "result", source, statement)

    def _crash_as_reported(self) -> Finding | None:
        """A trace cannot tell a loop's header from the end of its body, and may not get as far."""
        unfinished, target = self._target.unfinished, self._alignment.pair.target
        statement = target.statement_at(self._got.line, 0)
        if not statement or (unfinished and self._got.line in target.lines(unfinished.statement.head)):
            return None
        link = self._alignment.link_of.get(statement)
        return Finding("crash", link.sources[0] if link else None, statement)

    def _fell_off_the_end(self, last: Statement) -> bool:
        """It lacks the `return` with which its source ends."""
        partners = (one for one, other in self._alignment.partners.items() if other is last.routine)
        has_return = any(each.body and each.body[-1].role == "return" for each in partners)
        ending = last.routine.body[-1]
        return (
            has_return
            and last.role != "return"
            and ending.role not in ("return", "else")
            and last in ending.walk()
        )


def _different_ways(one: Event, other: Event) -> Iterator[Finding]:
    if one.happening != other.happening:
        went = Difference((), one.happening == "enters", other.happening == "enters")
        yield Finding("path", one.statement, other.statement, difference=went)


def _is_same_scalar(ours: Value, theirs: Value) -> bool:
    return isinstance(ours, int | float | str) and same(ours, theirs, EXACT)


def _does_more(statement: Statement) -> bool:
    """It also steps a counter, or calls one of the program's functions."""
    inner = (each for each in statement.nodes if each is not statement.node)
    return any(target_of(x) or (x.kind == "call" and x.children[0].kind == "name") for x in inner)


def _last_writer(statements: list[Statement], name: str) -> Statement | None:
    for writes in (principal_writes, possible_writes):
        for statement in reversed(statements):
            if name in writes(statement.node) or name in statement.declares:
                return statement
    return None


def _own_variables(event: Event) -> set[str]:
    """Those whose value at this event says nothing: a loop's counter, or an earlier piece's target."""
    statement = event.statement
    if statement.role == "loop":
        # A loop is seen to end only when those around it have moved on too.
        loops = (statement, *statement.ancestors()) if event.happening == "skips" else (statement,)
        return {
            name
            for each in loops
            if each.node.kind in ("for", "foreach")
            for name in principal_writes(each.node)
        }
    earlier = statement.pieces[: statement.pieces.index(statement)] if statement.pieces else []
    return {name for piece in earlier for name in principal_writes(piece.node)}


def _outlives(finding: Finding, event: Event) -> bool:
    """Whether the variable's value is visible after its frame has returned."""
    routine = event.statement.routine
    if finding.variable is None or finding.difference is None or _is_spare_room(finding.difference):
        return False
    is_parameter = any(parameter.name == finding.variable.name for parameter in routine.parameters)
    return finding.variable.routine is not routine or (is_parameter and bool(finding.difference.keys))


def _is_spare_room(difference: Difference) -> bool:
    """A built-in array is often declared longer than the list that it stands for."""
    return (
        difference.latent
        and isinstance(difference.target, Array)
        and len(difference.target) > len(difference.source)
    )


def _out_of_bounds(event: Event) -> tuple[Variable, Difference] | None:
    for node in event.statement.node.walk():
        if node.kind == "index":
            container, key = (evaluate(child, event.values) for child in node.children)
            if isinstance(container, list) and isinstance(key, int) and not 0 <= key < len(container):
                names = node.names()
                if names and Unknown.OPAQUE not in container[-1:]:
                    variable = Variable.seen_from(event.statement.routine, names[0])
                    return variable, Difference((key,), Unknown.OPAQUE, Unknown.UNDEFINED)
    return None
