"""Draws seeded values of any type that needs no class."""

from __future__ import annotations

import string
from collections.abc import Iterator, Mapping, Sequence
from random import Random

from ruler.calling.signatures import Types, narrowest, part
from ruler.generating.everyday import draw_everyday, everyday_type
from ruler.running.contract import Test
from ruler.values.model import MADE, MAP, RESULT, Value
from ruler.values.types import INT, MAPPINGS, OCTET, STREAMS, Type

_ALPHABETS = (
    *("ab", "abc ", string.ascii_lowercase, string.ascii_letters, string.digits),
    *("01", "()", "aB1 ", "a  b\t", "ab,.;-"),
    *("ab \n", "abc .\n\n", "AB12 $%", "the cat sat. ", "a<&> %+\t\n"),
)
_RANGES = ((0, 3), (0, 9), (1, 20), (-9, 9), (1, 100), (-100, 100), (0, 255), (1, 2000))
_SMALL_RANGES = ((0, 2), (0, 4), (1, 6), (0, 12))
_LENGTHS = (0, 1, 2, 3, 3, 4, 5, 6, 8, 12)
_LONG = (16, 24, 32, 45, 64, 130, 260)
_WIDEST = 8
"""The length of a container of containers, and of its rows."""
_DEEPEST_RECORD = 3


def _texts_in(value: Value) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, list | dict) and not (isinstance(value, dict) and value.keys() & {MADE, RESULT}):
        for each in value.items() if isinstance(value, dict) else value:
            yield from _texts_in([*each] if isinstance(each, tuple) else each)


class UnmakeableError(Exception):
    """No value of a type can be made, or not yet."""


