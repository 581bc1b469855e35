"""A constant of a literal table is not the source's. It alone is replaced, however the table is built."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.alignment.entries import differing_entries
from ruler.repairing.edits import Edit
from ruler.repairing.strategy import Candidate, Site, Situation, Strategy
from ruler.syntax.splices import replaced
from ruler.syntax.tree import Node


def _propose(situation: Situation) -> Iterator[Candidate]:
    for link in situation.alignment.links:
        if link.targets[0].routine in situation.structure.scope:
            entries = differing_entries(situation.alignment, link)
            edits = (_edit(situation, ours, theirs) for ours, theirs in entries if ours and theirs)
            if found := tuple(filter(None, edits)):
                yield Candidate(found, Site(link.targets))


def _edit(situation: Situation, ours: Node, theirs: Node) -> Edit | None:
    source, target = situation.alignment.pair.source, situation.target
    if ours.kind != theirs.kind or theirs.start == theirs.end or theirs in target.notated:
        return None
    writer, truths = target.language.writer, target.language.reader.TRUTHS
    if ours.kind == "mark":
        text = next(each for each in truths if each != theirs.mark)
    elif ours.kind == "number":
        text = writer.number_literal(ours.mark)
    else:
        text = writer.string_like(target.text(theirs), ours.mark)
    return Edit((replaced(theirs, text),), f"source line {source.place(ours.start).line} has another entry")


STRATEGY = Strategy("gave the table the source's entry", _propose)
