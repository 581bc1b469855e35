"""Lines up the parameters of two overloads, also where one side takes several arguments as one value."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from ruler.syntax.interface import Slot
from ruler.syntax.literals import loose_spelling
from ruler.values.types import MAPPINGS, Type

_LISTS = ("list", "tuple", "set")


class Parameter(NamedTuple):
    slot: Slot
    type: Type | None
    used: Type | None = None
    """What its uses tell, where its type leaves something open."""
    keys: tuple[str, ...] = ()
    """Those that it is known to have, or the fields of its class."""

    @property
    def known(self) -> Type | None:
        return self.type or self.used

    @property
    def item(self) -> Parameter:
        """One of the arguments that it collects."""
        slot = Slot(self.slot.name, is_variadic=True)
        return Parameter(slot, self.type and self.type.item, self.used and self.used.item)


class Reshaping(NamedTuple):
    """How the target takes a test's arguments from `start` to `stop`."""

    how: Literal["gather", "spread", "pack", "unpack"]
    """As one list, or a list as its items; as one options object, or such an object as its values."""
    start: int
    stop: int
    into: tuple[Parameter, ...]
    """Its own parameters for them."""
    named: tuple[Parameter, ...] = ()
    """The source's that an options object stands for, with those that the test leaves out."""


class Pairing(NamedTuple):
    ours: Sequence[Parameter]
    """One for each of a test's arguments."""
    theirs: Sequence[Parameter]
    """At least as many, as if the target took them alike."""
    reshaping: Reshaping | None = None


def pairings(
    ours: list[Parameter], theirs: list[Parameter], extras: int, has_keywords: bool
) -> Iterator[Pairing]:
    """A variadic parameter gets up to `extras` arguments. Optional ones follow those only `has_keywords`."""
    theirs = _in_order_of(ours, theirs)
    for given in _arguments(ours, extras, has_keywords):
        found = _with_options(ours, given, theirs) or _with_rest(ours, given, theirs)
        if _least(found.theirs) <= len(given) <= len(found.theirs):
            yield found


def _in_order_of(ours: list[Parameter], theirs: list[Parameter]) -> list[Parameter]:
    """Parameters that are passed by name may be declared in any order."""
    places = {loose_spelling(each.slot.name): n for n, each in enumerate(ours)}
    named = [each for each in theirs if each.slot.is_keyword]
    if any(loose_spelling(each.slot.name) not in places for each in named):
        return theirs
    named.sort(key=lambda each: places[loose_spelling(each.slot.name)])
    return [*theirs[: len(theirs) - len(named)], *named]


def _least(own: Sequence[Parameter]) -> int:
    return max((n for n, each in enumerate(own, 1) if not each.slot.is_optional), default=0)


def _rest(own: Sequence[Parameter]) -> int | None:
    return next((n for n, each in enumerate(own) if each.slot.takes_rest), None)


def _as_list(rest: Parameter) -> Parameter:
    return rest._replace(slot=rest.slot._replace(is_variadic=False, is_optional=False))


def _arguments(ours: list[Parameter], extras: int, has_keywords: bool) -> Iterator[list[Parameter]]:
    if (place := _rest(ours)) is None:
        yield from (ours[:count] for count in range(_least(ours), len(ours) + 1))
        return
    before, rest, after = ours[:place], ours[place], ours[place + 1 :]
    if rest.slot.type.endswith("..."):
        yield [*before, _as_list(rest)]
    if not _least(after):
        yield from (before[:count] for count in range(_least(before), place))
    for count in range(_least(after), (len(after) if has_keywords else _least(after)) + 1):
        yield from ([*before, *[rest.item] * n, *after[:count]] for n in range(extras + 1))


