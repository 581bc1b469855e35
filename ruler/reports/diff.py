"""Unified diffs that `patch` and `git apply` accept byte for byte."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TypeAlias

from ruler.cases import Side
from ruler.inputs.documents import Document
from ruler.inputs.lines import changes
from ruler.inputs.markdown import CodeBlock
from ruler.syntax.files import files_of

Hunk: TypeAlias = list[tuple[range, range]]
Changed: TypeAlias = Sequence[tuple[Document, str]]
"""Files as they were saved, each with its new text."""

_CONTEXT = 3
_NO_NEWLINE = b"\n\\ No newline at end of file\n"
_NEEDS_QUOTING = re.compile(rb'[\x00-\x1f\x7f"\\]')


def files_diff(changed: Changed) -> bytes:
    """One diff for all the changed files, each in its own encoding. It applies in `diff_folder`."""
    return b"".join(_diffs(changed, Document.encode))


def readable_diff(changed: Changed) -> str:
    """The diff of the changed files as text to show, with plain line ends."""
    diff = b"".join(_diffs(changed, lambda _, text: text.encode()))
    return diff.decode(errors="replace").replace("\r\n", "\n")


def changed_in(target: Side, code: str) -> Changed:
    """The files that differ in this version of the target's code, as RulER reads them."""
    found = []
    for old, new in zip(target.files, files_of(code), strict=True):
        before, after = target.code[old.start : old.end], code[new.start : new.end]
        if before != after:
            found.append((Document(old.path, before, before, CodeBlock(range(before.count("\n")))), after))
    return found


def diff_folder(changed: Changed) -> Path:
    """Where a diff applies: here, or in the folder of its files. Both tools refuse `..`, `/` and links."""
    folders = [Path(saved.path).resolve().parent for saved, _ in changed]
    is_here = all(each.is_relative_to(Path.cwd()) for each in folders)
    return Path.cwd() if is_here else Path(os.path.commonpath(folders))


def _diffs(changed: Changed, encode: Callable[[Document, str], bytes]) -> Iterator[bytes]:
    folder = diff_folder(changed)
    # Below a repository's root, `git apply` takes a path that repeats the way down for one from the root,
    # unless the two labels disagree.
    root = next((each for each in folder.parents if (each / ".git").exists()), None)
    for saved, text in changed:
        name = Path(saved.path).resolve().relative_to(folder)
        misleads = root and name.is_relative_to(folder.relative_to(root))
        before, after = encode(saved, saved.text), encode(saved, text)
        yield unified_diff(before, after, name.as_posix(), "before" if misleads else "")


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
    """A name for a diff's header. A tab ends one that has spaces, and odder ones are quoted as in C."""
    label = os.fsencode(name)
    if _NEEDS_QUOTING.search(label) or label.endswith(b" "):
        return b'"%s"' % _NEEDS_QUOTING.sub(lambda found: b"\\%03o" % found[0][0], label)
    return label + b"\t" if b" " in label else label
