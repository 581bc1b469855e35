"""Runs and traces Python with the interpreter that runs RulER, in the sandbox."""

from __future__ import annotations

import marshal
import os
import sys
import sysconfig
import weakref
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from ruler import limits
from ruler.languages.python.preparing import FILE, NotCompiledError, prepare
from ruler.languages.python.probes import Shadow
from ruler.running.contract import Build, Diagnostic, Outcome, Runner, Step, Subject, Test, Tracer
from ruler.running.harness import HarnessBuild, first_visits_by_harness, trace_by_harness, wall_backstop
from ruler.running.sandbox import MEGABYTE, Limits, Process, Sandbox

_LIMITS = Limits(
    cpu_seconds=None,  # the harness times each run
    wall_seconds=wall_backstop(limits.TRACE_SECONDS),
    address_space_bytes=1536 * MEGABYTE,
    stack_bytes=256 * MEGABYTE,
    file_bytes=4 * MEGABYTE,
    output_bytes=64 * MEGABYTE,
)
_ENVIRONMENT = {"PYTHONHASHSEED": "0", "PYTHONUTF8": "1", "OPENBLAS_NUM_THREADS": "1"}
_START = """
import sys
sys.path.append(sys.argv[1])
from harness.serving import Server
sys.path[-1:] = sys.argv[2:]
sys.argv[:] = ["program"]
Server("job").serve()
"""


class _Tracing(NamedTuple):
    subject: Subject
    harness: Process
    close: Callable[[], object]


class PythonRunner(Runner):
    _idle: _Tracing | None = None
    """The interpreter takes longer to start than most traces take, so the last one is kept."""

    def build(self, variants: Sequence[Subject], checked: bool = False) -> Build:
        programs: list[dict[str, Any] | None] = []
        diagnostics: list[list[Diagnostic]] = []
        for variant in variants:
            try:
                programs.append(prepare(variant))
                diagnostics.append([])
            except NotCompiledError as error:
                programs.append(None)
                diagnostics.append([error.diagnostic])
        box = self._open_box(programs, None)
        return HarnessBuild(box, lambda: self._start(box), diagnostics)

    def trace(
        self, subject: Subject, test: Test, tracer: Tracer = "auto"
    ) -> Generator[Step | Outcome, None, None]:
        try:
            with self._tracing(subject) as harness:
                yield from trace_by_harness(harness, test, keep=True)
        except NotCompiledError as error:
            yield Outcome(failure="exception", message=error.diagnostic.message)

    def first_visits(self, subject: Subject, tests: Sequence[Test]) -> Generator[list[Step], None, None]:
        with self._tracing(subject) as harness:
            yield from first_visits_by_harness(harness, tests)

    def close(self) -> None:
        if self._idle:
            self._idle.close()
        self._idle = None

    @contextmanager
    def _tracing(self, subject: Subject) -> Iterator[Process]:
        """A harness for its shadow copy, which no other trace is using."""
        if self._idle and self._idle.subject == subject:
            tracing, self._idle = self._idle, None
        else:
            shadow = Shadow(subject.code)
            box = self._open_box([prepare(subject, shadow)], shadow)
            close = weakref.finalize(self, box.close)
            tracing = _Tracing(subject, self._start(box), close)
        try:
            yield tracing.harness
        finally:
            self.close()
            self._idle = tracing
            if tracing.harness.closed:
                self.close()

    def _open_box(self, programs: list[dict[str, Any] | None], shadow: Shadow | None) -> Sandbox:
        marks = {"file": FILE, "offsets": shadow.offsets, "assigned": shadow.assigned} if shadow else None
        library = Path(sysconfig.get_path("stdlib")).parent
        box = Sandbox(self.sandbox, [library, library.resolve(), *self._packages()])
        (box.folder / "job").write_bytes(marshal.dumps((programs, marks)))
        return box

    def _packages(self) -> list[str]:
        """The user's folders, then those of the active virtual environment, then RulER's own."""
        active = os.environ.get("VIRTUAL_ENV")
        theirs = (
            sorted(map(str, Path(active).absolute().glob("lib/python3*/site-packages"))) if active else []
        )
        ours = sorted({sysconfig.get_path("purelib"), sysconfig.get_path("platlib")})
        return list(dict.fromkeys([*self.libraries, *theirs, *ours]))

    def _start(self, box: Sandbox) -> Process:
        """Skips `site`, which is slow and runs the hooks of installed packages."""
        interpreter, folder = Path(sys.executable).resolve(), Path(__file__).resolve().parent
        return box.start(
            [interpreter, "-SPB", "-c", _START, folder, *self._packages()], _LIMITS, _ENVIRONMENT
        )


RUNNER = PythonRunner
