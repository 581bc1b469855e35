"""Notes on each link by rule what it takes for granted beyond its rules."""

from __future__ import annotations

from ruler.alignment import copies, placement
from ruler.alignment.inference import Inference
from ruler.alignment.model import SHARED_LINE, Alignment
from ruler.alignment.narrowing import Narrowing


def add_premises(alignment: Alignment, source: Inference, target: Inference) -> None:
    narrowing = Narrowing(alignment, source, target)
    links = (*alignment.links, *alignment.extracted)
    for link in links:
        found = {}
        if link.reason == "rule" and link.sources[0].role != "else":
            found = dict(
                [
                    *narrowing.premises(link),
                    *copies.premises(alignment, link, target),
                    *placement.premises(alignment, link),
                ]
            )
        link.rests_on, link.outlasts_runs = list(found), [text for text in found if found[text]]
    program, doubted = alignment.pair.target, _doubted_lines(alignment)
    for link in links:
        is_sure = link.reason == "rule" and not link.taken_for_granted
        heads = (each.head for each in link.targets if each.role != "else")
        if is_sure and any(not doubted.isdisjoint(program.lines(each)) for each in heads):
            link.rests_on.append(SHARED_LINE)


def _doubted_lines(alignment: Alignment) -> set[int]:
    """The target's lines that hold a statement without a sure link."""
    program, link_of, lines = alignment.pair.target, alignment.any_link_of, set[int]()
    for statement in program.statements:
        link = link_of.get(statement)
        is_sure = link.reason == "rule" and not link.taken_for_granted if link else statement.needs_no_partner
        if not is_sure and statement.role != "else":
            lines.update(program.lines(statement.head))
    return lines
