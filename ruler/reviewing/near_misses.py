"""The near misses of a statement: small edits, any of which might be what it should have said."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ruler.alignment.likeness import distance, signs
from ruler.alignment.model import Alignment, StatementLink
from ruler.repairing.nearness import signs_after
from ruler.repairing.rewriting import rewrites
from ruler.repairing.strategies.guess import SLIPS, Kind, guessed_splices, other_variables
from ruler.repairing.strategy import Situation
from ruler.syntax.program import Program, Span, Statement
from ruler.syntax.splices import Splice
from ruler.syntax.tree import Node

_WORD = re.compile(r"\w+|\S")
_WEIGHED = 120
"""Guesses for one statement that are held against its partner."""
_KEPT = 10
_SMALL = 2
"""Words and signs in which a rule's rewrite may differ from the statement, and still be near."""


class NearMiss(NamedTuple):
    statement: Statement
    splice: Splice
    """Within its head. One without text over all of it leaves the statement out."""

    @property
    def is_omission(self) -> bool:
        return not self.splice.text and self.splice[:2] == self.statement.span


def of_target(situation: Situation, statement: Statement, is_suspect: bool) -> list[NearMiss]:
    """The likeliest first. An edit that moves it away from its source statement is no near miss.

    One that a failing input runs `is_suspect`, and may also have any variable wrong.
    """
    alignment, target = situation.alignment, situation.target
    link = alignment.any_link_of.get(statement)
    nearer, level = _guessed(alignment, target, statement, link, (*SLIPS, *[other_variables] * is_suspect))
    splices = (*nearer, *_texts(alignment, statement, link), *level)
    found = [*_rewritten(situation, statement, False), *(NearMiss(statement, each) for each in splices)]
    return [*dict.fromkeys([*found[: _KEPT * (1 + 2 * is_suspect)], *_idle(target, statement)])]


def exact_spellings(situation: Situation, statement: Statement) -> list[NearMiss]:
    """Of one that rules derive under a caveat."""
    return [*_rewritten(situation, statement, True)]


def of_source(alignment: Alignment, statement: Statement) -> list[NearMiss]:
    """What the target may have made of it: nothing where it has no partner, or else something less."""
    source, link = alignment.pair.source, alignment.any_link_of.get(statement)
    if not link:
        return [*_idle(source, statement)][:1]
    return [
        NearMiss(statement, each) for each in _guessed(alignment, source, statement, link, SLIPS)[0][:_KEPT]
    ]


def _idle(program: Program, statement: Statement) -> Iterator[NearMiss]:
    """If one of these passes, the statement makes no difference to any input."""
    node, truths = statement.node, program.language.reader.TRUTHS
    if node.kind == "if" and (condition := node.children[0]).start < condition.end:
        for word in sorted(truths, key=truths.__getitem__):
            yield NearMiss(statement, Splice(condition.start, condition.end, word))
    elif statement.role in ("simple", "jump") and not (statement.declares or statement.pieces):
        yield NearMiss(statement, Splice(*statement.span, ""))


def _guessed(
    alignment: Alignment,
    program: Program,
    statement: Statement,
    link: StatementLink | None,
    kinds: Sequence[Kind],
) -> tuple[list[Splice], list[Splice]]:
    """The guesses that bring it nearer to its partner, and those of these kinds that leave it as far."""
    slips = [*guessed_splices(program, [statement], kinds)]
    if not link:
        return [], slips
    is_source = program is alignment.pair.source
    own, others = (link.sources, link.targets) if is_source else (link.targets, link.sources)
    rest = signs(alignment, (each for each in own if each is not statement), is_source)
    ours, theirs = signs(alignment, own, is_source), signs(alignment, others, not is_source)
    if not distance(ours, theirs):
        return [], slips if link.fits else []  # It is in doubt for its place, so its partner is no guide.
    # Out of its file, a statement may read otherwise. So each edit is held against the same reading.
    if (before := signs_after(alignment, program, statement, [])) is None:
        return [], slips
    gap, spare, nearer, level = distance(rest + before, theirs), ours - theirs, [], []
    doubted = (x for x in guessed_splices(program, [statement]) if not _is_shared_number(program, x, spare))
    for splice in [*doubted][:_WEIGHED]:
        if (after := signs_after(alignment, program, statement, [splice])) is not None:
            gain = gap - distance(rest + after, theirs)
            nearer += [splice] * (gain > 0)
            level += [splice] * (not gain and splice in slips)
    return nearer, level


def _is_shared_number(program: Program, splice: Splice, spare: Counter[str]) -> bool:
    """A short cut for long tables."""
    text = program.code[splice.start : splice.end]
    return text.lstrip("-").isdigit() and f"{int(text):g}" not in spare


def _texts(alignment: Alignment, statement: Statement, link: StatementLink | None) -> Iterator[Splice]:
    """The source's text in place of one that only the target has."""
    ours, theirs = ([_strings(side) for side in (link.sources, link.targets)]) if link else ([], [])
    lost = [each.mark for each in ours if all(each.mark != other.mark for other in theirs)]
    gained = [x for x in _strings([statement]) if all(x.mark != other.mark for other in ours)]
    for text, node in zip(lost, gained, strict=False) if len(lost) == len(gained) else ():
        yield Splice(node.start, node.end, alignment.pair.target.language.writer.string_literals(text)[0][0])


def _strings(statements: Sequence[Statement]) -> list[Node]:
    return [x for each in statements for x in each.node.walk() if x.kind == "string" and x.start < x.end]


def _rewritten(situation: Situation, statement: Statement, is_derived: bool) -> Iterator[NearMiss]:
    """What the rules would write, where that is a look-alike's exact spelling or differs by a word."""
    link, target, (start, end) = situation.alignment.link_of.get(statement), situation.target, statement.head
    if not link or len(link.sources) > 1 or len(link.targets) > 1:
        return
    for edit in rewrites(situation, link).edits[:1]:
        if edit.has_caveat or not all(start <= each.start <= each.end <= end for each in edit.splices):
            continue
        first, last = min(edit.splices).start, max(each.end for each in edit.splices)
        splice = Splice(first, last, target.spliced(Span(first, last), edit.splices))
        before, after = (Counter(_WORD.findall(each)) for each in (target.code[first:last], splice.text))
        if is_derived or max((before - after).total(), (after - before).total()) <= _SMALL:
            yield NearMiss(statement, splice)
