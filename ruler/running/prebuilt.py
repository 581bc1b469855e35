"""Files that a toolchain builds once and keeps in the cache."""

from __future__ import annotations

import fcntl
import hashlib
import json
import shutil
from collections.abc import Callable, Iterable
from pathlib import Path

from ruler import cache_limit, folders
from ruler.errors import MissingToolError
from ruler.running.sandbox import Sandbox
from ruler.settings import SandboxMode

_MANIFEST = "stamps.json"


def prebuilt(
    name: str,
    key: str,
    build: Callable[[Sandbox], list[str]],
    sandbox: SandboxMode,
    readable: Iterable[Path] = (),
) -> Path:
    """The folder, in the cache `name`, of the files that `build` makes in a box and lists.

    `key` holds all that they depend on. One process builds them while the others wait.
    """
    folder = folders.cache(name) / hashlib.sha256(key.encode()).hexdigest()[:20]
    cache_limit.hold(folder)
    if _is_whole(folder):
        return folder
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with folder.with_suffix(".lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not _is_whole(folder):
                _rebuild(folder, build, Sandbox(sandbox, readable))
                cache_limit.note_growth(folder, is_large=True)
    except OSError as error:
        hint = "set RULER_CACHE to a folder that you can write to"
        raise MissingToolError(f"cannot write the cache {folder}: {error.strerror}", hint=hint) from error
    return folder


def _rebuild(folder: Path, build: Callable[[Sandbox], list[str]], box: Sandbox) -> None:
    partial = folder.with_suffix(".partial")
    for stale in (folder, partial):
        shutil.rmtree(stale, ignore_errors=True)
    with box:
        names = build(box)
        partial.mkdir()
        paths = [Path(shutil.move(box.folder / name, partial)) for name in names]
    (partial / _MANIFEST).write_text(json.dumps({path.name: _stamp(path) for path in paths}))
    partial.rename(folder)


def _stamp(path: Path) -> list[int]:
    status = path.stat()
    return [status.st_size, status.st_mtime_ns]


def _is_whole(folder: Path) -> bool:
    """Whether every file is as it was left. Hashing them would cost as much as they save."""
    try:
        stamps = json.loads((folder / _MANIFEST).read_text())
        return bool(stamps) and all(_stamp(folder / name) == stamp for name, stamp in stamps.items())
    except (OSError, ValueError, AttributeError):
        return False
