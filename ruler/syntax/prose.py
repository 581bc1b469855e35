"""Finds the program in a model's reply that has prose, and no fences, around it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from ruler.syntax import grammars
from ruler.syntax.language import Language
from ruler.syntax.parsed import Span

_LINE = re.compile(r"^.*\S.*$", re.MULTILINE)
_MARKDOWN = re.compile(r"#{2,6} |[-*+>] |\d+[.)] |\*\*|---|</?[a-z]+>|`[^`]+` \w")
_INLINE_CODE = re.compile(r"`[^`]*`")
_RUN_OF_WORDS = re.compile(r"(?:[^\W\d_]+[,']? ){4}")
_GOES_ON = re.compile(r"[\s)\]{}]|(?:else|elif|except|finally|catch)\b")


class _Block(NamedTuple):
    """A line at the margin, and those that belong under it."""

    span: Span
    is_prose: bool
    parses: bool


def prose_around(language: Language, code: str) -> list[list[Span]]:
    """For each program in the text, the likeliest first: all that is not part of it.

    Empty if no line is prose, or if all are.
    """
    if glued := _before_first_import(language, code):
        return [[glued]]
    if not any(_is_sentence(line.strip()) or _is_tag(language, line) for line in code.split("\n")):
        return []
    blocks = list(_blocks(language, code))
    if not any(block.is_prose for block in blocks):
        return []
    runs = [list(run) for is_prose, run in groupby(blocks, lambda each: each.is_prose) if not is_prose]
    runs.sort(key=lambda run: (_length(run, parsing=True), _length(run, parsing=False)), reverse=True)
    return [_outside(code, run[0].span.start, run[-1].span.end) for run in runs]


def _before_first_import(language: Language, code: str) -> Span | None:
    """Words that a model put on the program's first line."""
    found = re.match(rf"\s*([^\n;#/=]+?)(?:{language.writer.IMPORT})", code)
    if not found or not found[1].strip() or not grammars.parses(language.name, code[found.end(1) :]):
        return None
    return Span(code.rfind("\n", 0, found.start(1)) + 1, found.end(1))


def _length(run: list[_Block], parsing: bool) -> int:
    return sum(block.span.end - block.span.start for block in run if block.parses == parsing)


def _outside(code: str, start: int, end: int) -> list[Span]:
    """Without the blank lines at either end, which may stay."""
    before, after = code[:start].rstrip(), code[end:].lstrip()
    spans = [Span(code.rfind("\n", 0, len(before) - len(before.lstrip())) + 1, len(before))] * bool(before)
    return spans + [Span(code.rfind("\n", 0, len(code) - len(after)) + 1, len(code.rstrip()))] * bool(after)


def _blocks(language: Language, code: str) -> Iterator[_Block]:
    quoted = [found.span() for found in language.reader.QUOTED.finditer(code) if "\n" in found[0]]
    spans: list[Span] = []
    is_decorated = False
    for line in _LINE.finditer(code):
        is_quoted = any(start < line.start() < end for start, end in quoted)
        if spans and (is_quoted or is_decorated or _GOES_ON.match(line[0])):
            spans[-1] = Span(spans[-1].start, line.end())
        else:
            spans.append(Span(*line.span()))
        is_decorated = line[0].startswith("@")
    for span in spans:
        text = code[span.start : span.end]
        first = text.strip().partition("\n")[0]
        parses = grammars.parses(language.name, f"{text}\n")
        is_heading = text == first and text.startswith("##")  # It parses where `#` starts a comment.
        is_prose = _is_tag(language, text) or ((is_heading or not parses) and _is_sentence(first))
        yield _Block(span, is_prose, parses)


def _is_tag(language: Language, text: str) -> bool:
    """What is left of a fence that named the language."""
    return text.strip().lower() in (language.name, language.title.lower(), *language.aliases)


def _is_sentence(line: str) -> bool:
    if _MARKDOWN.match(line) or (line.startswith("# ") and line[2:3].isupper()):
        return True
    words = _INLINE_CODE.sub("code", line)
    if not words[:1].isalpha() or words[0].islower() or words.endswith((";", "{")):
        return False
    return bool(_RUN_OF_WORDS.search(words)) or not any(sign in words for sign in "=([")
