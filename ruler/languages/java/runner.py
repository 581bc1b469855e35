"""Builds, calls and traces Java programs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import lru_cache

from ruler import limits
from ruler.errors import Place
from ruler.languages.java import probes, toolchain
from ruler.languages.java.machine import LIMITS, Compiled, borrowed
from ruler.languages.java.toolchain import Setup
from ruler.languages.java.unit import PACKAGE, Copy, as_unit, in_users_terms
from ruler.running import wire
from ruler.running.contract import Build, Diagnostic, Outcome, Subject, Test, Trace, Tracer
from ruler.running.harness import HarnessBuild, stream_trace, trace_request
from ruler.running.runner import Runner
from ruler.running.sandbox import Process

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
    HAS_DEBUGGER = True

    @property
    def _setup(self) -> Setup:
        return Setup(self.sandbox, self.libraries)

    def _build(self, variants: Sequence[Subject], checked: bool) -> Build:
        return JavaBuild(variants, self._setup)

    @contextmanager
    def _probed(self, subject: Subject) -> Iterator[Process | None]:
        """A run that is left unfinished is cancelled, and the JVM stays warm."""
        if not (compiled := _with_probes(subject.code, self._setup)):
            yield None
            return
        with borrowed(self._setup) as machine:
            process = machine.process()
            process.send(_loading({0: (subject, compiled)}, probed=True))
            try:
                yield process
            except GeneratorExit:
                machine.settle()
                raise

    def _debugged(self, subject: Subject, test: Test) -> Trace | None:
        if not (paused := _with_pauses(subject.code, self._setup)):
            return None
        compiled, offsets = paused
        return _trace_by_debugger(
            _loading({0: (subject, compiled)}) + trace_request(test), offsets, self._setup
        )

    def _trace(self, subject: Subject, test: Test, tracer: Tracer) -> Trace:
        with closing(super()._trace(subject, test, tracer)) as trace:
            yield from (_reworded(each) if isinstance(each, Outcome) else each for each in trace)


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


def _loading(programs: Mapping[int, tuple[Subject, Compiled]], probed: bool = False) -> str:
    described = {
        number: {"source": subject.is_source, "classes": compiled.classes}
        for number, (subject, compiled) in programs.items()
    }
    return wire.line({"programs": described, "probed": probed})


@lru_cache(maxsize=8)
def _with_probes(code: str, setup: Setup) -> Compiled | None:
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
def _with_pauses(code: str, setup: Setup) -> tuple[Compiled, dict[int, int]] | None:
    copy, offsets = probes.with_pauses(as_unit(code, 0))
    [compiled] = _compile([copy], setup)
    return None if compiled.errors else (compiled, offsets)


def _trace_by_debugger(requests: str, offsets: Mapping[int, int], setup: Setup) -> Trace:
    job = {"package": f"{PACKAGE}0", "offsets": offsets}
    with toolchain.open_box(setup) as box:
        box.write("job.json", wire.line(job))
        box.write("requests.jsonl", requests)
        debugger = box.start(
            [*toolchain.command(setup, "Debugger"), *toolchain.command(setup, "Server")], _DEBUGGER_LIMITS
        )
        yield from stream_trace(debugger)


RUNNER = JavaRunner
