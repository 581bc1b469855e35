"""A statement that was moved past one that it depends on goes back to its place in the source."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.repairing.edits import Edit
from ruler.repairing.strategy import Candidate, Site, Situation, Strategy
from ruler.repairing.templates import Line


def _propose(situation: Situation) -> Iterator[Candidate]:
    layout, link_of = situation.layout, situation.alignment.link_of
    for link in filter(situation.judgement.is_misordered, situation.structure.anchors):
        source, target = link.sources[0], link.targets[0]
        earlier = (link_of[each] for each in source.siblings if each.index < source.index and each in link_of)
        after = [each for other in earlier for each in other.targets if each.parent is target.parent]
        line = Line(target.alone or situation.target.text(target.span))
        splices = layout.insert(target.routine, target.parent, after[-1] if after else None, [line])
        edit = Edit((*splices, *layout.replace([target], [])), "the source does this in another order")
        yield Candidate((edit,), Site([target], is_wrong=True))


STRATEGY = Strategy("moved the statement", _propose)
