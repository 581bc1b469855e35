"""Unified diffs that `patch` and `git apply` accept byte for byte."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TypeAlias

from ruler.inputs.documents import Document
from ruler.inputs.lines import changes

Hunk: TypeAlias = list[tuple[range, range]]

_CONTEXT = 3
_NO_NEWLINE = b"\n\\ No newline at end of file\n"
_NEEDS_QUOTING = re.compile(rb'[\x00-\x1f\x7f"\\]')


def file_diff(saved: Document, text: str) -> bytes:
    """From a program as it was saved to `text`, in its encoding."""
    if saved.data is None:
        return unified_diff(saved.encode(saved.text), saved.encode(text), saved.path)
    folder = diff_folder(saved.path)
    name = Path(saved.path).resolve().relative_to(folder)
    # Below a repository's root, `git apply` takes a path that repeats the way down for one from the root,
    # unless the two labels disagree.
    root = next((each for each in folder.parents if (each / ".git").exists()), None)
    misleads = root and name.is_relative_to(folder.relative_to(root))
    return unified_diff(saved.data, saved.encode(text), name.as_posix(), "before" if misleads else "")


def diff_folder(path: str) -> Path:
    """Where a file's diff applies: here, or in its own folder. Both tools refuse `..`, `/` and links."""
    real = Path(path).resolve()
    return Path.cwd() if real.is_relative_to(Path.cwd()) else real.parent


def unified_diff(before: bytes, after: bytes, name: str, old_label: str = "") -> bytes:
    old, new = io.BytesIO(before).readlines(), io.BytesIO(after).readlines()
    lines = [line for hunk in _hunks(changes(old, new)) for line in _hunk_lines(hunk, old, new)]
    if not lines:
        return b""
    header = b"--- %s\n+++ %s\n" % (_file_label(old_label or f"a/{name}"), _file_label(f"b/{name}"))
    return header + b"".join(line if line.endswith(b"\n") else line + _NO_NEWLINE for line in lines)


def _hunks(found: Hunk) -> list[Hunk]:
    hunks: list[Hunk] = []
    for gone, come in found:
        if not hunks or gone.start - hunks[-1][-1][0].stop > 2 * _CONTEXT:
            hunks.append([])
        hunks[-1].append((gone, come))
    return hunks


def _hunk_lines(hunk: Hunk, old: Sequence[bytes], new: Sequence[bytes]) -> Iterator[bytes]:
    (first_gone, first_come), (last_gone, last_come) = hunk[0], hunk[-1]
    lead, trail = min(_CONTEXT, first_gone.start), min(_CONTEXT, len(old) - last_gone.stop)
    shown = range(first_gone.start - lead, last_gone.stop + trail)
    yield b"@@ -%s +%s @@\n" % (
        _extent(shown),
        _extent(range(first_come.start - lead, last_come.stop + trail)),
    )
    position = shown.start
    for gone, come in hunk:
        yield from (b" " + line for line in old[position : gone.start])
        yield from (b"-" + old[number] for number in gone)
        yield from (b"+" + new[number] for number in come)
        position = gone.stop
    yield from (b" " + line for line in old[position : shown.stop])


def _extent(lines: range) -> bytes:
    return b"%d,%d" % (lines.start + bool(lines), len(lines))


def _file_label(name: str) -> bytes:
    """A tab ends a name that has spaces; odder names are quoted as in C."""
    label = os.fsencode(name)
    if _NEEDS_QUOTING.search(label) or label.endswith(b" "):
        return b'"%s"' % _NEEDS_QUOTING.sub(lambda found: b"\\%03o" % found[0][0], label)
    return label + b"\t" if b" " in label else label
