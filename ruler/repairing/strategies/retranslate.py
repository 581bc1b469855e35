"""A statement that does not translate its partner gets the templates of the rules that match the source."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.repairing.rewriting import rewrites
from ruler.repairing.strategy import Candidate, Site, Situation, Strategy, ranked

_MISPLACED_COST = 1
"""Putting the statement in its place comes first, and writes it anew as well."""


def _propose(situation: Situation) -> Iterator[Candidate]:
    structure, link_of = situation.structure, situation.alignment.link_of
    astray = (each for gap in structure.gaps for outer in gap.targets for each in outer.walk())
    misplaced = {link_of[each]: None for each in astray if each in link_of and each.role != "else"}
    for links, least in ((structure.anchors, 0), (misplaced, _MISPLACED_COST)):
        for link in links:
            if not situation.judgement.of_link(link):
                edits, is_as_written = rewrites(situation, link)
                yield from ranked(edits, Site(link.targets, is_wrong=not is_as_written), least)


STRATEGY = Strategy("translated the statement again", _propose)
