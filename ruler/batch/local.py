"""Worker processes on this machine."""

from __future__ import annotations

import os
import pickle
import signal
import subprocess
import sys
import time
from contextlib import suppress
from multiprocessing.connection import Pipe, wait

from ruler.batch.worker import Job, Lost, Reply

_WALL_SECONDS_PER_CPU_SECOND = 5
_START_SECONDS = 60
_FAREWELL_SECONDS = 5
_STDERR = 2


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def wall_seconds(job: Job) -> float:
    """How long a chunk may take by the clock: the backstop for one that waits without computing."""
    return job.cpu_seconds * _WALL_SECONDS_PER_CPU_SECOND + _START_SECONDS


class Worker:
    """A fresh interpreter in a session of its own, so that Ctrl-C reaches only the parent."""

    def __init__(self, pickled_job: bytes) -> None:
        self.connection, far_end = Pipe()
        far_lifeline, self._lifeline = Pipe(duplex=False)
        descriptors = (far_end.fileno(), far_lifeline.fileno())
        program = "from ruler.batch.worker import serve; serve()"
        with far_end, far_lifeline:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", program, *map(str, descriptors)],
                stdin=subprocess.DEVNULL,
                stdout=_STDERR,
                pass_fds=descriptors,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
                start_new_session=True,
            )
        self.send(pickled_job)

    @property
    def stopped(self) -> bool:
        return self._process.returncode is not None

    def send(self, message: bytes) -> None:
        with suppress(OSError):  # A death shows in `receive`.
            self.connection.send_bytes(message)

    def receive(self, patience: float = 0) -> bytes:
        """The pickled reply to the last chunk. With none in `patience` seconds, the worker is stopped."""
        with suppress(EOFError, OSError):
            if not self.connection.poll(patience):
                self.kill()
                return pickle.dumps(Lost("it passed the time limit while waiting; raise --timeout"))
            return self.connection.recv_bytes()
        self.kill()
        return pickle.dumps(_death(self._process.returncode))

    def kill(self) -> None:
        """Ends the worker and the engine that it may be running."""
        if not self.stopped:
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()

    def dismiss(self) -> None:
        """Lets an idle worker clean up and go."""
        self.connection.close()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_FAREWELL_SECONDS)
        self.kill()
        self._lifeline.close()


def _death(status: int) -> Lost:
    if status == -signal.SIGPROF:
        return Lost("it passed the time limit; raise --timeout")
    how = f"signal {-status}, {signal.strsignal(-status)}" if status < 0 else f"exit status {status}"
    return Lost(f"its worker died ({how})", by_chance=True)


class LocalPool:
    """Starts workers as they are needed, and gives each one chunk at a time."""

    def __init__(self, job: Job, size: int) -> None:
        self.capacity = size
        self._job = pickle.dumps(job)
        self._patience = wall_seconds(job)
        self._idle: list[Worker] = []
        self._busy: dict[Worker, tuple[int, float]] = {}
        """The workers that have a chunk, each with its ticket and its deadline."""
        self._unsent: list[tuple[Worker, bytes]] = []
        """Chunks not yet sent. Sending waits for a new worker's start, so all are started first."""

    def submit(self, ticket: int, chunk: bytes) -> None:
        is_new = not self._idle
        worker = Worker(self._job) if is_new else self._idle.pop()
        self._busy[worker] = ticket, time.monotonic() + self._patience
        if is_new:
            self._unsent.append((worker, chunk))
        else:
            worker.send(chunk)

    def collect(self) -> list[tuple[int, Reply]]:
        while self._unsent:
            Worker.send(*self._unsent.pop(0))
        soonest = min(deadline for _, deadline in self._busy.values())
        ready = wait([worker.connection for worker in self._busy], soonest - time.monotonic())
        replies = []
        for worker, (ticket, deadline) in list(self._busy.items()):
            if worker.connection in ready or deadline <= time.monotonic():
                replies.append((ticket, pickle.loads(worker.receive())))
                del self._busy[worker]
                if worker.stopped:
                    worker.dismiss()
                else:
                    self._idle.append(worker)
        return replies

    def close(self) -> None:
        for worker in self._busy:
            worker.kill()
        for worker in self._idle:
            worker.connection.close()  # All leave at once.
        for worker in (*self._busy, *self._idle):
            worker.dismiss()
