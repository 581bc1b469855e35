"""Runs and traces Python with the interpreter that runs RulER, in the sandbox."""

from __future__ import annotations

import marshal
import os
import sys
import sysconfig
from collections.abc import Generator, Sequence
from pathlib import Path
from typing import Any

from ruler import limits
from ruler.languages.python.preparing import FILE, NotCompiledError, prepare
from ruler.languages.python.shadow import Shadow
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


class PythonRunner(Runner):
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
        shadow = Shadow(subject.code)
        try:
            program = prepare(subject, shadow)
        except NotCompiledError as error:
            yield Outcome(failure="exception", message=error.diagnostic.message)
            return
        with self._open_box([program], shadow) as box:
            yield from trace_by_harness(self._start(box), test)

    def first_visits(self, subject: Subject, tests: Sequence[Test]) -> Generator[list[Step], None, None]:
        shadow = Shadow(subject.code)
        with self._open_box([prepare(subject, shadow)], shadow) as box:
            yield from first_visits_by_harness(self._start(box), tests)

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
