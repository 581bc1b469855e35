"""Runs the user's command under a recorder, and gathers the tests."""

from __future__ import annotations

import json
import os
import signal
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ruler.cases import Side
from ruler.errors import InputError, Place
from ruler.recording import events
from ruler.recording.choosing import by_entry, chosen
from ruler.recording.events import Quotas
from ruler.recording.histories import Findings, ProcessHistories
from ruler.syntax.parsing import read_program
from ruler.syntax.recording import Plan
from ruler.values.model import Value

_SECONDS_TO_STOP = 2


@dataclass(frozen=True, slots=True)
class Recording:
    tests: dict[str, list[dict[str, Value]]]
    """By entry."""
    status: int
    """The command's. A negative one is the signal that ended it."""
    dropped: dict[str, int]
    """Calls, by the reason."""
    repeats: int
    surplus: int
    """Tests past the limit for their entry."""
    never_called: list[str]

    def to_text(self) -> str:
        """A JSON list with one test on each line."""
        lines = (json.dumps(test, ensure_ascii=False) for tests in self.tests.values() for test in tests)
        return "[\n" + ",\n".join(lines) + "\n]\n"

    @property
    def failure(self) -> str:
        if self.status < 0:
            return f"the command was ended by signal {-self.status}"
        return f"the command failed with status {self.status}" if self.status else ""


def record(source: Side, command: Sequence[str], limits: Quotas) -> Recording:
    """Raises if there is not one test."""
    program, recorder = read_program(source.language, source.code, source.path), source.language.recorder
    with tempfile.TemporaryDirectory(prefix="ruler-record-", ignore_cleanup_errors=True) as scratch:
        plan, findings = Plan(program, program.interface, Path(scratch).resolve()), Findings()
        if not plan.recorded:
            if program.faults:
                raise InputError("there is a syntax error here", program.place(program.faults[0]))
            raise InputError("it has no public function or class to record", Place(source.path))
        variables = events.recorder_variables(plan.folder, limits) | recorder.prepare(plan, os.environ)
        status = _run(command, {**os.environ, **variables})
        for process_events in events.events_by_process(plan.folder):
            process = ProcessHistories(plan, limits, findings)
            for event in process_events:
                process.take(event)
        problem = events.problem(plan.folder)
    recording = _gathered(plan, findings, limits, status)
    if not recording.tests:
        reasons = [f"{count:,} dropped {reason}" for reason, count in recording.dropped.items()]
        cause = "; ".join(filter(None, ["no call was recorded", recording.failure, *reasons, problem]))
        hint = "docs/record.md lists what a test can hold" if reasons else recorder.HINT
        raise InputError(cause, Place(source.path), hint)
    return recording


def _run(command: Sequence[str], environment: Mapping[str, str]) -> int:
    try:
        process = subprocess.Popen(command, env=environment)
    except OSError as error:
        hint = "for a line of shell, use: -- sh -c '...'"
        raise InputError(f"cannot be run: {error.strerror}", Place(command[0]), hint) from None
    try:
        return process.wait()
    except KeyboardInterrupt:  # Ctrl-C cuts a long suite short, and keeps its calls.
        with suppress(subprocess.TimeoutExpired):
            process.wait(_SECONDS_TO_STOP)
        return -signal.SIGINT
    finally:
        process.kill()
        process.wait()


def _gathered(plan: Plan, findings: Findings, limits: Quotas, status: int) -> Recording:
    found = by_entry(findings.tests)
    tests = {entry: [each.to_json() for each in chosen(found[entry], limits.tests)] for entry in found}
    never_called = (
        each.entry
        for each in plan.recorded
        if each.role in ("function", "method") and each.label not in findings.called
    )
    return Recording(
        tests,
        status,
        dict(findings.dropped.most_common()),
        findings.repeats,
        sum(len(found[entry]) - len(tests[entry]) for entry in found),
        list(dict.fromkeys(never_called)),
    )
