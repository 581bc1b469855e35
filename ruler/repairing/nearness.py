"""How much nearer an edit brings a statement to its source. Single edits are tried in that order."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial

from ruler.alignment.likeness import distance, signs, signs_of
from ruler.alignment.model import Alignment
from ruler.repairing.edits import Edits
from ruler.repairing.strategy import Candidate, Situation
from ruler.syntax.parsing import Snippet, read_snippet
from ruler.syntax.program import Program, Statement
from ruler.syntax.splices import Splice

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
            won = gain(situation.alignment, statement, splices)
            size = sum(edit.size for edit in candidate.edits)
            keyed.setdefault(statement, []).append(((-won, size if won > 0 else 0, order), candidate))
    ranked = []
    for statement, own in keyed.items():
        for nth, ((loss, *_), candidate) in enumerate(sorted(own, key=lambda each: each[0])[:_EACH]):
            ranked.append(
                ((ranks[statement] + 1) * (nth + 1) * (1 if loss < 0 else 3 if not loss else 8), candidate)
            )
    return [candidate for _, candidate in sorted(ranked, key=lambda each: each[0])]


def gain(
    alignment: Alignment, statement: Statement, splices: Sequence[Splice], is_lenient: bool = False
) -> int:
    """By how much the gap to its partner shrinks. To add a statement of the source's counts as 1.

    With `is_lenient`, one that has no partner is held against the likest in its function's partner, and an
    ordering counts as nearer even where its operands have no partners.
    """
    target, link = alignment.pair.target, alignment.link_of.get(statement)
    if len(splices) == 1 and splices[0].start == splices[0].end and "\n" in splices[0].text:
        return 1
    if not (is_lenient or (link and len(link.targets) == 1)) or not _are_within(splices, statement):
        return 0
    before, after = (signs_after(alignment, target, statement, each) for each in ((), splices))
    if before is None or after is None:
        return -(before is not None)
    if link:
        rest = signs(alignment, (each for each in link.targets if each is not statement), False)
        ours, before, after = signs(alignment, link.sources, True), before + rest, after + rest
    else:
        partners = (one for one, other in alignment.partners.items() if other is statement.routine)
        alike = (
            signs(alignment, [x], True) for y in partners for x in y.statements if x.role == statement.role
        )
        ours = min(alike, key=partial(distance, before), default=before)
        if 2 * distance(ours, before) >= before.total():
            return 0
    won = distance(ours, before) - distance(ours, after)
    if won or not is_lenient:
        return won
    return distance(_bare(ours), _bare(before)) - distance(_bare(ours), _bare(after))


def _bare(own: Counter[str]) -> Counter[str]:
    """Each ordering without the name of its operand."""
    return Counter("<=" if x.startswith("<=") else "<" if x.startswith("<") else x for x in own.elements())


def gain_of(alignment: Alignment, edits: Edits, statements: Iterable[Statement]) -> int:
    """That of a patch, in those statements."""
    splices = [each for edit in edits for each in edit.splices]
    return sum(gain(alignment, x, [y for y in splices if _are_within([y], x)], True) for x in statements)


def touched_by(target: Program, edits: Edits) -> list[Statement]:
    splices = [each for edit in edits for each in edit.splices]
    return [
        each
        for each in target.statements
        if any(start <= each.head.end and each.head.start <= end for start, end, _ in splices)
    ]


def _are_within(splices: Sequence[Splice], statement: Statement) -> bool:
    return all(statement.head.start <= each.start <= each.end <= statement.head.end for each in splices)


def signs_after(
    alignment: Alignment, program: Program, statement: Statement, splices: Sequence[Splice]
) -> Counter[str] | None:
    """Those of a statement of either side, once edited. None if that is no statement."""
    text = program.spliced(statement.head, splices)
    body = "" if statement.body_span is None else " {}" if program.language.writer.BRACES else " pass"
    read = read_snippet(program.language, (text[2:] if text.startswith("elif") else text) + body, "statement")
    if not (isinstance(read, Snippet) and _are_within(splices, statement)):
        return None
    return signs_of(alignment, read.node, statement.routine, program is alignment.pair.source)
