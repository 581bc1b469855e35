"""Which types can hold one value, and which of them suits a given value best."""

from __future__ import annotations

from dataclasses import replace
from typing import TypeAlias

from ruler.calling.pairing import field_type
from ruler.values import everyday
from ruler.values.model import RESULT, Value
from ruler.values.types import EVERYDAY, MAPPINGS, NUMBERS, Type

Types: TypeAlias = tuple[Type | None, Type | None]
"""Of one value, in each side's own classes."""

_STAND_INS = {
    "date": ("time",),
    "time": ("date",),
    "decimal": ("float", "number"),
    "duration": ("number",),
    "complex": ("object", "record", "map", "tuple", "list"),
    "path": ("string",),
}
"""For an everyday type, the names or variants of the others that can hold its values."""


def fit(one: Type | None, other: Type | None) -> bool:
    """Whether one value can serve both."""
    return any(_fit(ours, theirs) for ours in _choices(one) for theirs in _choices(other))


def excludes(kind: Type | None, value: Value) -> bool:
    """Whether the type lists the only texts or numbers for the value or a part of it, and that is none."""
    if kind is None:
        return False
    if kind.alternatives:
        same_sort = [x for x in kind.alternatives if not x or x.is_scalar != isinstance(value, list | dict)]
        return bool(same_sort) and all(excludes(each, value) for each in same_sort)
    if isinstance(value, dict) and kind.fields:
        return any(excludes(field_type(kind, key), each) for key, each in value.items())
    if isinstance(value, list) and kind.item:
        return any(excludes(kind.item, each) for each in value)
    is_listed = kind.is_scalar and bool(kind.constants) and type(value) in (str, int)
    return is_listed and str(value) not in kind.constants


def _choices(kind: Type | None) -> tuple[Type | None, ...]:
    return (kind and kind.alternatives) or (kind,)


def _fit(one: Type | None, other: Type | None) -> bool:
    if not one or not other or {one.name, other.name} & {"any", "foreign"}:
        return True
    if one.name in EVERYDAY or other.name in EVERYDAY:
        return _holds(other, one.name) or _holds(one, other.name)
    if one.is_scalar and other.is_scalar:
        return (one.name in NUMBERS) == (other.name in NUMBERS) or "char" in (one.name, other.name)
    if "object" in (one.name, other.name):
        return not (one.is_scalar or other.is_scalar)
    if one.is_scalar or other.is_scalar:
        text, items = (one, other) if one.is_scalar else (other, one)
        return text.name == "string" and all(each and each.name == "char" for each in items.inner)
    if "record" in (one.name, other.name):
        return {one.name, other.name} <= {*MAPPINGS, "tuple"}
    return (one.name == "map") == (other.name == "map") and all(map(fit, one.inner, other.inner))


def _holds(kind: Type, name: str) -> bool:
    """Whether it can hold the values of the everyday type of that name."""
    return name in EVERYDAY and not {kind.name, kind.variant}.isdisjoint((name, *_STAND_INS.get(name, ())))


def narrowed(types: Types) -> Types:
    """Of a union, the alternatives that the other side can hold too."""
    ours, theirs = (_narrowed(*each) for each in (types, types[::-1]))
    return ours, theirs


def _narrowed(own: Type | None, other: Type | None) -> Type | None:
    kept = tuple(each for each in own.alternatives if fit(each, other)) if own else ()
    if not (own and kept and kept[0]):
        return own
    return replace(kept[0], is_optional=own.is_optional, alternatives=kept if kept[1:] else ())


def is_complete(kind: Type | None) -> bool:
    """Whether it leaves nothing open, at any depth."""
    return bool(kind and kind.name != "any" and all(map(is_complete, kind.inner)))


def documented(said: Type | None, used: Type | None, other: Type | None) -> Type | None:
    """What to believe of the type that prose gives a parameter, by its uses and the other side's type."""
    if not said or "foreign" in said.names():
        return None
    is_text = used and used.name == "list" and said.name == "string"
    if used and used.name != "foreign" and not (is_text or fit(said, used) or _is_counted(said, used)):
        return None
    if not other or other.name == "any":
        return said if is_complete(said) or (said.name in ("map", "function") and not used) else None
    if said.is_scalar or other.is_scalar or said.name in ("object", "function") or not fit(said, other):
        return None
    item, key = documented(said.item, None, other.item), documented(said.key, None, other.key)
    return replace(said, item=item, key=key, parts=())


def _is_counted(said: Type, used: Type) -> bool:
    """Dates and decimals are subtracted as numbers are, and a map is indexed as a list is."""
    return (said.name in EVERYDAY and used.name in NUMBERS) or (said.name, used.name) == ("map", "list")


def part(types: Types, place: int) -> Types:
    """Of the item at that place, of a record's field there, or for a map, of its keys (0) and values (1)."""
    if fields := next((each.fields for each in types if each and each.fields), ()):
        ours, theirs = (
            field_type(x, fields[min(place, len(fields) - 1)]) if x and x.name in MAPPINGS else _at(x, place)
            for x in types
        )
        return ours, theirs
    return _at(types[0], place), _at(types[1], place)


def _at(kind: Type | None, place: int) -> Type | None:
    return kind.inner[min(place, len(kind.inner) - 1)] if kind and kind.inner else None


def chosen(value: Value, types: Types) -> Types:
    """In place of a union, the alternative that suits the value."""
    ours, theirs = (
        max(each.alternatives, key=lambda x: suits(value, (x, None))) if each and each.alternatives else each
        for each in types
    )
    return ours, theirs


def suits(value: Value, types: Types) -> float:
    """Roughly how well, to tell overloads and alternatives apart."""
    kinds = [each for each in chosen(value, types) if each and each.name != "any"]
    names = {"scalar" if each.is_scalar else each.name for each in kinds}
    key = everyday.key_of(value)
    if key == everyday.TUPLE:
        return suits(value[key], types)
    if key in (everyday.SET, everyday.BYTES):
        return suits([], types) + ("set" in names) / 2
    if key:
        name = "path" if key == everyday.FILE else key.removeprefix("$")
        return all(_holds(each, name) for each in kinds) + sum(each.name == name for each in kinds) / 2
    if isinstance(value, dict):
        return "scalar" not in names and (RESULT in value or "list" not in names)
    if isinstance(value, list):
        if not names & {"scalar", "object", "map"} and all(suits(x, part(types, 0)) for x in value[:1]):
            return 2
        return "scalar" not in names and ("object" in names) != any(
            isinstance(each, list | dict) for each in value
        )
    return ("scalar" in names) + sum(_suits_scalar(value, each) for each in kinds) / 4


def _suits_scalar(value: Value, kind: Type) -> float:
    if isinstance(value, str):
        return kind.name == "string" or (kind.name == "char" and len(value) == 1) / 2
    if isinstance(value, bool):
        return kind.name == "bool"
    if isinstance(value, float):
        return kind.name == "float" or kind.variant == "number"
    return isinstance(value, int) and (kind.name == "int" or (kind.name == "float") / 2)
