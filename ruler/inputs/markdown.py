"""Finds the program in a reply that still has its Markdown around it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from ruler.errors import InputError, Place
from ruler.inputs.quoting import quoted_in
from ruler.languages import Language, language_named, language_of_file
from ruler.messages import note
from ruler.syntax import grammars

_FENCE = re.compile(r"(?P<margin>[ \t]*)(?P<bar>`{3,}|~{3,})[ \t]*\{?\.?(?P<tag>[\w+#.-]*)[^`]*")


@dataclass(frozen=True, slots=True)
class CodeBlock:
    """The lines of a text that are code, counted from 0."""

    lines: range
    margin: str = ""
    """The indentation of its fence, which is no part of the code."""
    language: Language | None = None
    """What its fence's tag names."""
    tagged: bool = False

    def alone(self, lines: Sequence[str]) -> str:
        """The block's text, after a blank line for each line above it, so that line numbers hold."""
        inside = (f"{lines[number].removeprefix(self.margin)}\n" for number in self.lines)
        return "\n" * self.lines.start + "".join(inside)


def code_block(lines: Sequence[str], language: Language | None, path: str) -> CodeBlock:
    """The fenced block that holds the program, or all the lines if they are not Markdown."""
    whole = CodeBlock(range(len(lines)))
    blocks = list(_fenced_blocks(lines))
    if not blocks:
        return whole
    before = range(blocks[0].lines.start - 1)
    if language and quoted_in("\n".join(lines), language)(sum(len(lines[number]) + 1 for number in before)):
        return whole  # The fence is an example in the program's own documentation.
    if language and not blocks[0].tagged and _is_program(lines[: before.stop], language):
        return CodeBlock(before)  # A model that was handed the opening fence writes only the closing one.
    fitting = (
        [block for block in blocks if block.language and language in (None, block.language)]
        or [block for block in blocks if not block.tagged]
        or blocks
    )
    if language is None and len({block.language for block in fitting}) > 1:
        hint = "choose one with --source-language or --target-language"
        raise InputError("it has code blocks in several languages", Place(path), hint)
    longest = max(fitting, key=lambda block: len(block.lines))
    if len(fitting) > 1:
        note(f"{path}:{longest.lines.start}: of {len(fitting)} code blocks, only this longest one is read")
    return longest


def _fenced_blocks(lines: Sequence[str]) -> Iterator[CodeBlock]:
    opening, start = None, 0
    for number, line in enumerate(lines):
        if not (fence := _FENCE.fullmatch(line)):
            continue
        if opening is None:
            opening, start = fence, number + 1
        elif _closes(fence, opening):
            yield _block(opening, range(start, number))
            opening = None
    if opening:
        yield _block(opening, range(start, len(lines)))


def _closes(fence: re.Match[str], opening: re.Match[str]) -> bool:
    inset = len(fence["margin"].expandtabs(4)) - len(opening["margin"].expandtabs(4))
    return fence["bar"].startswith(opening["bar"]) and not fence["tag"] and inset < 4


def _block(opening: re.Match[str], lines: range) -> CodeBlock:
    tag = opening["tag"]
    language = language_of_file(f"code.{tag}")
    with suppress(InputError):
        language = language_named(tag)
    return CodeBlock(lines, opening["margin"], language, bool(tag))


def _is_program(lines: Sequence[str], language: Language) -> bool:
    """Whether the lines are code and not a heading or a word, which may parse too."""
    has_call = any("(" in line for line in lines if not line.startswith("#"))
    return has_call and grammars.parses(language.name, "\n".join(lines) + "\n")
