"""Streams the cases of a JSON Lines file, plain or gzipped, or of standard input."""

from __future__ import annotations

import gzip
import io
import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from ruler import limits
from ruler.errors import InputError, Place
from ruler.inputs import decoding
from ruler.inputs.records import CaseRecord

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

STDIN = "-"

_GZIP_MAGIC = b"\x1f\x8b"
_SNIFFED_BYTES = 64
_BLANK = f" \t\n\f\x1a{decoding.MARK}"


def read_records(path: decoding.FilePath, encoding: str | None = None) -> Iterator[CaseRecord]:
    """A record for each line that is not blank. Only a fault of the whole file raises an error."""
    piped = os.fspath(path) == STDIN
    origin, folder = ("<stdin>", Path()) if piped else (os.fspath(path), Path(path).parent)
    found = noted = False
    for number, line in _lines(path, origin):
        if not found:
            _refuse_other_formats(line, Place(origin, number))
        found = True
        if line is None:
            fault = decoding.too_large("the case", limits.CASE_BYTES, Place(origin, number))
            yield CaseRecord("", origin, number, fault=fault)
            continue
        if data := _undecoded(line):
            try:
                saved = decoding.encoding_of(data, origin, encoding)
                line = data.decode(saved.codec)
            except (InputError, UnicodeError):
                refusal = InputError(f"not valid {encoding or 'text'}", Place(origin, number))
                yield CaseRecord(line, origin, number, fault=refusal)
                continue
            if saved.guessed and not noted:
                decoding.note_guess(origin, saved)
                noted = True
        yield CaseRecord(line, origin, number, encoding).with_files(folder)
    if not found:
        raise InputError("there are no cases in it", Place(origin))


def count_records(path: decoding.FilePath) -> int | None:
    """The number of cases, or `None` for an input that can be read only once."""
    if os.fspath(path) == STDIN or not Path(path).is_file():
        return None
    return sum(1 for _ in _lines(path, os.fspath(path)))


def _lines(path: decoding.FilePath, origin: str) -> Iterator[tuple[int, str | None]]:
    """The lines that are not blank, with their numbers; `None` for one past the limit."""
    try:
        with _open(path, origin) as file:
            for number, line in enumerate(iter(lambda: file.readline(limits.CASE_BYTES), ""), 1):
                if len(line) == limits.CASE_BYTES and not line.endswith("\n"):
                    while (rest := file.readline(limits.CASE_BYTES)) and not rest.endswith("\n"):
                        pass
                    yield number, None
                elif line := line.rstrip(_BLANK):
                    yield number, line.lstrip(decoding.MARK)
    except (OSError, EOFError, zlib.error, UnicodeError) as error:
        raise decoding.unreadable(origin, error) from None


@contextmanager
def _open(path: decoding.FilePath, origin: str) -> Iterator[io.TextIOWrapper]:
    with ExitStack() as stack:
        raw = sys.stdin.buffer if os.fspath(path) == STDIN else stack.enter_context(Path(path).open("rb"))
        assert isinstance(raw, io.BufferedIOBase)
        stream = _Sniffed(raw)
        if stream.start.startswith(_GZIP_MAGIC):
            stream = _Sniffed(stack.enter_context(gzip.GzipFile(fileobj=stream)))
        found = decoding.encoding_of(stream.start, origin).codec
        codec = found if found in decoding.WIDE_CODECS else "utf-8"  # Each line has its own code page.
        decoding.refuse_binary(stream.start.decode(codec, "replace"), origin)
        yield stack.enter_context(io.TextIOWrapper(io.BufferedReader(stream), codec, "surrogateescape"))


class _Sniffed(io.RawIOBase):
    """A stream whose start has been looked at, and is still to be read. A pipe cannot seek back."""

    def __init__(self, stream: io.BufferedIOBase) -> None:
        self._stream = stream
        self.start = self._unread = stream.read(_SNIFFED_BYTES)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: WriteableBuffer) -> int:
        room = memoryview(buffer)
        data = self._unread[: len(room)] or self._stream.read1(len(room))
        self._unread = self._unread[len(data) :]
        room[: len(data)] = data
        return len(data)


def _undecoded(line: str) -> bytes | None:
    """The bytes of a line that is not UTF-8."""
    try:
        line.encode()
    except UnicodeEncodeError:
        return line.encode(errors="surrogateescape")
    return None


def _refuse_other_formats(first_line: str | None, place: Place) -> None:
    """Raises for JSON that is not one object a line, which would give nothing but error records."""
    start = "".join((first_line or "")[:80].split())
    if start in ("[", "{") or start.startswith("[{"):
        query = "." if start == "{" else "'.[]'"
        raise InputError("this is not JSON Lines, one case a line", place, f"convert it with `jq -c {query}`")
