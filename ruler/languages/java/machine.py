"""The warm JVM. It keeps nothing that matters, so it can be replaced between any two requests."""

from __future__ import annotations

import atexit
import json
import os
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from ruler import limits
from ruler.errors import MissingToolError
from ruler.languages.java import toolchain
from ruler.languages.java.toolchain import Setup
from ruler.running import wire
from ruler.running.harness import outcome_of_death, wall_backstop
from ruler.running.sandbox import MEGABYTE, Limits, Process

LIMITS = Limits(
    cpu_seconds=None,  # the harness times each run
    wall_seconds=wall_backstop(limits.TRACE_SECONDS),
    memory_bytes=2048 * MEGABYTE,
    output_bytes=128 * MEGABYTE,
)
_MOST_FURNISHED = 3


@dataclass(frozen=True, slots=True)
class Compiled:
    errors: list[tuple[int, str]]
    """Each with its offset in the compiled text, or -1."""
    classes: dict[str, tuple[int, str]]
    """By name: the number of the file that defines each, and its class file in Base64."""
    calls: str
    """The methods that they call, one a line."""


class Machine:
    """A JVM that runs `harness/Server.java`, started when it is first needed and again after its death."""

    def __init__(self, setup: Setup) -> None:
        self.setup, self.box = setup, toolchain.open_box(setup)
        self.owner = (os.getpid(), threading.current_thread())
        self._process: Process | None = None
        self._loaded: tuple[Process, str] | None = None

    def process(self) -> Process:
        """The JVM, with no request under way and no answer unread."""
        if not self.settle():
            self._process = self.box.start_program(toolchain.command(self.setup, "Server"), LIMITS)
        assert self._process
        return self._process

    def with_programs(self, loading: str) -> Process:
        """The same, after that request. It is sent only if it was not the last of its kind."""
        process = self.process()
        if self._loaded != (process, loading):
            process.send(loading)
            self._loaded = process, loading
        return process

    def settle(self) -> bool:
        """Cancels any trace and drops the rest of its steps. False if the JVM is gone."""
        if self._process is None or self._process.closed:
            return False
        self._process.send(wire.line({"ready": True}))
        while (line := self._process.read_line()) not in ("ready", None):
            if line and line.endswith(wire.RESTART):
                self._process.close()
        return not self._process.closed

    def compile(self, codes: Sequence[str]) -> list[Compiled]:
        process = self.process()
        process.send(wire.line({"compile": codes}))
        if (answer := process.read_line()) is None:
            cause = outcome_of_death(process.finish()).message
            raise MissingToolError(f"the Java compiler does not work ({cause})", hint=toolchain.HINT)
        return [Compiled([*map(tuple, errors)], *rest) for errors, *rest in json.loads(answer)]


_idle: list[Machine] = []
_lock = threading.Lock()


@contextmanager
def borrowed(setup: Setup) -> Iterator[Machine]:
    """The warm machine, or one more while that is busy, as it is during a trace."""
    machine = _take_idle(setup) or Machine(setup)
    try:
        yield machine
    except GeneratorExit:
        _give_back(machine)
        raise
    except BaseException:
        machine.box.close()
        raise
    _give_back(machine)


def _give_back(machine: Machine) -> None:
    """A furnished machine serves one side of one pair, so only the latest are kept."""
    with _lock:
        _idle.append(machine)
        furnished = [each for each in _idle if each.owner == machine.owner and any(each.setup.furnishings)]
        for each in furnished[:-_MOST_FURNISHED]:
            _idle.remove(each)
            each.box.close()


def _take_idle(setup: Setup) -> Machine | None:
    """A sandboxed process dies with the thread that started it, so no other thread may rely on it."""
    with _lock:
        for machine in _idle[::-1]:
            process, thread = machine.owner
            if process != os.getpid():
                continue
            if thread is threading.current_thread() and machine.setup == setup:
                _idle.remove(machine)
                return machine
            if not thread.is_alive():
                _idle.remove(machine)
                machine.box.close()
    return None


@atexit.register
def close_idle() -> None:
    """A forked process leaves its parent's machines running."""
    while _idle:
        _idle.pop().box.close()


def _renew_lock() -> None:
    global _lock
    _lock = threading.Lock()


os.register_at_fork(after_in_child=_renew_lock)
