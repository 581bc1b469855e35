"""What is known of the values in a pair, as the facts of datalog/guards.dl."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ruler.rules.conditions import CONTENTS, QUALITIES
from ruler.values.types import MAPPINGS, NUMBERS, SEQUENCES, Type, item_of

_FAMILIES = ((*SEQUENCES, "heap"), MAPPINGS, ("char", "string"), NUMBERS)
"""A translation may hold a value as any other of its family."""
_USUAL = {
    "array": "list",
    "stack": "list",
    "queue": "list",
    "heap": "list",
    "record": "map",
    "char": "string",
}
_VARIANTS = {"int": "big", "string": "builder"}


class Description(NamedTuple):
    """A kind, in the words that conditions ask for."""

    name: str
    certain: frozenset[str]
    possible: frozenset[str]

    def translated(self) -> Description:
        family = next((each for each in _FAMILIES if self.name in each), (self.name,))
        loose = {*family, *(_VARIANTS[name] for name in family if name in _VARIANTS)}
        certain = self.certain - set(_VARIANTS.values()) | {_USUAL.get(self.name, self.name)}
        return Description(self.name, certain, self.possible | loose)


NEGATIVE = Description("negative", frozenset(), frozenset(QUALITIES) - {"nonnegative"})


def describe(kind: Type, has_characters: bool) -> Description:
    name, item = kind.name, item_of(kind, iterating=True)
    certain = {name, *({kind.variant} & set(QUALITIES))}
    certain.update(word for word, names in CONTENTS.items() if item and item.name in names)
    if name == "bool":
        certain |= {"int", "nonnegative"}
    if name == "char" and (kind.variant == "literal" or not has_characters):
        certain.add("string")
    possible = certain | (set() if item else set(CONTENTS))
    if kind.variant != "negative":
        possible.add("nonnegative")
    if not has_characters:  # Such a language has one type for all of these.
        possible.update({"string": ["char"], "list": [*SEQUENCES, "heap"]}.get(name, ()))
        possible -= {"array"} - certain
    return Description(
        "negative" if kind.variant == "negative" else name, frozenset(certain), frozenset(possible)
    )


class KindTable:
    """Numbers the descriptions of one engine run."""

    def __init__(self) -> None:
        self.descriptions: list[Description] = []
        self._numbers: dict[Description, int] = {}
        self._known: dict[tuple[object, ...], int] = {}
        self._translated = array("i")

    def number(self, kind: Type, has_characters: bool) -> int:
        key = (
            kind.name,
            kind.variant,
            kind.item and kind.item.name,
            kind.key and kind.key.name,
            has_characters,
        )
        if (number := self._known.get(key)) is None:
            description = describe(kind, has_characters)
            number = self._known[key] = self.number_of(description)
            self._translated.extend(
                (number, self.number_of(description._replace(name=kind.name).translated()))
            )
        return number

    def number_of(self, description: Description) -> int:
        if description not in self._numbers:
            self._numbers[description] = len(self.descriptions)
            self.descriptions.append(description)
        return self._numbers[description]

    def facts(self) -> Mapping[str, array[int]]:
        def rows(column: int) -> Iterator[int]:
            for number, description in enumerate(self.descriptions):
                for word in sorted(description[column]):
                    yield from (number, QUALITIES.index(word))

        return {
            "certain": array("i", rows(1)),
            "possible": array("i", rows(2)),
            "translated": self._translated,
        }
