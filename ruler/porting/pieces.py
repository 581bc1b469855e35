"""Cuts a program into its functions and the rest, to tell what an edit has changed and what it has moved."""

from __future__ import annotations

import os
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from ruler.caching import digest
from ruler.syntax.files import HEADING
from ruler.syntax.program import Program, Routine, Span
from ruler.syntax.splices import Splice

_DECORATOR = "@"


class Piece(NamedTuple):
    span: Span
    digest: str


def keys_of(program: Program) -> dict[Routine, str]:
    """A name for each routine that no other has, and that edits elsewhere leave alone."""
    keys, counts = {program.routines[0]: ""}, Counter[str]()
    for each in sorted(program.routines[1:], key=lambda each: (each.span.start, -each.span.end)):
        name = f"{keys.get(each.outer or each, '')}/{each.full_name}"
        counts[name] += 1
        keys[each] = f"{name}#{counts[name]}"
    return keys


def outermost(routine: Routine) -> Routine:
    """The function that holds it, or itself."""
    return [*routine.scopes()][-2:][0]


@dataclass
class Pieces:
    """One version of one side."""

    code: str
    functions: dict[str, Piece]
    """The outermost ones, by key. A digest also covers the comment above."""
    outside: list[int]
    """Where each token that is in none of them starts."""
    outside_digest: str

    @classmethod
    def of(cls, program: Program, keys: dict[Routine, str]) -> Pieces:
        code, own = program.code, [each for each in program.routines[1:] if outermost(each) is each]
        own.sort(key=lambda each: each.span)
        spans = [each.span for each in own]
        tokens = [each for each in program.tokens if not _within(spans, each.start)]
        starts, functions, before = [each.start for each in tokens], {}, 0
        for each in own:
            count = bisect_right(starts, each.span.start)
            lead = code[max(before, tokens[count - 1].end if count else 0) : each.span.start]
            texts = _documentation(lead), _column(code, each.span.start), program.text(each.span)
            functions[keys[each]] = Piece(
                each.span, digest(str(count), _file_of(program, each.span.start), *texts)
            )
            before = each.span.end
        words = (f"{_file_of(program, x.start)} {_column(code, x.start)} {x.text}" for x in tokens)
        return cls(code, functions, starts, digest(*words, *_directives(program, spans)))

    def kept_in(self, later: Pieces) -> set[str]:
        """The keys of the functions that another version has too, as they are."""
        twins = ((key, each, later.functions.get(key)) for key, each in self.functions.items())
        return {key for key, each, twin in twins if twin and twin.digest == each.digest}

    def line_in(self, later: Pieces, line: int) -> int | None:
        """Where a line stands in a version with the same code outside functions. None if it has changed."""
        if later.code == self.code or not 0 < line < len(self._line_starts):
            return line
        text = self.code[self._line_starts[line - 1] : self._line_starts[line]]
        offset = self._line_starts[line] - len(text.lstrip())
        for key, (span, own) in self.functions.items():
            if span.start <= offset < span.end:
                twin = later.functions.get(key)
                is_same = twin and twin.digest == own
                return later._line_at(offset - span.start + twin.span.start) if twin and is_same else None
        if not (nth := bisect_right(self.outside, offset)):
            return 1
        return later._line_at(later.outside[nth - 1]) + line - self._line_at(self.outside[nth - 1])

    def splice_in(self, later: Pieces, splice: Splice) -> Splice | None:
        """None unless the lines that it touches are there as they were."""
        first, last = self._line_at(splice.start), self._line_at(splice.end)
        if not (moved := self.line_in(later, first)) or moved >= len(later._line_starts):
            return None
        start, end = self._line_starts[first - 1], self._line_starts[min(last, len(self._line_starts) - 1)]
        shift = later._line_starts[moved - 1] - start
        is_same = later.code.startswith(self.code[start:end], start + shift)
        return Splice(splice.start + shift, splice.end + shift, splice.text) if is_same else None

    def _line_at(self, offset: int) -> int:
        return bisect_right(self._line_starts, offset)

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *accumulate(len(each) + 1 for each in self.code.removesuffix("\n").split("\n"))]


def _within(spans: list[Span], offset: int) -> bool:
    nth = bisect_right(spans, offset, key=lambda each: each.start)
    return nth > 0 and offset < spans[nth - 1].end


def _column(code: str, offset: int) -> str:
    """The indentation of what begins a line, which may decide what it belongs to."""
    lead = code[code.rfind("\n", 0, offset) + 1 : offset]
    return "" if lead.strip() else f"|{lead}"


def _file_of(program: Program, offset: int) -> str:
    """The same from any working folder."""
    return program.file_at(offset).path.removeprefix(program.path).lstrip(os.sep).rpartition(os.pardir)[2]


def _documentation(lead: str) -> str:
    """A block comment before a function may give its types and examples."""
    return "".join(HEADING.sub("", lead).partition("/*")[1:]).strip()


def _directives(program: Program, spans: list[Span]) -> Iterator[str]:
    """The comments outside functions that may speak to a tool, as `//go:build` and `@typedef` do."""
    for each in program.comments:
        text = program.text(each)
        is_terse = text.removeprefix(program.language.comment)[:1].isalpha() and not text.startswith("/*")
        is_defining = any(_DECORATOR + word in text for word in ("typedef", "callback", "ts-"))
        if (is_terse or is_defining) and not _within(spans, each.start):
            yield text
