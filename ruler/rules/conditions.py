"""The words that `where`, `when` and `unless` may ask for, and what an alternative rests on."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

SOURCE, TARGET = 0, 1
"""The sides."""

SORTS = ("name", "number", "string", "type", "negative", "literal", "item", "tested", "any")
"""What a constraint may ask of a hole's syntax."""
KINDS = tuple("int float bool char string list array set map record heap queue stack".split())
"""What a constraint may ask of a hole's value."""
CONTENTS = {"numbers": ("bool", "int", "float"), "strings": ("char", "string"), "lists": ("list", "array")}
"""What it may ask of the items that a loop over a hole's value meets, each with their kinds."""
QUALITIES = tuple(dict.fromkeys(("bool", *KINDS, *CONTENTS, "nonnegative", "big", "builder")))
"""All that may be asked of a value, as datalog/guards.dl numbers it."""
DOMAINS = ("nonnegative", "positive", "sorted", "fixed")
"""What a `given` line may ask."""

Condition: TypeAlias = tuple[str, tuple[str, ...]]
"""A hole, and the qualities of which its value must have one."""
ORDINARY: Condition = ("", ())
"""That the values are ordinary ones, which no kind can show. It is a condition of every rare caveat."""


class Proviso(NamedTuple):
    """One condition of a `when`, or a `caveat` with the conditions of its `unless`."""

    side: int
    conditions: tuple[Condition, ...] = ()
    caveat: str = ""

    @property
    def is_rare(self) -> bool:
        return ORDINARY in self.conditions


def in_words(choices: tuple[str, ...]) -> str:
    """The choices as a phrase, such as `an int or a float`."""
    special = {word: f"a collection of {word}" for word in CONTENTS}
    special |= {"nonnegative": "zero or more", "negative": "negative", "big": "a big integer"}
    return " or ".join(
        special.get(word) or f"{'an' if word[0] in 'aeiou' else 'a'} {word}" for word in choices
    )
