"""Builds, calls and traces Java programs."""

from __future__ import annotations

from collections.abc import Generator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from ruler import limits
from ruler.errors import Place
from ruler.languages.java import probes, toolchain
from ruler.languages.java.machine import LIMITS, Compiled, borrowed
from ruler.languages.java.toolchain import Setup
from ruler.languages.java.unit import PACKAGE, Copy, as_unit, in_users_terms
from ruler.running import wire
from ruler.running.contract import Build, Diagnostic, Outcome, Runner, Step, Subject, Test, Tracer
from ruler.running.harness import HarnessBuild, stream_trace
from ruler.running.sandbox import Process

_Trace = Generator[Step | Outcome, None, None]

_PROBE_ROUNDS = 4
"""Enough for javac to refuse reads for their scope, then for their assignment, and then to succeed."""
_DEBUGGER_LIMITS = replace(LIMITS, cpu_seconds=2 * limits.TRACE_SECONDS)


class JavaBuild(Build):
    """Holds class files and no process: each `run` sends them to the warm JVM."""

    def __init__(self, variants: Sequence[Subject], setup: Setup) -> None:
        self._setup = setup
        copies = [probes.stoppable(as_unit(subject.code, number)) for number, subject in enumerate(variants)]
        compiled = _compile(copies, setup)
        self._programs = list(zip(variants, compiled, strict=True))
        self.diagnostics = list(map(_diagnostics, variants, copies, compiled))

    def run(
        self, variants: Sequence[int], tests: Sequence[Test], seconds: float, patience: int | None = None
    ) -> list[list[Outcome]]:
        loading = _loading({variant: self._programs[variant] for variant in variants})
        with borrowed(self._setup) as machine:

            def start() -> Process:
                process = machine.process()
                process.send(loading)
                return process

            table = HarnessBuild(machine.box, start, self.diagnostics).run(variants, tests, seconds, patience)
        return [list(map(_reworded, row)) for row in table]

    def close(self) -> None:
        self._programs.clear()


class JavaRunner(Runner):
    @property
    def _setup(self) -> Setup:
        return Setup(self.sandbox, self.libraries)

    def build(self, variants: Sequence[Subject], checked: bool = False) -> Build:
        return JavaBuild(variants, self._setup)

    def trace(self, subject: Subject, test: Test, tracer: Tracer = "auto") -> _Trace:
        if tracer != "debugger" and (probed := _probed(subject.code, self._setup)):
            yield from _trace_by_probes(_requests(subject, probed, test, limits.TRACE_STEPS), self._setup)
        elif tracer != "probes" and (paused := _paused(subject.code, self._setup)):
            yield from _trace_by_debugger(_requests(subject, paused[0], test, None), paused[1], self._setup)
        else:
            yield self.untraced(subject, test)


def _compile(copies: Sequence[Copy], setup: Setup) -> list[Compiled]:
    with borrowed(setup) as machine:
        return machine.compile([copy.text for copy in copies])


def _diagnostics(subject: Subject, copy: Copy, compiled: Compiled) -> list[Diagnostic]:
    found = []
    last = max(len(subject.code.rstrip()) - 1, 0)
    for offset, message in compiled.errors:
        place = Place.at("", subject.code, min(copy.origin(offset), last)) if offset >= 0 else Place("")
        found.append(Diagnostic(place.line, place.column, in_users_terms(message)))
    return found


def _reworded(outcome: Outcome) -> Outcome:
    if outcome.calls:
        return replace(outcome, calls=tuple(map(_reworded, outcome.calls)))
    return replace(outcome, message=in_users_terms(outcome.message)) if outcome.failure else outcome


def _loading(programs: Mapping[int, tuple[Subject, Compiled]]) -> str:
    described = {
        number: {"entry": subject.entry, "source": subject.is_source, "classes": compiled.classes}
        for number, (subject, compiled) in programs.items()
    }
    return wire.line({"programs": described})


def _requests(subject: Subject, compiled: Compiled, test: Test, probe_steps: int | None) -> str:
    setting = {"tests": [wire.encode_test(test)], "seconds": limits.TRACE_SECONDS}
    request = {"variant": 0, "test": 0, "steps": probe_steps}
    return _loading({0: (subject, compiled)}) + wire.line(setting) + wire.line(request)


@lru_cache(maxsize=8)
def _probed(code: str, setup: Setup) -> Compiled | None:
    copy = probes.with_probes(as_unit(code, 0))
    for _ in range(_PROBE_ROUNDS):
        [compiled] = _compile([copy], setup)
        if not compiled.errors:
            return compiled
        if (mended := probes.without_reads(copy, (offset for offset, _ in compiled.errors))) is None:
            break
        copy = mended
    return None


@lru_cache(maxsize=8)
def _paused(code: str, setup: Setup) -> tuple[Compiled, dict[int, int]] | None:
    copy, offsets = probes.with_pauses(as_unit(code, 0))
    [compiled] = _compile([copy], setup)
    return None if compiled.errors else (compiled, offsets)


def _trace_by_probes(requests: str, setup: Setup) -> _Trace:
    """The machine is given back before the outcome is yielded, as a consumer need not ask for more."""
    with borrowed(setup) as machine:
        outcome = yield from machine.trace(requests)
    yield _reworded(outcome)


def _trace_by_debugger(requests: str, offsets: Mapping[int, int], setup: Setup) -> _Trace:
    job = {"package": f"{PACKAGE}0", "offsets": offsets, "steps": limits.TRACE_STEPS}
    with toolchain.open_box(setup) as box:
        box.write("job.json", wire.line(job))
        box.write("requests.jsonl", requests)
        debugger = box.start(
            [*toolchain.command(setup, "Debugger"), *toolchain.command(setup, "Server")], _DEBUGGER_LIMITS
        )
        for event in stream_trace(debugger):
            yield _reworded(event) if isinstance(event, Outcome) else event


RUNNER = JavaRunner
