"""Further standard inputs in the layout of the given ones: counts stay true of what follows them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from itertools import permutations
from random import Random
from typing import Literal, NamedTuple, TypeAlias

Row: TypeAlias = list[str]

_INTEGER = re.compile(r"-?(?:0|[1-9]\d{0,30})")
_MOST_PARTS = 12
_MOST_IN_HEADER = 8
_SMALL_COUNT = 12
_TRIES = 20


class _Part(NamedTuple):
    """A `header` is a line of as many words in every input. A `list` is a line of counted words, a `word` one
    of counted letters, and `rows` are counted lines. Nothing is known of a `line`, or of the `rest`."""

    form: Literal["header", "list", "word", "rows", "line", "rest"]
    rows: list[list[Row]]
    """For each input."""
    count_place: int = -1
    """Among the words of the headers."""
    beyond_count: int = 0


class InputLayout:
    """What holds of all the inputs is taken for a precondition: order, distinctness, bounds."""

    def __init__(self, inputs: Sequence[str], pick: Random) -> None:
        self._pick = pick
        texts = [[line.split() for line in each.rstrip().split("\n")] for each in inputs]
        self._dead_ends: set[tuple[int, ...]] = set()
        self._parts = self._parsed(texts, [[] for _ in texts], _MOST_PARTS) or [
            _Part("line", [each[:1] for each in texts]),
            _Part("rest", [each[1:] for each in texts]),
        ]
        headers = [part for part in self._parts if part.form == "header"]
        self._headers = [
            [word for part in headers for word in part.rows[nth][0]] for nth in range(len(texts))
        ]
        columns = [*zip(*self._headers, strict=True)]
        self._numbers = {
            place: [*map(int, each)] for place, each in enumerate(columns) if _are_integers(each)
        }
        self._at_most = [
            (one, other, all(map(int.__lt__, self._numbers[one], self._numbers[other])))
            for one, other in permutations(self._numbers, 2)
            if all(map(int.__le__, self._numbers[one], self._numbers[other]))
        ]

    # Learning

    def _parsed(self, texts: list[list[Row]], headers: list[Row], room: int) -> list[_Part] | None:
        """The first way to read all the texts to their ends."""
        left = tuple(map(len, texts))
        if not any(left):
            return []
        for part in _first_parts(texts, headers) if room and left not in self._dead_ends else ():
            rest = [text[len(rows) :] for text, rows in zip(texts, part.rows, strict=True)]
            is_header = part.form == "header"
            known = [
                old + rows[0] if is_header else old for old, rows in zip(headers, part.rows, strict=True)
            ]
            if (later := self._parsed(rest, known, room - 1)) is not None:
                return [part, *later]
        self._dead_ends.add(left)
        return None

    # Generating

    def another(self) -> str:
        """Empty where the draw came to nothing."""
        nth = self._pick.randrange(len(self._headers))
        header = self._header(nth)
        lines: list[Row] = []
        waiting = iter(header)
        for part in self._parts:
            if part.form == "header":
                lines.append([next(waiting) for _ in part.rows[nth][0]])
            elif (rows := self._rows(part, nth, header)) is None:
                return ""
            else:
                lines += rows
        return "".join(" ".join(line) + "\n" for line in lines)

    def _header(self, nth: int) -> Row:
        base, pick = self._headers[nth], self._pick
        counts = {part.count_place for part in self._parts}
        # A tree has one row less than its count, and a sample of its rows is no tree.
        fixed = {part.count_place for part in self._parts if part.form == "rows" and part.beyond_count}
        if any(part.form in ("line", "rest") for part in self._parts):
            fixed.update(self._numbers)
        for _ in range(_TRIES):
            header = [
                word
                if place in fixed or pick.random() < 0.3
                else self._word([each[place] for each in self._headers])
                if place not in self._numbers
                else str(self._count(place, nth) if place in counts else self._number(self._numbers[place]))
                for place, word in enumerate(base)
            ]
            if all(
                int(header[one]) + strictly <= int(header[other]) for one, other, strictly in self._at_most
            ):
                return header
        return base

    def _count(self, place: int, nth: int) -> int:
        least = min(self._numbers[place])
        return self._pick.randint(least, max(least, min(self._numbers[place][nth], _SMALL_COUNT)))

    def _number(self, seen: Sequence[int]) -> int:
        """One that was seen, one beside it, or one between, of any order of magnitude."""
        pick, low, high = self._pick, min(seen), max(seen)
        spread = low + int(math.expm1(pick.random() * math.log1p(high - low)))
        chosen = pick.choice((pick.choice(seen) + pick.randint(-1, 1), pick.randint(low, high), spread))
        return max(low, min(chosen, high))

    def _word(self, seen: Sequence[str]) -> str:
        """Signs stay where they are. Words that are all as long keep the letters of each place."""
        pick, word = self._pick, self._pick.choice(seen)
        if pick.random() < 0.4 or 2 * len(set(seen)) <= len(seen):
            return word
        if len(set(map(len, seen))) == 1 < len(seen):
            return "".join(pick.choice(seen)[place] for place in range(len(word)))
        letters = "".join(seen) if pick.random() < 0.5 else word
        alike = {test: [*filter(test, letters)] for test in (str.isdigit, str.islower, str.isupper)}
        return word[:1] + "".join(
            next((pick.choice(pool) for test, pool in alike.items() if test(each)), each) for each in word[1:]
        )

    def _rows(self, part: _Part, nth: int, header: Row) -> list[Row] | None:
        """None where the bounds leave too few values."""
        own = part.rows[nth]
        if part.form == "rows" and part.beyond_count:
            return self._pick.sample(own, len(own))
        if part.form in ("line", "rest"):
            return [self._line(part, nth)] if part.form == "line" else own
        count = int(header[part.count_place]) + part.beyond_count
        if part.form == "rows":
            rows = self._sample([[*map(tuple, each)] for each in part.rows], nth, count, header)
            return None if rows is None else self._as_wide(part, [*map(list, rows)], header)
        cells = [[(cell,) for cell in (each[0] if part.form == "list" else each[0][0])] for each in part.rows]
        if (chosen := self._sample(cells, nth, count, header)) is None:
            return None
        words = [cell for (cell,) in chosen]
        return [words if part.form == "list" else ["".join(words)]]

    def _line(self, part: _Part, nth: int) -> Row:
        """Some of its own words, after their count if it begins with that."""
        lines, pick = [each[0] for each in part.rows], self._pick
        if all(len(line) == 1 for line in lines):
            return [self._word([line[0] for line in lines])]
        is_counted = all(line[:1] == [str(len(line) - 1)] for line in lines)
        words, share = lines[nth][is_counted:], pick.random()
        kept = [word for word in words[:-1] if pick.random() < share] + words[-1:]
        return [str(len(kept)), *kept] if is_counted else words if _are_integers(words) else kept

    def _sample(
        self, seen: Sequence[Sequence[tuple[str, ...]]], nth: int, count: int, header: Row
    ) -> list[tuple[str, ...]] | None:
        pick = self._pick
        pool = [item for each in (seen if pick.random() < 0.5 else seen[nth : nth + 1]) for item in each]
        is_numeric = all(_are_integers(item) for each in seen for item in each)
        for place, bounds in self._numbers.items() if is_numeric else ():
            for column in range(min(map(len, pool), default=0)):
                cells = ((item, most) for each, most in zip(seen, bounds, strict=True) for item in each)
                if all(int(cell) <= most for item, most in cells for cell in item[column : column + 1]):
                    pool = [item for item in pool if int(item[column]) <= int(header[place])]
        if all(len(set(each)) == len(each) for each in seen):
            pool = sorted(set(pool))
            chosen = pick.sample(pool, count) if count <= len(pool) else None
        else:
            chosen = pick.choices(pool, k=count) if pool else None

        def order(item: tuple[str, ...]) -> int:
            return int(item[0]) if item else 0

        is_sorted = is_numeric and all(each == sorted(each, key=order) for each in seen)
        return sorted(chosen, key=order) if chosen and is_sorted else chosen

    def _as_wide(self, part: _Part, rows: list[Row], header: Row) -> list[Row] | None:
        """The rows of a grid, cut to the width that the header gives."""
        for place, widths in self._numbers.items():
            pairs = [(row, width) for each, width in zip(part.rows, widths, strict=True) for row in each]
            new = int(header[place])
            if all(len(row) == width for row, width in pairs):
                return [row[:new] for row in rows] if all(len(row) >= new for row in rows) else None
            if all(len(row) == 1 and len(row[0]) == width for row, width in pairs):
                return [[row[0][:new]] for row in rows] if all(len(row[0]) >= new for row in rows) else None
        return rows


def _first_parts(texts: list[list[Row]], headers: list[Row]) -> Iterator[_Part]:
    """The ways in which all the texts may begin, the likeliest first."""
    firsts = [text[:1] for text in texts]
    widths = [len(text[0]) if text else -1 for text in texts]
    columns = enumerate(zip(*headers, strict=True))
    counts = [(place, [*map(int, each)]) for place, each in columns if _are_integers(each)]
    for beyond in (0, -1, 1):
        for place, each in counts:
            if all(width == count + beyond >= 0 for width, count in zip(widths, each, strict=True)):
                yield _Part("list", firsts, place, beyond)
    for place, each in counts if set(widths) == {1} else ():
        if [len(text[0][0]) for text in texts] == each:
            yield _Part("word", firsts, place)
    for beyond in (0, -1):
        for place, each in reversed(counts):
            sizes = [count + beyond for count in each]
            if any(sizes) and all(0 <= size <= len(text) for size, text in zip(sizes, texts, strict=True)):
                yield _Part(
                    "rows", [text[:size] for size, text in zip(sizes, texts, strict=True)], place, beyond
                )
    if min(widths) >= 0:
        yield _Part("header" if len(set(widths)) == 1 and widths[0] <= _MOST_IN_HEADER else "line", firsts)


def _are_integers(words: Sequence[str]) -> bool:
    return all(map(_INTEGER.fullmatch, words))
