"""Builds, calls and traces Java programs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import lru_cache, partial
from itertools import groupby
from typing import Any, NamedTuple

from ruler import limits
from ruler.errors import Place
from ruler.languages.java import needs, probes, toolchain
from ruler.languages.java.machine import LIMITS, Compiled, borrowed
from ruler.languages.java.toolchain import Setup
from ruler.languages.java.unit import Copy, as_unit, in_users_terms
from ruler.running import wire
from ruler.running.contract import Build, Diagnostic, Outcome, Subject, Test, Trace, Tracer, lack_in_words
from ruler.running.harness import HarnessBuild, stream_trace, trace_request
from ruler.running.runner import Runner
from ruler.running.sandbox import Process
from ruler.syntax.files import files_of, paths_of

_PROBE_ROUNDS = 4
"""Enough for javac to refuse reads for their scope, then for their assignment, and then to succeed."""
_DEBUGGER_LIMITS = replace(LIMITS, cpu_seconds=2 * limits.TRACE_SECONDS)


class _Loadable(NamedTuple):
    """A compiled subject: the JVM that it runs in, and what `harness/Program.java` is told of it."""

    setup: Setup
    description: dict[str, Any]


class JavaBuild(Build):
    """Holds class files and no process: each `run` sends them to a warm JVM."""

    def __init__(self, programs: list[_Loadable], diagnostics: Sequence[Sequence[Diagnostic]]) -> None:
        self._programs, self.diagnostics = programs, diagnostics

    def run(
        self, variants: Sequence[int], tests: Sequence[Test], seconds: float, patience: int | None = None
    ) -> list[list[Outcome]]:
        return [
            list(map(_reworded, row))
            for setup, alike in groupby(variants, lambda variant: self._programs[variant].setup)
            for row in self._run_in(setup, list(alike), tests, seconds, patience)
        ]

    def _run_in(
        self,
        setup: Setup,
        variants: Sequence[int],
        tests: Sequence[Test],
        seconds: float,
        patience: int | None,
    ) -> list[list[Outcome]]:
        loading = _loading({variant: self._programs[variant] for variant in variants})
        with borrowed(setup) as machine:
            start = partial(machine.with_programs, loading)
            return HarnessBuild(machine.box, start, self.diagnostics).run(variants, tests, seconds, patience)

    def close(self) -> None:
        self._programs.clear()


class JavaRunner(Runner):
    HAS_DEBUGGER = True

    @property
    def _setup(self) -> Setup:
        return Setup(self.sandbox, self.libraries)

    def _build(self, variants: Sequence[Subject], checked: bool) -> Build:
        units = (as_unit(each.code, number, each.is_source) for number, each in enumerate(variants))
        copies = list(map(probes.stoppable, units))
        compiled = _compile(copies, self._setup)
        return JavaBuild(
            list(map(self._loadable, variants, compiled)), list(map(_diagnostics, variants, copies, compiled))
        )

    def _loadable(self, subject: Subject, compiled: Compiled) -> _Loadable:
        """A program that cannot tell what is around it shares the JVM that compiles."""
        setup, resources = self._setup, []
        if self.libraries or self._variables or needs.LOOKS_AROUND.search(compiled.calls):
            roots = list(dict.fromkeys(needs.resource_roots(subject.code, subject.path)))
            furnishings = self.furnishings([*paths_of(subject.code, subject.path), *roots])
            setup, resources = setup._replace(furnishings=furnishings), [*self._data, *roots]
        description = {
            "source": subject.is_source,
            "path": subject.path,
            "files": [each.path for each in files_of(subject.code, subject.path)],
            "classes": compiled.classes,
            "resources": resources,
            "logs": bool(needs.LOGS.search(compiled.calls)),
            "spoils": bool(needs.SPOILS.search(compiled.calls)),
        }
        return _Loadable(setup, description)

    @contextmanager
    def _probed(self, subject: Subject) -> Iterator[Process | None]:
        """A run that is left unfinished is cancelled, and the JVM stays warm."""
        if not (compiled := _with_probes(subject.code, subject.is_source, self._setup)):
            yield None
            return
        program = self._loadable(subject, compiled)
        with borrowed(program.setup) as machine:
            process = machine.with_programs(_loading({0: program}, probed=True))
            try:
                yield process
            except GeneratorExit:
                machine.settle()
                raise

    def _debugged(self, subject: Subject, test: Test) -> Trace | None:
        if not (paused := _with_pauses(subject.code, subject.is_source, self._setup)):
            return None
        compiled, offsets = paused
        return _trace_by_debugger(self._loadable(subject, compiled), test, offsets)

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
        words = in_users_terms(message)
        if package := needs.missing_package(subject.code, words):
            words = lack_in_words("package", package)
        found.append(Diagnostic(place.line, place.column, words, is_lack=bool(package)))
    return found


def _reworded(outcome: Outcome) -> Outcome:
    if outcome.calls:
        return replace(outcome, calls=tuple(map(_reworded, outcome.calls)))
    return replace(outcome, message=in_users_terms(outcome.message)) if outcome.failure else outcome


def _loading(programs: Mapping[int, _Loadable], probed: bool = False) -> str:
    described = {number: each.description for number, each in programs.items()}
    return wire.line({"programs": described, "probed": probed})


@lru_cache(maxsize=8)
def _with_probes(code: str, is_source: bool, setup: Setup) -> Compiled | None:
    copy = probes.with_probes(as_unit(code, 0, is_source))
    for _ in range(_PROBE_ROUNDS):
        [compiled] = _compile([copy], setup)
        if not compiled.errors:
            return compiled
        if (mended := probes.without_reads(copy, (offset for offset, _ in compiled.errors))) is None:
            break
        copy = mended
    return None


@lru_cache(maxsize=8)
def _with_pauses(code: str, is_source: bool, setup: Setup) -> tuple[Compiled, dict[int, int]] | None:
    copy, offsets = probes.with_pauses(as_unit(code, 0, is_source))
    [compiled] = _compile([copy], setup)
    return None if compiled.errors else (compiled, offsets)


def _trace_by_debugger(program: _Loadable, test: Test, offsets: Mapping[int, int]) -> Trace:
    setup, job = program.setup, {"classes": list(program.description["classes"]), "offsets": offsets}
    with toolchain.open_box(setup) as box:
        box.write("job.json", wire.line(job))
        box.write("requests.jsonl", _loading({0: program}) + trace_request(test))
        debugger = box.start_program(
            [*toolchain.command(setup, "Debugger"), *toolchain.command(setup, "Server")], _DEBUGGER_LIMITS
        )
        yield from stream_trace(debugger)


RUNNER = JavaRunner
