"""Runs and traces JavaScript on node, in the sandbox."""

from __future__ import annotations

import json
from collections.abc import Generator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from ruler import limits
from ruler.errors import MissingToolError
from ruler.languages.javascript import NODE
from ruler.languages.javascript.modules import as_script
from ruler.languages.javascript.shadow import shadow
from ruler.running import wire
from ruler.running.contract import Build, Diagnostic, Outcome, Runner, Step, Subject, Test, Tracer
from ruler.running.harness import (
    HarnessBuild,
    first_visits_by_harness,
    outcome_of_death,
    trace_by_harness,
    wall_backstop,
)
from ruler.running.sandbox import MEGABYTE, Limits, Process, Sandbox
from ruler.running.tools import require_tool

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
    def build(self, variants: Sequence[Subject], checked: bool = False) -> Build:
        box = Sandbox(self.sandbox)
        try:
            box.write("job.json", json.dumps([_variant(subject, traced=False) for subject in variants]))
            start = partial(_start, box, _LIMITS)
            harness = start()
            return HarnessBuild(box, start, _check(harness), started=harness, single_threaded=True)
        except BaseException:
            box.close()
            raise

    def trace(
        self, subject: Subject, test: Test, tracer: Tracer = "auto"
    ) -> Generator[Step | Outcome, None, None]:
        with Sandbox(self.sandbox) as box:
            box.write("job.json", json.dumps([_variant(subject, traced=True)]))
            harness = _start(box, _TRACE_LIMITS)
            if errors := _check(harness)[0]:
                yield Outcome(failure="exception", message=errors[0].message)
            else:
                yield from trace_by_harness(harness, test)

    def first_visits(self, subject: Subject, tests: Sequence[Test]) -> Generator[list[Step], None, None]:
        with Sandbox(self.sandbox) as box:
            box.write("job.json", json.dumps([_variant(subject, traced=True)]))
            yield from first_visits_by_harness(_start(box, _TRACE_LIMITS), tests)


def _variant(subject: Subject, traced: bool) -> dict[str, str | None]:
    imports, code = as_script(subject.code)
    return {
        "code": imports + code,
        "entry": subject.entry,
        "shadow": imports + shadow(code) if traced else None,
    }


def _start(box: Sandbox, allowed: Limits) -> Process:
    return box.start([require_tool(NODE), *_FLAGS, _HARNESS], allowed)


def _check(harness: Process) -> list[list[Diagnostic]]:
    """Each variant's syntax error, if it has one."""
    harness.send(wire.line({"check": True}))
    answer = harness.read_line()
    if answer is None:
        cause = outcome_of_death(harness.finish()).message
        raise MissingToolError(f"node does not work ({cause})", hint="RulER needs node 18 or later")
    return [[Diagnostic(*error)] if error else [] for error in json.loads(answer)]


RUNNER = JavaScriptRunner
