"""Runs Soufflé as a process."""

from __future__ import annotations

import os
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias

Finished: TypeAlias = "subprocess.CompletedProcess[bytes]"

_CANNOT_START = 127
_ALLOCATOR = ("hugetlb=1", "top_pad=16777216", "tcache_count=4000", "trim_threshold=268435456")
"""Soufflé makes millions of small allocations. These glibc settings save a sixth of its time."""


def run_tool(command: Sequence[str | Path], folder: Path | None = None) -> Finished:
    """A command that cannot start counts as one that failed."""
    try:
        return subprocess.run(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            env={"GLIBC_TUNABLES": ":".join(f"glibc.malloc.{each}" for each in _ALLOCATOR), **os.environ},
            check=False,
        )
    except OSError as error:
        return subprocess.CompletedProcess(command, _CANNOT_START, b"", str(error).encode())


def complaint(finished: Finished) -> str:
    status = finished.returncode
    ending = f"killed by signal {-status}" if status < 0 else f"exit status {status}"
    return finished.stderr.decode(errors="replace").strip()[:2000] or ending
