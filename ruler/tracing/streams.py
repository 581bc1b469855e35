"""What two whole programs have read and printed, as state that can differ."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from itertools import zip_longest
from typing import NamedTuple

from ruler.syntax.flow import principal_writes
from ruler.syntax.program import Program, Statement
from ruler.tracing.events import Event, Events, Transfer
from ruler.values.comparing import same_word

_WORD = re.compile(rb"\S+")


class Misread(NamedTuple):
    """The two reads after which the programs had not taken the same words, with what each took."""

    source: Statement | None
    target: Statement
    source_text: str
    target_text: str


class Reading:
    """A reader may run ahead and keep what it took, so a misread only explains a later divergence."""

    def __init__(self, stdin: str, source: Events, target: Events) -> None:
        self._bytes = stdin.encode(errors="replace")
        self._word_starts = [word.start() for word in _WORD.finditer(self._bytes)]
        self._source, self._target = source, target
        self._since: tuple[int, int] | None = None
        """The two positions at which the words taken began to differ."""

    def meet(self, one: Event, other: Event) -> None:
        is_level = bisect_left(self._word_starts, one.read) == bisect_left(self._word_starts, other.read)
        self._since = None if is_level else self._since or (one.read, other.read)

    def behind(self, target: Program, failed: Statement) -> Misread | None:
        """For a statement that reads, or uses what the misread gave."""
        if not self._since:
            return None
        ours, theirs = (
            _transfer_at(side.reads, position - 1)
            for side, position in zip((self._source, self._target), self._since, strict=True)
        )
        if theirs is None:
            return None
        took_all = theirs.end > self._word_starts[-1]
        uses_it = not took_all and set(principal_writes(theirs.statement.node)) & set(failed.node.names())
        if not (uses_it or target.reads_at(failed)):
            return None
        return Misread(ours and ours.statement, theirs.statement, self._text(ours), self._text(theirs))

    def _text(self, read: Transfer | None) -> str:
        return self._bytes[read.start : read.end].decode(errors="replace").strip() if read else ""


def misprinter(target: Events, expected: str) -> Statement | None:
    """The statement that printed the first wrong word."""
    printed = _WORD.finditer(target.outcome.stdout.encode(errors="replace") if target.outcome else b"")
    for wanted, word in zip_longest(expected.split(), printed):
        if word is None or wanted is None or not same_word(wanted, word[0].decode(errors="replace")):
            found = _transfer_at(target.prints, word.start()) if word else None
            return found.statement if found and not found.statement.is_setup else None
    return None


def _transfer_at(transfers: list[Transfer], position: int) -> Transfer | None:
    place = bisect_right(transfers, position, key=lambda each: each.start)
    return transfers[place - 1] if place else None
