"""The places where the target could be mended, each with its edits, likeliest first.

The two programs are walked block by block. Statements that are aligned with each other anchor the
walk; what lies between two anchors, on either side, is missing, extra or wrongly nested.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ruler.alignment.model import Bond
from ruler.locating.soundness import Grade, Soundness
from ruler.repairing.drafts import Draft, drafts_for
from ruler.repairing.edits import Edit, merged, together
from ruler.repairing.layout import Layout
from ruler.repairing.rebuilding import Rebuilder, Uncovered
from ruler.repairing.scope import Scope
from ruler.repairing.templates import Line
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


@dataclass(frozen=True)
class _Gap:
    sources: list[Statement]
    targets: list[Statement]
    routine: Routine
    parent: Statement | None
    after: Statement | None
    before: Statement | None


class Sites:
    def __init__(self, soundness: Soundness, layout: Layout) -> None:
        self._soundness, self._layout = soundness, layout
        self._alignment = soundness.view.alignment
        self._anchors: list[Bond] = []
        self._gaps: list[_Gap] = []
        for source, target in self._alignment.partners.items():
            self._walk(source.body, target.body, target, None)

    def suspicious(self) -> list[Site]:
        wrong = [bond for bond in self._anchors if not self._soundness.of_bond(bond)]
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
            each: bond for bond in self._anchors if self._soundness.of_bond(bond) for each in bond.targets
        }
        found = [self._statement_site(anchored[each]) for each in statements if each in anchored]
        return [site for site in found if site.edits]

    # The walk

    def _walk(
        self, sources: list[Statement], targets: list[Statement], routine: Routine, parent: Statement | None
    ) -> None:
        places = {statement: place for place, statement in enumerate(targets)}
        loose: list[Statement] = []
        reached, previous, skipped = 0, None, set()
        for place, source in enumerate(sources):
            bond = self._alignment.bond_of.get(source)
            if source in skipped:
                continue
            if not (
                bond
                and bond.sources[0] is source
                and self._is_anchor(bond, places, reached, sources[place:], targets)
            ):
                loose.append(source)
                continue
            if not bond.in_order:
                skipped.update(bond.sources)
                self._anchors.append(bond)
                continue
            start = places[bond.targets[0]]
            self._gap(loose, targets[reached:start], routine, parent, previous, targets[start])
            skipped.update(bond.sources)
            loose, reached = [], 1 + max(places[each] for each in bond.targets if each in places)
            previous = targets[reached - 1]
            self._anchor(bond)
        self._gap(loose, targets[reached:], routine, parent, previous, None)

    def _is_anchor(
        self,
        bond: Bond,
        places: dict[Statement, int],
        reached: int,
        sources: list[Statement],
        targets: list[Statement],
    ) -> bool:
        """An `if` and its `else` anchor together or not at all, since nothing can go between them."""
        source, target = bond.sources[0], bond.targets[0]
        if (
            target not in places
            or (places[target] < reached and bond.in_order)
            or (source.body and not bond.in_order)
        ):
            return False
        if source.role == "else":
            return (
                places[target] == reached
                and reached > 0
                and source.siblings[source.siblings.index(source) - 1]
                in self._alignment.bond_of.get(targets[reached - 1], bond).sources
            )
        branches = [
            each[1] if len(each) > 1 and each[1].role == "else" else None
            for each in (sources, targets[places[target] :])
        ]
        if source.role == "if" and all(branches) and branches[0] not in bond.sources:
            other = self._alignment.bond_of.get(branches[0]) if branches[0] else None
            return other is not None and other.targets[0] is branches[1] and self._chains_alike(other)
        return True

    def _chains_alike(self, bond: Bond) -> bool:
        """An `else` without a body of its own, as in `elif`, can hold nothing but its `if`."""
        source, target = bond.sources[0], bond.targets[0]
        if target.head.start < target.head.end:
            return True
        inner = self._alignment.bond_of.get(target.body[0])
        return (
            inner is not None
            and inner.sources[0] is source.body[0]
            and all(each.role == "else" for each in source.body[1:])
            and len(source.body) <= 2
        )

    def _anchor(self, bond: Bond) -> None:
        if bond.sources[0].role != "else":
            self._anchors.append(bond)
        headers = [
            [each for each in side if each.body_span and not set(each.body) <= set(side)]
            for side in (bond.sources, bond.targets)
        ]
        one, other = (
            found[-1] if found else side[-1]
            for found, side in zip(headers, (bond.sources, bond.targets), strict=True)
        )
        if other.body_span:
            rest = [
                [each for each in header.body if each not in side]
                for header, side in ((one, bond.sources), (other, bond.targets))
            ]
            self._walk(rest[0], rest[1], other.routine, other)

    def _gap(
        self,
        sources: list[Statement],
        targets: list[Statement],
        routine: Routine,
        parent: Statement | None,
        after: Statement | None,
        before: Statement | None,
    ) -> None:
        """Declarations without a value, and statements that were only moved, stay where they are."""
        bond_of = self._alignment.bond_of

        def stays(statement: Statement) -> bool:
            bond = bond_of.get(statement)
            if bond:
                return not bond.in_order and not statement.body and not self._alignment.is_misplaced(bond)
            return statement.node.label == "declare:"

        while targets and stays(targets[0]):
            after, targets = targets[0], targets[1:]
        while targets and stays(targets[-1]):
            targets = targets[:-1]
        sources = [each for each in sources if each in bond_of or each.node.label != "declare:"]
        if sources or targets:
            self._gaps.append(_Gap(sources, targets, routine, parent, after, before))

    # Statements

    def _statement_site(self, bond: Bond) -> Site:
        target, wrong = bond.targets[0], not self._soundness.of_bond(bond)
        scope = Scope(self._soundness.view, target.routine, target.parent, target.span.start, bond.targets)
        line = self._alignment.pair.source.line(bond.sources[0].head.start)
        why = (
            f"it does not translate source line {line}" if wrong else f"it only looks like source line {line}"
        )
        edits = []
        for draft in drafts_for(self._soundness, bond.sources[0], scope) if len(bond.sources) == 1 else ():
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
                self._rebuilds(_Gap(outermost[0], outermost[1], target.routine, target.parent, None, None))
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
        """Changing the variable of a loop over a collection has no effect on the next turn. In a counting loop it has."""
        for bond in self._anchors:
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
        for bond in filter(self._soundness.is_misordered, self._anchors):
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
        """Gaps that trade statements are mended together."""
        for gaps in self._related_gaps():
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
                if bond.sources[0].role != "else" and self._soundness.of_bond(bond) == Grade.WRONG:
                    yield self._statement_site(bond)

    def _related_gaps(self) -> list[list[_Gap]]:
        families: list[tuple[set[Bond], list[_Gap]]] = []
        for gap in self._gaps:
            inside = (each for outer in (*gap.sources, *gap.targets) for each in outer.walk())
            bonds = {self._alignment.bond_of[each] for each in inside if each in self._alignment.bond_of}
            related = [family for family in families if family[0] & bonds]
            families = [family for family in families if not family[0] & bonds]
            families.append(
                (
                    bonds.union(*(each[0] for each in related)),
                    [*(old for each in related for old in each[1]), gap],
                )
            )
        return [gaps for _, gaps in families]

    def _rebuilds(self, gap: _Gap) -> Iterator[Edit]:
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
            rebuilder = Rebuilder(self._soundness, choice)
            try:
                lines = rebuilder.block(
                    gap.sources, Scope(self._soundness.view, gap.routine, gap.parent, position, removed)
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

    def _why(self, gap: _Gap) -> str:
        if not gap.sources:
            return "the source has nothing like it here"
        line = self._alignment.pair.source.line(gap.sources[0].head.start)
        return f"it is not built like source line {line}" if gap.targets else f"source line {line} is missing"
