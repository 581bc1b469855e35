"""Answers each request of `ruler.running.wire` in a forked copy of this process."""

from __future__ import annotations

import gc
import json
import marshal
import os
import signal
import sys
import time
from collections.abc import Callable
from select import PIPE_BUF
from types import SimpleNamespace

from . import everyday
from .calling import Program
from .clock import stop_clock
from .lacks import watch_variables
from .scripts import Earlier, Listed
from .streams import Input, Output

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from typing import Any

_RECURSION_LIMIT = 120_000
_ANSWERED = 77
"""The exit status of a run that has written its own outcome."""
_DEATHS: dict[int, tuple[str, str]] = {
    -signal.SIGPROF: ("timeout", "ran out of time"),
    -signal.SIGXFSZ: ("output", "wrote too much"),
}
_TAGS: dict[str, Callable[..., object]] = {
    "earlier": Earlier,
    "object": Listed,
    "input": lambda octets: Input(bytes(octets)),
    "output": lambda _: Output(),
    "tuple": tuple,
    "char": str,
    "array": list,
    "set": lambda items: set(map(_hashable, items)),
    "dict": lambda pairs: {_hashable(key): value for key, value in pairs},
    "record": dict,
    "float": float,
    "int": lambda digits: int(digits, 0),
    "unknown": lambda _: None,
    "attributes": lambda pairs: SimpleNamespace(**dict(pairs)),
    **everyday.TAGS,
}


def _hashable(key: object) -> object:
    return tuple(map(_hashable, key)) if isinstance(key, list) else key


def _untag(fields: dict[str, object]) -> object:
    tag = next(iter(fields))
    return _TAGS[tag](fields[tag]) if tag in _TAGS and len(fields) == 1 else fields


class Server:
    """Keeps the protocol's pipes to itself, and gives programs files as their standard streams."""

    def __init__(self, job: str) -> None:
        with open(job, "rb") as file:  # noqa: PTH123 - pathlib is slow to import
            self._variants, self._shadow = marshal.load(file)
        self._programs: dict[int, Program] = {}
        self._requests, self._answers = os.fdopen(os.dup(0), "rb"), os.dup(1)
        self._encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode
        os.dup2(os.open(f"{job}.in", os.O_RDWR | os.O_CREAT), 0)
        os.dup2(os.open(f"{job}.out", os.O_RDWR | os.O_CREAT | os.O_APPEND), 1)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        self._printed = os.dup(1)
        self._tracer = None
        if self._shadow:
            from .tracer import Tracer

            self._tracer = Tracer(emit=self._emit, **self._shadow)

    def serve(self) -> None:
        sys.setrecursionlimit(_RECURSION_LIMIT)
        watch_variables()
        stop_clock()
        sys.set_int_max_str_digits(0)
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
        for line in self._requests:
            request = json.loads(line, object_hook=_untag)
            if "tests" in request:
                self._tests, self._seconds = request["tests"], request["seconds"]
                gc.freeze()  # or each run's collector would touch, and so copy, all these pages
                continue
            program = self._program(request["variant"])
            if child := os.fork():
                self._reap(child)
                continue
            try:
                self._requests.close()
                self._run(program, self._tests[request["test"]])
                os._exit(_ANSWERED)
            finally:
                os._exit(1)

    def _program(self, variant: int) -> Program:
        if variant not in self._programs:
            self._programs[variant] = Program(**self._variants[variant])
        return self._programs[variant]

    def _reap(self, child: int) -> None:
        _, status, usage = os.wait4(child, 0)
        code = os.waitstatus_to_exitcode(status)
        if code != _ANSWERED:
            cause = signal.strsignal(-code) if code < 0 else f"exit status {code}"
            failure, message = _DEATHS.get(code, ("crash", cause))
            self._emit(
                {"failure": failure, "message": message, "cpu_seconds": usage.ru_utime + usage.ru_stime}
            )

    def _run(self, program: Program, test: dict[str, Any]) -> None:
        os.ftruncate(0, 0)
        os.ftruncate(1, 0)
        os.pwrite(0, test.get("stdin", "").encode(errors="replace"), 0)
        os.lseek(0, 0, os.SEEK_SET)
        if self._tracer:
            self._tracer.prepare(test, program.own_modules)
        pid, started = os.getpid(), time.process_time()
        signal.setitimer(signal.ITIMER_PROF, self._seconds)
        outcome = program.run(test, self._tracer)
        signal.setitimer(signal.ITIMER_PROF, 0)
        outcome["cpu_seconds"] = time.process_time() - started
        if outcome.keys().isdisjoint(("failure", "lacks")) and (size := os.fstat(self._printed).st_size):
            outcome["stdout"] = os.pread(self._printed, size, 0).decode(errors="replace")
        if os.getpid() != pid:  # a program that forks must not answer twice
            os._exit(1)
        self._emit(outcome)

    def _emit(self, message: object) -> None:
        """Writes a whole line, even if time runs out meanwhile."""
        line = (self._encode(message) + "\n").encode()
        if len(line) <= PIPE_BUF:
            os.write(self._answers, line)
            return
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGPROF])
        while line:
            line = line[os.write(self._answers, line) :]
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGPROF])
