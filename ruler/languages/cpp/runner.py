"""Builds, calls and traces C++ programs."""

from __future__ import annotations

import dataclasses
import itertools
import os
import weakref
from collections.abc import Generator, Sequence
from functools import lru_cache, partial

from ruler import limits
from ruler.instrumenting.pauses import pause_points
from ruler.languages.cpp import probes
from ruler.languages.cpp.compiler import Mode
from ruler.languages.cpp.programs import Programs
from ruler.running import wire
from ruler.running.contract import Build, Outcome, Runner, Step, Subject, Test, Tracer
from ruler.running.harness import HarnessBuild, first_visits_by_harness, stream_trace


class CppBuild(Build):
    """Sends each variant's runs to the harness of the program that holds it."""

    def __init__(self, programs: Programs) -> None:
        self.diagnostics = programs.diagnostics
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

    def __init__(self, subject: Subject, mode: Mode) -> None:
        copy = (probes.with_pauses if mode.debugged else probes.with_probes)(subject.code)
        self.sites = pause_points(copy)
        self.programs = Programs([dataclasses.replace(subject, code=copy)], mode)
        self.program = self.programs.program_of.get(0)
        weakref.finalize(self, self.programs.box.close)


@lru_cache(maxsize=2)
def _traceable(subject: Subject, mode: Mode, _process: int) -> _Traceable:
    """Kept for the subject's next test. A forked process makes its own."""
    return _Traceable(subject, mode)


def _request(variant: int, test: Test) -> str:
    setting = {"tests": [wire.encode_test(test)], "seconds": limits.TRACE_SECONDS}
    return wire.line(setting) + wire.line({"variant": variant, "test": 0})


class CppRunner(Runner):
    HAS_CHECKS = True

    def _mode(self, **ways: bool) -> Mode:
        return Mode(self.sandbox, libraries=self.libraries, **ways)

    def build(self, variants: Sequence[Subject], checked: bool = False) -> Build:
        return CppBuild(Programs(variants, self._mode(checked=checked)))

    def trace(
        self, subject: Subject, test: Test, tracer: Tracer = "auto"
    ) -> Generator[Step | Outcome, None, None]:
        request = _request(0, test)
        probed, debugged = (self._mode(traced=True, debugged=each) for each in (False, True))
        if tracer != "debugger" and (copy := _traceable(subject, probed, os.getpid())).program:
            process = copy.programs.start(copy.program)
            process.send(request)
            yield from stream_trace(process)
        elif tracer != "probes" and (copy := _traceable(subject, debugged, os.getpid())).program:
            from ruler.languages.cpp import debugger

            yield from debugger.trace(copy.programs.box, copy.program, copy.sites, request)
        else:
            yield self.untraced(subject, test)

    def first_visits(self, subject: Subject, tests: Sequence[Test]) -> Generator[list[Step], None, None]:
        if (copy := _traceable(subject, self._mode(traced=True, debugged=False), os.getpid())).program:
            yield from first_visits_by_harness(copy.programs.start(copy.program), tests)

    def traces(self, runs: Sequence[tuple[Subject, Test]]) -> list[Generator[Step | Outcome, None, None]]:
        subjects = list(dict.fromkeys(subject for subject, _ in runs))
        copies = [dataclasses.replace(each, code=probes.with_probes(each.code)) for each in subjects]
        programs = Programs(copies, self._mode(traced=True))
        weakref.finalize(programs, programs.box.close)

        def steps(variant: int, test: Test) -> Generator[Step | Outcome, None, None]:
            if variant not in programs.program_of:
                yield self.untraced(subjects[variant], test)
                return
            process = programs.start(programs.program_of[variant])
            process.send(_request(variant, test))
            yield from stream_trace(process)

        return [steps(subjects.index(subject), test) for subject, test in runs]


RUNNER = CppRunner
