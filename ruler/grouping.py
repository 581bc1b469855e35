"""Gathers items by a key, in the order in which the keys first come."""

from collections.abc import Callable, Iterable
from typing import TypeVar

Key = TypeVar("Key")
Item = TypeVar("Item")


def grouped(keyed: Iterable[tuple[Key, Item]]) -> dict[Key, list[Item]]:
    groups: dict[Key, list[Item]] = {}
    for key, item in keyed:
        groups.setdefault(key, []).append(item)
    return groups


def first_of_each(items: Iterable[Item], key: Callable[[Item], object]) -> list[Item]:
    return [group[0] for group in grouped((key(item), item) for item in items).values()]
