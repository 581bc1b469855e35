"""Reads two programs' traces for all that mining needs: what did the same, the kinds, and some values."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from ruler.alignment.inference import Inference
from ruler.alignment.model import Alignment, StatementLink
from ruler.checking.observing import observe
from ruler.mining.confirming import History, confirmed_pairs
from ruler.mining.pair_runs import Trace
from ruler.mining.samples import Kinds, Moment, Observations, StatementPair, kinds_in
from ruler.syntax.observed import Observed
from ruler.syntax.program import Program, Statement
from ruler.values.model import Value

_MOMENTS = 8
_LONGEST_VALUE = 40


def observations(
    alignment: Alignment,
    links: Sequence[StatementLink],
    traces: Sequence[tuple[Trace, Trace]],
    is_project: bool = False,
) -> Observations:
    programs = alignment.pair.source, alignment.pair.target
    histories = [(History(programs[0], ours), History(programs[1], theirs)) for ours, theirs in traces]
    pairs = confirmed_pairs(alignment, links, histories, is_project)
    moments = {
        StatementPair.of(link.sources, link.targets): _moments(link, histories)
        for link in links
        if len(link.sources) == len(link.targets) == 1
    }
    ours, theirs = (
        _kinds(program, {n for pair in (*pairs, *moments) for n in pair[side]}, [x[side] for x in histories])
        for side, program in enumerate(programs)
    )
    return Observations(pairs, renamings_of(alignment), (ours, theirs), moments)


def renamings_of(alignment: Alignment) -> tuple[tuple[str, str], ...]:
    return tuple(
        sorted({(one.name, other.name) for one, other in alignment.variables if one.name != other.name})
    )


def _moments(link: StatementLink, histories: Iterable[tuple[History, History]]) -> tuple[Moment, ...]:
    """Some distinct ones, spread over the runs."""
    source, target = link.sources[0], link.targets[0]
    every = [
        (_small(source, one), _small(target, other))
        for ours, theirs in histories
        for one, other in zip(ours.starts(source), theirs.starts(target), strict=False)
    ]
    distinct = list({ascii(each): each for each in every if all(each)}.values())
    return tuple(distinct[:: 1 + len(distinct) // (_MOMENTS + 1)])


def _small(statement: Statement, values: Mapping[str, Value]) -> dict[str, Value]:
    return {name: values[name] for name in statement.node.names() if _is_small(values.get(name))}


def _is_small(value: Value) -> bool:
    if isinstance(value, list | str):
        return len(value) <= _LONGEST_VALUE and (isinstance(value, str) or all(map(_is_small, value)))
    return isinstance(value, int | float) and abs(value) < 2**31


def _kinds(program: Program, places: Iterable[int], histories: Iterable[History]) -> Kinds:
    observed = Observed()
    for each in histories:
        observe(each.events, observed)
    return kinds_in(
        map(program.statements.__getitem__, places), Inference(program, observed.variables(program))
    )
