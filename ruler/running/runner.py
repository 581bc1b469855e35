"""What the runners of all languages do alike."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Generator, Iterable, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import ClassVar

from ruler import limits
from ruler.running import one_call
from ruler.running.contract import FIRST_VISITS, Build, Outcome, Step, Subject, Test, Trace, Tracer
from ruler.running.harness import read_trace, trace_request
from ruler.running.sandbox import Process
from ruler.running.workplace import Furnishings, furnishings_for
from ruler.settings import SandboxMode

_VISITING_SECONDS, _PATIENCE = 2.5, 2
"""For a run that only shows which statements it reaches; and the timeouts after which no more are made."""


class Runner(ABC):
    """Builds, calls and traces the programs of one language.

    A language's own methods see only libraries and whole programs.
    """

    HAS_CHECKS: ClassVar[bool] = False
    """Whether a `checked` build differs from a plain one."""
    HAS_DEBUGGER: ClassVar[bool] = False
    """Whether it also implements `_debugged`."""

    def __init__(
        self,
        sandbox: SandboxMode,
        libraries: tuple[str, ...] = (),
        data: tuple[str, ...] = (),
        variables: tuple[tuple[str, str], ...] = (),
    ) -> None:
        self.sandbox = sandbox
        self.libraries = libraries
        """The absolute paths of third-party code, in any language."""
        self._data, self._variables = data, variables

    def furnishings(self, paths: Iterable[str]) -> Furnishings:
        """What a sandbox has to hold for a program. `ruler.syntax.files.paths_of` gives its paths."""
        return furnishings_for(paths, self._data, self._variables)

    @abstractmethod
    def _build(self, variants: Sequence[Subject], checked: bool) -> Build:
        """As `build`."""

    @abstractmethod
    def _probed(self, subject: Subject) -> AbstractContextManager[Process | None]:
        """Lends a harness whose only variant is the subject with probes. None if that does not compile.

        The harness may be given back in the middle of a run.
        """

    def _debugged(self, subject: Subject, test: Test) -> Trace | None:
        """The trace by a debugger. None if the subject's copy for it does not compile."""
        return None

    def build(self, variants: Sequence[Subject], checked: bool = False) -> Build:
        """`checked` makes undefined behaviour that plain runs may survive end in a `crash`."""
        return one_call.OneCallBuild(self._build([*map(one_call.as_library, variants)], checked), variants)

    def accepts(self, subject: Subject) -> bool:
        """Whether a variant that built among others also compiles as its user would compile it."""
        return True

    def amended(self, subject: Subject) -> str | None:
        """A patched text as a checker of types accepts it, with the same lines and the same behaviour.

        None if the patch adds an error that cannot be mended so.
        """
        return subject.code

    def formatted(self, code: str) -> str | None:
        """One file in its language's standard layout. None where there is no such layout."""
        return None

    def trace(self, subject: Subject, test: Test, tracer: Tracer = "auto") -> Trace:
        """Follows one run. `auto` takes probes, or the language's debugger where those do not compile."""
        trace = self._trace(one_call.as_library(subject), one_call.as_script(subject, test), tracer)
        return one_call.unwrapped_trace(subject, trace)

    def traces(self, runs: Sequence[tuple[Subject, Test]]) -> list[Trace]:
        """The `trace` of each run by probes, not yet started. A compiler may build them all at once."""
        return [self.trace(subject, test, "probes") for subject, test in runs]

    def first_visits(self, subject: Subject, tests: Sequence[Test]) -> Generator[list[Step], None, None]:
        """For each test, the first step of every statement that it reaches, or those in its window.

        One harness serves all the tests, unless one kills it. After a few timeouts, the rest show no step.
        """
        waiting = deque(replace(each, window=each.window or FIRST_VISITS) for each in tests)
        patience = _PATIENCE
        while waiting and patience:
            with self._probed(one_call.as_library(subject)) as harness:
                patience = patience if harness else 0
                while harness and waiting and patience:
                    test, steps = one_call.as_script(subject, waiting.popleft()), list[Step]()
                    harness.send(trace_request(test, seconds=_VISITING_SECONDS))
                    patience -= _drained(read_trace(harness), steps).failure == "timeout"
                    try:
                        yield [each for each in steps if one_call.is_shown(subject, each)]
                    except GeneratorExit:  # No run is under way, so the harness is given back sound.
                        return
                    if harness.closed:
                        break
        yield from ([] for _ in waiting)

    def close(self) -> None:  # noqa: B027 - most keep nothing
        """Ends the processes that it keeps from one trace to the next. They also go when it does."""

    def _trace(self, subject: Subject, test: Test, tracer: Tracer) -> Trace:
        """The harness is given back before the outcome is yielded, as a reader need not ask for more."""
        outcome = None
        if tracer != "debugger" or not self.HAS_DEBUGGER:
            with self._probed(subject) as harness:
                if harness:
                    harness.send(trace_request(test))
                    outcome = yield from read_trace(harness)
        if not outcome and tracer != "probes" and (debugged := self._debugged(subject, test)):
            yield from debugged
        else:
            yield outcome or self._untraced(subject, test)

    def _untraced(self, subject: Subject, test: Test) -> Outcome:
        """Where no copy for tracing compiles, there are no steps, but there is still an outcome."""
        with self.build([subject]) as build:
            if errors := build.diagnostics[0]:
                return Outcome(failure="crash", message=f"does not compile: {errors[0].message}")
            return build.run([0], [test], limits.TRACE_SECONDS)[0][0]


def _drained(trace: Generator[Step, None, Outcome], steps: list[Step]) -> Outcome:
    try:
        while True:
            steps.append(next(trace))
    except StopIteration as end:
        outcome: Outcome = end.value
        return outcome
