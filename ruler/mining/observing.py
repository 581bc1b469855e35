"""The kinds of value that the parts of confirmed statements had, as a rule's `when` asks for them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ruler.alignment.model import Alignment, Pair
from ruler.locating.events import Events
from ruler.locating.observing import observe
from ruler.locating.target_kinds import TargetKinds
from ruler.mining.pair_runs import Trace
from ruler.mining.samples import Kinds, StatementPair
from ruler.syntax.program import Span


def observed_kinds(
    alignment: Alignment, pairs: Sequence[StatementPair], traces: Sequence[tuple[Trace, Trace]]
) -> tuple[Kinds, Kinds]:
    """Of each side, taken as the source."""
    ours, theirs = (
        _kinds(turned, [place for pair in pairs for place in pair[side]], [each[side] for each in traces])
        for side, turned in enumerate((alignment, _swapped(alignment)))
    )
    return ours, theirs


def _swapped(alignment: Alignment) -> Alignment:
    """As far as `TargetKinds` reads it."""
    return Alignment(
        Pair(alignment.pair.target, alignment.pair.source),
        alignment.band,
        partners={other: one for one, other in alignment.partners.items()},
        variables=[(other, one) for one, other in alignment.variables],
    )


def _kinds(alignment: Alignment, places: Iterable[int], traces: Iterable[Trace]) -> Kinds:
    program = alignment.pair.source
    for trace in traces:
        observe(Events(program, trace), alignment.pair.observed)
    target_kinds = TargetKinds(alignment)
    return {
        Span(node.start, node.end): kind.name
        for statement in map(program.statements.__getitem__, places)
        for node in statement.node.walk()
        if (kind := target_kinds.of(node, statement.routine))
    }
