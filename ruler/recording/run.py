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
from ruler.recording.accounting import Account, account
from ruler.recording.choosing import chosen
from ruler.recording.events import Quotas
from ruler.recording.findings import Findings
from ruler.recording.histories import ProcessHistories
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
    account: Account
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
        for log in events.process_logs(plan.folder):
            process = ProcessHistories(plan, limits, findings)
            for event in log.events():
                process.take(event)
            findings.calls += log.calls
        problem = events.problem(plan.folder)
    recording = _gathered(plan, findings, limits, status)
    if not recording.tests:
        reasons = [f"{count:,} dropped {reason}" for reason, count in recording.account.dropped.items()]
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
    found = chosen(findings, limits)
    tests = {entry: [each.to_json() for each in found[entry]] for entry in found}
    never_called = (
        each.entry
        for each in plan.recorded
        if each.role in ("function", "method") and each.label not in findings.called
    )
    written = (each for entry in found for each in found[entry])
    return Recording(tests, status, account(findings, written, limits), list(dict.fromkeys(never_called)))
