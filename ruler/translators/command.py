"""Any local model or transpiler, as a shell command."""

from __future__ import annotations

import os
import sys
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from ruler.errors import MissingToolError
from ruler.messages import note
from ruler.running import janitor
from ruler.running.process import Finished, Limits, Process
from ruler.translators.requests import Reply, Request

_CANNOT_START = (126, 127)
"""The shell's statuses for a command that it cannot find or run."""


@dataclass(frozen=True, slots=True)
class Command:
    """A back end that is the user's own command.

    It runs in their folder and environment, outside the sandbox.
    """

    line: str
    seconds: float = field(default=600, repr=False)

    def ask(self, request: Request) -> Reply:
        with TemporaryDirectory(dir=janitor.folder()) as scratch:
            done = self._run(request, Path(scratch))
        complaint = done.stderr.strip().rpartition("\n")[2][:300]
        if done.status in _CANNOT_START:
            raise MissingToolError(f"the translator command does not start: {complaint}")
        if not done.ok:
            _warn_once(f"{done.exceeded or f'status {done.status}'}: {complaint}".removesuffix(": "))
        return Reply(done.stdout) if done.ok else Reply(None, lasting=False)

    def _run(self, request: Request, scratch: Path) -> Finished:
        source, prompt = scratch / f"source{request.source_language.endings[0]}", scratch / "prompt.txt"
        source.write_text(request.code, "utf-8", "replace")
        prompt.write_text(request.prompt, "utf-8", "replace")
        told = {
            "RULER_TASK": "translate" if request.masked is None else "fill",
            "RULER_SOURCE_LANGUAGE": request.source_language.name,
            "RULER_TARGET_LANGUAGE": request.target_language.name,
            "RULER_SOURCE_FILE": str(source),
            "RULER_PROMPT_FILE": str(prompt),
        }
        limits = Limits(None, self.seconds, memory_bytes=sys.maxsize, processes=sys.maxsize)
        with Process(["/bin/sh", "-c", self.line], Path.cwd(), os.environ | told, limits) as process:
            process.send(request.code if request.masked is None else request.masked)
            return process.finish()


@cache
def _warn_once(cause: str) -> None:
    note(f"the translator command failed with {cause}")
