"""Reads the values of events: as an object's state, and as the arguments of a test."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from typing import NamedTuple

from ruler.syntax.interface import Interface
from ruler.values.model import MADE, POINTER, RESULT, Value

_SURROGATE = re.compile(r"[\ud800-\udfff]")


class UnwritableError(Exception):
    """Its text says what the value is."""


class State(NamedTuple):
    text: str
    """The same for objects with the same content."""
    is_whole: bool
    """No part of it was lost."""


def is_object(value: Value) -> bool:
    return isinstance(value, dict) and "fields" in value


def state_of(snapshot: Value) -> State:
    numbers: dict[str, int] = {}
    text = json.dumps(snapshot)
    renumbered = re.sub(
        r'\{"\$object": -?\d+', lambda found: f"{{{numbers.setdefault(found[0], len(numbers))}", text
    )
    return State(renumbered, '{"$lost": ' not in text)


def constant(entry: str) -> Value:
    return {RESULT: {"entry": entry, "args": []}}


class Spelling:
    """Of one list of arguments. `recipe` gives the `$made` or `$result` of an object, or else None."""

    def __init__(self, interface: Interface, recipe: Callable[[Value], Value]) -> None:
        self._interface, self._recipe = interface, recipe
        self._pointers: dict[int, str] = {}

    def of(self, value: Value, pointer: str = "#") -> Value:
        match value:
            case str() if _SURROGATE.search(value):
                raise UnwritableError("text that is not Unicode")
            case list():
                return [self.of(each, f"{pointer}/{index}") for index, each in enumerate(value)]
            case {"$lost": what}:
                raise UnwritableError(what)
            case {"$set": items}:
                return self.of(sorted(items, key=_order), pointer)
            case {"$map": pairs}:
                return self._entries({self._key(key): each for key, each in pairs}, pointer)
            case {"$constant": entry}:
                return constant(entry)
            case {"$enum": owner, "number": number}:
                return self._enumerator(owner, number)
            case {"$object": identity}:
                return self._object(identity, value, pointer)
        return value

    def _object(self, identity: int, snapshot: Value, pointer: str) -> Value:
        if identity in self._pointers:
            return {POINTER: self._pointers[identity]}
        if not is_object(snapshot):
            raise UnwritableError("a part of another argument")
        self._pointers[identity] = pointer
        is_field = not re.fullmatch(r"#(/\d+)*", pointer)
        # Objects that point to each other must be spelt together.
        recipe = None if is_field else self._recipe(snapshot)
        return recipe or self._entries(snapshot["fields"], pointer)

    def _entries(self, entries: dict[str, Value], pointer: str) -> Value:
        if len(entries) == 1 and entries.keys() & {MADE, RESULT, POINTER}:
            raise UnwritableError("a dictionary with a key that tests reserve")
        return {
            key: self.of(each, f"{pointer}/{key.replace('~', '~0').replace('/', '~1')}")
            for key, each in entries.items()
        }

    def _key(self, key: Value) -> str:
        if isinstance(key, list | dict):
            raise UnwritableError("a dictionary whose keys are not scalars")
        return self.of(key) if isinstance(key, str) else json.dumps(key)

    def _enumerator(self, owner: str, number: int) -> Value:
        for each in self._interface.members:
            is_own = each.role == "constant" and each.owner == owner
            if is_own and self._interface.numbers.get(each.name) == number:
                return constant(f"{owner}.{each.name}")
        return number


def _order(item: Value) -> tuple[float, str]:
    """The order in a hash table can differ from run to run."""
    return (item, "") if isinstance(item, int | float) else (0, state_of(item).text)
