"""Edits to the target's text, and how those of successive rounds add up."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

from ruler.syntax.splices import Splice, apply


@dataclass(frozen=True, slots=True)
class Edit:
    """Splices that only make sense together."""

    splices: tuple[Splice, ...]
    why: str
    rules: tuple[str, ...] = ()
    strategy: str = ""
    """The search fills it in."""
    has_caveat: bool = False
    """It writes a spelling that its rule says can be wrong."""

    @property
    def size(self) -> int:
        return sum(max(splice.end - splice.start, len(splice.text)) for splice in self.splices)

    def overlaps(self, other: Edit) -> bool:
        return any(_overlap(one, two) for one in self.splices for two in other.splices)


Edits: TypeAlias = tuple[Edit, ...]
"""None of them overlap."""


def _overlap(one: Splice, other: Splice) -> bool:
    return (one.start < other.end and other.start < one.end) or one == other


def patched(code: str, edits: Iterable[Edit]) -> str:
    return apply(code, [splice for edit in edits for splice in edit.splices])


def together(*edits: Edit) -> Edits:
    """Leaves out each edit that overlaps an earlier one."""
    kept: list[Edit] = []
    for edit in edits:
        if edit.splices and not any(edit.overlaps(other) for other in kept):
            kept.append(edit)
    return tuple(kept)


def merged(edits: Sequence[Edit], splices: Iterable[Splice] | None = None) -> Edit:
    return Edit(
        tuple(splices if splices is not None else (splice for edit in edits for splice in edit.splices)),
        "; ".join(dict.fromkeys(edit.why for edit in edits if edit.why)),
        tuple(sorted({rule for edit in edits for rule in edit.rules})),
        _leading_strategy(edits),
        any(edit.has_caveat for edit in edits),
    )


def as_needed_by(edits: Sequence[Edit], needed: Iterable[Edit]) -> list[Edit]:
    """An import or a helper counts for the strategy whose edits need it."""
    return [replace(each, strategy=each.strategy or _leading_strategy(edits)) for each in needed]


def _leading_strategy(edits: Sequence[Edit]) -> str:
    """That of the largest."""
    return max(edits, key=lambda edit: edit.size).strategy if edits else ""


class _Place(NamedTuple):
    """Where a splice lies in the text between two rounds."""

    start: int
    end: int
    edit: int
    growth: int = 0
    """By how much an earlier splice has made the text longer."""
    text: str | None = None
    """What a later one puts there."""


def compose(original: str, earlier: Edits, later: Sequence[Edit]) -> Edits:
    """`later` applies to the text that `earlier` gives. The result applies to the original.

    An edit that touches the text of an earlier one becomes one with it.
    """
    if not earlier:
        return tuple(later)
    middle, edits = patched(original, earlier), [*earlier, *later]
    families = {number: {number} for number in range(len(edits))}
    results, growth = [], 0
    for cluster in _clusters(_places(earlier, later)):
        start, end = cluster[0].start, max(place.end for place in cluster)
        inside = [
            Splice(each.start - start, each.end - start, each.text)
            for each in cluster
            if each.text is not None
        ]
        grown = sum(place.growth for place in cluster)
        results.append(
            (cluster[0].edit, Splice(start - growth, end - growth - grown, apply(middle[start:end], inside)))
        )
        growth += grown
        family = set().union(*(families[place.edit] for place in cluster))
        families.update(dict.fromkeys(family, family))
    return tuple(
        merged([edits[number] for number in family], [splice for owner, splice in results if owner in family])
        for family in {min(family): sorted(family) for family in families.values()}.values()
    )


def _places(earlier: Edits, later: Sequence[Edit]) -> list[_Place]:
    places, growth = [], 0
    numbered = [(splice, number) for number, edit in enumerate(earlier) for splice in edit.splices]
    for (start, end, text), number in sorted(numbered, key=lambda found: found[0][:2]):
        places.append(_Place(start + growth, start + growth + len(text), number, len(text) - (end - start)))
        growth += places[-1].growth
    for number, edit in enumerate(later, len(earlier)):
        places += [_Place(start, end, number, text=text) for start, end, text in edit.splices]
    return sorted(places, key=lambda place: place[:2])


def _clusters(places: list[_Place]) -> list[list[_Place]]:
    """Runs of places that overlap or touch, so that their order never has to be told."""
    clusters: list[list[_Place]] = []
    for place in places:
        if clusters and place.start <= max(each.end for each in clusters[-1]):
            clusters[-1].append(place)
        else:
            clusters.append([place])
    return clusters
