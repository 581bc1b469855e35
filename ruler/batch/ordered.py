"""A parallel `map` that keeps the order, streams, and survives its workers."""

from __future__ import annotations

import pickle
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from math import ceil
from typing import Generic, NamedTuple, Protocol, TypeVar

from ruler.batch.local import LocalPool, usable_cores
from ruler.batch.worker import Job, Lost, Reply
from ruler.errors import RulerError

Item = TypeVar("Item")
Output = TypeVar("Output")

_LEAD_CHUNKS = 16
_LEAD_ITEMS = 256
"""How far the work may get ahead of the oldest unfinished item, for each worker: the further of the two."""
_SHARES_PER_WORKER = 2
_MOST_SPLITS = 8
"""Into how many pieces a chunk may shrink. A smaller piece is not worth a worker's start."""


@dataclass(frozen=True, slots=True)
class Schedule:
    """Where the work is done, and in what portions."""

    jobs: int | None = None
    """The number of local workers; one for each core by default."""
    scheduler: str | None = None
    """The address of a Dask scheduler, whose workers are used instead."""
    chunk_size: int = 1
    cpu_seconds: float = 600
    """What one chunk may use of its worker's own processor time."""


class Pool(Protocol):
    @property
    def capacity(self) -> int:
        """How many chunks may be under way."""

    def submit(self, ticket: int, chunk: bytes) -> None: ...

    def collect(self) -> list[tuple[int, Reply]]:
        """Waits a while for replies."""

    def close(self) -> None: ...


def ordered_map(
    work: Callable[[Item], Output],
    items: Iterable[Item],
    lost: Callable[[Item, str], Output],
    schedule: Schedule,
) -> Generator[Output, None, None]:
    """`map_chunks` for a function of one item."""
    return map_chunks(partial(_each, work), items, lost, schedule)


def map_chunks(
    work: Callable[[list[Item]], list[Output]],
    items: Iterable[Item],
    lost: Callable[[Item, str], Output],
    schedule: Schedule,
    weigh: Callable[[Item], int] = lambda _: 1,
) -> Generator[Output, None, None]:
    """One output for each item, in order. Closing the generator stops the workers.

    `work` must pickle, and gives one output for each item of a chunk. Where it hangs, kills its
    worker or raises, the chunk's items are tried one by one, and `lost(item, cause)` stands in
    for those that fail alone. A `RulerError` from `items`, or from `work` on one item, ends the run
    after all the outputs before it. An item counts as `weigh(item)` towards the size of a chunk.
    """
    with closing(_pool(Job(work, schedule.cpu_seconds), schedule)) as pool:
        lead = max(_LEAD_ITEMS, _LEAD_CHUNKS * schedule.chunk_size)
        yield from _Run(pool, _chunks(items, schedule.chunk_size, weigh, pool), lost, lead).outputs()


def _each(work: Callable[[Item], Output], chunk: list[Item]) -> list[Output]:
    return [work(item) for item in chunk]


def _pool(job: Job, schedule: Schedule) -> Pool:
    if schedule.scheduler:
        from ruler.batch.cluster import ClusterPool

        return ClusterPool(job, schedule.scheduler)
    return LocalPool(job, schedule.jobs or usable_cores())


def _chunks(
    items: Iterable[Item], size: int, weigh: Callable[[Item], int], pool: Pool
) -> Iterator[list[Item] | RulerError]:
    """The items in chunks, which get ever smaller near the end, so that all workers finish together."""
    failures: list[RulerError] = []
    unread = ((item, weigh(item)) for item in _until_failure(items, failures))
    ahead: deque[tuple[Item, int]] = deque()
    waiting = 0
    while True:
        shares = _SHARES_PER_WORKER * pool.capacity if size > 1 and pool.capacity > 1 else 1
        while waiting < shares * size and (found := next(unread, None)):
            ahead.append(found)
            waiting += found[1]
        if not ahead:
            break
        chunk = []
        room = min(size, max(ceil(waiting / shares), size // _MOST_SPLITS, 1)) if shares > 1 else size
        while ahead and room > 0:
            item, weight = ahead.popleft()
            chunk.append(item)
            waiting, room = waiting - weight, room - weight
        yield chunk
    yield from failures


def _until_failure(items: Iterable[Item], failures: list[RulerError]) -> Iterator[Item]:
    try:
        yield from items
    except RulerError as error:
        failures.append(error)


class _Task(NamedTuple, Generic[Item]):
    start: int
    """The position of its first item, which is also its ticket."""
    items: list[Item]
    retried: bool = False


class _Run(Generic[Item, Output]):
    def __init__(
        self,
        pool: Pool,
        chunks: Iterator[list[Item] | RulerError],
        lost: Callable[[Item, str], Output],
        lead: int,
    ) -> None:
        self._pool, self._chunks, self._lost, self._lead = pool, chunks, lost, lead
        self._again: deque[_Task[Item]] = deque()
        self._running: dict[int, _Task[Item]] = {}
        self._finished: dict[int, list[Output] | RulerError] = {}
        self._read = self._given = 0

    def outputs(self) -> Iterator[Output]:
        while True:
            self._fill()
            if self._given in self._finished:
                outputs = self._finished.pop(self._given)
                if isinstance(outputs, RulerError):
                    raise outputs
                self._given += len(outputs)
                yield from outputs
            elif self._running:
                for ticket, reply in self._pool.collect():
                    self._settle(self._running.pop(ticket), reply)
            else:
                return

    def _fill(self) -> None:
        while len(self._running) < self._pool.capacity and (task := self._next_task()):
            self._running[task.start] = task
            self._pool.submit(task.start, pickle.dumps(task.items))

    def _next_task(self) -> _Task[Item] | None:
        if self._again:
            return self._again.popleft()
        if self._read - self._given >= self._lead * self._pool.capacity:
            return None
        chunk = next(self._chunks, None)
        if isinstance(chunk, RulerError):
            self._finished[self._read] = chunk
        elif chunk:
            self._read += len(chunk)
            return _Task(self._read - len(chunk), chunk)
        return None

    def _settle(self, task: _Task[Item], reply: Reply) -> None:
        if isinstance(reply, list) and len(reply) != len(task.items):
            reply = Lost(f"internal error: {len(reply)} results came for {len(task.items)} items")
        if isinstance(reply, list):
            self._finished[task.start] = reply
        elif len(task.items) > 1:
            self._again.extend(_Task(task.start + nth, [item]) for nth, item in enumerate(task.items))
        elif isinstance(reply, RulerError):
            self._finished[task.start] = reply
            self._chunks = iter(())
        elif reply.by_chance and not task.retried:
            self._again.append(task._replace(retried=True))
        else:
            self._finished[task.start] = [self._lost(task.items[0], reply.cause)]
