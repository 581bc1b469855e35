"""A checked program, relation by relation, in the words of both engines."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

Facts: TypeAlias = Mapping[str, "array[int]"]
"""Flat int32 rows by relation. A nullary relation holds if its array is not empty."""


@dataclass(slots=True)
class Relation:
    width: int
    souffle: list[str]
    """Its declaration, then its rules."""
    uses: list[str] = field(default_factory=list)
    """The relations in its rules' bodies."""
    is_input: bool = False
    is_output: bool = False


class Stratum(NamedTuple):
    """Relations that depend on each other, for the embedded engine."""

    names: list[str]
    code: array[int]
    """The plans that derive them, as native/ruler.h describes."""
    plans: int


@dataclass(frozen=True, slots=True)
class Translation:
    types: list[str]
    relations: dict[str, Relation]
    widths: list[int] = field(default_factory=list)
    """Of the relations in their order, and then of those that plans keep for themselves."""
    strata: list[Stratum] = field(default_factory=list)
    """Each comes after those that it uses."""

    def needed_for(self, names: Iterable[str]) -> dict[str, Relation]:
        """These relations and all that they depend on, in the program's order."""
        needed = set(names)
        waiting = list(needed)
        while waiting:
            found = set(self.relations[waiting.pop()].uses) - needed
            needed |= found
            waiting += found
        return {name: relation for name, relation in self.relations.items() if name in needed}


@dataclass(frozen=True, slots=True)
class Query:
    """The part of a program that some outputs need."""

    types: list[str]
    relations: dict[str, Relation]
    outputs: list[str]

    def inputs(self, facts: Facts) -> list[tuple[str, int, array[int]]]:
        """Each input relation's name, width and values."""
        return [
            (name, relation.width, facts.get(name) or array("i"))
            for name, relation in self.relations.items()
            if relation.is_input
        ]
