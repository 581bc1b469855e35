"""Builds, calls and traces C++ programs."""

from __future__ import annotations

import dataclasses
import itertools
import os
import weakref
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, nullcontext
from functools import cached_property, lru_cache, partial

from ruler.instrumenting.pauses import pause_points
from ruler.languages.cpp import probes
from ruler.languages.cpp.compiler import Mode
from ruler.languages.cpp.plain import PlainJudge
from ruler.languages.cpp.programs import Programs
from ruler.running import one_call
from ruler.running.contract import Build, Diagnostic, Outcome, Subject, Test, Trace
from ruler.running.harness import HarnessBuild, stream_trace, trace_request
from ruler.running.runner import Runner
from ruler.running.sandbox import Process
from ruler.running.workplace import Furnishings
from ruler.syntax.files import paths_of


class CppBuild(Build):
    """Sends each variant's runs to the harness of the program that holds it."""

    def __init__(self, programs: Programs, diagnostics: Sequence[Sequence[Diagnostic]]) -> None:
        self.diagnostics = diagnostics
        self._programs = programs
        self._harnesses = {
            program: HarnessBuild(programs.box, partial(programs.start, program), self.diagnostics)
            for program in programs.program_of.values()
        }

    def run(
        self, variants: Sequence[int], tests: Sequence[Test], seconds: float, patience: int | None = None
    ) -> list[list[Outcome]]:
        table = []
        for program, group in itertools.groupby(variants, self._programs.program_of.__getitem__):
            table += self._harnesses[program].run(list(group), tests, seconds, patience)
        return table

    def close(self) -> None:
        self._programs.box.close()


class _Traceable:
    """A subject's compiled shadow copy. Its files go when the last trace lets go of it, or at exit."""

    def __init__(self, subject: Subject, mode: Mode, furnishings: Furnishings) -> None:
        copy = (probes.with_pauses if mode.debugged else probes.with_probes)(subject.code)
        self.sites = pause_points(copy)
        self.programs = Programs([dataclasses.replace(subject, code=copy)], mode, furnishings)
        self.program = self.programs.program_of.get(0)
        weakref.finalize(self, self.programs.box.close)

    def debugged(self, program: str, test: Test) -> Trace:
        from ruler.languages.cpp import debugger

        yield from debugger.trace(self.programs.box, program, self.sites, trace_request(test))


@lru_cache(maxsize=2)
def _traceable(subject: Subject, mode: Mode, furnishings: Furnishings, _process: int) -> _Traceable:
    """Kept for the subject's next test. A forked process makes its own."""
    return _Traceable(subject, mode, furnishings)


class CppRunner(Runner):
    HAS_CHECKS = True
    HAS_DEBUGGER = True

    def _mode(self, **ways: bool) -> Mode:
        return Mode(self.sandbox, libraries=self.libraries, **ways)

    def _around(self, subjects: Sequence[Subject]) -> Furnishings:
        """The subjects of one build are versions of one side, or have no files."""
        return self.furnishings(path for each in subjects[:1] for path in paths_of(each.code, each.path))

    @cached_property
    def _judge(self) -> PlainJudge:
        return PlainJudge(self._mode())

    def _build(self, variants: Sequence[Subject], checked: bool) -> Build:
        with ExitStack() as on_failure:
            with self._judge.judging(variants) as errors:
                programs = Programs(variants, self._mode(checked=checked), self._around(variants))
                on_failure.callback(programs.box.close)
                errors += programs.diagnostics
            on_failure.pop_all()
        return CppBuild(programs, errors)

    def accepts(self, subject: Subject) -> bool:
        return self._judge.accepts(subject)

    @contextmanager
    def _probed(self, subject: Subject) -> Iterator[Process | None]:
        copy = _traceable(subject, self._mode(traced=True), self._around([subject]), os.getpid())
        with copy.programs.start(copy.program) if copy.program else nullcontext() as harness:
            yield harness

    def _debugged(self, subject: Subject, test: Test) -> Trace | None:
        copy = _traceable(
            subject, self._mode(traced=True, debugged=True), self._around([subject]), os.getpid()
        )
        return copy.debugged(copy.program, test) if copy.program else None

    def traces(self, runs: Sequence[tuple[Subject, Test]]) -> list[Trace]:
        subjects = list(dict.fromkeys(subject for subject, _ in runs))
        copies = [dataclasses.replace(each, code=probes.with_probes(each.code)) for each in subjects]
        programs = Programs(
            [*map(one_call.as_library, copies)], self._mode(traced=True), self._around(subjects)
        )
        weakref.finalize(programs, programs.box.close)

        def trace(subject: Subject, test: Test) -> Trace:
            if (variant := subjects.index(subject)) not in programs.program_of:
                yield self._untraced(subject, test)
                return
            harness = programs.start(programs.program_of[variant])
            harness.send(trace_request(one_call.as_script(subject, test), variant))
            yield from one_call.unwrapped_trace(subject, stream_trace(harness))

        return [trace(*each) for each in runs]


RUNNER = CppRunner
