"""Statements that are missing, extra or wrongly nested are written anew, between aligned ones."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.repairing.edits import merged, together
from ruler.repairing.rewriting import rebuilds
from ruler.repairing.strategy import Candidate, Site, Situation, Strategy


def _propose(situation: Situation) -> Iterator[Candidate]:
    for gaps in situation.structure.related_gaps():
        ways = [list(rebuilds(situation, gap)) for gap in gaps]
        inside = [each for gap in gaps for target in gap.targets for each in target.walk()]
        beside = [
            each for gap in gaps if not gap.targets for each in (gap.before, gap.after, gap.parent) if each
        ]
        site = Site(inside + beside, is_wrong=True)
        for cost in range(max(map(len, ways)) if all(ways) else 0):
            yield Candidate((merged(together(*(way[min(cost, len(way) - 1)] for way in ways))),), site, cost)


STRATEGY = Strategy("rebuilt the statements as the source has them", _propose)
