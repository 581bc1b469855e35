"""The one place where bytes become text."""

from __future__ import annotations

import codecs
import os
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from ruler import limits
from ruler.errors import InputError, LimitError, Place
from ruler.messages import note

FilePath: TypeAlias = str | os.PathLike[str]

MARK = "\ufeff"
_WIDE_CODECS = {"utf-32-le": 4, "utf-32-be": 4, "utf-16-le": 2, "utf-16-be": 2}
"""With their bytes for each ASCII character. UTF-32 is first, as its mark starts with that of UTF-16."""
_CODING_LINE = re.compile(rb"(?:[^\r\n]*(?:\r\n?|\n))??[ \t\f]*(?:#|//)[^\r\n]*?coding[:=][ \t]*([-\w.]+)")
_LITERAL = re.compile(r"""\"[^"\n]*"|'[^'\n]*'""")
_CONTROLS = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_SAMPLE = 4096


@dataclass(frozen=True, slots=True)
class Encoding:
    codec: str = "utf-8"
    marked: bool = False
    """The file starts with a byte-order mark."""

    @property
    def mark(self) -> bytes:
        return MARK.encode(self.codec) if self.marked else b""


def read_text(path: FilePath, encoding: str | None = None, most: int = limits.FILE_BYTES) -> str:
    """A text file with `\\n` line ends. `encoding` is for a file that is not Unicode and names none."""
    return plain_lines(decode(read_bytes(path, most), os.fspath(path), encoding)[0])


def plain_lines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_bytes(path: FilePath, most: int = limits.FILE_BYTES) -> bytes:
    try:
        with Path(path).open("rb") as file:
            data = file.read(most + 1)
    except (OSError, ValueError) as error:
        raise unreadable(os.fspath(path), error) from None
    if len(data) > most:
        raise too_large("the file", most, Place(os.fspath(path)))
    return data


def unreadable(path: str, error: Exception) -> InputError:
    return InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}", Place(path))


def too_large(what: str, most: int, place: Place) -> LimitError:
    return LimitError(f"{what} is larger than the limit of {most >> 20} MB", place)


def decode(data: bytes, path: str, encoding: str | None = None) -> tuple[str, Encoding]:
    """The text, with its line ends as they are and no byte-order mark, and how it was encoded."""
    if evident := evident_encoding(data):
        text = _strictly(data.removeprefix(evident.mark), evident.codec, path)
        refuse_binary(text, path)
        return text, evident
    refuse_binary(data.decode("latin-1"), path)
    for codec in filter(None, (_declared_codec(data), "utf-8")):
        with suppress(LookupError, UnicodeError):
            return data.decode(codec), Encoding(codec)
    if encoding:
        return _strictly(data, codec_named(encoding), path), Encoding(encoding)
    codec = lossless_codec(data)
    note_fallback(path, codec)
    return data.decode(codec), Encoding(codec)


def evident_encoding(data: bytes) -> Encoding | None:
    """What a byte-order mark says, or the zero bytes that UTF-16 and UTF-32 give ASCII text."""
    for codec in (*_WIDE_CODECS, "utf-8"):
        if data.startswith(MARK.encode(codec)):
            return Encoding(codec, marked=True)
    sample = data[:_SAMPLE]
    if b"\0" not in sample:
        return None
    for codec, width in _WIDE_CODECS.items():
        plain = sum(character.isascii() and character != "\0" for character in sample.decode(codec, "ignore"))
        if plain * width * 3 > len(sample):
            return Encoding(codec)
    return None


def codec_named(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        hint = "some names are cp1252, cp1251, shift_jis and gbk"
        raise InputError(f"unknown encoding {name!r}", hint=hint) from None
    return codecs.lookup(name).name


def lossless_codec(data: bytes) -> str:
    """The commonest code page where it has a character for every byte; Latin-1 always has."""
    return "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", data) else "cp1252"


def note_fallback(path: str, codec: str) -> None:
    note(f"{path}: not UTF-8, so it is read as {codec}; name another code page with --encoding")


def has_stray_nul(text: str) -> bool:
    """One between quotes on a line is part of a literal."""
    return "\0" in text and "\0" in _LITERAL.sub("", text)


def refuse_binary(text: str, path: str) -> None:
    sample = text[:_SAMPLE]
    if has_stray_nul(text) or len(_CONTROLS.findall(sample)) * 20 > len(sample):
        raise InputError("this is a binary file, not text", Place(path))


def _declared_codec(data: bytes) -> str | None:
    """From a comment such as `# coding: latin-1` on one of the first two lines."""
    if found := _CODING_LINE.match(data[:_SAMPLE]):
        with suppress(LookupError, UnicodeError):
            codec = found[1].decode()
            return codec if b"coding".decode(codec) == "coding" == "coding".encode(codec).decode() else None
    return None


def _strictly(data: bytes, codec: str, path: str) -> str:
    try:
        return data.decode(codec)
    except UnicodeDecodeError as error:
        line = plain_lines(data[: error.start].decode(codec, "replace")).count("\n") + 1
        raise InputError(f"not valid {codec}: {error.reason}", Place(path, line)) from None
