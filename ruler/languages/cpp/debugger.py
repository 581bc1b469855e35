"""Traces a shadow copy under GDB, through its machine interface."""

from __future__ import annotations

import json
import os
from collections.abc import Generator, Iterator, Mapping
from pathlib import Path
from typing import Any

from pygdbmi.gdbmiparser import parse_response

from ruler import limits
from ruler.errors import MissingToolError
from ruler.instrumenting.pauses import PausePoint
from ruler.languages.cpp.compiler import HARNESS
from ruler.languages.cpp.programs import ENVIRONMENT, STACK_BYTES
from ruler.languages.cpp.tools import DEBUGGER
from ruler.languages.cpp.unit import NAMESPACE
from ruler.running import wire
from ruler.running.contract import Outcome, Step
from ruler.running.harness import outcome_of_death, wall_backstop
from ruler.running.sandbox import Limits, Process, Sandbox
from ruler.running.tools import require_tool
from ruler.values.wire import decode

# GDB spends far longer on a step than the program does.
_LIMITS = Limits(
    cpu_seconds=3 * limits.TRACE_SECONDS,
    wall_seconds=wall_backstop(limits.TRACE_SECONDS),
    stack_bytes=STACK_BYTES,
)
_SETUP = (
    "set auto-solib-add off",
    "set disable-randomization off",
    "set follow-fork-mode child",
    "set breakpoint always-inserted on",
    "set max-value-size unlimited",
    "handle all nostop noprint pass",
    f"source {HARNESS / 'gdb_script.py'}",
    "break *ruler_pause",
)


class _GdbEnded(Exception):
    pass


class _Session:
    """Sends commands to GDB and waits for their results."""

    def __init__(self, gdb: Process) -> None:
        self._gdb = gdb

    def ask(self, command: str) -> Any:
        """The result of a command of the machine interface."""
        self._gdb.send(command + "\n")
        return self._until("result")[-1]["payload"]

    def console(self, command: str) -> str:
        """What a command of the console prints."""
        self._gdb.send(f"-interpreter-exec console {json.dumps(command, ensure_ascii=False)}\n")
        return "".join(record["payload"] for record in self._until("result") if record["type"] == "console")

    def resume(self, command: str) -> bool:
        """Runs the program, and says whether it paused rather than ended."""
        self.ask(command)
        while (record := self._until("notify")[-1])["message"] != "stopped":
            pass
        return bool(record["payload"].get("reason") == "breakpoint-hit")

    def _until(self, kind: str) -> list[dict[str, Any]]:
        records: list[dict[str, Any]] = []
        while not records or records[-1]["type"] != kind:
            if (line := self._gdb.read_line()) is None:
                raise _GdbEnded
            records.append(parse_response(line))
        if records[-1]["message"] == "error":
            hint = "GDB needs Python support and permission to trace its own children"
            raise MissingToolError(f"gdb failed: {records[-1]['payload']['msg']}", hint=hint)
        return records


def trace(
    box: Sandbox, program: str, sites: Mapping[int, PausePoint], request: str
) -> Generator[Step | Outcome, None, None]:
    """The steps and then the outcome of the harness's answer to `request`."""
    name = os.urandom(8).hex()
    files = [box.write(f"{name}.request", request), box.folder / f"{name}.answer"]
    os.mkfifo(files[1])
    command: list[str | Path] = [
        require_tool(DEBUGGER),
        "--nx",
        "--quiet",
        "--interpreter=mi3",
        box.folder / program,
    ]
    try:
        with box.start_program(command, _LIMITS, {**ENVIRONMENT, "RULER_ANSWER": str(files[1])}) as gdb:
            gdb.before_sending = lambda: None  # The program keeps its files from one step to the next.
            try:
                yield from _follow(_Session(gdb), sites, f"run < ../{files[0].name} > ../{files[1].name}")
            except _GdbEnded:
                yield outcome_of_death(gdb.finish())
    finally:
        for file in files:
            file.unlink(missing_ok=True)


def _follow(session: _Session, sites: Mapping[int, PausePoint], run: str) -> Iterator[Step | Outcome]:
    for command in _SETUP:
        session.console(command)
    steps, paused = 0, session.resume(run)
    while paused and steps < limits.TRACE_STEPS:
        frames = session.ask("-stack-list-frames --no-frame-filters 0 3")["stack"]
        frame = next(frame for frame in frames if Path(frame.get("file", "")).name.startswith(NAMESPACE))
        site = sites[int(frame["line"])]
        depth, changed = decode(session.console(f"ruler-show {frame['level']} {' '.join(site.names)}"))
        yield Step(site.offset, depth, dict(changed))
        steps, paused = steps + 1, session.resume("-exec-continue")
    if paused:
        yield Outcome(failure="timeout", message=f"still running after {limits.TRACE_STEPS:,} steps")
    elif answer := session.console("ruler-outcome").strip():
        yield wire.read_event(answer)
    else:
        yield Outcome(failure="crash", message="the program did not start")
