"""How the two sides hold one value."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from ruler.languages import Language
from ruler.rules.conditions import CONTENTS
from ruler.values.model import Value
from ruler.values.types import BOOL, INT, MAPPINGS, MIXED, NUMBERS, STRING, Type, item_of

TEXTS = ("char", "string")
_VARIANTS = ("big", "builder")


class Holding(NamedTuple):
    source: Type
    target: Type
    variants: tuple[str, str]
    """Kinds compare equal without these."""

    def word(self, side: int) -> str:
        """As a `when` asks for it. A list that stands for a heap or a stack goes by that."""
        own, other = (self.source, self.target)[side].name, (self.target, self.source)[side].name
        return self.variants[side] or (other if own == "list" and other in ("heap", "stack") else own)

    @property
    def contents(self) -> str:
        """The word for its items, if it has any."""
        item = self.target.key or self.target.item
        return next((word for word, names in CONTENTS.items() if item and item.name in names), "")

    @property
    def rows(self) -> Holding | None:
        """How the items are held, if they are lists."""
        if self.contents == "lists" and self.source.item and self.target.item:
            return Holding(self.source.item, self.target.item, ("", ""))
        return None

    def with_other_items(self) -> Holding:
        """A sequence of numbers for one of strings, and the reverse, at any depth."""
        if self.rows:
            ours, theirs, _ = self.rows.with_other_items()
            return self._replace(
                source=replace(self.source, item=ours), target=replace(self.target, item=theirs)
            )
        item = {"numbers": STRING, "strings": INT}.get(self.contents)
        if not (item and self.source.item) or self.source.key:
            return self
        return self._replace(source=replace(self.source, item=item), target=replace(self.target, item=item))

    def as_target_has_it(self) -> Holding:
        """A guard asks the target alone, so it cannot tell this one from the other."""
        return Holding(self.target, self.target, ("", "")) if not self.variants[1] else self


def holding_of(
    ours: Type | None, theirs: Type | None, languages: tuple[Language, Language]
) -> Holding | None:
    """What one side leaves open is taken from the other. Nothing if no value suits both."""
    ours, theirs = (None if each and each.variant == MIXED else each for each in (ours, theirs))
    if not (known := ours or theirs):
        return None
    source = _completed(ours or languages[0].writer.represent(known), theirs, languages[0])
    target = _completed(theirs or languages[1].writer.represent(known), ours, languages[1])
    return (
        Holding(source, target, (source.variant, target.variant)) if _are_compatible(source, target) else None
    )


def _completed(kind: Type, other: Type | None, language: Language) -> Type:
    variant = kind.variant if kind.variant in _VARIANTS else ""
    if kind.name in NUMBERS:
        is_long = kind.bits > 32 and language.writer.HAS_CHARACTERS
        return Type(kind.name, bits=(64 if is_long else 32) * (kind.name == "int"), variant=variant)
    if kind.name in TEXTS:
        return Type(kind.name if language.writer.HAS_CHARACTERS else "string", variant=variant)
    if kind.name == "list" and other and other.name == "queue" and not language.writer.HAS_CHARACTERS:
        kind = replace(kind, name="queue")
    if kind.key and kind.item == BOOL and other and other.name == "set":
        kind = Type("set", kind.key)
    item = _completed(item_of(kind) or item_of(other) or INT, item_of(other), language)
    if kind.name not in MAPPINGS:
        return Type(kind.name, item)
    return Type(kind.name, item, _completed(kind.key or (other and other.key) or STRING, None, language))


def _are_compatible(one: Type, other: Type) -> bool:
    if one.name in NUMBERS or other.name in NUMBERS:
        return one.name in NUMBERS and other.name in NUMBERS
    if one.name in TEXTS or other.name in TEXTS:
        return all((each.item or each).name in TEXTS and not each.key for each in (one, other))
    assert one.item and other.item, "they were completed"
    if one.key and other.key and not (one.key.is_scalar and _are_compatible(one.key, other.key)):
        return False
    return bool(one.key) == bool(other.key) and _are_compatible(one.item, other.item)


def held_as(value: Value, kind: Type) -> Value:
    """As an argument for a parameter of that kind."""
    if kind.name in NUMBERS:
        return {"bool": bool, "int": int, "float": float}[kind.name](value)
    if kind.name in TEXTS:
        return "".join(value)
    assert kind.item, "it was completed"
    if isinstance(value, dict):
        return {held_as(key, kind.key or STRING): held_as(each, kind.item) for key, each in value.items()}
    return [held_as(each, kind.item) for each in value]
