"""Makes a compilation unit of a user's code, and remembers where each part of it came from."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ruler.languages.java.reader import READER
from ruler.syntax.brackets import masked, signs

PACKAGE = "ruler_variant"
"""With a number, the package of each variant."""

_USUAL_IMPORTS = ("java.io", "java.math", "java.util", "java.util.function", "java.util.stream")
_WRAPPER = "RulerProgram"
_PACKAGE_LINE = re.compile(r"\s*(package\s+([\w$.\s]+);)")
_IMPORT = re.compile(r"(?:^|(?<=[;}]))\s*(import\s[\w$.*\s]+;)", re.MULTILINE)
_TYPE_HEAD = re.compile(r"(?<![\w$.])(?:class|interface|enum|record)\s+([\w$]+)")
_STATIC = re.compile(r"\bstatic\b")
_MAIN = re.compile(r"\bvoid\s+main\s*\(")
_EXIT = re.compile(r"(?<![\w$.])(?:java\s*\.\s*lang\s*\.\s*)?System\s*\.\s*exit(?=\s*\()")
_RUNTIME_EXIT = re.compile(r"(?<![\w$.])Runtime\s*\.\s*getRuntime\s*\(\s*\)\s*\.\s*(?:exit|halt)(?=\s*\()")


class CopyEdit(NamedTuple):
    """Puts `text` in place of `removed` characters."""

    offset: int
    text: str
    removed: int = 0


@dataclass(frozen=True, slots=True)
class Copy:
    """A text, and the edits that made it of another."""

    text: str
    original: Copy | None = None
    edits: Sequence[CopyEdit] = ()

    def edited(self, edits: Iterable[CopyEdit]) -> Copy:
        """Edits at one offset keep their order."""
        ordered = sorted(edits, key=lambda edit: edit.offset)
        pieces, copied = [], 0
        for offset, text, removed in ordered:
            pieces += [self.text[copied:offset], text]
            copied = max(copied, offset + removed)
        return Copy("".join(pieces) + self.text[copied:], self, ordered)

    def origin(self, offset: int) -> int:
        """The offset in the user's code; for added text, that of the place where it was added."""
        if self.original is None:
            return offset
        growth = 0
        for edit in self.edits:
            if offset < edit.offset + growth:
                break
            if offset < edit.offset + growth + len(edit.text):
                return self.original.origin(edit.offset)
            growth += len(edit.text) - edit.removed
        return self.original.origin(offset - growth)


def as_unit(code: str, number: int) -> Copy:
    """The code in a package of its own, in a class if it has none, and unable to end the JVM.

    This reads no more than braces and keywords, so that broken code gets javac's message for its own fault.
    """
    package = f"{PACKAGE}{number}"
    plain = masked(code, READER.QUOTED)
    declared = _PACKAGE_LINE.match(plain)
    imports = list(_IMPORT.finditer(plain))
    start = max((found.end() for found in (declared, *imports) if found), default=0)
    heads = list(_outermost_heads(plain, start))
    bare = not all(_TYPE_HEAD.search(head) for _, head in heads)

    header = f"package {package}; import static ruler.Hooks.*;"
    if bare or not (declared or imports or _MAIN.search(plain)):
        header += "".join(f" import {name}.*;" for name in _USUAL_IMPORTS)
    edits = [CopyEdit(declared.start(1), header, len(declared[1])) if declared else CopyEdit(0, header)]
    if bare:
        edits += _wrapping(heads, start, len(code))
    if declared:
        edits += _requalifying(plain, declared, package)
    exits = (found for pattern in (_EXIT, _RUNTIME_EXIT) for found in pattern.finditer(plain))
    return Copy(code).edited([*edits, *(CopyEdit(found.start(), "$exit", len(found[0])) for found in exits)])


def _outermost_heads(plain: str, start: int) -> Iterator[tuple[int, str]]:
    """The text before each outermost brace, back to the previous declaration, with its offset."""
    for sign, offset, around in signs(plain, "{}();", start):
        if sign == "}" and not around:
            return
        if sign == "{" and not around:
            yield start, plain[start:offset]
        closes_body = sign == "}" and "".join(plain[each] for each in around).rstrip("(") == "{"
        if closes_body or (sign == ";" and not around):
            start = offset + 1


def _wrapping(heads: Sequence[tuple[int, str]], start: int, end: int) -> Iterator[CopyEdit]:
    """A class beside static methods becomes static too, or they could not make an instance of it."""
    yield CopyEdit(start, f" class {_WRAPPER} {{ ")
    if any(_STATIC.search(head) and not _TYPE_HEAD.search(head) for _, head in heads):
        for offset, head in heads:
            if _TYPE_HEAD.search(head) and not _STATIC.search(head):
                yield CopyEdit(offset, " static ")
    yield CopyEdit(end, "\n}")


def _requalifying(plain: str, declared: re.Match[str], package: str) -> Iterator[CopyEdit]:
    """Names such as `my.package.Main` follow their class into the new package."""
    old = r"\s*\.\s*".join(re.escape(part.strip()) for part in declared[2].split("."))
    classes = "|".join(map(re.escape, _TYPE_HEAD.findall(plain)))
    for found in re.compile(rf"(?<![\w$.]){old}(?=\s*\.\s*(?:{classes})\b)").finditer(plain, declared.end()):
        yield CopyEdit(found.start(), package, len(found[0]))


def in_users_terms(message: str) -> str:
    """A message of javac or of the JVM, on one line and without the names that were added here."""
    lines = (line for line in message.splitlines() if not re.search(rf"location: +class .*{_WRAPPER}$", line))
    joined = "; ".join(" ".join(line.split()) for line in lines)
    return re.sub(rf"{PACKAGE}\d+\.(?:{_WRAPPER}[.$])?", "", joined)
