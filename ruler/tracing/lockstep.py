"""Keeps two streams of events in step, by passing over those that the other side has no part in."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable
from itertools import islice
from typing import NamedTuple
from weakref import WeakKeyDictionary

from ruler.alignment.model import Alignment, StatementLink
from ruler.syntax.program import Statement
from ruler.tracing.events import Event, Events, Frame

_NEARBY = 40
"""Checkpoints searched for a way back into step."""
_FAR = 30_000
"""Events read ahead for a call that comes later, or for the end of a run."""


class SharedStatements(NamedTuple):
    """The statements whose running, and the headers whose decisions, both sides should share."""

    running: dict[Statement, StatementLink]
    deciding: dict[Statement, StatementLink]


class Checkpoint(NamedTuple):
    event: Event
    link: StatementLink | None
    """None when a frame returns."""
    passed: list[Event]
    """The events since the checkpoint before, and this one."""

    @property
    def key(self) -> tuple[StatementLink | None, str]:
        return self.link, self.event.happening

    @property
    def decides(self) -> bool:
        return self.event.happening in ("enters", "skips")


def shared_statements(alignment: Alignment) -> SharedStatements:
    found = SharedStatements({}, {})
    for link in alignment.links:
        source, target = link.sources[0], link.targets[0]
        loops = [sum(above.role == "loop" for above in each.ancestors()) for each in (source, target)]
        moved = not link.in_order or (loops[0] != loops[1] and (not link.fits or len(link.targets) > 1))
        if moved or source.role in ("else", "block") or target.node.label == source.node.label == "declare:":
            continue
        if not (source.routine.gives_steps and target.routine.gives_steps):
            continue
        found.running.update({source: link, target: link})
        headers = [
            [each for each in side if not set(each.walk()) <= set(side)]
            for side in (link.sources, link.targets)
        ]
        if len(headers[0]) == len(headers[1]) == 1 and headers[0][0].role == headers[1][0].role:
            found.deciding.update({headers[0][0]: link, headers[1][0]: link})
    return found


class TraceCursor:
    def __init__(self, events: Events, shared: SharedStatements, executed: dict[Statement, None]) -> None:
        self.events = events
        self.last: Event | None = None
        """The latest statement to run."""
        self.unfinished: Event | None = None
        """The same, but once a call has returned, the statement that made it."""
        self.rounds: Counter[Statement] = Counter()
        """How often each loop has entered its body since it was last reached."""
        self._running: dict[int, Event] = {}
        self._stream = iter(events)
        self._shared = shared
        self._executed = executed
        self._ahead: deque[Checkpoint] = deque()
        self._trailing: list[Event] = []
        self._recent: WeakKeyDictionary[Frame, list[Statement]] = WeakKeyDictionary()
        self._shared_frames: WeakKeyDictionary[Frame, None] = WeakKeyDictionary()

    def peek(self, distance: int = 0) -> Checkpoint | None:
        while len(self._ahead) <= distance:
            for event in self._stream:
                self._trailing.append(event)
                link = (self._shared.running if event.happening == "runs" else self._shared.deciding).get(
                    event.statement
                )
                if event.happening == "returns":
                    link = None
                is_end_of_call = event.happening == "returns" and event.statement.routine.outer
                if link or (is_end_of_call and event.frame in self._shared_frames):
                    self._shared_frames[event.frame] = None
                    self._ahead.append(Checkpoint(event, link, self._trailing))
                    self._trailing = []
                    break
            else:
                return None
        return self._ahead[distance]

    def take(self) -> Event:
        checkpoint = self._ahead.popleft()
        self._record(checkpoint.passed)
        return checkpoint.event

    def _record(self, events: list[Event]) -> None:
        for event in events:
            if event.happening != "returns":
                self._executed.pop(event.statement, None)
                self._executed[event.statement] = None
                self._recent.setdefault(event.frame, []).append(event.statement)
            if event.statement.role == "loop" and event.happening in ("runs", "enters"):
                self.rounds[event.statement] = (self.rounds[event.statement] + 1) * (
                    event.happening == "enters"
                )
            if event.happening == "runs":
                self.unfinished = self._running[event.frame.depth] = event
                self.last = self.last if event.statement.is_setup else event
            elif event.happening == "returns":
                self.unfinished = self._running.get(event.frame.depth - 1)

    def since(self, event: Event) -> list[Statement]:
        """What its frame has run or decided since the traces were last compared there."""
        recent = self._recent.get(event.frame, [])
        if self._ahead and self._ahead[0].event is event:
            return recent + [each.statement for each in self._ahead[0].passed if each.frame is event.frame]
        return recent[:-1] if event.happening == "runs" else recent

    def forget(self, frame: Frame) -> None:
        """Keeps only the statement about to run, and the earlier pieces of it."""
        recent = self._recent[frame]
        self._recent[frame] = [
            each for each in recent[-1].pieces or recent[-1:] if each.index <= recent[-1].index
        ]

    def catch_up(self, other: TraceCursor) -> bool:
        """Skips the fewest checkpoints that bring both sides to the same one, or else a whole call."""
        for ahead, behind in ((self, other), (other, self)):
            mine, theirs = ahead._ahead[0].event.frame, behind._ahead[0].event.frame
            if mine.level > theirs.level:
                following = behind.peek(1)  # One side may have given a call a statement of its own.
                if (
                    following
                    and following.key == ahead._ahead[0].key
                    and following.event.frame.level == mine.level
                ):
                    behind.take()
                    return True
                while (checkpoint := ahead.peek()) and checkpoint.event.frame.level > theirs.level:
                    ahead.take()
                return True
        for total in range(1, _NEARBY):
            for skipped in range(total + 1):
                one, two = self.peek(skipped), other.peek(total - skipped)
                if one and two and one.key == two.key and one.event.frame.level == two.event.frame.level:
                    for side, count in ((self, skipped), (other, total - skipped)):
                        for _ in range(count):
                            side.take()
                    return True
        return False

    def bring_forward(self, fits: Callable[[Event], bool]) -> bool:
        """Moves to the front the first later call of the same statement whose first event fits."""
        depth, start, distance = self._ahead[0].event.frame.depth, None, 0
        frame = self._ahead[0].event.frame
        while (
            distance < _FAR and (checkpoint := self.peek(distance)) and checkpoint.event.frame.depth >= depth
        ):
            if checkpoint.event.frame.depth == depth and checkpoint.event.frame is not frame:
                if start is not None:
                    break
                frame = checkpoint.event.frame
                start = distance if fits(checkpoint.event) else None
            distance += 1
        if start is None or distance == _FAR:
            return False
        checkpoints = [self._ahead.popleft() for _ in range(distance)]
        self._ahead.extendleft(reversed(checkpoints[start:] + checkpoints[:start]))
        return True

    def finish(self) -> None:
        """Reads on to the end of the run, unless that is far."""
        while self._ahead:
            self.take()
        self._record(self._trailing + list(islice(self._stream, _FAR)))
        self._trailing = []
