"""Statements that are missing, extra or wrongly nested are written anew, and moved ones go back."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.alignment.likeness import place_for
from ruler.repairing.edits import Edit, merged, together
from ruler.repairing.rewriting import rebuilds
from ruler.repairing.strategy import Candidate, Site, Situation, Strategy, ranked
from ruler.repairing.structure import Gap
from ruler.repairing.templates import Line


def _propose(situation: Situation) -> Iterator[Candidate]:
    yield from _rebuilt(situation)
    yield from _moved_back(situation)
    yield from _added_alone(situation)


def _rebuilt(situation: Situation) -> Iterator[Candidate]:
    for gaps in situation.structure.related_gaps():
        ways = [list(rebuilds(situation, gap)) for gap in gaps]
        inside = [each for gap in gaps for target in gap.targets for each in target.walk()]
        beside = [
            each for gap in gaps if not gap.targets for each in (gap.before, gap.after, gap.parent) if each
        ]
        site = Site(inside + beside, is_wrong=True)
        for cost in range(max(map(len, ways)) if all(ways) else 0):
            yield Candidate((merged(together(*(way[min(cost, len(way) - 1)] for way in ways))),), site, cost)


def _added_alone(situation: Situation) -> Iterator[Candidate]:
    """A port differs in many harmless ways, so the missing statement may be one of several."""
    link_of = situation.alignment.link_of
    for one, other in situation.alignment.partners.items():
        for source in one.statements if other in situation.structure.scope else ():
            if (
                source not in link_of
                and source.role in ("simple", "return", "jump")
                and (place := place_for(situation.alignment, source))
            ):
                gap = Gap([source], [], other, *place)
                yield from ranked(rebuilds(situation, gap), Site([each for each in place if each]))


def _moved_back(situation: Situation) -> Iterator[Candidate]:
    """Each statement that was moved past one that it depends on."""
    layout, link_of = situation.layout, situation.alignment.link_of
    for link in filter(situation.judgement.is_misordered, situation.structure.anchors):
        source, target = link.sources[0], link.targets[0]
        earlier = (link_of[each] for each in source.siblings if each.index < source.index and each in link_of)
        after = [each for other in earlier for each in other.targets if each.parent is target.parent]
        line = Line(target.alone or situation.target.text(target.span))
        splices = layout.insert(target.routine, target.parent, after[-1] if after else None, [line])
        edit = Edit((*splices, *layout.replace([target], [])), "the source does this in another order")
        yield Candidate((edit,), Site([target], is_wrong=True))


STRATEGY = Strategy("rebuilt the statements as the source has them", _propose)
