"""Edits that write the source's statements in place of the target's, for the strategies that need them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Set
from typing import NamedTuple

from ruler.alignment.model import StatementLink
from ruler.repairing.edits import Edit, together
from ruler.repairing.filler import CAVEAT, WORKED_OUT
from ruler.repairing.layout import Layout
from ruler.repairing.rebuilding import Rebuilder, Uncovered
from ruler.repairing.renderings import renderings_for
from ruler.repairing.scope import Scope
from ruler.repairing.strategy import Situation
from ruler.repairing.structure import Gap
from ruler.repairing.templates import Line
from ruler.syntax.program import Routine
from ruler.syntax.splices import Splice

_REBUILDS = 4
"""Ways tried to write the statements of one gap."""


class Rewrites(NamedTuple):
    edits: list[Edit]
    """The likeliest first."""
    is_as_written: bool
    """The likeliest of all would change nothing, or one that rules cannot see, as `0` for `1 - 1`."""


def rewrites(situation: Situation, link: StatementLink) -> Rewrites:
    judgement, layout, target = situation.judgement, situation.layout, link.targets[0]
    is_wrong = not judgement.of_link(link)
    if len(link.sources) > 1:
        ours, theirs = (
            [each for each in side if each.parent not in side] for side in (link.sources, link.targets)
        )
        gap = Gap(ours, theirs, target.routine, target.parent, None, None)
        return Rewrites(list(rebuilds(situation, gap)) if is_wrong else [], False)
    scope = Scope(judgement.target_kinds, target.routine, target.parent, target.span.start, link.targets)
    line = situation.alignment.pair.source.place(link.sources[0].head.start).line
    why = f"it {'does not translate' if is_wrong else 'only looks like'} source line {line}"
    edits: list[Edit] = []
    is_as_written = False
    for rendering in renderings_for(judgement, link.sources[0], scope):
        if splices := _splices(layout, link, rendering.lines):
            hoisted = _hoist(layout, target.routine, rendering.hoisted)
            edits.append(_edit((*hoisted, *splices), why, rendering.rules))
        elif splices is not None and (not edits or WORKED_OUT in rendering.rules):
            is_as_written = True
    return Rewrites(edits, is_as_written)


def _edit(splices: tuple[Splice, ...], why: str, rules: Set[str]) -> Edit:
    return Edit(splices, why, tuple(sorted(rules - {CAVEAT, WORKED_OUT})), has_caveat=CAVEAT in rules)


def _splices(layout: Layout, link: StatementLink, lines: list[Line]) -> list[Splice] | None:
    """Nothing where the lines have no room in the target's shape."""
    target, flat = link.targets[0], [each for line in lines for each in line.walk()]
    if [line.body is None for line in flat] == [each.body_span is None for each in link.targets]:
        pairs = [(each, line) for each, line in zip(link.targets, flat, strict=True) if line.role != "else"]
        changes = [Edit(tuple(layout.rewrite(each, line.text)), "") for each, line in pairs]
        if len(together(*changes)) == sum(bool(change.splices) for change in changes):
            return [splice for change in changes for splice in change.splices]
    if not lines[-1].open:
        outermost = [each for each in link.targets if each.parent not in link.targets]
        whole = all(set(each.walk()) <= set(link.targets) for each in outermost)
        return layout.replace(outermost, lines) if whole else None
    if len(lines) > 1 or not target.body_span:
        return None
    # A header that brings statements to the top of its body.
    header, body = layout.rewrite(target, lines[0].text), lines[0].body or []
    if leading := [each for each in target.body if each in link.targets]:
        return header + layout.replace(leading, body)
    present = {name for each in target.body[:2] for name in each.declares}
    brought = [line for line in body if line.sets not in present]
    return header + (layout.insert(target.routine, target, None, brought) if brought else [])


def _hoist(layout: Layout, routine: Routine, declarations: Sequence[str]) -> list[Splice]:
    lines = [Line(text) for text in dict.fromkeys(declarations)]
    return layout.insert(routine, None, None, lines) if lines else []


def rebuilds(situation: Situation, gap: Gap) -> Iterator[Edit]:
    """The likeliest first."""
    layout, removed = situation.layout, [each for target in gap.targets for each in target.walk()]
    for choice in range(_REBUILDS if gap.sources else 1):
        rebuilder = Rebuilder(situation.judgement, choice)
        scope = Scope(situation.judgement.target_kinds, gap.routine, gap.parent, gap.position, removed)
        try:
            lines = rebuilder.block(gap.sources, scope)
        except Uncovered:
            return
        if gap.targets:
            splices = layout.replace(gap.targets, lines)
        else:
            splices = layout.insert(gap.routine, gap.parent, gap.after, lines)
        hoisted = _hoist(layout, gap.routine, rebuilder.hoisted)
        yield _edit((*hoisted, *splices), _why(situation, gap), rebuilder.rules)


def _why(situation: Situation, gap: Gap) -> str:
    if not gap.sources:
        return "the source has nothing like it here"
    line = situation.alignment.pair.source.place(gap.sources[0].head.start).line
    return f"it is not built like source line {line}" if gap.targets else f"source line {line} is missing"
