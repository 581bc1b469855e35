"""Cleans up after this process however it ends, SIGKILL included, with no signal handler.

A shell waits on a pipe that only this process holds open. When the pipe closes, the shell
kills the process groups still on record and removes the folder that holds all scratch folders.
"""

from __future__ import annotations

import atexit
import os
import subprocess
import tempfile
import threading
from pathlib import Path

_SCRIPT = """
trap '' HUP INT TERM
read -r _
for group in "$1"/group-*; do [ -e "$group" ] && kill -s KILL -- "-${group##*-}"; done
rm -rf "$1" || { sleep 1; chmod -R u+rwx "$1"; rm -rf "$1"; }
"""


class _Janitor:
    def __init__(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="ruler-")).resolve()
        waiting, self.lifeline = os.pipe()
        self.shell = subprocess.Popen(
            ["/bin/sh", "-c", _SCRIPT, "ruler-janitor", self.folder],
            stdin=waiting,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env={"PATH": os.defpath},
            start_new_session=True,
        )
        os.close(waiting)


_janitor: _Janitor | None = None
_hiring = threading.Lock()


def folder() -> Path:
    """A private folder that goes when this process does."""
    global _janitor
    with _hiring:
        _janitor = _janitor or _Janitor()
        _janitor.folder.mkdir(mode=0o700, exist_ok=True)
        return _janitor.folder


def watch(group: int) -> Path:
    """Has a process group killed when this process ends, unless the returned file is removed first."""
    record = folder() / f"group-{group}"
    record.touch()
    return record


@atexit.register
def _clean_up_now() -> None:
    global _janitor
    if _janitor:
        leaving, _janitor = _janitor, None
        os.close(leaving.lifeline)
        leaving.shell.wait()


def _disown() -> None:
    """A forked worker must not keep its parent's janitor waiting; it gets its own."""
    global _janitor, _hiring
    if _janitor:
        os.close(_janitor.lifeline)
        _janitor.shell.poll()  # It finds that the shell is not this process's child, and so does not warn.
    _janitor, _hiring = None, threading.Lock()


os.register_at_fork(after_in_child=_disown)
