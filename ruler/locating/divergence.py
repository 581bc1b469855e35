"""Walks two traces side by side and finds where they part: the paper's Algorithm 2.

The traces are compared at aligned statements: in their variables, and in what their headers decide.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import replace

from ruler.alignment.model import StatementLink
from ruler.checking.oracle import Check
from ruler.locating.endings import Ending
from ruler.locating.findings import Finding, TraceComparison
from ruler.locating.inner_values import InnerValues
from ruler.locating.judgement import Judgement
from ruler.locating.variables import VariableWatch
from ruler.running.contract import Outcome
from ruler.tracing.differences import Difference, first_difference
from ruler.tracing.events import Event, Events
from ruler.tracing.lockstep import TraceCursor, shared_statements
from ruler.tracing.streams import Reading

_REMEMBERED_MOMENTS = 8
_BEYOND = 3_000
"""Meetings of the two traces that are still compared after a definite difference, which may be harmless."""


def compare_traces(
    judgement: Judgement, source: Events, target: Events, check: Check, got: Outcome, is_last: bool
) -> TraceComparison:
    """Compares one call of a test. `got` is how the target fared on the test when it was not traced."""
    return _Walk(judgement, source, target, check, got).run(is_last)


class _Walk:
    def __init__(
        self, judgement: Judgement, source: Events, target: Events, check: Check, got: Outcome
    ) -> None:
        self._check = check
        self._reading = Reading(check.test.stdin, source, target)
        self._alignment = alignment = judgement.alignment
        self._gives = check.expected.returned is not None
        self._moments: deque[tuple[Event, Event]] = deque(maxlen=_REMEMBERED_MOMENTS)
        self._meetings = 0
        self._last_meeting = math.inf
        self._result = TraceComparison()
        links = shared_statements(alignment)
        self._source = TraceCursor(source, links, self._result.source_executed)
        self._target = TraceCursor(target, links, self._result.executed)
        self._variables = VariableWatch(judgement, self._source, self._target, self._result)
        self._inner_values = InnerValues(alignment, source, target)
        self._ending = Ending(alignment, self._source, self._target, check, got)

    def run(self, is_last: bool) -> TraceComparison:
        found: dict[object, Finding] = {}
        times: dict[object, int] = {}
        for each in filter(self._is_telling, self._findings()):
            each = each if each.tentative else self._as_misread(each)
            if each.place not in found or (found[each.place].tentative and not each.tentative):
                found[each.place] = self._in_context(each)
            times.setdefault(each.place, len(self._target.events.inner))
            if not each.tentative:
                self._last_meeting = min(self._last_meeting, self._meetings + _BEYOND)
        if is_last and self._meetings < self._last_meeting:
            self._result.ending = self._in_context(self._as_misread(self._ending.finding()))
        for time, each in self._inner_findings():
            found[each.place], times[each.place] = each, time - 1
        self._result.findings = sorted(found.values(), key=lambda each: times[each.place])
        self._result.inner_executed = dict.fromkeys(
            [*dict.fromkeys(reversed(self._target.events.inner))][::-1]
        )
        return self._result

    def _in_context(self, finding: Finding) -> Finding:
        return replace(finding, moments=tuple(self._moments), rounds=self._target.rounds.copy())

    def _inner_findings(self) -> Iterator[tuple[int, Finding]]:
        """Where the rest of both runs is within reach."""
        if self._meetings < self._last_meeting and self._inner_values.has_any:
            self._source.finish()
            self._target.finish()
            yield from self._inner_values.findings()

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
            if not self._variables.has_met(other.event.frame) and self._reorder_calls(one.event, other.event):
                continue
            self._meetings += 1
            yield from self._meet(self._source.take(), self._target.take())

    def _meet(self, one: Event, other: Event) -> Iterator[Finding]:
        if other.happening in ("enters", "skips") and other.statement.role == "if":
            # Its event has the values of a later moment, when a loop around it may have moved on.
            if one.happening != other.happening and not self._go_on_alike(one, other):
                yield from _different_ways(one, other)
            return
        self._reading.meet(one, other)
        self._ending.meet(one, other)
        if other.happening == "returns":
            shared = self._variables.left_at(one, other)
            if (self._check.test.calls or not self._gives) and other.frame.caller is None:
                yield from shared
            return
        if other.happening == "runs" or one.happening != other.happening:
            self._moments.append((one, other))
        yield from self._variables.read_at(one, other)
        yield from _different_ways(one, other)
        self._source.forget(one.frame)
        self._target.forget(other.frame)

    def _go_on_alike(self, one: Event, other: Event) -> bool:
        """Whether what one does in its branch, the other does without: its test is then the opposite one."""
        ours, theirs = self._source.peek(), self._target.peek()
        if not (ours and theirs and ours.link and ours.key == theirs.key):
            return False
        entered, following = (one, ours.event) if one.happening == "enters" else (other, theirs.event)
        inside = following.statement if following.frame is entered.frame else following.frame.caller
        return inside is not None and entered.statement in inside.ancestors()

    def _reorder_calls(self, one: Event, other: Event) -> bool:
        """Languages differ in which operand comes first, so a statement's calls may come in another order."""

        def fits(event: Event) -> bool:
            names = self._variables.paired_names(one, event)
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


def _different_ways(one: Event, other: Event) -> Iterator[Finding]:
    if one.happening != other.happening:
        went = Difference((), one.happening == "enters", other.happening == "enters")
        yield Finding("path", one.statement, other.statement, difference=went)
