"""The file that a batch writes: never overwritten unasked, and always fit to resume."""

from __future__ import annotations

import fcntl
import json
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO, Literal, TypeAlias

from ruler.batch.tally import Counted, Tally
from ruler.batch.work import ResultLine
from ruler.errors import InputError, Place
from ruler.inputs.writing import unwritable

Mode: TypeAlias = Literal["new", "resume", "overwrite"]

STDOUT = "-"
_RECORD_START = b'{"schema":'
_START_AFRESH = "choose another file with -o, or start afresh with --overwrite"


class ResultsFile:
    """A batch's output, locked so that two batches cannot mix their records. Close it after use."""

    def __init__(self, path: str, mode: Mode) -> None:
        self.path = path
        self.tally = Tally()
        """Of all the file's records, old and new."""
        self._file = _open(path)
        self.on_terminal = self._file.isatty()
        self._regular = path != STDOUT and stat.S_ISREG(os.fstat(self._file.fileno()).st_mode)
        self._keep: int | None = 0 if self._regular else None
        """Its length before the first new record. Nothing is cut off until there is one."""
        try:
            self._claim(mode)
        except InputError:
            self._file.close()
            raise

    def skip_finished(self, digests: Iterator[str]) -> None:
        """Keeps the records already there, checking each against the next digest. A torn last line goes."""
        with Path(self.path).open("rb") as old:
            for number, line in enumerate(old, 1):
                record = _whole_record(line)
                if (
                    record is None
                    and _RECORD_START.startswith(line.strip(b"\0\r\n")[:10])
                    and not old.read(1)
                ):
                    return
                if record is None:
                    cause = "this is not a record that `ruler batch` wrote"
                    raise InputError(cause, Place(self.path, number), _START_AFRESH)
                if record["digest"] != next(digests, None):
                    cause = f"the record of {record['id']!r} belongs to other input, or to another command"
                    raise InputError(cause, Place(self.path, number), _START_AFRESH)
                self.tally.add(Counted.of(record))
                self._keep = old.tell()

    def append(self, line: ResultLine) -> None:
        self.trim()
        try:
            written = 0
            while written < len(line.data):
                written += self._file.write(line.data[written:])
        except BrokenPipeError:
            raise
        except OSError as error:
            raise unwritable(self.path, error, "make room, then finish with --resume") from None
        self.tally.add(line.counted)

    def trim(self) -> None:
        if self._keep is not None:
            self._file.truncate(self._keep)
            self._keep = None

    def close(self) -> None:
        if self._regular:
            with suppress(OSError):
                os.fsync(self._file.fileno())
        self._file.close()

    def _claim(self, mode: Mode) -> None:
        place = Place(self.path)
        if not self._regular:
            if mode == "resume":
                raise InputError("--resume needs a results file", hint="name one with -o")
            return
        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError("another batch is writing this file", place) from None
        except OSError:
            pass  # Some network file systems have no locks.
        if mode == "new" and os.fstat(self._file.fileno()).st_size:
            raise InputError("the file exists", place, "go on with --resume, or replace it with --overwrite")


def _open(path: str) -> BinaryIO:
    if path.lower().endswith(".gz"):
        raise InputError("results are written uncompressed", Place(path), "pipe them to gzip, leaving out -o")
    try:
        if path == STDOUT:
            return os.fdopen(os.dup(sys.stdout.fileno()), "wb", buffering=0)
        return Path(path).open("ab", buffering=0)
    except OSError as error:
        raise unwritable(path, error) from None


def _whole_record(line: bytes) -> dict[str, Any] | None:
    with suppress(ValueError, RecursionError, TypeError, KeyError, AttributeError):
        record = json.loads(line)
        if line.endswith(b"\n") and isinstance(record, dict) and record.keys() >= {"id", "status", "digest"}:
            Counted.of(record)  # It raises for a malformed one.
            return record
    return None
