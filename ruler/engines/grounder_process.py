"""clingo in a process of its own, which serves one run after another until it has had its share."""

from __future__ import annotations

import atexit
import json
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from ruler.engines.tools import Finished, complaint, engine_environment
from ruler.errors import LimitError


class _Grounder:
    def __init__(self) -> None:
        command = [sys.executable, "-P", str(Path(__file__).with_name("grounder.py"))]
        pipe = subprocess.PIPE
        try:
            self.process = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, stderr=pipe, env=engine_environment()
            )
        except OSError as error:
            raise LimitError(f"clingo cannot start: {error}") from None
        self.values_seen = 0

    def ground(self, program_path: str, facts_path: str) -> bytes | None:
        """Nothing if the process died."""
        assert self.process.stdin and self.process.stdout
        with suppress(BrokenPipeError):
            os.write(self.process.stdin.fileno(), json.dumps([program_path, facts_path]).encode() + b"\n")
        line = self.process.stdout.readline()
        return line if line.endswith(b"\n") else None

    def stop(self) -> Finished:
        self.process.kill()
        output, errors = self.process.communicate()
        return subprocess.CompletedProcess(self.process.args, self.process.returncode, output, errors)


_idle: list[_Grounder] = []
"""A thread takes one out for its run, so there are as many as ever ran at once."""


def ground_apart(program_path: str, facts_path: str, size: int, share: int) -> bytes:
    """The shown atoms as text. A process ends once it has seen `share` values of facts."""
    grounder = _take()
    try:
        atoms = grounder.ground(program_path, facts_path)
    except BaseException:
        grounder.stop()
        raise
    if atoms is None:
        with suppress(subprocess.TimeoutExpired):
            grounder.process.wait(1)  # Its own exit status says more than that of a kill.
        raise LimitError(f"clingo stopped: {complaint(grounder.stop())}")
    grounder.values_seen += size
    if grounder.values_seen < share:
        _idle.append(grounder)
    else:
        grounder.stop()
    return atoms


def _take() -> _Grounder:
    with suppress(IndexError):
        while (grounder := _idle.pop()).process.poll() is not None:
            grounder.stop()
        return grounder
    return _Grounder()


@atexit.register
def _stop_idle() -> None:
    while _idle:
        _idle.pop().stop()


os.register_at_fork(after_in_child=_idle.clear)