class Drawer:
    """`constants` are the program's own numbers and texts, where its behaviour is likeliest to change."""

    def __init__(self, pick: Random, constants: Sequence[Value] = ()) -> None:
        self.random = pick
        self._constants = [each for each in constants if isinstance(each, int) and abs(each) <= 1000]
        self._words = [each for each in constants if isinstance(each, str) and len(each) <= 40]
        self._characters = "".join(each for each in self._words if len(each) <= 10)
        self.written: Sequence[str] = ()
        """Texts that other calls have returned. A parser may accept no others."""
        self.keys: Mapping[str, Type | None] = {}
        """Those that the code looks up, with the types of their values."""
        self.begin()

    def begin(self, is_small: bool = False) -> None:
        """Starts a test. Its values share a length, a range and an alphabet, so that they relate."""
        pick = self.random
        self.length = pick.choice(_LONG if not is_small and pick.random() < 0.15 else _LENGTHS)
        self._bounds = pick.choice(_SMALL_RANGES if is_small else _RANGES)
        self._alphabet = pick.choice((*_ALPHABETS, self._characters or "xy"))
        self._texts: list[str] = []
        self._numbers: list[int] = []
        self.reach = 0
        """How many items an object may hold by now. Numbers up to it are likely indices."""
        self._named: list[str] | None = None
        self.favoured: Sequence[str] = ()
        """In a sequence, the texts that the next method spells out."""

    def follow(self, earlier: Value) -> None:
        """Makes the test a sequence, whose calls often name what an earlier one, or this value, has named."""
        self._named = [*_texts_in(earlier)]

    def draw(self, types: Types, depth: int = 0) -> Value:
        """A value that both sides' types can hold."""
        known = [each for each in types if each and each.name != "any"]
        if foreign := next((each for each in known if each.name == "foreign"), None):
            raise UnmakeableError(f"no value of the type {foreign.of} can be made")
        if everyday_type(types):
            return draw_everyday(types, self.random, lambda inner: self.draw(inner, depth + 1))
        if stream := next((each.name for each in known if each.name in STREAMS), None):
            return [self.scalar(OCTET) for _ in range(self.length * (stream == "input"))]
        if not known or known[0].is_scalar:
            return self.scalar(narrowest(types) or INT)
        if fixed := next((each for each in known if each.parts), None):
            values = [self.draw(part(types, n), depth + 1) for n in range(len(fixed.parts))]
            return dict(zip(fixed.fields, values, strict=True)) if fixed.fields else values
        return self._map(types, depth) if known[0].name in MAPPINGS else self._list(types, known, depth)

    def _map(self, types: Types, depth: int) -> Value:
        keys, count = part(types, 0), min(self.length, _WIDEST)
        if self.keys and all(not each or each.name in ("string", "any") for each in keys):
            items = part(types, 1)
            is_open = all(not each or each.name == "any" for each in items)
            if self.random.random() < (0.9 if is_open else 0.4) and depth < _DEEPEST_RECORD:
                return {
                    key: self.draw((None, kind) if is_open else items, depth + 1)
                    for key, kind in self.keys.items()
                }
        pairs = [[self.draw(keys, depth + 1), self.draw(part(types, 1), depth + 1)] for _ in range(count)]
        if all(isinstance(key, str) for key, _ in pairs) or not any(keys):
            return {str(key): each for key, each in pairs}
        return {MAP: list({ascii(each[0]): each for each in pairs}.values())}

    def _list(self, types: Types, known: Sequence[Type], depth: int) -> Value:
        pick, inner = self.random, part(types, 0)
        is_flat = all(not each or each.is_scalar or each.name == "any" for each in inner)
        length = self.length if is_flat and not depth else min(self.length, _WIDEST if depth < 2 else 4)
        # An item is drawn even for an empty list, to find out whether one can be.
        items = [self.draw(inner, depth + 1) for _ in range(max(length, not is_flat))][:length]
        if any(each.name == "set" for each in known):
            return list({ascii(each): each for each in items}.values())
        items = pick.choices(items[:2], k=length) if items and is_flat and pick.random() < 0.15 else items
        return sorted(items) if is_flat and pick.random() < 0.2 else items

    def scalar(self, kind: Type) -> Value:
        pick = self.random
        if kind.name == "int":
            return self._integer(kind)
        if kind.name == "float" and pick.random() < 0.2:
            return float(pick.choice((0, self._integer(INT))))
        if kind.name in ("float", "bool"):
            return round(pick.uniform(*self._bounds) * 4) / 4 if kind.name == "float" else pick.random() < 0.5
        if kind.name == "char":
            return pick.choice(self._alphabet)
        if self._named is None:
            return self._string()
        chance = pick.random()
        if self._named and chance < 0.5:
            return pick.choice(self._named)
        self._named.append(pick.choice(self.favoured) if self.favoured and chance > 0.8 else self._string())
        return self._named[-1]

    def _string(self) -> str:
        pick = self.random
        if self._texts and pick.random() < 0.6:
            return self._varied(pick.choice(self._texts))
        if self.written and pick.random() < 0.5:
            self._texts.append(text := pick.choice(self.written))
            return self._varied(text) if pick.random() < 0.3 else text
        self._texts.append(text := self._text())
        return text

    def _integer(self, kind: Type) -> int:
        pick, chance = self.random, self.random.random()
        if self.reach and chance < 0.4:
            number = pick.randint(0, self.reach)
        elif self._numbers and chance < (0.55 if self.reach else 0.15):
            number = pick.choice(self._numbers)
        elif chance > 0.98:
            number = pick.choice((-1, 0, 1))
        elif self._constants and pick.random() < 0.15:
            number = pick.choice(self._constants) + pick.randint(-1, 1)
        else:
            number = pick.randint(*self._bounds)
        self._numbers.append(number)
        return (
            number % 2**kind.bits if 0 < kind.bits <= OCTET.bits else abs(number) if kind.unsigned else number
        )

    def _text(self) -> str:
        pick = self.random
        text = "".join(pick.choices(self._alphabet, k=pick.randint(self.length // 2, self.length)))
        word = pick.choice(self._words or [text])
        odd = (
            word,
            word,
            text + word,
            text + word * 2,
            word + text,
            f" {text}",
            f"{text} ",
            f"{text[:3]} " * 3,
        )
        return pick.choice(odd) if pick.random() < 0.3 else text

    def _varied(self, text: str) -> str:
        """A piece of it, or the same with a few edits."""
        pick = self.random
        if pick.random() < 0.3:
            start = pick.randint(0, len(text))
            return text[start : start + pick.randint(1, 8)]
        for _ in range(pick.randint(0, 2 + len(text) // 12)):
            start = pick.randint(0, len(text))
            added = "".join(pick.choices(self._alphabet, k=pick.choice((0, 1, 1, 2, 5))))
            text = text[:start] + added + text[start + pick.choice((0, 1, 1, 2, 5)) :]
        return text

    def standard_input(self) -> Test:
        """An input in one of the usual layouts: a few numbers, a count and as many numbers, or a word."""
        pick = self.random
        low, high = pick.choice(_RANGES)
        count = pick.randint(1, 8)
        numbers = [str(pick.randint(low, high)) for _ in range(count + 3)]
        row = " ".join(numbers[:count])
        layouts = (
            numbers[0],
            " ".join(numbers[:2]),
            " ".join(numbers[:3]),
            "\n".join(numbers[:2]),
            f"{count}\n{row}",
            f"{count} {numbers[-1]}\n{row}",
            "\n".join([str(count), *numbers[:count]]),
            "".join(pick.choices(pick.choice(_ALPHABETS[:8]).replace(" ", ""), k=count)),
        )
        return Test(stdin=pick.choice(layouts) + "\n")
