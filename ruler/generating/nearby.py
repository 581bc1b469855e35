"""Further inputs near those at hand, to try a patch on."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from unicodedata import category

from ruler.generating.editing import arguments, with_arguments
from ruler.generating.layouts import InputLayout
from ruler.running.contract import Test
from ruler.values.model import Value

_BEYOND = 16


class Nearby:
    """Varies the last call of some `examples`. `constants` are the program's own numbers and texts."""

    def __init__(self, examples: Sequence[Test], pick: Random, constants: Sequence[Value] = ()) -> None:
        self._examples, self._random = examples, pick
        self._numbers = [each for each in constants if isinstance(each, int) and abs(each) <= 1000]
        self._letters = [each for each in constants if isinstance(each, str) and len(each) == 1]
        is_program = bool(examples) and examples[0].args is None
        self._layout = InputLayout([each.stdin for each in examples], pick) if is_program else None

    def near(self) -> Test:
        """Keeps likely preconditions: lengths, signs, order, and integers that are a length."""
        if self._layout:
            return Test(stdin=self._layout.another() or self._examples[0].stdin)
        args = arguments(example := self._random.choice(self._examples))
        lengths = {len(each) for each in args if isinstance(each, list | str)}
        varied = [
            value if type(value) is int and value in lengths else self._near(value, self._column(place))
            for place, value in enumerate(args)
        ]
        items = [x for each in varied if isinstance(each, list) for x in each if type(x) is int]
        for place, value in enumerate(args):  # One that is no index may be sought among the items.
            column = [each for each in self._column(place) if type(each) is int]
            is_free = type(value) is int and value not in lengths and items and self._random.random() < 0.25
            sought = self._random.choice(items) + self._random.choice((-1, 0, 1)) if is_free else None
            if sought is not None and min(column) <= sought <= max(column):
                varied[place] = sought
        return with_arguments(example, varied)

    def beyond(self) -> Test:
        """A call with longer containers, or where there are none, with larger integers."""
        test = self._random.choice(self._examples)
        lengths = {len(each) for each in arguments(test) if isinstance(each, list | str)}
        extra, args = self._random.randint(1, 3), []
        for place, value in enumerate(arguments(test)):
            if type(value) is int and (value in lengths or not lengths):
                value += extra if lengths else self._random.randint(1, _BEYOND)
            elif isinstance(value, list | str):
                value = self._grown(value, extra, self._column(place))
            args.append(value)
        return with_arguments(test, args)

    def _column(self, place: int) -> list[Value]:
        return [value for each in self._examples for value in arguments(each)[place : place + 1]]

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
            letters = self._resampled(list(value))
            seen = {letter for each in peers if isinstance(each, str) for letter in each}
            alike = [x for x in self._letters if any(category(x) == category(each) for each in seen)]
            if alike and letters and pick.random() < 0.3:  # The program may look for one that no test has.
                letters[pick.randrange(len(letters))] = pick.choice(alike)
            return "".join(letters)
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


def _ordered_like(items: list[Value], drawn: list[Value]) -> list[Value]:
    try:
        return sorted(drawn) if len(items) > 2 and items == sorted(items) else drawn
    except TypeError:
        return drawn
