"""Edits to the target's text, and how those of successive rounds add up."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from ruler.syntax.splices import Splice, apply


@dataclass(frozen=True, slots=True)
class Edit:
    """Splices that only make sense together."""

    splices: tuple[Splice, ...]
    why: str
    rules: tuple[str, ...] = ()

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
        "; ".join(dict.fromkeys(edit.why for edit in edits)),
        tuple(sorted({rule for edit in edits for rule in edit.rules})),
    )


def compose(original: str, earlier: Edits, later: Sequence[Edit]) -> Edits:
    """`later` applies to the text that `earlier` gives. The result applies to the original.

    An edit that touches the text of an earlier one becomes one with it.
    """
    if not earlier:
        return tuple(later)
    middle = patched(original, earlier)
    edits = [*earlier, *later]
    # Each splice's place in the middle text, with the number of its edit, and by how much it has grown the text.
    places, growth = [], 0
    for splice, number in sorted(
        ((s, n) for n, edit in enumerate(earlier) for s in edit.splices), key=lambda found: found[0][:2]
    ):
        grown = len(splice.text) - (splice.end - splice.start)
        places.append((splice.start + growth, splice.end + growth + grown, number, grown, None))
        growth += grown
    later_places = [
        (s.start, s.end, n, 0, s) for n, edit in enumerate(later, len(earlier)) for s in edit.splices
    ]
    families = {number: {number} for number in range(len(edits))}
    results: list[tuple[int, Splice]] = []
    growth = 0
    for cluster in _clusters(sorted([*places, *later_places], key=lambda place: place[:2])):
        start, end = cluster[0][0], max(place[1] for place in cluster)
        inside = [Splice(s.start - start, s.end - start, s.text) for *_, s in cluster if s]
        grown = sum(place[3] for place in cluster)
        results.append(
            (cluster[0][2], Splice(start - growth, end - growth - grown, apply(middle[start:end], inside)))
        )
        growth += grown
        family = set().union(*(families[place[2]] for place in cluster))
        families.update(dict.fromkeys(family, family))
    distinct = {min(family): sorted(family) for family in families.values()}
    return tuple(
        merged([edits[number] for number in family], [splice for owner, splice in results if owner in family])
        for family in distinct.values()
    )


_Place: TypeAlias = tuple[int, int, int, int, Splice | None]


def _clusters(places: list[_Place]) -> list[list[_Place]]:
    """Runs of places that overlap or touch, so that their order never has to be told."""
    clusters: list[list[_Place]] = []
    for place in places:
        if clusters and place[0] <= max(each[1] for each in clusters[-1]):
            clusters[-1].append(place)
        else:
            clusters.append([place])
    return clusters
