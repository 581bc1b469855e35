"""Keeps the cache within its size, by removing what was used least recently.

`RULER_CACHE` may name a folder that holds a user's files too. So only those subfolders are searched that
RulER has written to, and an entry must prove to be RulER's: a file by its checksum, a folder by its lock.
"""

from __future__ import annotations

import fcntl
import hashlib
import os
import re
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ruler import folders
from ruler.errors import InputError

VARIABLE = "RULER_CACHE_LIMIT"
CHECKSUM_BYTES = 32
"""A stored file starts with the SHA-256 of the rest."""
UNFINISHED = ".ruler-unfinished-"
"""Starts the name of a file that is still being written."""

_USUAL_LIMIT = "1G"
_UNITS = {"K": 2**10, "M": 2**20, "G": 2**30, "T": 2**40}
_SIZE = re.compile(r"\s*(\d{1,9}(?:\.\d+)?)\s*([KMGT])(?:i?B)?\s*", re.IGNORECASE)
_LEDGER = ".ruler-cache"
"""A folder with an empty file for each subfolder in use. It is locked during a sweep, and dated by it."""
_HOUR, _DAY = 3600, 24 * 3600
_BETWEEN_SWEEPS = 600
_OLDEST = 30 * _DAY
_STORED = re.compile(r"[0-9a-f]{30,}(\.\w+)?")
_BUILT = re.compile(r"([0-9a-f]{20})(\.(?:lock|used|partial))?")
_SHARD = re.compile(r"[0-9a-f]{2,8}")
_DEEPEST = 4

_held: dict[Path, int] = {}
"""The descriptor that holds each folder which this process has used."""


class _Entry(NamedTuple):
    used: float
    size: int
    remove: Callable[[], None]
    """It may decline, or raise `OSError`."""


def limit() -> int:
    """In bytes."""
    given = os.environ.get(VARIABLE) or _USUAL_LIMIT
    if not (found := _SIZE.fullmatch(given)):
        raise InputError(f"{VARIABLE} is {given!r}, which is not a size", hint="write it as 500M or 2G")
    return int(float(found[1]) * _UNITS[found[2].upper()])


def hold(folder: Path) -> None:
    """Notes the use of a built folder, which need not be there yet. It stays until this process ends."""
    mark = folder.with_suffix(".used")
    with suppress(OSError):  # Who cannot write to the cache cannot sweep it either.
        while not (folder in _held and _is_open_as(mark, _held[folder])):
            folder.parent.mkdir(parents=True, exist_ok=True)
            opened = os.open(mark, os.O_RDWR | os.O_CREAT, 0o666)
            if folder in _held:
                os.close(_held[folder])
            _held[folder] = opened
            fcntl.flock(opened, fcntl.LOCK_SH)
        os.utime(mark)


def _is_open_as(path: Path, descriptor: int) -> bool:
    """A sweep may have removed the file while its lock was waited for."""
    try:
        return os.path.samestat(path.stat(), os.fstat(descriptor))
    except FileNotFoundError:
        return False


def note_growth(path: Path, is_large: bool = False) -> None:
    """Call it after writing an entry. A small one leads to a sweep only every few minutes."""
    root, most = folders.cache(""), limit()
    if not path.is_relative_to(root):
        return
    ledger = root / _LEDGER
    with suppress(OSError):
        if not (mark := ledger / path.relative_to(root).parts[0]).exists():
            ledger.mkdir(exist_ok=True)
            mark.touch()
        elif not is_large and abs(time.time() - ledger.stat().st_mtime) < _BETWEEN_SWEEPS:
            return
        lock = os.open(ledger, os.O_RDONLY)
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            os.utime(ledger)
            _sweep([root / each.name for each in ledger.iterdir()], most)
        finally:
            os.close(lock)


def _sweep(subfolders: list[Path], most: int) -> None:
    """The latest entries stay, as many as fit."""
    entries, total, now = [each for folder in subfolders for each in _entries(folder)], 0, time.time()
    for each in sorted(entries, key=lambda x: -x.used):
        if (total := total + each.size) > most or now - each.used > _OLDEST:
            with suppress(OSError):
                each.remove()


def _entries(folder: Path, depth: int = 0) -> Iterator[_Entry]:
    with suppress(OSError), os.scandir(folder) as listing:
        for each in [*listing]:
            with suppress(OSError):  # It may be gone by now.
                yield from _entries_at(each, depth)


def _entries_at(found: os.DirEntry[str], depth: int) -> Iterator[_Entry]:
    path, built = Path(found.path), None if depth else _BUILT.fullmatch(found.name)
    if built:
        is_first = built[2] == ".lock" or (built[2] == ".used" and not path.with_suffix(".lock").exists())
        if is_first and found.is_file(follow_symlinks=False) and not found.stat().st_size:
            yield _built(path.with_suffix(""))
    elif found.is_dir(follow_symlinks=False):
        yield from _entries(path, depth + 1) if depth < _DEEPEST else ()
    elif found.is_file(follow_symlinks=False) and _STORED.fullmatch(found.name):
        status = found.stat()
        yield _Entry(max(status.st_atime, status.st_mtime), _room(status), partial(_remove_stored, path))
    elif found.name.startswith(UNFINISHED) and time.time() - found.stat().st_mtime > _HOUR:
        path.unlink()


def _room(status: os.stat_result) -> int:
    return max(status.st_size, 512 * status.st_blocks)


def _remove_stored(path: Path) -> None:
    content = path.read_bytes()
    if hashlib.sha256(content[CHECKSUM_BYTES:]).digest() == content[:CHECKSUM_BYTES]:
        path.unlink()
        for each in path.parents:
            if not _SHARD.fullmatch(each.name) or folders.cache("") in (each, each.parent):
                break
            each.rmdir()


def _built(folder: Path) -> _Entry:
    versions = (each for each in (folder, folder.with_suffix(".partial")) if not each.is_symlink())
    files = [
        Path(around, x).lstat() for each in versions for around, _, names in os.walk(each) for x in names
    ]
    size, mark = sum(map(_room, files)), folder.with_suffix(".used")
    if mark.exists():
        return _Entry(mark.stat().st_mtime, size, partial(_remove_built, folder))
    # An earlier release holds no lock on what it uses, and a file system may note only one reading a day.
    used = max(each.st_atime for each in (*files, folder.with_suffix(".lock").stat()))
    return _Entry(used, size, partial(_remove_built, folder) if time.time() - used > _DAY else lambda: None)


def _remove_built(folder: Path) -> None:
    """It loses its name in one step, and its locks last, so the next sweep finishes one that was killed."""
    mark, rest = folder.with_suffix(".used"), folder.with_suffix(".partial")
    with mark.open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        shutil.rmtree(rest, ignore_errors=True)
        if folder.is_dir() and not folder.is_symlink():
            shutil.rmtree(folder.rename(rest))
        folder.with_suffix(".lock").unlink(missing_ok=True)
        mark.unlink()
