"""Changing a loop's variable moves a counting loop on, but not one over a collection."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.repairing.edits import Edit
from ruler.repairing.strategy import Candidate, Site, Situation, Strategy
from ruler.syntax.flow import principal_writes

_WHY = "in the source, this does not move the loop on"


def _propose(situation: Situation) -> Iterator[Candidate]:
    for link in situation.structure.anchors:
        source, target = link.sources[0], link.targets[0]
        loop = situation.alignment.link_of.get(source.parent) if source.parent else None
        if not loop or (loop.sources[0].node.kind, loop.targets[0].node.kind) != ("foreach", "for"):
            continue
        written = set() if source.body or source.node.kind == "call" else set(principal_writes(source.node))
        if written and written <= set(principal_writes(loop.sources[0].node)):
            edit = Edit(tuple(situation.layout.replace([target], [])), _WHY)
            yield Candidate((edit,), Site([target], is_wrong=source is source.siblings[-1]))


STRATEGY = Strategy("kept the body from moving the loop's counter", _propose)
