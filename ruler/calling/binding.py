"""Gives a test's arguments to one side's parameters."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ruler.calling.constants import NOT_CONSTANT, default_of
from ruler.calling.fitting import Types, part, suits
from ruler.calling.pairing import Parameter, Reshaping, field_type
from ruler.calling.signatures import Signature
from ruler.calling.surface import SOURCE, TARGET, Surface
from ruler.syntax.interface import Slot
from ruler.syntax.literals import loose_spelling
from ruler.values import everyday
from ruler.values.model import MADE, POINTER, RESULT, Unknown, Value
from ruler.values.types import STRING, Type

OMITTED = Unknown.UNDEFINED
"""Stands for an argument that a call leaves out before one that it gives."""


class UncallableError(Exception):
    """A test asks for what the two programs do not share."""


class Argument(NamedTuple):
    value: Value
    """As a test spells it."""
    types: Types
    parameter: Parameter
    """This side's."""
    place: int | None = None
    """Among the test's arguments, if it is one of them."""
    keyword: str = ""
    """The name by which it is passed, or `**` for a map of such."""


def bound(
    known: Sequence[Signature], args: list[Value], kwargs: Mapping[str, Value]
) -> tuple[Signature | None, list[Value]]:
    """The signature that suits a call best, and the call's arguments in its order."""
    fitting = [(each, found) for each in known if (found := _in_order(each, args, kwargs)) is not None]
    if kwargs and not fitting:
        raise UncallableError(f"no call that both programs have takes {', '.join(kwargs)} by name here")
    return max(fitting, key=lambda each: sum(map(suits, each[1], each[0].types)), default=(None, args))


def _in_order(signature: Signature, args: list[Value], kwargs: Mapping[str, Value]) -> list[Value] | None:
    if not kwargs or len(signature.types) <= len(args):
        return args if not kwargs and len(signature.types) == len(args) else None
    left, found = dict(kwargs), list(args)
    for slot, *_ in signature.parameters[SOURCE][len(args) : len(signature.types)]:
        if slot.takes_rest or not (slot.is_optional or slot.name in left):
            return None
        found.append(left or OMITTED if slot.is_variadic else left.pop(slot.name, OMITTED))
        left = {} if slot.is_variadic else left
    return None if left or found[-1] is OMITTED else found


def arguments(surface: Surface, side: int, signature: Signature | None, given: list[Value]) -> list[Argument]:
    """What that side is passed, in its own order."""
    if not signature:
        return [Argument(each, (None, None), Parameter(Slot(""), None), n) for n, each in enumerate(given)]
    own = signature.parameters[side]
    found = [Argument(each, signature.types[n], own[n], n) for n, each in enumerate(given)]
    if side == TARGET:
        found += (Argument(*each, own[n]) for n, each in enumerate(signature.padding, len(given)))
        if shape := signature.reshaping:
            found[shape.start : shape.stop] = _reshaped(surface, shape, found[shape.start : shape.stop])
    while found and found[-1].value is OMITTED and found[-1].parameter.slot.is_optional:
        found.pop()
    return [*_without_gaps(surface, side, signature, found)]


def _without_gaps(
    surface: Surface, side: int, signature: Signature, found: list[Argument]
) -> Iterator[Argument]:
    """Where a side cannot leave an argument out, it gets the default."""
    table, is_named = surface.interfaces[side].types, False
    for each in found:
        slot = each.parameter.slot
        if each.value is OMITTED and slot.is_optional and table.has_keywords:
            is_named = True
            continue
        if each.value is OMITTED and not (slot.is_optional and table.lets_any_be_omitted):
            is_own = slot.is_optional or each.place is None
            owner = slot if is_own else signature.parameters[SOURCE][each.place or 0].slot
            each = each._replace(value=default_of(owner, surface.programs[side if is_own else SOURCE]))
            if each.value is NOT_CONSTANT:
                raise UncallableError(f"it leaves out {slot.name}, for which no value is known")
        name = "**" if slot.is_variadic else slot.name
        yield each._replace(keyword=name) if is_named or slot.is_keyword else each


def _reshaped(surface: Surface, shape: Reshaping, given: list[Argument]) -> list[Argument]:
    into = shape.into[0]
    if shape.how == "gather":
        ours = Type("list", given[0].types[SOURCE] if given else None)
        return [Argument([each.value for each in given], (ours, into.type), into)]
    if shape.how == "pack":
        return [_packed(surface, shape, given)]
    [(value, types, *_)] = given
    if shape.how == "spread":
        is_spelt = everyday.key_of(value) in (everyday.SET, everyday.TUPLE, everyday.BYTES)
        items = everyday.read(value) if is_spelt else value
        if not isinstance(items, list | str | bytes):
            raise UncallableError(f"the target takes the items of {into.slot.name}, which are not spelt out")
        return [Argument(each, part(types, n), into.item) for n, each in enumerate(items)]
    value = {} if value is None or value is OMITTED else value
    if not isinstance(value, dict) or value.keys() & {MADE, RESULT, POINTER}:
        raise UncallableError("the target takes the options one by one, and they are not spelt out")
    loose = {loose_spelling(key): each for key, each in value.items()}
    return [
        Argument(
            loose.get(loose_spelling(each.slot.name), OMITTED),
            (field_type(types[SOURCE], each.slot.name), each.type),
            each,
        )
        for each in shape.into
    ]


def _packed(surface: Surface, shape: Reshaping, given: list[Argument]) -> Argument:
    """An object of a class has no field left out, so it gets the source's defaults."""
    into, options = shape.into[0], dict[str, Value]()
    keys = {loose_spelling(each): each for each in into.keys}
    names = tuple(keys.get(loose_spelling(each.slot.name), each.slot.name) for each in shape.named)
    for n, (name, each) in enumerate(zip(names, shape.named, strict=True)):
        value = given[n].value if n < len(given) else OMITTED
        if value is OMITTED and into.type and into.type.name == "object" and name in into.keys:
            value = default_of(each.slot, surface.programs[SOURCE])
        if not isinstance(value, Unknown):
            options |= value if each.slot.is_variadic and isinstance(value, dict) else {name: value}
    ours = Type("record", parts=tuple(each.type for each in shape.named), fields=names)
    return Argument(options, (ours, into.type or Type("map", key=STRING)), into)
