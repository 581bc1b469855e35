"""The places where the target could be mended, each with its edits, likeliest first."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ruler.alignment.model import Bond
from ruler.locating.judgement import Judgement
from ruler.repairing.drafts import Draft, drafts_for
from ruler.repairing.edits import Edit, merged, together
from ruler.repairing.layout import Layout
from ruler.repairing.rebuilding import Rebuilder, Uncovered
from ruler.repairing.scope import Scope
from ruler.repairing.structure import Gap, Structure
from ruler.repairing.templates import Line
from ruler.rules.table import Grade
from ruler.syntax.flow import principal_writes
from ruler.syntax.program import Routine, Statement
from ruler.syntax.splices import Splice

_REBUILDS = 4
"""Ways tried to write the statements of one gap."""


@dataclass(eq=False)
class Site:
    edits: list[Edit]
    statements: list[Statement]
    """The target's that it concerns; for an insertion, its neighbours."""
    suspicious: bool
    """The rules alone say that something is wrong here."""


class Sites:
    def __init__(self, judgement: Judgement, structure: Structure, layout: Layout) -> None:
        self._judgement, self._layout = judgement, layout
        self._alignment, self._structure = judgement.view.alignment, structure

    def suspicious(self) -> list[Site]:
        wrong = [bond for bond in self._structure.anchors if not self._judgement.of_bond(bond)]
        found = [
            *map(self._statement_site, wrong),
            *self._gap_sites(),
            *self._counter_sites(),
            *self._order_sites(),
        ]
        return [site for site in found if site.edits]

    def plausible(self, statements: Sequence[Statement]) -> list[Site]:
        """At those of the statements that do translate, where another alternative may be the right one."""
        anchored = {
            each: bond
            for bond in self._structure.anchors
            if self._judgement.of_bond(bond)
            for each in bond.targets
        }
        found = [self._statement_site(anchored[each]) for each in statements if each in anchored]
        return [site for site in found if site.edits]

    # Statements

    def _statement_site(self, bond: Bond) -> Site:
        target, wrong = bond.targets[0], not self._judgement.of_bond(bond)
        scope = Scope(self._judgement.view, target.routine, target.parent, target.span.start, bond.targets)
        line = self._alignment.pair.source.line(bond.sources[0].head.start)
        why = (
            f"it does not translate source line {line}" if wrong else f"it only looks like source line {line}"
        )
        edits = []
        for draft in drafts_for(self._judgement, bond.sources[0], scope) if len(bond.sources) == 1 else ():
            if splices := self._splices(bond, draft):
                edits.append(
                    Edit(
                        (*self._hoist(target.routine, draft.hoisted), *splices),
                        why,
                        tuple(sorted(draft.rules)),
                    )
                )
            elif splices is not None and wrong and not edits:
                wrong = False
        if len(bond.sources) > 1 and wrong:
            outermost = [
                [each for each in side if each.parent not in side] for side in (bond.sources, bond.targets)
            ]
            edits = list(
                self._rebuilds(Gap(outermost[0], outermost[1], target.routine, target.parent, None, None))
            )
        return Site(edits, bond.targets, wrong)

    def _splices(self, bond: Bond, draft: Draft) -> list[Splice] | None:
        layout, target, lines = self._layout, bond.targets[0], draft.lines
        flat = [each for line in lines for each in line.walk()]
        if [line.body is None for line in flat] == [each.body_span is None for each in bond.targets]:
            pairs = [(each, line) for each, line in zip(bond.targets, flat, strict=True) if not line.is_else]
            changes = [Edit(tuple(layout.rewrite(each, line.text)), "") for each, line in pairs]
            if len(together(*changes)) == sum(bool(change.splices) for change in changes):
                return [splice for change in changes for splice in change.splices]
        if not lines[-1].open:
            outermost = [each for each in bond.targets if each.parent not in bond.targets]
            whole = all(set(each.walk()) <= set(bond.targets) for each in outermost)
            return layout.replace(outermost, lines) if whole else None
        if len(lines) > 1 or not target.body_span:
            return None
        # A header that brings statements to the top of its body.
        leading = [each for each in target.body if each in bond.targets]
        if leading:
            return layout.rewrite(target, lines[0].text) + layout.replace(leading, lines[0].body or [])
        inner = [each.node.names()[:1] for each in target.body[:2] if each.declares]
        brought = [
            line
            for line in lines[0].body or ()
            if not any(f" {name} =" in line.text for names in inner for name in names)
        ]
        return layout.rewrite(target, lines[0].text) + (
            layout.insert(target.routine, target, None, brought) if brought else []
        )

    def _hoist(self, routine: Routine, declarations: Sequence[str]) -> list[Splice]:
        return (
            self._layout.insert(routine, None, None, [Line(text) for text in dict.fromkeys(declarations)])
            if declarations
            else []
        )

    def _counter_sites(self) -> Iterator[Site]:
        """Changing a loop's variable moves a counting loop on, but not one over a collection."""
        for bond in self._structure.anchors:
            source, target = bond.sources[0], bond.targets[0]
            loop = self._alignment.bond_of.get(source.parent) if source.parent else None
            if (
                loop
                and (loop.sources[0].node.kind, loop.targets[0].node.kind) == ("foreach", "for")
                and not source.body
            ):
                written = principal_writes(source.node)
                if (
                    source.node.kind != "call"
                    and written
                    and set(written) <= set(principal_writes(loop.sources[0].node))
                ):
                    edit = Edit(
                        tuple(self._layout.replace([target], [])),
                        "in the source, this does not move the loop on",
                    )
                    yield Site([edit], [target], source is source.siblings[-1])

    def _order_sites(self) -> Iterator[Site]:
        """Moves a statement back to after the one that comes before it in the source."""
        for bond in filter(self._judgement.is_misordered, self._structure.anchors):
            source, target = bond.sources[0], bond.targets[0]
            earlier = (
                self._alignment.bond_of.get(each) for each in source.siblings if each.index < source.index
            )
            after = [
                each for other in earlier if other for each in other.targets if each.parent is target.parent
            ]
            line = Line(target.alone or self._alignment.pair.target.text(target.span))
            splices = self._layout.insert(target.routine, target.parent, after[-1] if after else None, [line])
            edit = Edit(
                (*splices, *self._layout.replace([target], [])), "the source does this in another order"
            )
            yield Site([edit], [target], True)

    # Gaps

    def _gap_sites(self) -> Iterator[Site]:
        for gaps in self._structure.related_gaps():
            ways = [list(self._rebuilds(gap)) for gap in gaps]
            statements = [each for gap in gaps for target in gap.targets for each in target.walk()]
            beside = [
                each
                for gap in gaps
                for each in (gap.before, gap.after, gap.parent)
                if each and not gap.targets
            ]
            edits = (
                [
                    merged(together(*(way[min(n, len(way) - 1)] for way in ways)))
                    for n in range(max(map(len, ways)))
                ]
                if all(ways)
                else []
            )
            if edits:
                yield Site(edits, statements + beside, True)
            # Statements that keep their odd place may still be wrong in themselves.
            for bond in {
                self._alignment.bond_of[each]: None for each in statements if each in self._alignment.bond_of
            }:
                if bond.sources[0].role != "else" and self._judgement.of_bond(bond) == Grade.WRONG:
                    yield self._statement_site(bond)

    def _rebuilds(self, gap: Gap) -> Iterator[Edit]:
        removed = [each for target in gap.targets for each in target.walk()]
        position = (
            gap.targets[0].span.start
            if gap.targets
            else gap.after.span.end
            if gap.after
            else gap.before.span.start
            if gap.before
            else gap.routine.span.end
        )
        for choice in range(_REBUILDS if gap.sources else 1):
            rebuilder = Rebuilder(self._judgement, choice)
            try:
                lines = rebuilder.block(
                    gap.sources, Scope(self._judgement.view, gap.routine, gap.parent, position, removed)
                )
            except Uncovered:
                return
            if gap.targets:
                splices = self._layout.replace(gap.targets, lines)
            else:
                splices = self._layout.insert(gap.routine, gap.parent, gap.after, lines)
            yield Edit(
                (*self._hoist(gap.routine, rebuilder.hoisted), *splices),
                self._why(gap),
                tuple(sorted(rebuilder.rules)),
            )

    def _why(self, gap: Gap) -> str:
        if not gap.sources:
            return "the source has nothing like it here"
        line = self._alignment.pair.source.line(gap.sources[0].head.start)
        return f"it is not built like source line {line}" if gap.targets else f"source line {line} is missing"
