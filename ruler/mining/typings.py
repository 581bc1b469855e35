"""The kinds under which a rule is tried, and the values for each."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from random import Random
from typing import NamedTuple, TypeAlias

from ruler.authoring.boundary_values import outline, rows_around
from ruler.calling.signatures import Types
from ruler.calling.uses import Uses
from ruler.generating.drawing import NO_USES, Drawer
from ruler.grouping import first_of_each
from ruler.mining.holdings import TEXTS, Holding, holding_of
from ruler.mining.samples import Direction
from ruler.rules.conditions import SOURCE, TARGET
from ruler.values.model import MAP, Value
from ruler.values.types import CHAR, FLOAT, NUMBERS, STRING, Type

Row: TypeAlias = dict[str, Value]

_SEEN = 6
"""The commonest typings of one rule that are tried."""
_ROWS = 32
_LARGEST_USUAL = 10
_BOUNDARIES = (-1, -1, -2, -7, 0, 0)
"""Each number is tried at these, beside other values each time. As a divisor, -1 leaves no remainder."""
_UNSHARED = 1000
"""Python and Java keep one object for each small integer, but not for this."""
_POOLS: dict[str, Sequence[Value]] = {
    "bool": (False, True),
    "int": (0, 1, 2, 3, 1, 2, 0, 5, 7, 10, 12, -1, -2, -7),
    "float": (0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 7.25, 12.0, -0.5, -1.0, -2.5),
    "char": ("a", "b", "a", "z", "A", "Z", "0", "7", " ", "-"),
    "string": ("", "a", "b", "ab", "aab", "Abc", "AB", "abab", "a b", " a  b ", "a,b", "12", "7", "-3", "a1"),
}
"""Small, so that values meet; with the boundaries of each kind. The narrower kind comes first."""
_UNSIGNED = {name: [x for x in pool if isinstance(x, str) or x >= 0] for name, pool in _POOLS.items()}
_EMPTY = {name: pool[:1] for name, pool in _POOLS.items()}
_SEVENS: dict[str, Sequence[Value]] = {
    "bool": [True],
    "int": [7],
    "float": [7],
    "char": ["7"],
    "string": ["7"],
}
"""Values that languages may or may not take for the same."""
_ORDINARY: dict[str, Sequence[Value]] = {
    "bool": [True],
    "int": [1, 2],
    "float": [1.5, 2.25],
    "char": ["a", "b"],
    "string": ["ab", "abcab"],
}
_LENGTHS = (0, 1, 2, 3, 4, 6)


class Typing(NamedTuple):
    """What a rule's holes held in an example."""

    holdings: tuple[tuple[str, Holding], ...]
    types: tuple[tuple[tuple[str, str], ...], ...] = ((), ())
    """For each side, the text at its type holes."""

    @property
    def signed(self) -> list[str]:
        """The holes whose values have a sign."""
        return [
            hole for hole, each in self.holdings if {each.source.name, each.target.name} <= {"int", "float"}
        ]

    @property
    def words(self) -> tuple[tuple[str, str, str], ...]:
        """All that a guard could tell it by, on either side."""
        return tuple((each.word(SOURCE), each.word(TARGET), each.contents) for _, each in self.holdings)

    def with_like_item(self) -> Typing:
        """The last scalar becomes what the items are, since it may be one: the `x` of `xs.append(x)`."""
        inside = [x for _, x in self.holdings if x.contents in ("numbers", "strings") and not x.source.key]
        scalars = [hole for hole, each in self.holdings if each.source.is_scalar and each.target.is_scalar]
        if not (scalars and len(inside) == 1 and inside[0].source.item and inside[0].target.item):
            return self
        item = Holding(inside[0].source.item, inside[0].target.item, ("", ""))
        return self._replace(
            holdings=tuple((x, item if x == scalars[-1] else each) for x, each in self.holdings)
        )

    def changed(self, change: Callable[[Holding], Holding]) -> Typing:
        return self._replace(holdings=tuple((hole, change(each)) for hole, each in self.holdings))


class _PoolDrawer(Drawer):
    """Takes each scalar from the pool of the narrower of two compatible kinds, and gives plain JSON."""

    def __init__(self, pick: Random, pools: Mapping[str, Sequence[Value]], lengths: Sequence[int]) -> None:
        super().__init__(pick)
        self._pools, self._lengths = pools, lengths

    def row(self, typing: Typing) -> Row:
        return {hole: self.draw((each.source, each.target)) for hole, each in typing.holdings}

    def draw(self, types: Types, depth: int = 0, uses: Uses = NO_USES) -> Value:
        one, other = filter(None, types)
        names = {one.name, other.name}
        if scalar := next((name for name in self._pools if name in names), None):
            return self.random.choice(self._pools[scalar])
        self.length = self.random.choice(self._lengths)
        name = "map" if one.key else "set" if "set" in names else "list"
        value = self.of_types((replace(one, name=name), replace(other, name=name)), depth, uses)
        if one.key:
            return dict(value.get(MAP, value.items()))
        return sorted(value) if names & {"set", "heap"} and one.item and one.item.is_scalar else value


