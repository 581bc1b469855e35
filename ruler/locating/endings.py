"""Finds where the target's run ended: the statement that failed, or that gave the result."""

from __future__ import annotations

from ruler.alignment.model import Alignment
from ruler.checking.oracle import Check
from ruler.locating.findings import Finding
from ruler.running.contract import Outcome
from ruler.syntax.program import Statement, Variable
from ruler.tracing.differences import Difference, evaluate
from ruler.tracing.events import Event
from ruler.tracing.lockstep import TraceCursor
from ruler.tracing.streams import misprinter
from ruler.values.model import Unknown


class Ending:
    def __init__(
        self, alignment: Alignment, source: TraceCursor, target: TraceCursor, check: Check, got: Outcome
    ) -> None:
        self._alignment, self._source, self._target = alignment, source, target
        self._check, self._got, self._gives = check, got, check.expected.returned is not None
        self._stray: Finding | None = None
        """The first index out of bounds, which a run that is not checked may survive."""

    def meet(self, one: Event, other: Event) -> None:
        if self._got.failure == "crash" and not self._stray and other.happening == "runs":
            found = _out_of_bounds(other)
            self._stray = Finding("bounds", one.statement, other.statement, *found) if found else None

    def finding(self) -> Finding:
        """It reads on to the end of the run."""
        if not self._source.events.is_cut:
            self._target.finish()
        if self._check.expected.failure:
            self._source.finish()
            failed_at = self._source.unfinished.statement if self._source.unfinished else None
            return Finding("raises", failed_at, place_of(self._alignment, failed_at) if failed_at else None)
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


def place_of(alignment: Alignment, source: Statement) -> Statement | None:
    """Its partner; for one that the target lacks, that of its nearest neighbour, or of its header."""
    nearest = sorted(source.siblings, key=lambda each: abs(each.index - source.index))
    links = (alignment.link_of.get(each) for each in (*nearest, *source.ancestors()))
    return next((link.targets[0] for link in links if link), None)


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
