"""Where the target is built like the source, and where it is not.

The two programs are walked block by block. Statements that are aligned with each other anchor the
walk; what lies between two anchors, on either side, is missing, extra or wrongly nested.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ruler.alignment.model import Alignment, StatementLink
from ruler.syntax.program import Routine, Statement


@dataclass(frozen=True)
class Gap:
    """Source statements, and the target's that stand in their place, between `after` and `before`."""

    sources: list[Statement]
    targets: list[Statement]
    routine: Routine
    parent: Statement | None
    after: Statement | None
    before: Statement | None

    @property
    def position(self) -> int:
        """Where it is in the target's text."""
        if self.targets:
            return self.targets[0].span.start
        if self.after:
            return self.after.span.end
        return self.before.span.start if self.before else self.routine.span.end


class Structure:
    def __init__(self, alignment: Alignment, scope: Sequence[Routine]) -> None:
        """`scope` has the target's routines that may be edited."""
        self.scope = scope
        self._alignment = alignment
        self.anchors: list[StatementLink] = []
        self.gaps: list[Gap] = []
        for source, target in alignment.partners.items():
            if target in scope:
                self._walk(source.body, target.body, target, None)

    def related_gaps(self) -> list[list[Gap]]:
        """In families that trade statements, and so must be mended together."""
        families: list[tuple[set[StatementLink], list[Gap]]] = []
        for gap in self.gaps:
            inside = (each for outer in (*gap.sources, *gap.targets) for each in outer.walk())
            links = {self._alignment.link_of[each] for each in inside if each in self._alignment.link_of}
            related = [family for family in families if family[0] & links]
            families = [family for family in families if not family[0] & links]
            families.append(
                (
                    links.union(*(each[0] for each in related)),
                    [*(old for each in related for old in each[1]), gap],
                )
            )
        return [gaps for _, gaps in families]

    def _walk(
        self, sources: list[Statement], targets: list[Statement], routine: Routine, parent: Statement | None
    ) -> None:
        places = {statement: place for place, statement in enumerate(targets)}
        loose: list[Statement] = []
        reached, previous, skipped = 0, None, set()
        for place, source in enumerate(sources):
            link = self._alignment.link_of.get(source)
            if source in skipped:
                continue
            if not (
                link
                and link.sources[0] is source
                and self._is_anchor(link, places, reached, sources[place:], targets)
            ):
                loose.append(source)
                continue
            if not link.in_order:
                skipped.update(link.sources)
                self.anchors.append(link)
                continue
            start = places[link.targets[0]]
            self._add(Gap(loose, targets[reached:start], routine, parent, previous, targets[start]))
            skipped.update(link.sources)
            loose, reached = [], 1 + max(places[each] for each in link.targets if each in places)
            previous = targets[reached - 1]
            self._anchor(link)
        self._add(Gap(loose, targets[reached:], routine, parent, previous, None))

    def _is_anchor(
        self,
        link: StatementLink,
        places: dict[Statement, int],
        reached: int,
        sources: list[Statement],
        targets: list[Statement],
    ) -> bool:
        """An `if` and its `else` anchor together or not at all, since nothing can go between them."""
        source, target = link.sources[0], link.targets[0]
        if (
            target not in places
            or (places[target] < reached and link.in_order)
            or (source.body and not link.in_order)
        ):
            return False
        if source.role == "else":
            return (
                places[target] == reached
                and reached > 0
                and source.siblings[source.siblings.index(source) - 1]
                in self._alignment.link_of.get(targets[reached - 1], link).sources
            )
        branches = [
            each[1] if len(each) > 1 and each[1].role == "else" else None
            for each in (sources, targets[places[target] :])
        ]
        if source.role == "if" and all(branches) and branches[0] not in link.sources:
            other = self._alignment.link_of.get(branches[0]) if branches[0] else None
            return other is not None and other.targets[0] is branches[1] and self._chains_alike(other)
        return True

    def _chains_alike(self, link: StatementLink) -> bool:
        """An `else` without a body of its own, as in `elif`, can hold nothing but its `if`."""
        source, target = link.sources[0], link.targets[0]
        if target.head.start < target.head.end:
            return True
        inner = self._alignment.link_of.get(target.body[0])
        return (
            inner is not None
            and inner.sources[0] is source.body[0]
            and all(each.role == "else" for each in source.body[1:])
            and len(source.body) <= 2
        )

    def _anchor(self, link: StatementLink) -> None:
        if link.sources[0].role != "else":
            self.anchors.append(link)
        headers = [
            [each for each in side if each.body_span and not set(each.body) <= set(side)]
            for side in (link.sources, link.targets)
        ]
        one, other = (
            found[-1] if found else side[-1]
            for found, side in zip(headers, (link.sources, link.targets), strict=True)
        )
        if other.body_span:
            rest = [
                [each for each in header.body if each not in side]
                for header, side in ((one, link.sources), (other, link.targets))
            ]
            self._walk(rest[0], rest[1], other.routine, other)

    def _add(self, gap: Gap) -> None:
        """Statements that need no partner, and those that were only moved, stay where they are."""
        link_of, targets, after = self._alignment.link_of, gap.targets, gap.after

        def stays(statement: Statement) -> bool:
            link = link_of.get(statement)
            if link:
                return not link.in_order and not statement.body and not self._alignment.is_misplaced(link)
            return statement.needs_no_partner

        while targets and stays(targets[0]):
            after, targets = targets[0], targets[1:]
        while targets and stays(targets[-1]):
            targets = targets[:-1]
        sources = [each for each in gap.sources if each in link_of or not each.needs_no_partner]
        if sources or targets:
            self.gaps.append(replace(gap, sources=sources, targets=targets, after=after))
