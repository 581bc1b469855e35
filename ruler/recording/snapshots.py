"""Reads the values of events: as an object's state, and as the arguments of a test."""

from __future__ import annotations

import cmath
import json
import re
from collections.abc import Callable, Container
from datetime import date, time, timedelta
from decimal import Decimal
from typing import NamedTuple

from ruler.syntax.interface import Interface
from ruler.values import everyday
from ruler.values.model import (
    MADE,
    MAP,
    POINTER,
    RESULT,
    Array,
    Byte,
    Frozen,
    Instance,
    Lost,
    Named,
    Record,
    Reference,
    Unknown,
    Unordered,
    Value,
)

TOO_LARGE = "too large"

_EVERYDAY = (date, time, timedelta, Decimal, complex)
_RESERVED = {MADE, MAP, RESULT, POINTER, *everyday.SPELLINGS}
_DEEPEST = 100
_LARGEST_BITS = 10_000
_SURROGATE = re.compile(r"[\ud800-\udfff]")
_NOWHERE, _KEYWORD = "on", "kwargs"
"""Stand where a pointer has `#`, for values to which none can lead."""
_OUTSIDE_FIELDS = re.compile(rf"(#|{_KEYWORD})(/\d+|/{re.escape(MAP)})*")


class UnwritableError(Exception):
    """Its text says what the value is."""


class State(NamedTuple):
    """What a value holds, whichever objects hold it."""

    text: str
    """The same for values with the same content."""
    is_whole: bool
    """No part of it was lost."""


def state_of(value: Value) -> State:
    contents = _Contents(value)
    return State(json.dumps(contents.rows), contents.is_whole)


def constant(entry: str) -> Value:
    return {RESULT: {"entry": entry, "args": []}}


def _loss(value: Value, depth: int) -> str:
    """Why no test can hold this value, its parts aside. Empty if one can."""
    if isinstance(value, Lost):
        return value.what
    if isinstance(value, everyday.Pattern):
        return "a regular expression"
    if not _is_finite(value):
        return "NaN or an infinity"
    is_long = isinstance(value, int) and value.bit_length() >= _LARGEST_BITS
    return TOO_LARGE if is_long or value is Unknown.OPAQUE or depth > _DEEPEST else ""


def _is_finite(value: Value) -> bool:
    if isinstance(value, Decimal):
        return value.is_finite()
    return not isinstance(value, float | complex) or cmath.isfinite(value)


class _Contents:
    """A value and then each object that it reaches, as rows of plain JSON. Objects are numbered as met."""

    def __init__(self, value: Value) -> None:
        self.is_whole = True
        self.numbers: dict[int | None, int] = {}
        """By the objects' identities."""
        self._objects: list[Instance] = []
        self.rows = [self._plain(value, 0)]
        for each in self._objects:
            self.rows.append([each.of, self._plain(dict(each), 0)])

    def _plain(self, value: Value, depth: int) -> Value:
        if type(value) is str or (type(value) is int and value.bit_length() < _LARGEST_BITS):
            return value
        if isinstance(value, list | tuple) and depth <= _DEEPEST:
            return [self._plain(each, depth + 1) for each in value]
        if what := _loss(value, depth):
            self.is_whole = False
            return {"lost": what}
        match value:
            case Reference():
                return self._plain(value.target, depth)
            case Instance():
                if value.identity not in self.numbers:
                    self.numbers[value.identity] = len(self._objects)
                    self._objects.append(value)
                return {"object": self.numbers[value.identity]}
            case Named():
                return {"named": [value.of, value, value.value]}
            case dict():
                return {"dict": [self._plain(each, depth) for each in value.items()]}
        return everyday.spelt(value) if isinstance(value, _EVERYDAY) else value


