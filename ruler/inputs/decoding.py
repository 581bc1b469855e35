"""The one place where bytes become text."""

from __future__ import annotations

import codecs
import math
import os
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from charset_normalizer import from_bytes

from ruler import limits
from ruler.errors import InputError, LimitError, Place
from ruler.messages import note

FilePath: TypeAlias = str | os.PathLike[str]

MARK = "\ufeff"
WIDE_CODECS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
"""The codecs in which ASCII has zero bytes. UTF-32 is first, as its mark starts with that of UTF-16."""
_WESTERN_CODECS = ("cp1252", "iso8859-1")
_ASCII_RUN = re.compile(r"[ -~]{2}")
_CODING_LINE = re.compile(rb"(?:[^\r\n]*(?:\r\n?|\n))??[ \t\f]*(?:#|//)[^\r\n]*?coding[:=][ \t]*([-\w.]+)")
_LITERAL = re.compile(r"""\"[^"\n]*"|'[^'\n]*'""")
_CONTROLS = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_SAMPLE = 4096


@dataclass(frozen=True, slots=True)
class Encoding:
    """How a file was saved, and so how it is written back."""

    codec: str = "utf-8"
    marked: bool = False
    """The file starts with a byte-order mark."""
    guessed: bool = False
    """The file is in a code page that neither it nor the user named."""

    @property
    def mark(self) -> bytes:
        return MARK.encode(self.codec) if self.marked else b""


def read_text(path: FilePath, encoding: str | None = None, most: int = limits.FILE_BYTES) -> str:
    """A text file with `\\n` line ends. `encoding` is for a file that is not Unicode and names none."""
    return plain_lines(decode(read_bytes(path, most), os.fspath(path), encoding)[0])


def plain_lines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_bytes(path: FilePath, most: int | None = limits.FILE_BYTES) -> bytes:
    try:
        with Path(path).open("rb") as file:
            data = file.read(most and most + 1)
    except (OSError, ValueError) as error:
        raise unreadable(os.fspath(path), error) from None
    if most and len(data) > most:
        raise too_large("the file", most, Place(os.fspath(path)))
    return data


def unreadable(path: str, error: Exception) -> InputError:
    return InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}", Place(path))


def too_large(what: str, most: int, place: Place) -> LimitError:
    return LimitError(f"{what} is larger than the limit of {most >> 20} MB", place)


def decode(data: bytes, path: str, encoding: str | None = None) -> tuple[str, Encoding]:
    """The text, with its line ends as they are and no byte-order mark, and how it was encoded."""
    found = encoding_of(data, path, encoding)
    if found.guessed:
        note_guess(path, found)
    text = _strictly(data.removeprefix(found.mark), found.codec, path)
    refuse_binary(text, path)
    return text, found


def encoding_of(data: bytes, path: str, named: str | None = None) -> Encoding:
    """The encoding that a byte-order mark states, or else the first in docs/inputs.md that reads as text."""
    for codec in (*WIDE_CODECS, "utf-8"):
        if data.startswith(MARK.encode(codec)):
            return Encoding(codec, marked=True)
    stated = ["utf-8", *filter(None, (_declared_codec(data), named and codec_named(named)))]
    narrow = stated if named else [*stated, *_WESTERN_CODECS]
    # The library's scores are made for prose, and take short UTF-8 code for a code page. So it lists
    # every reading, without its cut-offs, and the order of `narrow` comes before its own.
    matches = from_bytes(
        data,
        cp_isolation=[*narrow, *WIDE_CODECS],
        threshold=math.inf,
        language_threshold=math.inf,
        preemptive_behaviour=False,
    )
    readings = {
        codecs.lookup(name).name: str(match) for match in matches for name in match.could_be_from_charset
    }
    for codec in (*narrow, *readings):
        text = readings.get(codec)
        if text is not None and not _is_binary(text) and (codec in narrow or _ASCII_RUN.search(text)):
            return Encoding(codec, guessed=codec not in (*stated, *WIDE_CODECS))
    refuse_binary(data.decode("latin-1"), path)
    return Encoding(narrow[-1])


def codec_named(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        hint = "some names are cp1252, cp1251, shift_jis and gbk"
        raise InputError(f"unknown encoding {name!r}", hint=hint) from None
    return codecs.lookup(name).name


def note_guess(path: str, found: Encoding) -> None:
    note(f"{path}: not UTF-8, so it is read as {found.codec}; name another code page with --encoding")


def has_stray_nul(text: str) -> bool:
    """Whether there is a NUL that is not between quotes on its line, and so in no literal."""
    return "\0" in text and "\0" in _LITERAL.sub("", text)


def refuse_binary(text: str, path: str) -> None:
    if _is_binary(text):
        raise InputError("this is a binary file, not text", Place(path))


def _is_binary(text: str) -> bool:
    sample = text[:_SAMPLE]
    return has_stray_nul(text) or len(_CONTROLS.findall(sample)) * 20 > len(sample)


def _declared_codec(data: bytes) -> str | None:
    """The codec that a comment such as `# coding: latin-1` names on one of the first two lines."""
    if found := _CODING_LINE.match(data[:_SAMPLE]):
        with suppress(LookupError, UnicodeError):
            codec = codecs.lookup(found[1].decode()).name
            return codec if b"coding".decode(codec) == "coding" == "coding".encode(codec).decode() else None
    return None


def _strictly(data: bytes, codec: str, path: str) -> str:
    try:
        return data.decode(codec)
    except UnicodeDecodeError as error:
        line = plain_lines(data[: error.start].decode(codec, "replace")).count("\n") + 1
        raise InputError(f"not valid {codec}: {error.reason}", Place(path, line)) from None
