"""Texts in the forms that a program takes apart: its words, patterns, separators, numerals and dates."""

from __future__ import annotations

import json
from collections.abc import Callable
from functools import partial
from random import Random

from ruler.calling.uses import PARSED, SIZE, Hint, Uses, place_of
from ruler.generating.patterns import dated, matching
from ruler.grouping import grouped

_DEEPEST = 3
_FILLERS = ("a", "b", "ab", "Cat", "x1", "key", "7", "")
_BASES = {2: "b", 8: "o", 16: "x"}
_JSON: tuple[object, ...] = ({}, {"a": 1}, {"a": "b", "c": [1, 2.5, None]}, [1, "x"], "a", 3, True)

_LOOSE = ("mark", "separator")
"""These forms say nothing of the text around them."""

_Form = tuple[Callable[[], str | None], bool]
"""What makes a text, and whether that is only a mark within one."""


class Texts:
    """`number` draws one for the uses of a number."""

    def __init__(self, pick: Random, number: Callable[[Uses], int]) -> None:
        self._random, self._number = pick, number

    def formed(self, uses: Uses, depth: int = 0) -> str | None:
        """One of its forms, or several in the order of the code. None if it has none."""
        pick, forms = self._random, self._forms(uses, depth)
        if not forms or depth > _DEEPEST:
            return None
        is_loose = all(hint.role in _LOOSE for each in uses for hint in each.hints)
        count = pick.choice((1, 2, 3, 5, 5) if is_loose and forms[2:] else (1, 1, 1, 2, 2, 3))
        count = 1 if depth and pick.random() < 0.9 else count
        weights = [1 if is_mark and forms[3:] else 3 for _, is_mark in forms]
        places = pick.choices(range(len(forms)), weights, k=count * (1 + (count > 3)))
        chosen = [forms[each] for each in sorted(set(places))]
        glue = pick.random() < 0.75
        others = [form for form, is_mark in forms if not is_mark]

        def beside(share: float) -> str:
            """What stands before or after a mark may have another of the forms."""
            return (others and pick.random() < share and pick.choice(others)()) or self._filler()

        texts = (
            beside(0.7 if depth else 0.2) * (is_mark and glue) + (form() or "") for form, is_mark in chosen
        )
        return "".join(texts) + beside(0.7) * (chosen[-1][1] and glue)

    def sized(self, text: str, uses: Uses) -> str:
        """Repeated or cut, to about a size that the code asks for."""
        sizes = [each for each in uses.part(SIZE).words(int) if 1 < each <= 300]
        if not (sizes and text) or self._random.random() < 0.6:
            return text
        size: int = self._random.choice(sizes) + self._random.choice((-1, 0, 0, 0, 1))
        return (text * size)[:size]

    def _forms(self, uses: Uses, depth: int) -> list[_Form]:
        hints = grouped((_key(hint), hint) for each in uses for hint in sorted(each.hints, key=_place))
        forms: list[_Form] = [
            (partial(self._hinted, x, uses, depth), x[0].role == "mark") for x in hints.values()
        ]
        if words := [each for each in uses.words(str) if each]:
            forms.append((partial(self._random.choice, words), False))
        letters = uses.part()
        if letters != uses and (letters.words(str) or any(each.hints for each in letters)):
            forms.append((partial(self._tokens, letters, max(depth + 1, _DEEPEST)), False))
        return forms

    def _hinted(self, alike: list[Hint], uses: Uses, depth: int) -> str | None:
        pick, hint = self._random, alike[0]
        words, pieces = Uses([hint.of.root]).words(str), Uses(x.pieces.root for x in alike if x.pieces)
        match hint.role:
            case "format" | "dated":
                return dated(words, pick)
            case "json":
                return json.dumps(pick.choice(_JSON))
            case "base":
                base = next(iter(Uses([hint.of.root]).words(int)), 10)
                return format(self._number(uses.part(PARSED)), _BASES.get(base, "d"))
        if not words:
            return None
        word = matching(pick.choice(words), pick) if hint.is_pattern else pick.choice(words)
        return self._joined(word or " ", pieces, depth) if pieces else word

    def _joined(self, separator: str, pieces: Uses, depth: int) -> str:
        counts = [each for each in pieces.part(SIZE).words(int) if 0 < each <= 16]
        counts += [len(each.places) for each in pieces if each.places]
        count = self._random.choice([*counts * 12, 1, 2, 2, 3, 4])
        own = (self.formed(pieces.part(place_of(n)), depth + 1) for n in range(count))
        return separator.join(self._filler() if each is None else each for each in own)

    def _tokens(self, letters: Uses, depth: int) -> str:
        pick = self._random
        tokens = (
            self.formed(letters, depth) if pick.random() < 0.8 else None for _ in range(pick.randint(1, 7))
        )
        return "".join(each or self._filler() for each in tokens)

    def _filler(self) -> str:
        return self._random.choice(_FILLERS)


def separators(uses: Uses) -> list[str]:
    """Some at which a text is cut into pieces."""
    hints = (hint for each in uses for hint in each.hints if hint.pieces)
    cuts = ((hint.is_pattern, word) for hint in hints for word in Uses([hint.of.root]).words(str))
    return [(matching(word, Random(0)) if is_pattern else word) or " " for is_pattern, word in cuts]


def _place(hint: Hint) -> int:
    return hint.at


def _key(hint: Hint) -> object:
    """The same for a form that the code asks for twice."""
    return hint.role, *hint.of.root.words[:40]
