"""Orders single edits of the suspects, so that few have to be built."""

from __future__ import annotations

from collections.abc import Sequence

from ruler.alignment.likeness import distance, signs, signs_of
from ruler.repairing.strategy import Candidate, Situation
from ruler.syntax.parsing import Snippet, read_snippet
from ruler.syntax.program import Statement
from ruler.syntax.splices import Splice, apply, shifted

_EACH = 40
"""For one suspect."""


def nearest_first(candidates: Sequence[Candidate], situation: Situation) -> list[Candidate]:
    """First those that bring a suspect nearer to its source statement, by suspect; then the others."""
    ranks = {each: rank for rank, each in enumerate(situation.focus)}
    keyed: dict[Statement, list[tuple[tuple[int, int, int], Candidate]]] = {}
    for order, candidate in enumerate(candidates):
        splices = [splice for edit in candidate.edits for splice in edit.splices]
        touched = [*candidate.site.statements] or [
            each
            for each in situation.focus
            if splices and each.head.start <= splices[0].start <= each.head.end
        ]
        if suspects := [each for each in touched if each in ranks]:
            statement = min(suspects, key=ranks.__getitem__)
            gain = _gain(situation, statement, splices)
            size = sum(edit.size for edit in candidate.edits)
            keyed.setdefault(statement, []).append(((-gain, size if gain > 0 else 0, order), candidate))
    ranked = []
    for statement, own in keyed.items():
        for nth, ((loss, *_), candidate) in enumerate(sorted(own, key=lambda each: each[0])[:_EACH]):
            ranked.append(
                ((ranks[statement] + 1) * (nth + 1) * (1 if loss < 0 else 3 if not loss else 8), candidate)
            )
    return [candidate for _, candidate in sorted(ranked, key=lambda each: each[0])]


def _gain(situation: Situation, statement: Statement, splices: Sequence[Splice]) -> int:
    """By how much the gap to its partner shrinks. To add a statement of the source's counts as 1."""
    alignment, (start, end) = situation.alignment, statement.head
    link, writer = alignment.link_of.get(statement), situation.target.language.writer
    if len(splices) == 1 and splices[0].start == splices[0].end and "\n" in splices[0].text:
        return 1
    if (
        not link
        or len(link.targets) > 1
        or not all(start <= each.start <= each.end <= end for each in splices)
    ):
        return 0
    head = situation.target.text(statement.head)
    edited = apply(head, shifted(splices, -start))
    ours, gaps = signs(alignment, link.sources, True), []
    for text in (head, edited):
        body = "" if statement.body_span is None else " {}" if writer.BRACES else " pass"
        text = text[2:] if text.startswith("elif") else text
        if not isinstance(read := read_snippet(situation.target.language, text + body, "statement"), Snippet):
            return -(text is not head)
        gaps.append(distance(ours, signs_of(alignment, read.node, statement.routine, False)))
    return gaps[0] - gaps[1]
