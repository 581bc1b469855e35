"""Finds the parts of two statements that held equal values whenever the statements ran."""

from __future__ import annotations

from collections.abc import Sequence

from ruler.mining.example_terms import SubtreePair
from ruler.mining.examples import ExampleSide
from ruler.mining.holdings import Holding, holding_of
from ruler.mining.instances import calls_of, giving
from ruler.mining.trials import Calls, Laboratory, Ran, Trial
from ruler.syntax.tree import Node
from ruler.values.comparing import same
from ruler.values.model import Value
from ruler.values.types import common, type_of

_LEAST_ROWS = 2
_TRIED = 3
"""Programs for each form, unless a rule needs more."""


def equal_parts(
    forms: Sequence[Sequence[SubtreePair]], least_support: int, laboratory: Laboratory
) -> list[SubtreePair]:
    """`forms` are candidates that would give one rule. None of a form counts if some were unequal."""
    planned: list[list[tuple[SubtreePair, Trial]]] = []
    for form in forms:
        trials = {each.example.origin: (each, trial) for each in form if (trial := _trial(each))}
        planned += [list(trials.values())[: max(_TRIED, least_support)]] * (len(trials) >= least_support)
    results = iter(laboratory.run([trial for each in planned for _, trial in each], "compare"))
    found: list[SubtreePair] = []
    for form_trials in planned:
        ran = {parts: next(results) for parts, _ in form_trials}
        if all(row.agrees for rows in ran.values() for row in rows):
            found += (parts for parts, rows in ran.items() if _has_varied(rows))
    return found


def _has_varied(rows: Sequence[Ran]) -> bool:
    """Two expressions that never changed are equal by chance."""
    return len({ascii(each.source.returned) for each in rows}) > 1


def _trial(parts: SubtreePair) -> Trial | None:
    """Evaluates both on the values that their variables had, where those were the same on both sides."""
    example, ours, theirs = parts
    sides = example.source, example.target
    by_number = [
        {side.numbers[node.mark]: node for node in root.walk() if node.kind == "name"}
        for side, root in zip(sides, (ours, theirs), strict=True)
    ]
    variables = [
        (node, by_number[1][number]) for number, node in by_number[0].items() if number in by_number[1]
    ]
    rows = [
        [one[a.mark] for a, _ in variables]
        for one, other in example.moments
        if all(a.mark in one and b.mark in other and same(one[a.mark], other[b.mark]) for a, b in variables)
    ]
    if len({ascii(row) for row in rows}) < _LEAST_ROWS:
        return None
    holdings = [_holding(sides, nodes, [row[n] for row in rows]) for n, nodes in enumerate(variables)]
    if None in holdings:
        return None

    def calls(side: int, root: Node) -> Calls:
        program = sides[side].program
        kinds = {
            nodes[side].mark: (each.source, each.target)[side]
            for nodes, each in zip(variables, holdings, strict=True)
            if each
        }
        return calls_of(program.language, kinds, *giving(program.language, program.text(root)), rows)

    try:
        return calls(0, ours), calls(1, theirs)
    except (TypeError, ValueError):  # A variable did not keep to its kind.
        return None


def _holding(sides: Sequence[ExampleSide], nodes: Sequence[Node], values: Sequence[Value]) -> Holding | None:
    ours, theirs = (
        side.type_of(node) or common(map(type_of, values)) for side, node in zip(sides, nodes, strict=True)
    )
    return holding_of(ours, theirs, (sides[0].program.language, sides[1].program.language))
