"""Runs `tsc`: the project's own, or else the one on PATH."""

from __future__ import annotations

import json
import os
import re
import shutil
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ruler.errors import MissingToolError
from ruler.languages.javascript.tools import NODE
from ruler.languages.typescript.project import nearest
from ruler.languages.typescript.tools import TSC
from ruler.running.harness import outcome_of_death
from ruler.running.sandbox import Limits, Sandbox
from ruler.running.tools import require_tool

_LIMITS = Limits(cpu_seconds=120, wall_seconds=900)
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_ERROR = re.compile(r"^(\S.*):(\d+):(\d+) - error TS(\d+): ((?:.+\n)+)\n.*\n[ \t]*(~*)", re.MULTILINE)


class TscError(NamedTuple):
    path: Path
    line: int
    column: int
    code: int
    message: str
    length: int
    """Of the code that it speaks of, as far as the end of the line."""

    @property
    def is_syntax(self) -> bool:
        return self.code < 2000


class Compiler(NamedTuple):
    script: Path

    @classmethod
    def near(cls, place: Path) -> Compiler | None:
        own = nearest(place, "node_modules/typescript/bin/tsc") if os.path.isfile(place) else None  # noqa: PTH113
        found = own or shutil.which(TSC.command)
        return cls(Path(found).resolve()) if found else None

    @property
    def installation(self) -> Path:
        """The packages beside it may hold its parts."""
        around = [each for each in self.script.parents if each.name == "node_modules"]
        return around[-1] if around else self.script.parent

    def errors(self, box: Sandbox, folder: str, settings: Mapping[str, Any]) -> Iterator[TscError]:
        """Compiles as a `tsconfig.json` in that folder of the box would have it."""
        written = box.write(f"{folder}/tsconfig.json", json.dumps(settings))
        with self.script.open("rb") as file:
            host = [require_tool(NODE)] * (b"node" in file.readline(100))
        box.allow(NODE.command)
        done = box.run([*host, self.script, "--pretty", "--project", written], _LIMITS)
        said = _COLOUR.sub("", done.stdout)
        if not done.ok and "error TS" not in said:
            cause = f"{self.script} does not work ({outcome_of_death(done).message})"
            raise MissingToolError(cause, hint="install `typescript` anew")
        for path, line, column, code, message, marks in _ERROR.findall(said):
            yield TscError(box.folder / path, int(line), int(column), int(code), message.strip(), len(marks))
