"""The program of a worker process, and the replies that it sends.

It reads a pickled `Job`, then one chunk of items after another, and answers each with a `Reply`.
"""

from __future__ import annotations

import gc
import os
import pickle
import signal
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any, TypeAlias

from ruler.errors import MissingToolError, RulerError
from ruler.inputs.writing import OUT_OF_SPACE, unwritable
from ruler.running import janitor

_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000
"""The collector's threshold. A chunk's trees live until it ends, so collecting sooner frees nothing."""
_OBJECTS_WORTH_COLLECTING = 100_000
"""How many new objects are worth a collection between two chunks."""


@dataclass(frozen=True, slots=True)
class Job:
    work: Callable[[list[Any]], list[Any]]
    cpu_seconds: float
    """The processor time that each chunk may take."""


@dataclass(frozen=True, slots=True)
class Lost:
    """A chunk gave no results."""

    cause: str
    by_chance: bool = False
    """Whether the fault may lie with the machine, so that another try is worth its time."""


Reply: TypeAlias = list[Any] | Lost | RulerError
"""The results of a chunk; or their loss; or an error that ends the whole run."""


def serve() -> None:
    channel, lifeline = map(int, sys.argv[1:])
    for descriptor in (channel, lifeline):
        os.set_inheritable(descriptor, False)
    threading.Thread(target=_die_with_parent, args=[lifeline], daemon=True).start()
    signal.signal(signal.SIGPROF, signal.SIG_DFL)
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    with Connection(channel) as connection, suppress(EOFError, ConnectionError):
        job = _prepare(connection.recv_bytes())
        while True:
            chunk = connection.recv_bytes()
            if gc.get_count()[0] > _OBJECTS_WORTH_COLLECTING:
                gc.collect()
            connection.send_bytes(_answer(job, chunk) if isinstance(job, Job) else pickle.dumps(job))
    gc.freeze()  # The last chunk's trees go with the process.


def _prepare(pickled_job: bytes) -> Job | RulerError:
    try:
        tempfile.tempdir = str(janitor.folder())  # Then even a killed worker leaves no file behind.
        job: Job = pickle.loads(pickled_job)
    except Exception as error:
        return MissingToolError(f"a worker cannot start: {error}")
    return job


def _answer(job: Job, chunk: bytes) -> bytes:
    signal.setitimer(signal.ITIMER_PROF, job.cpu_seconds)  # The signal kills, also inside C code.
    try:
        return pickle.dumps(job.work(pickle.loads(chunk)))
    except RulerError as error:
        return pickle.dumps(error)
    except Exception as error:
        if isinstance(error, OSError) and error.errno in OUT_OF_SPACE:
            return pickle.dumps(unwritable(tempfile.gettempdir(), error))
        return pickle.dumps(Lost(f"internal error: {type(error).__name__}: {error}"))
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def _die_with_parent(lifeline: int) -> None:
    """Ends this worker when the parent's end of the pipe closes. The janitor then clears the sandboxes."""
    os.read(lifeline, 1)
    os.killpg(0, signal.SIGKILL)
