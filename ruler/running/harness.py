"""Drives harnesses and tracers that speak `ruler.running.wire`, so that each runner stays small."""

from __future__ import annotations

import math
import signal
from collections.abc import Callable, Generator, Sequence

from ruler import limits
from ruler.running import wire
from ruler.running.contract import (
    CALLING,
    SLOW_FAILURES,
    Build,
    Diagnostic,
    Failure,
    Outcome,
    Step,
    Test,
    Trace,
)
from ruler.running.sandbox import Finished, Process, Sandbox

_SKIPPED = Outcome(failure="skipped", message="skipped after earlier tests ran out of time")
_GARBLED = Outcome(failure="crash", message="the program wrote over its harness's output")
_EXCEEDED: dict[str, tuple[Failure, str]] = {
    "timeout": ("timeout", "ran out of time"),
    "memory": ("memory", "ran out of memory"),
    "output": ("output", "wrote too much"),
    "processes": ("crash", "started too many processes"),
}


def wall_backstop(cpu_seconds: float) -> float:
    """How long to wait for a run with this much CPU time, on a machine that may be very busy."""
    return 30 + 20 * cpu_seconds


def outcome_of_death(finished: Finished) -> Outcome:
    """The failure of a process that ended without giving an outcome."""
    exceeded = finished.exceeded or ("memory" if "out of memory" in finished.stderr else None)
    if exceeded:
        failure, message = _EXCEEDED[exceeded]
        return Outcome(failure=failure, message=message)
    cause = signal.strsignal(finished.signal) if finished.signal else f"exit status {finished.status}"
    last_words = finished.stderr.strip()[-300:]
    return Outcome(failure="crash", message=f"{cause}: {last_words}" if last_words else str(cause))


def _setting(tests: Sequence[Test], seconds: float) -> str:
    return wire.line({"tests": [wire.encode_test(test) for test in tests], "seconds": seconds})


class HarnessBuild(Build):
    """A build whose runs a harness serves. It owns `box`, and calls `start` whenever it needs a harness.

    A `single_threaded` harness is also timed from outside, in case it cannot interrupt a run.
    """

    def __init__(
        self,
        box: Sandbox,
        start: Callable[[], Process],
        diagnostics: Sequence[Sequence[Diagnostic]],
        started: Process | None = None,
        single_threaded: bool = False,
    ) -> None:
        self.diagnostics = diagnostics
        self._box = box
        self._start = start
        self._harness = started
        self._single_threaded = single_threaded
        self._tests_sent = ""

    def run(
        self, variants: Sequence[int], tests: Sequence[Test], seconds: float, patience: int | None = None
    ) -> list[list[Outcome]]:
        setting = _setting(tests, seconds)
        table = []
        for variant in variants:
            row: list[Outcome] = []
            timeouts = 0
            while len(row) < len(tests) and not (timeouts and patience is not None and timeouts >= patience):
                row.append(self._ask(setting, variant, len(row), seconds))
                timeouts += row[-1].failure in SLOW_FAILURES
            table.append(row + [_SKIPPED] * (len(tests) - len(row)))
        return table

    def close(self) -> None:
        self._box.close()

    def _ask(self, setting: str, variant: int, test: int, seconds: float) -> Outcome:
        if self._harness is None or self._harness.closed:
            self._harness, self._tests_sent = self._start(), ""
        harness = self._harness
        if self._tests_sent != setting:
            harness.send(setting)
            self._tests_sent = setting
        harness.send(wire.line({"variant": variant, "test": test}))
        cpu_backstop = 0.5 + 4 * seconds if self._single_threaded else math.inf
        answer = harness.read_line(wall_backstop(seconds), cpu_backstop)
        if answer is None:
            return outcome_of_death(harness.finish())
        event = _event(harness, answer)
        if isinstance(event, Step):
            harness.close()
        return event if isinstance(event, Outcome) else _GARBLED


def _event(harness: Process, text: str) -> Step | Outcome:
    """What one line says. A harness that cannot take another run is closed."""
    try:
        event = wire.read_event(text)
    except (ValueError, TypeError, KeyError):
        event = _GARBLED
    if event is _GARBLED or text.endswith(wire.RESTART):
        harness.close()
    return event


def trace_request(test: Test, variant: int = 0, seconds: float = limits.TRACE_SECONDS) -> str:
    """What to send to a harness whose variant has probes, or runs in a debugger."""
    return _setting([test], seconds) + wire.line({"variant": variant, "test": 0})


def read_trace(tracer: Process) -> Generator[Step, None, Outcome]:
    """Yields a run's steps and returns its outcome. A tracer that cannot take another run is closed."""
    count = 0
    while (text := tracer.read_line()) is not None:
        if isinstance(event := _event(tracer, text), Outcome):
            return event
        count += event.offset != CALLING
        if count > limits.TRACE_STEPS:
            tracer.close()
            return Outcome(failure="timeout", message=f"still running after {limits.TRACE_STEPS:,} steps")
        yield event
    return outcome_of_death(tracer.finish())


def stream_trace(tracer: Process) -> Trace:
    """The trace of a tracer that serves one run, and is then closed."""
    with tracer:
        outcome = yield from read_trace(tracer)
    yield outcome
