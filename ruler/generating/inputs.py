"""Seeded inputs: near those at hand, or from nothing but the kinds of the parameters."""

from __future__ import annotations

import json
import math
import string
from collections.abc import Collection, Iterable, Iterator, Sequence
from random import Random

from ruler.generating.layouts import Layout
from ruler.running.contract import Test
from ruler.values.model import Value
from ruler.values.types import INT, MAPPINGS, OCTET, Type

_ALPHABETS = (
    *("ab", "abc ", string.ascii_lowercase, string.ascii_letters, string.digits),
    *("01", "()", "aB1 ", "a  b\t", "ab,.;-"),
)
_RANGES = ((0, 3), (0, 9), (1, 20), (-9, 9), (1, 100), (-100, 100), (0, 255), (1, 2000))
_BEYOND = 16
_ORDINARY = 2**15
_LIMITS = [
    sign * 2**bits + step for bits in (15, 16, 31, 32, 53, 63, 64) for sign in (1, -1) for step in (-1, 0, 1)
] + [10**9 + 7, 1_700_000_000_123_456_789, -1_700_000_000_123_456_789]
_FAR_FLOATS = (1e15, 1e16, 1e21, 1e-5, 1e-7, -1e16, 2.0**53, 123456789.12345678)
_FAR_LETTERS = "éß中😀"


def distinct(tests: Iterable[Test], known: Iterable[Test] = ()) -> list[Test]:
    seen = {json.dumps(test.to_json()) for test in known}
    return [
        test for key, test in {json.dumps(test.to_json()): test for test in tests}.items() if key not in seen
    ]