def _with_rest(ours: list[Parameter], given: list[Parameter], theirs: list[Parameter]) -> Pairing:
    start, place = _rest(ours), _rest(theirs)
    items = sum(each.slot.takes_rest for each in given)
    is_one_list = start is not None and not items and any(x.slot.name == ours[start].slot.name for x in given)
    if place is None:
        if start is None or is_one_list or len(given) < start or not _collects(theirs[start:], ours[start]):
            return Pairing(given, theirs)
        seen = [*theirs[:start], *[theirs[start].item] * items, *theirs[start + 1 :]]
        return Pairing(given, seen, Reshaping("gather", start, start + items, (theirs[start],)))
    before, rest, after = theirs[:place], theirs[place], theirs[place + 1 :]
    names = {loose_spelling(each.slot.name) for each in after}
    placed = [each for each in given[place:] if loose_spelling(each.slot.name) not in names]
    if len(placed) == 1 and not items and _collects(placed, rest, unless_known=True):
        spread = None if rest.slot.type.endswith("...") else Reshaping("spread", place, place + 1, (rest,))
        return Pairing(given, [*before, _as_list(rest), *after], spread)
    return Pairing(given, [*before, *[rest.item] * len(placed), *after])


def _collects(own: Sequence[Parameter], rest: Parameter, unless_known: bool = False) -> bool:
    """Whether the first of them is a list of all that the other side's variadic parameter takes."""
    if not own or not (kind := own[0].known):
        return bool(own) and (unless_known or own[0].slot.name == rest.slot.name)
    return kind.name in _LISTS and (not kind.item or _depth(kind) >= _depth(rest.type))


def _depth(kind: Type | None) -> int:
    return 1 + _depth(kind.item) if kind and kind.name in _LISTS else 0


def _with_options(ours: list[Parameter], given: list[Parameter], theirs: list[Parameter]) -> Pairing | None:
    if _rest(ours) is not None or _rest(theirs) is not None:
        return None
    start = len(theirs) - 1
    if theirs and start <= len(given) and _holds(theirs[start], ours[start:]):
        kind = theirs[start].type
        if start == len(given) and theirs[start].slot.is_optional:
            return None
        seen = [Parameter(Slot(x.slot.name), field_type(kind, x.slot.name)) for x in given[start:]]
        packing = Reshaping("pack", start, len(given), (theirs[start],), tuple(ours[start:]))
        return Pairing(given, [*theirs[:start], *seen], packing)
    start = len(ours) - 1
    if ours and len(given) == len(ours) and _holds(ours[start], theirs[start:]):
        options, named = ours[start], theirs[start:]
        types = {loose_spelling(each.slot.name): each.type for each in named}
        parts = tuple(types.get(loose_spelling(each)) for each in options.keys)
        seen = [Parameter(Slot(options.slot.name), Type("record", parts=parts, fields=options.keys))]
        if not options.type or options.type.name == "map":
            parts = tuple(field_type(options.type, x) or field_type(options.used, x) for x in options.keys)
            given = [*given[:-1], options._replace(type=Type("record", parts=parts, fields=options.keys))]
        return Pairing(given, [*theirs[:start], *seen], Reshaping("unpack", start, start + 1, tuple(named)))
    return None


def _holds(options: Parameter, named: Sequence[Parameter]) -> bool:
    """Whether one side's last parameter has as its keys what the other side takes one by one."""
    keys, names = set(map(loose_spelling, options.keys)), [loose_spelling(x.slot.name) for x in named]
    if keys.isdisjoint(names) or names == [loose_spelling(options.slot.name)]:
        return False
    is_alike = (first := named[0].known) and first.name in (*MAPPINGS, "object") and not named[1:]
    return not is_alike and all(
        x.slot.is_optional or name in keys for x, name in zip(named, names, strict=True)
    )


def field_type(kind: Type | None, key: object) -> Type | None:
    """Of what a record or a map holds under a key."""
    if not kind or not kind.fields:
        return kind.item if kind and kind.name == "map" else None
    pairs = zip(map(loose_spelling, kind.fields), kind.parts, strict=True)
    return next((part for name, part in pairs if name == loose_spelling(str(key))), None)
