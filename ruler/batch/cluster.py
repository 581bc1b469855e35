"""Workers on a dask.distributed cluster.

Each Dask thread drives a worker process of ours. A thread cannot be stopped, and a crash in one
would take all of that Dask worker's tasks with it; a process can hang or die alone.
"""

from __future__ import annotations

import logging
import pickle
import queue
import threading
import time
import uuid
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ruler.batch.local import Worker, wall_seconds
from ruler.batch.worker import Job, Lost, Reply
from ruler.errors import MissingToolError
from ruler.messages import note

_CHUNKS_PER_THREAD = 2
_CONNECT_SECONDS = 15
_CENSUS_SECONDS = 2

_hired: dict[int, tuple[str, Worker]] = {}
"""On a Dask worker: for each thread, the run that it last served and its process."""


class ClusterPool:
    """Keeps a few chunks in flight for each thread, as workers come and go."""

    def __init__(self, job: Job, address: str) -> None:
        try:
            import distributed
        except ImportError:
            hint = "install RulER with its extra `cluster`, or `pip install 'dask[distributed]'`"
            raise MissingToolError("--scheduler needs dask.distributed", hint=hint) from None
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # It logs tracebacks of what we report.
        self._dask: Any = distributed
        self._address = address
        self._run = uuid.uuid4().hex
        self._patience = wall_seconds(job)
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._tickets: dict[Any, int] = {}
        self._threads = -1
        with self._reaching(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            self._client = self._dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
            self._job = self._client.submit(bytes, pickle.dumps(job), pure=False)
            self._take_census()

    @property
    def capacity(self) -> int:
        return max(self._threads, 1) * _CHUNKS_PER_THREAD

    def submit(self, ticket: int, chunk: bytes) -> None:
        with self._reaching():
            arguments = (self._run, self._job, chunk, self._patience)
            future = self._client.submit(work_on, *arguments, pure=False, priority=-ticket)
        self._tickets[future] = ticket
        future.add_done_callback(self._finished.put)

    def collect(self) -> list[tuple[int, Reply]]:
        with self._reaching():
            if time.monotonic() > self._next_census:
                self._take_census()
            try:
                future = self._finished.get(timeout=_CENSUS_SECONDS)
            except queue.Empty:
                return []
            return [(self._tickets.pop(future), self._reply(future))]

    def close(self) -> None:
        with suppress(Exception):
            if self._client.status == "running":
                self._client.cancel(list(self._tickets))
                self._client.run(release, self._run, on_error="ignore", callback_timeout=_CONNECT_SECONDS)
        with suppress(Exception):
            self._client.close()

    def _reply(self, future: Any) -> Reply:
        try:
            reply: Reply = pickle.loads(future.result())
        except self._dask.KilledWorker:
            return Lost("the Dask workers that took it died", by_chance=True)
        return reply

    def _take_census(self) -> None:
        threads = sum(self._client.nthreads().values())
        if self._threads and not threads:
            note(f"waiting for a worker to join {self._address}")
        self._threads, self._next_census = threads, time.monotonic() + _CENSUS_SECONDS

    @contextmanager
    def _reaching(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            cause = f"the cluster at {self._address} cannot be used: {str(error) or type(error).__name__}"
            hint = "a scheduler must run there, with this version of RulER on it and on every worker"
            raise MissingToolError(cause, hint=hint) from None


def work_on(run: str, pickled_job: bytes, chunk: bytes, patience: float) -> bytes:
    """Has this thread's worker process do a chunk. It runs on a Dask worker."""
    thread = threading.get_ident()
    served, worker = _hired.get(thread, ("", None))
    if worker is None or worker.stopped or served != run:
        if worker:
            worker.dismiss()
        worker = Worker(pickled_job)
        _hired[thread] = run, worker
    worker.send(chunk)
    return worker.receive(patience)


def release(run: str) -> None:
    """Ends the worker processes of a run that is over. It runs on each Dask worker."""
    for served, worker in list(_hired.values()):
        if served == run:
            worker.kill()
