"""Runs and traces JavaScript on node, in the sandbox."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from ruler import limits
from ruler.errors import MissingToolError
from ruler.languages.javascript.imports import JavaScriptImports
from ruler.languages.javascript.modules import as_script
from ruler.languages.javascript.probes import with_probes
from ruler.languages.javascript.tools import NODE
from ruler.running import wire
from ruler.running.contract import Build, Diagnostic, Subject
from ruler.running.harness import HarnessBuild, outcome_of_death, wall_backstop
from ruler.running.runner import Runner
from ruler.running.sandbox import MEGABYTE, Limits, Process, Sandbox
from ruler.running.tools import require_tool
from ruler.syntax.files import File, files_of
from ruler.values.model import USUAL_NODES

_HARNESS = Path(__file__).resolve().parent / "harness" / "serve.js"
_FLAGS = (
    "--max-old-space-size=512",
    "--stack-size=24000",
    "--single-threaded",  # or the collector's threads would count towards a run's CPU time
)
_LIMITS = Limits(
    cpu_seconds=None,  # the harness times each run
    wall_seconds=wall_backstop(limits.TRACE_SECONDS),
    memory_bytes=1536 * MEGABYTE,
    stack_bytes=64 * MEGABYTE,
    output_bytes=64 * MEGABYTE,
)
_TRACE_LIMITS = replace(_LIMITS, cpu_seconds=limits.TRACE_SECONDS)


class JavaScriptRunner(Runner):
    def _build(self, variants: Sequence[Subject], checked: bool) -> Build:
        box = self._open_box(variants, traced=False)
        try:
            start = partial(self._start, box, _LIMITS)
            harness = start()
            return HarnessBuild(box, start, _check(harness), started=harness, single_threaded=True)
        except BaseException:
            box.close()
            raise

    @contextmanager
    def _probed(self, subject: Subject) -> Iterator[Process | None]:
        with self._open_box([subject], traced=True) as box:
            harness = self._start(box, _TRACE_LIMITS)
            yield None if _check(harness)[0] else harness

    def _open_box(self, variants: Sequence[Subject], traced: bool) -> Sandbox:
        """It can read the `node_modules` that node would look in."""
        job = [_variant(subject, traced) for subject in variants]
        folders = (
            {
                each
                for file in files_of(variants[0].code, variants[0].path)
                for each in _place(file.path).parents
            }
            if variants
            else ()
        )
        installed = [found for each in folders if os.path.isdir(found := each / "node_modules")]  # noqa: PTH112
        box = Sandbox(self.sandbox, [*self.libraries, *installed])
        box.write("job.json", json.dumps({"variants": job, "nodes": USUAL_NODES}))
        return box

    def _start(self, box: Sandbox, allowed: Limits) -> Process:
        return box.start(
            [require_tool(NODE), *_FLAGS, _HARNESS], allowed, {"NODE_PATH": ":".join(self.libraries)}
        )


def _place(path: str) -> Path:
    return Path(os.path.abspath(path.replace("\0", "")))  # noqa: PTH100 - it need not exist


def _variant(subject: Subject, traced: bool) -> dict[str, object]:
    """Files that never import each other are scripts, which share their names."""
    files = files_of(subject.code, subject.path)
    if not JavaScriptImports().imported(subject.code, Path()):
        files = (File(files[-1].path, 0, len(subject.code), 0),)
    units = []
    for file in files:
        imports, code, exports = as_script(subject.code[file.start : file.end])
        units.append(
            {
                "path": file.path,
                "place": str(_place(file.path)),
                "linesBefore": file.lines_before,
                "code": imports + code + exports,
                "shadow": imports + with_probes(code, file.start) + exports if traced else None,
            }
        )
    names = {name for key in subject.members for name in key.split(".")}
    return {
        "units": units,
        "isWhole": subject.entry is None,
        "isSource": subject.is_source,
        "names": sorted({*names, *USUAL_NODES}),
    }


def _check(harness: Process) -> list[list[Diagnostic]]:
    """Each variant's syntax errors: the first of each file."""
    harness.send(wire.line({"check": True}))
    answer = harness.read_line()
    if answer is None:
        cause = outcome_of_death(harness.finish()).message
        raise MissingToolError(f"node does not work ({cause})", hint="RulER needs node 18 or later")
    return [[Diagnostic(*error) for error in errors] for errors in json.loads(answer)]


RUNNER = JavaScriptRunner
