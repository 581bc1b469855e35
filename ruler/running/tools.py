"""The programs that RulER needs on PATH, and where they really are."""

from __future__ import annotations

import re
import shutil
import subprocess
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ruler.errors import MissingToolError


@dataclass(frozen=True)
class Tool:
    command: str
    purpose: str
    install: str
    whereabouts: tuple[str, ...] = ()
    """Arguments that make it say where it is, a pattern that finds that, and what to append."""
    version: str = "--version"
    """The argument that makes it say its version."""


def require_tool(tool: Tool) -> str:
    """Its path. A version manager's shim needs the user's home, so it is asked for the real program."""
    if not (found := shutil.which(tool.command)):
        cause = f"{tool.command} was not found; it {tool.purpose}"
        raise MissingToolError(cause, hint=f"install it with `{tool.install}`")
    return _behind_shim(tool, Path(found).absolute())


@cache
def _behind_shim(tool: Tool, path: Path) -> str:
    with suppress(OSError, subprocess.SubprocessError), path.open("rb") as file:
        if tool.whereabouts and (file.read(2) == b"#!" or not is_itself(path)):
            *arguments, pattern, rest = tool.whereabouts
            said = subprocess.check_output(
                [path, *arguments], stdin=subprocess.DEVNULL, stderr=subprocess.STDOUT, timeout=60
            )
            found = re.search(pattern, said.decode(errors="replace"), re.MULTILINE)
            if found and Path(found[1] + rest).is_file():
                return found[1] + rest
    return str(path)


def is_itself(path: Path) -> bool:
    """False for a link to a program that acts by the name it is called by, as ccache and busybox do."""
    return path.name.rstrip("0123456789.-") in path.resolve().name


def stamp_of(installed: str | Path) -> str:
    """Changes when a file is replaced. For the keys of caches, where to hash it would take too long."""
    status = (real := Path(installed).resolve()).stat()
    return f"{real} {status.st_size} {status.st_mtime_ns}"