class Inputs:
    """`constants` are the program's own numbers and strings, where its behaviour is likeliest to change."""

    def __init__(self, seed: int, constants: Sequence[Value] = ()) -> None:
        self._random = Random(seed)
        self._layouts: dict[tuple[str, ...], Layout] = {}
        self._constants = {abs(each) for each in constants if isinstance(each, int)}
        self._numbers = [each for each in constants if isinstance(each, int) and abs(each) <= 1000]
        self._words = [each for each in constants if isinstance(each, str) and len(each) <= 40]
        self._characters = "".join(each for each in constants if isinstance(each, str) and len(each) <= 10)

    # From kinds

    def sizes(self) -> tuple[int, tuple[int, int], str]:
        """A length, a range of numbers and an alphabet, for the values of one input to share."""
        pick = self._random
        length, bounds = pick.choice((0, 1, 2, 3, 3, 4, 5, 6, 8, 12)), pick.choice(_RANGES)
        return length, bounds, pick.choice((*_ALPHABETS, self._characters or "xy"))

    def of_kinds(self, kinds: Sequence[Type], lengths: Collection[int], as_indices: bool = False) -> Test:
        """Containers share one length. The integers at the places in `lengths` get it, or all an index."""
        pick = self._random
        length, bounds, alphabet = self.sizes()
        values = (self.value(kind, length, bounds, alphabet) for kind in kinds)
        if as_indices:
            return Test([pick.randrange(length or 1) if type(each) is int else each for each in values])
        return Test([length if place in lengths else value for place, value in enumerate(values)])

    def value(self, kind: Type, length: int, bounds: tuple[int, int], alphabet: str) -> Value:
        pick = self._random
        if kind.name == "int":
            special = self._numbers and pick.random() < 0.15
            number = pick.choice(self._numbers) + pick.randint(-1, 1) if special else pick.randint(*bounds)
            return number % 256 if kind.bits == OCTET.bits else abs(number) if kind.unsigned else number
        if kind.name in ("float", "bool"):
            return round(pick.uniform(*bounds) * 4) / 4 if kind.name == "float" else pick.random() < 0.5
        if kind.name == "char":
            return pick.choice(alphabet)
        if kind.name == "string":
            text = "".join(pick.choices(alphabet, k=pick.randint(length // 2, length)))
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
        items = [self.value(kind.item or INT, length, bounds, alphabet) for _ in range(length)]
        items = pick.choices(items[:2], k=length) if items and pick.random() < 0.2 else items
        if kind.name in MAPPINGS:
            return {str(self.value(kind.key or INT, length, bounds, alphabet)): item for item in items}
        return (
            sorted(items)
            if pick.random() < 0.25 and not (kind.item and kind.item.name in MAPPINGS)
            else items
        )

    # At the limits

    def extreme(self, example: Test, place: int, kind: Type | None) -> Test:
        """The argument at `place` gets values as far out as its kind allows."""
        args = [*(example.args or ())]
        args[place] = self.far(args[place], kind and kind.scalar)
        return Test(args)

    def far(self, value: Value, kind: Type | None) -> Value:
        pick = self._random
        if isinstance(value, list):
            chosen = pick.randrange(len(value) or 1)
            return [
                self.far(each, kind) if n == chosen or pick.random() < 0.3 else each
                for n, each in enumerate(value)
            ]
        if isinstance(value, str) and not (kind and kind.name == "char"):
            cut = pick.randint(0, len(value))
            return value[:cut] + pick.choice(_FAR_LETTERS) + value[cut + 1 :]
        if isinstance(value, float) or (kind and kind.name == "float"):
            return pick.choice(_FAR_FLOATS)
        if type(value) is not int or not kind or kind.name != "int":
            return value
        low, high = kind.bounds
        return pick.choice([each for each in _LIMITS if low <= each <= high] or [low, high])

    def is_extreme(self, value: Value) -> bool:
        """Far from zero and from the programs' constants, or text outside ASCII."""
        if isinstance(value, list | dict):
            return any(map(self.is_extreme, value.values() if isinstance(value, dict) else value))
        if isinstance(value, int):
            near = {abs(value) + step for step in (-1, 0, 1)}
            return abs(value) >= _ORDINARY - 1 and (abs(value) >= 2**30 or near.isdisjoint(self._constants))
        if isinstance(value, float):
            return bool(value) and not 1 / _ORDINARY < abs(value) < _ORDINARY
        return isinstance(value, str) and not value.isascii()

    # For whole programs

    def standard_input(self) -> Test:
        """The usual layouts: a few numbers, a count and as many numbers, or a word."""
        pick = self._random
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
            "".join(pick.choices(pick.choice(_ALPHABETS).replace(" ", ""), k=count)),
        )
        return Test(stdin=pick.choice(layouts) + "\n")

    # From examples

    def near(self, examples: Sequence[Test]) -> Test:
        """Keeps likely preconditions: lengths, signs, order, and integers that are a length."""
        example = self._random.choice(examples)
        if example.args is None:
            return Test(stdin=self._near_text(examples))
        lengths = {len(each) for each in example.args if isinstance(each, list | str)}
        columns = [
            [test.args[place] for test in examples if test.args and place < len(test.args)]
            for place in range(len(example.args))
        ]
        pairs = zip(example.args, columns, strict=True)
        return Test(
            [
                value if type(value) is int and value in lengths else self._near(value, column)
                for value, column in pairs
            ]
        )

    def beyond(self, examples: Sequence[Test]) -> Test:
        """With longer containers, or where there are none, with larger integers."""
        test = self._random.choice(examples)
        if test.args is None:
            return self.near(examples)
        lengths = {len(each) for each in test.args if isinstance(each, list | str)}
        extra, args = self._random.randint(1, 3), []
        for place, value in enumerate(test.args):
            if type(value) is int and (value in lengths or not lengths):
                value += extra if lengths else self._random.randint(1, _BEYOND)
            elif isinstance(value, list | str):
                peers = [each.args[place] for each in examples if each.args and place < len(each.args)]
                value = self._grown(value, extra, peers)
            args.append(value)
        return Test(args)

    def _grown(self, value: Value, extra: int, peers: Sequence[Value]) -> Value:
        """Drawn from the items of all `peers`. Rows keep their length, unless they form a square."""
        pick, length = self._random, len(value) + extra
        pool = [item for each in peers if isinstance(each, type(value)) for item in each]
        if not value:
            return value
        if isinstance(value, str):
            return "".join(pick.choices(pool, k=length))
        if not all(isinstance(row, list) and row for row in pool):
            return _ordered_like(value, pick.choices(pool, k=length))
        width = len(value[0])
        columns = [
            [row[column % len(row)] for row in pool]
            for column in range(length if width == len(value) > 2 else width)
        ]
        return [[pick.choice(column) for column in columns] for _ in range(length)]

    def _near(self, value: Value, peers: Sequence[Value]) -> Value:
        pick = self._random
        if isinstance(value, bool):
            return pick.random() < 0.5
        if isinstance(value, int):
            least = min(each for each in peers if isinstance(each, int))
            low, high = (value, -value) if value < 0 else (min(least, 1), value)
            usual = [each for each in self._numbers if low <= each <= high]
            choices = (
                value,
                pick.randint(low, high),
                pick.randint(low, high),
                pick.randint(low, min(high, low + 9)),
                pick.choice(usual or [value]),
            )
            return pick.choice(choices)
        if isinstance(value, float):
            return round(value * pick.uniform(0.5, 1.0), 3)
        if isinstance(value, str):
            return "".join(self._resampled(list(value)))
        if isinstance(value, list) and value and isinstance(value[0], list | dict):
            return [self._near(each, value) if pick.random() < 0.6 else each for each in value]
        return self._resampled(value) if isinstance(value, list) else value

    def _resampled(self, items: list[Value]) -> list[Value]:
        pick = self._random
        how = pick.random()
        pool = items if how < 0.8 else pick.sample(items, min(len(items), 3))
        drawn = (
            pick.sample(items, len(items))
            if how < 0.25
            else pick.choices(pool, k=len(items))
            if items
            else []
        )
        return _ordered_like(items, drawn)

    def _near_text(self, examples: Sequence[Test]) -> str:
        texts = tuple(each.stdin for each in examples)
        if texts not in self._layouts:
            self._layouts[texts] = Layout(texts, self._random)
        return self._layouts[texts].another() or texts[0]


def _ordered_like(items: list[Value], drawn: list[Value]) -> list[Value]:
    try:
        return sorted(drawn) if len(items) > 2 and items == sorted(items) else drawn
    except TypeError:
        return drawn


def smaller(test: Test) -> Iterator[Test]:
    """Inputs one step simpler. Integers that are the length of a list shrink with it."""
    if test.args is None:
        return
    args = test.args
    lengths = {len(each) for each in args if isinstance(each, list)}
    for length in sorted(lengths - {0}):
        for start, stop in {
            (0, (length + 1) // 2),
            (length // 2, length),
            *((place, place + 1) for place in range(min(length, 12))),
        }:
            yield Test([_without(each, start, stop, length) for each in args])
    for place, value in enumerate(args):
        if not (type(value) is int and value in lengths):
            for plainer in simpler(value):
                yield Test([*args[:place], plainer, *args[place + 1 :]])


def _without(value: Value, start: int, stop: int, length: int) -> Value:
    if isinstance(value, list) and len(value) == length:
        return value[:start] + value[stop:]
    return length - (stop - start) if type(value) is int and value == length else value


def simpler(value: Value) -> Iterator[Value]:
    if type(value) is int and value:
        sign = 1 if value > 0 else -1
        yield from {0, sign * math.isqrt(abs(value)), sign * (abs(value) // 2), value - sign, abs(value)} - {
            value
        }
    elif isinstance(value, str):
        yield from (
            value[:place] + value[place + 1 :] for place in range(min(len(value), 12)) if len(value) > 1
        )
    elif isinstance(value, list):
        for place, item in enumerate(value[:8]):
            yield from (
                [*value[:place], each, *value[place + 1 :]]
                for each in simpler(item)
                if not isinstance(item, list) or len(each) == len(item)
            )
