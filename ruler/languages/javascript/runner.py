"""Runs and traces JavaScript on node, in the sandbox."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, ClassVar, TypeAlias

from ruler import limits
from ruler.errors import MissingToolError
from ruler.languages.javascript.probes import with_probes
from ruler.languages.javascript.tools import NODE
from ruler.running import wire
from ruler.running.contract import Build, Diagnostic, Subject
from ruler.running.harness import HarnessBuild, outcome_of_death, wall_backstop
from ruler.running.runner import Runner
from ruler.running.sandbox import MEGABYTE, Command, Limits, Process, Sandbox
from ruler.running.tools import require_tool
from ruler.syntax.files import files_of, paths_of
from ruler.values.model import USUAL_NODES

_HARNESS = Path(__file__).resolve().parent / "harness" / "serve.js"
_FLAGS = (
    "--max-old-space-size=512",
    "--stack-size=24000",
    "--single-threaded",  # or the collector's threads would count towards a run's CPU time
    "--experimental-vm-modules",
    "--experimental-import-meta-resolve",
    "--no-warnings",
)
_LIMITS = Limits(
    cpu_seconds=None,  # the harness times each run
    wall_seconds=wall_backstop(limits.TRACE_SECONDS),
    memory_bytes=1536 * MEGABYTE,
    stack_bytes=64 * MEGABYTE,
    output_bytes=64 * MEGABYTE,
)
_TRACE_LIMITS = replace(_LIMITS, cpu_seconds=limits.TRACE_SECONDS)


Unit: TypeAlias = dict[str, Any]
"""One file, as `harness/sources.js` takes it."""


class JavaScriptRunner(Runner):
    GRAMMAR: ClassVar[str] = "javascript"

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
        job = [_variant(subject, self.GRAMMAR if traced else None) for subject in variants]
        self._prepare(variants, [each["units"] for each in job])
        box = self._box_for(variants)
        box.write("job.json", json.dumps({"variants": job, "nodes": USUAL_NODES}))
        return box

    def _prepare(self, variants: Sequence[Subject], units: Sequence[list[Unit]]) -> None:
        """Makes each variant's units fit for node."""

    def _box_for(self, variants: Sequence[Subject], readable: Sequence[Path] = ()) -> Sandbox:
        """It can read each `node_modules` and `package.json` that node would look into."""
        paths = [path for first in variants[:1] for path in paths_of(first.code, first.path)]
        folders = {each for path in paths for each in place_of(path).parents}
        found = (each / name for each in folders for name in ("node_modules", "package.json"))
        wanted: list[str | Path] = [*self.libraries, *readable, *filter(os.path.exists, found)]
        return Sandbox(self.sandbox, wanted, self.furnishings(paths))

    def _start(self, box: Sandbox, allowed: Limits) -> Process:
        command: Command = [require_tool(NODE), *_FLAGS, _HARNESS, box.folder / "job.json"]
        return box.start_program(command, allowed, {"NODE_PATH": ":".join(self.libraries)})


def place_of(path: str) -> Path:
    return Path(os.path.abspath(path.replace("\0", "")))  # noqa: PTH100 - it need not exist


def _variant(subject: Subject, grammar: str | None) -> dict[str, Any]:
    """With a grammar, each unit has a copy with probes."""
    units = []
    for file in files_of(subject.code, subject.path):
        code, place = subject.code[file.start : file.end], place_of(file.path)
        code = f"//{code[2:]}" if code.startswith("#!") else code
        units.append(
            {
                "path": file.path,
                "place": str(place),
                "isSaved": os.path.isfile(place),  # noqa: PTH113 - it never raises
                "linesBefore": file.lines_before,
                "code": code,
                "shadow": with_probes(code, file.start, grammar) if grammar else None,
            }
        )
    names = {name for key in subject.members for name in key.split(".")}
    return {
        "units": units,
        "isWhole": subject.entry is None,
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