class ArgumentWriter:
    """Writes one list of arguments as a tests file holds it.

    `recipe` gives the `$made` or `$result` of an object, or else None.
    """

    def __init__(self, interface: Interface, recipe: Callable[[Instance], Value]) -> None:
        self._interface, self._recipe = interface, recipe
        self._pointers: dict[int | None, str] = {}
        self._within_recipes: set[int | None] = set()
        """The objects that a recipe makes along with its own. No pointer can lead to them."""

    def of(self, value: Value, pointer: str = "#", depth: int = 0) -> Value:
        if what := _loss(value, depth):
            raise UnwritableError(what)
        match value:
            case Named():
                return self._named(value)
            case str() if _SURROGATE.search(value):
                raise UnwritableError("text that is not Unicode")
            case Byte():
                return value & 0xFF
            case Reference():
                return self._object(value.target, pointer, depth)
            case Instance():
                return self._object(value, pointer, depth)
            case Unordered():
                items = self.of(sorted(value, key=_order), pointer, depth)
                has_repeats = len(set(map(json.dumps, items))) < len(items)
                return items if has_repeats else {everyday.SET: items}
            case Array() if all(isinstance(each, Byte) for each in value):
                return {everyday.BYTES: bytes(each & 0xFF for each in value).hex()}
            case Array():
                return {everyday.TUPLE: self.of(list(value), pointer, depth)}
            case list() | tuple():
                return [self.of(each, f"{pointer}/{index}", depth + 1) for index, each in enumerate(value)]
            case dict() if not self._is_map(value) and all(map(_is_text, value)):
                return self._entries(value, pointer, depth)
            case dict():
                if any(map(_holds_object, value)):
                    raise UnwritableError("a dictionary whose keys are objects, sets or dictionaries")
                return {MAP: self.of(list(value.items()), f"{pointer}/{MAP}", depth)}
        return everyday.spelt(value) if isinstance(value, _EVERYDAY) else value

    def fields(self, receiver: Instance, left_out: Container[str] = ()) -> Value:
        """The object that a test starts from. No pointer can lead into that, so it may share nothing."""
        self._pointers[receiver.identity] = _NOWHERE
        given = {name: each for name, each in receiver.items() if name not in left_out}
        spelt = self._entries(given, _NOWHERE, 0)
        typed = {each.name for each in self._interface.fields_of(receiver.of) if each.type}
        for name in sorted(given.keys() - typed):
            self._require_plain(given[name])
        return spelt

    def _require_plain(self, value: Value) -> None:
        """Without a declared type, the source would get a plain object for such a map, and act otherwise."""
        if self._is_map(value) and not all(map(_is_text, value)):
            raise UnwritableError("a map")
        if isinstance(value, list | dict) and not isinstance(value, Unordered):
            for each in value.values() if isinstance(value, dict) else value:
                self._require_plain(each)

    def _is_map(self, value: Value) -> bool:
        """In a language whose dictionaries are otherwise plain objects."""
        is_dictionary = isinstance(value, dict) and not isinstance(value, Record)
        return is_dictionary and self._interface.types.has_plain_objects

    def keywords(self, given: Value) -> Value:
        if what := _loss(given, 0):
            raise UnwritableError(what)
        return {self.of(name): self.of(each, _KEYWORD) for name, each in given.items()}

    def _object(self, value: Instance, pointer: str, depth: int) -> Value:
        if value.identity in self._pointers:
            if not self._pointers[value.identity].startswith("#"):
                raise UnwritableError("a part of another argument")
            return {POINTER: self._pointers[value.identity]}
        if value.identity in self._within_recipes:
            raise UnwritableError("a part of another argument")
        recipe = self._own_recipe(value) if _OUTSIDE_FIELDS.fullmatch(pointer) else None
        self._pointers[value.identity] = pointer
        return recipe or self._entries(value, pointer, depth)

    def _own_recipe(self, value: Instance) -> Value:
        """None if it shares an object with an earlier argument, since those must be spelt together."""
        reached = _Contents(value).numbers
        if any(each in self._pointers or each in self._within_recipes for each in reached):
            return None
        if recipe := self._recipe(value):
            self._within_recipes.update(reached)
        return recipe

    def _entries(self, entries: dict[str, Value], pointer: str, depth: int) -> Value:
        if len(entries) == 1 and entries.keys() & _RESERVED:
            raise UnwritableError("a dictionary with a key that tests reserve")
        return {
            self.of(key): self.of(each, f"{pointer}/{key.replace('~', '~0').replace('/', '~1')}", depth + 1)
            for key, each in entries.items()
        }

    def _named(self, member: Named) -> Value:
        """C++ gives a member's number in place of its name, and may hold a number that no member has."""
        if member.value is None:
            return constant(f"{member.of}.{member}")
        for each in self._interface.members:
            is_own = each.role == "constant" and each.owner == member.of
            if is_own and self._interface.numbers.get(each.name) == member.value:
                return constant(f"{member.of}.{each.name}")
        return member.value


def _is_text(key: Value) -> bool:
    return isinstance(key, str) and not isinstance(key, Named)


def _holds_object(key: Value) -> bool:
    return isinstance(key, Reference | Frozen) or (isinstance(key, tuple) and any(map(_holds_object, key)))


def _order(item: Value) -> tuple[float, str]:
    """The order in a hash table can differ from run to run."""
    if isinstance(item, int | float):
        return item & 0xFF if isinstance(item, Byte) else item, ""
    return 0, state_of(item).text
