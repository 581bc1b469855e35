"""Which spellings suit the values of a check, and in which types they would hold them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ruler.rules.concepts import Spelt
from ruler.rules.conditions import CONTENTS
from ruler.rules.model import CheckLine, Concept, QuotedCode
from ruler.values.types import BIG, BUILDER, INT, MAPPINGS, STRING, Type, item_of, type_of

_HELD_AS = {
    "list": ("list", "array", "stack", "queue", "heap"),
    "map": ("map", "record"),
    "char": ("char", "string"),
}
"""JSON does not tell these apart. A spelling's `when` chooses among them."""
_VARIANTS = {("int", "big"): BIG, ("string", "builder"): BUILDER, ("char", "builder"): BUILDER}
READINGS = 3
"""Ways to hold the values that are tried in turn, where the `when` leaves a choice."""


@dataclass(eq=False)
class Fitting:
    """One check of one spelling."""

    owner: Concept
    check: CheckLine
    spelt: Spelt
    kinds: dict[str, list[Type]]
    """For each variable, the ways to hold it that the spelling allows."""
    reading: int | None = None
    """The one in which it passed the check."""

    def kinds_in(self, reading: int) -> dict[str, Type]:
        return {name: options[reading % len(options)] for name, options in self.kinds.items()}


def fitting_of(owner: Concept, check: CheckLine, spelt: Spelt) -> Fitting | None:
    if spelt.spelling.source_only:
        return None
    pattern = spelt.pattern
    given = check.leaves | check.values
    holes = {hole.lstrip("$") for hole in pattern.holes(bool(pattern.statements))}
    own = {hole.lstrip("$") for hole in pattern.fresh_holes() | pattern.type_holes()}
    own |= {
        each.node.children[0].mark.lstrip("$") for each in pattern.statements if each.node.kind == "assign"
    }
    if holes - own - given.keys() - set(check.showing):
        return None
    if not {*check.showing, *check.leaves} <= holes | check.values.keys():
        return None
    kinds = {}
    for name, value in given.items():
        if not isinstance(value, QuotedCode):
            wanted = [each.choices for each in spelt.spelling.when if each.hole.lstrip("$") == name]
            kinds[name] = _holdings(value, check.leaves.get(name), wanted)
    if [BIG] in kinds.values():  # What meets a big integer may have to be one.
        kinds = {
            name: [*each, BIG] if each and each[0].name == "int" else each for name, each in kinds.items()
        }
    settled = {options[0].name for options in kinds.values() if len(options) == 1} & set(MAPPINGS)
    kinds = {name: sorted(each, key=lambda x: x.name not in settled) for name, each in kinds.items()}
    return Fitting(owner, check, spelt, kinds) if all(kinds.values()) else None


def _holdings(value: Any, later: Any, conditions: Sequence[tuple[str, ...]]) -> list[Type]:
    """The kinds that can hold a value, and what it is to become, and that meet the conditions."""
    kind, final = type_of(value) or INT, type_of(later)
    if final and (final.name in ("string", "float") or (final.name == kind.name and not kind.item)):
        kind = final
    if kind.item and kind.item.name == "char" and kind.name != "list":
        kind = replace(kind, item=STRING) if isinstance(value, dict) else kind
    options = [replace(kind, name=name) for name in _HELD_AS.get(kind.name, (kind.name,))]
    options += [
        each
        for (name, word), each in _VARIANTS.items()
        if name == kind.name and any(word in c for c in conditions)
    ]
    options = options if conditions else options[:2]
    return [each for each in options if all(meets(each, value, choices) for choices in conditions)]


def meets(kind: Type, value: Any, choices: tuple[str, ...]) -> bool:
    item = item_of(kind, iterating=True)
    contents = any(item is None or item.name in CONTENTS[word] for word in choices if word in CONTENTS)
    is_natural = "nonnegative" in choices and isinstance(value, int | float) and value >= 0
    is_whole = kind.name == "bool" and "int" in choices
    if kind.variant:
        return kind.variant in choices
    return kind.name in choices or contents or is_natural or is_whole
