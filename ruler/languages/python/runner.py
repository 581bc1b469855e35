"""Runs and traces Python with the interpreter that runs RulER, in the sandbox."""

from __future__ import annotations

import marshal
import os
import sys
import sysconfig
import weakref
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from ruler import limits
from ruler.languages.python.preparing import FILE, NotCompiledError, prepare
from ruler.languages.python.probes import Shadow
from ruler.running.contract import Build, Diagnostic, Subject
from ruler.running.harness import HarnessBuild, wall_backstop
from ruler.running.runner import Runner
from ruler.running.sandbox import MEGABYTE, Command, Limits, Process, Sandbox
from ruler.syntax.files import paths_of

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
_, folder, job, *packages = sys.argv
sys.path.append(folder)
from harness.serving import Server
sys.path[-1:] = packages
sys.argv[:] = ["program"]
Server(job).serve()
"""


class _Tracing(NamedTuple):
    subject: Subject
    harness: Process
    close: Callable[[], object]


class PythonRunner(Runner):
    _idle: _Tracing | None = None
    """The interpreter takes longer to start than most traces take, so the last one is kept."""

    def _build(self, variants: Sequence[Subject], checked: bool) -> Build:
        programs: list[dict[str, Any] | None] = []
        diagnostics: list[list[Diagnostic]] = []
        for variant in variants:
            try:
                programs.append(prepare(variant))
                diagnostics.append([])
            except NotCompiledError as error:
                programs.append(None)
                diagnostics.append([error.diagnostic])
        box = self._open_box(variants, programs, None)
        return HarnessBuild(box, lambda: self._start(box), diagnostics)

    def close(self) -> None:
        if self._idle:
            self._idle.close()
        self._idle = None

    @contextmanager
    def _probed(self, subject: Subject) -> Iterator[Process | None]:
        if not (tracing := self._tracing(subject)):
            yield None
            return
        is_idle = False
        try:
            yield tracing.harness
            is_idle = True
        except GeneratorExit:  # A short run ends before its reader loses interest.
            is_idle = tracing.harness.skip_past_line("{")
            raise
        finally:
            self.close()
            self._idle = tracing
            if tracing.harness.closed or not is_idle:
                self.close()

    def _tracing(self, subject: Subject) -> _Tracing | None:
        """A harness that no other trace is using. None if the subject does not compile."""
        if self._idle and self._idle.subject == subject:
            tracing, self._idle = self._idle, None
            return tracing
        shadow = Shadow(subject.code)
        try:
            box = self._open_box([subject], [prepare(subject, shadow)], shadow)
        except NotCompiledError:
            return None
        close = weakref.finalize(self, box.close)
        return _Tracing(subject, self._start(box), close)

    def _open_box(
        self, variants: Sequence[Subject], programs: list[dict[str, Any] | None], shadow: Shadow | None
    ) -> Sandbox:
        marks = {"file": FILE, "offsets": shadow.offsets, "assigned": shadow.assigned} if shadow else None
        library = Path(sysconfig.get_path("stdlib")).parent
        paths = (path for first in variants[:1] for path in paths_of(first.code, first.path))
        box = Sandbox(self.sandbox, [library, library.resolve(), *self._packages()], self.furnishings(paths))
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
        command: Command = [interpreter, "-SPB", "-c", _START, folder, box.folder / "job", *self._packages()]
        return box.start_program(command, _LIMITS, _ENVIRONMENT)


RUNNER = PythonRunner
