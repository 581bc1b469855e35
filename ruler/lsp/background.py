"""Does jobs in a process of their own, so that neither a slow one nor a crash holds up the server."""

from __future__ import annotations

import asyncio
import pickle
from collections.abc import Callable

from ruler.batch import worker
from ruler.batch.local import Worker, wall_seconds
from ruler.errors import LimitError, RulerError
from ruler.lsp.jobs import Job, Problems, perform


class Background:
    """A process that does one job at a time. It starts with the first, and keeps its loaded rules."""

    def __init__(self, cpu_seconds: float) -> None:
        self._terms = worker.Job(perform, cpu_seconds)
        self._worker: Worker | None = None
        self._turn = asyncio.Lock()

    async def run(self, job: Job, is_wanted: Callable[[], bool]) -> Problems | None:
        """The problems that a job finds, or `None` if it is no longer wanted. Raises its `RulerError`."""
        async with self._turn:
            if not is_wanted():
                return None
            if not self._worker or self._worker.stopped:
                self._worker = Worker(pickle.dumps(self._terms))
            try:
                reply = await asyncio.to_thread(self._exchange, self._worker, job)
            except asyncio.CancelledError:
                self._worker.kill()
                raise
        if not is_wanted():
            return None
        if isinstance(reply, worker.Lost):
            raise LimitError(f"the check did not finish: {reply.cause}")
        if isinstance(reply, RulerError):
            raise reply
        findings: Problems = reply[0]
        return findings

    def _exchange(self, process: Worker, job: Job) -> worker.Reply:
        process.send(pickle.dumps([job]))
        reply: worker.Reply = pickle.loads(process.receive(wall_seconds(self._terms)))
        if process.stopped:
            process.dismiss()
        return reply

    def close(self) -> None:
        if self._worker:
            self._worker.dismiss()