def typings_to_try(seen: Sequence[Typing], languages: Direction, may_take_text: bool) -> list[Typing]:
    """The commonest; for an operator, the other scalars; and those that a guard for these would let in."""
    commonest, scalars = _distinct(seen)[:_SEEN], (FLOAT, CHAR, STRING) if may_take_text else (FLOAT,)
    changes = (Holding.with_other_items, Holding.as_target_has_it)
    others = [each.changed(change) for each in commonest[:1] for change in changes]
    others += [each.with_like_item() for each in others[:1]]
    for first in commonest[:1]:
        if 0 < len(first.signed) == len(first.holdings) <= 2 and not any(first.types):
            holdings = filter(None, (holding_of(each, each, languages) for each in scalars))
            commonest += (Typing(tuple((hole, each) for hole in first.signed)) for each in holdings)
    distinct = _distinct([*commonest, *_mixed_numbers(commonest), *others])
    # No guard sees into the rows of a table, so a rule must hold whatever they contain.
    tables = [each for each in others[:1] if any(holding.rows for _, holding in each.holdings)]
    return distinct + [each for each in tables if each not in distinct]


def rows_for(typing: Typing, seed: int, constants: Collection[int] = (), compares: bool = False) -> list[Row]:
    """Half have no negative number. Some have equal or empty values, and some lie around the constants.

    For a rule that `compares`, one has like values across kinds, and one large equal numbers.
    """
    pick = Random(seed)
    drawers = [_PoolDrawer(pick, pools, _LENGTHS) for pools in (_UNSIGNED, _POOLS)]
    rows = [drawers[nth % 2].row(typing) for nth in range(_ROWS)]
    for each in rows[:4]:
        equal = {holding: each[hole] for hole, holding in typing.holdings}
        rows.append({hole: equal[holding] for hole, holding in typing.holdings})
    edges = [each + step for each in sorted(constants) if each > _LARGEST_USUAL for step in (-1, 0, 1)]
    rows += (
        drawers[0].row(typing) | {hole: value} for hole in typing.signed for value in (*_BOUNDARIES, *edges)
    )
    empties = _PoolDrawer(pick, _EMPTY, [0]).row(typing)
    rows += (drawers[0].row(typing) | {hole: empties[hole]} for hole in empties if hole not in typing.signed)
    texts = [hole for hole, each in typing.holdings if {each.source.name, each.target.name} <= set(TEXTS)]
    letters = [chr(each) for each in sorted(constants) if each in range(_LARGEST_USUAL, 128)]
    rows += (drawers[0].row(typing) | {hole: each} for hole in texts for each in letters)
    if compares:
        alike = _PoolDrawer(pick, _SEVENS, [1]).row(typing)
        rows += alike, alike | dict.fromkeys(typing.signed, _UNSHARED)
    return list({ascii(each): each for each in rows}.values())


def boundary_rows(typing: Typing) -> list[Row]:
    """Those on which `rules test` would try it, for the holes that both sides hold alike."""
    usual = _PoolDrawer(Random(0), _ORDINARY, [3]).row(typing)
    kinds = {hole: kind for hole, each in typing.holdings if (kind := _varied(each))}
    return [dict(each) for each in rows_around(usual, kinds, large=())] if kinds else []


def _varied(holding: Holding) -> Type | None:
    """Not a character, since some languages hold only ASCII in one."""
    ours, theirs = (outline(each) for each in holding[:2])
    is_plain = {*ours, *theirs} <= {"int", "float", "string", "list", "array"}
    return holding.source if is_plain and (len(ours), ours[-1]) == (len(theirs), theirs[-1]) else None


def _distinct(typings: Sequence[Typing]) -> list[Typing]:
    return first_of_each(typings, lambda each: each.words)


def _mixed_numbers(typings: Sequence[Typing]) -> Iterator[Typing]:
    numeric = [each for each in typings if all(x.source.name in NUMBERS for _, x in each.holdings)]
    if numeric and len(numeric[0].holdings) == 2:
        choices = (dict.fromkeys(each) for each in zip(*(typing.holdings for typing in numeric), strict=True))
        yield from (numeric[0]._replace(holdings=each) for each in product(*choices))
