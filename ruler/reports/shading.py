"""Who vouches for each of the target's lines, for the page."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from ruler.grouping import grouped
from ruler.results import Result


class Shade(NamedTuple):
    name: str
    sign: str
    """It stands in the margin, so that colour is not all that tells shades apart."""
    words: str


SHADES = {
    each.name: each
    for each in (
        Shade("rules", "=", "vouched for by rules"),
        Shade("runs", "\N{CHECK MARK}", "vouched for by runs"),
        Shade("reader", "r", "read and accepted"),
        Shade("nobody", "?", "to review"),
    )
}
"""Strongest first. A line with several statements takes the weakest."""


class Shading:
    def __init__(self, result: Result) -> None:
        entries = [(f"review-{nth}", "nobody", x.target) for nth, x in enumerate(result.review or ())]
        entries += [(f"vouched-{nth}", x.by, x.target) for nth, x in enumerate(result.vouched or ())]
        names = grouped((line, name) for _, name, lines in entries for line in lines)
        self.counts = Counter(name for _, name, _ in entries)
        self.shades = {line: SHADES[max(own, key=[*SHADES].index)] for line, own in names.items()}
        self.notes = grouped((line, note) for note, _, lines in entries for line in lines)
        """For each line, the ids of the templates that say why."""
