"""Writes a file whole or not at all."""

from __future__ import annotations

import errno
import os
import stat
from contextlib import suppress
from pathlib import Path

from ruler.errors import InputError, LimitError, Place, RulerError
from ruler.inputs.decoding import FilePath

OUT_OF_SPACE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class DiskFullError(LimitError):
    """There is no room to write. The fault lies with the machine, not with the case at hand."""


def write_atomically(path: FilePath, content: bytes | str) -> None:
    """Replaces a file in one step, keeping its mode and, where it may, its owner.

    A symbolic link is followed. Text is written as UTF-8."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    check_writable(path)
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)  # A device or a pipe must not be replaced.
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise unwritable(path, error) from None


def check_writable(path: FilePath) -> None:
    """Raises if the path cannot be written, so that a command can refuse before its work."""
    real = Path(os.path.realpath(path))
    if real.is_dir():
        number = errno.EISDIR
    elif Path(path).exists():
        number = 0 if os.access(path, os.W_OK) else errno.EACCES
    elif not real.parent.is_dir():
        number = errno.ENOENT
    else:
        number = 0 if os.access(real.parent, os.W_OK) else errno.EACCES
    if number:
        raise unwritable(path, OSError(number, os.strerror(number)))


def is_same_file(one: FilePath, other: FilePath) -> bool:
    try:
        return Path(one).samefile(other)
    except OSError:
        return False


def unwritable(path: FilePath, error: OSError, hint: str = "") -> RulerError:
    kind = DiskFullError if error.errno in OUT_OF_SPACE else InputError
    return kind(f"cannot be written: {error.strerror or error}", Place(os.fspath(path)), hint)


def _replace(path: Path, data: bytes) -> None:
    partial = path.with_name(f".ruler-{os.urandom(6).hex()}")
    try:
        with partial.open("xb") as file:
            with suppress(FileNotFoundError):
                before = path.stat()
                with suppress(PermissionError):
                    os.fchown(file.fileno(), before.st_uid, before.st_gid)
                os.fchmod(file.fileno(), stat.S_IMODE(before.st_mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
