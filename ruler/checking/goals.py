"""Where the alignment has doubts, and the values on which the two spellings may part there."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from random import Random

from ruler.alignment.model import Alignment, StatementLink
from ruler.generating.patterns import matching
from ruler.syntax.flow import principal_writes
from ruler.syntax.literals import number_value
from ruler.syntax.program import Statement
from ruler.syntax.tree import Node
from ruler.values.model import Value

_TIES = (2.5, 0.5, -2.5, 0.125, 0.25)
"""For a call of the library that no rule derives. It may round."""
_MOST = 48
"""Values for one link."""
_TABLES = ("list", "tuple", "set", "dictionary")


def goals_of(alignment: Alignment) -> dict[Statement, list[Value]]:
    """For each of the source's statements, values to bring its operands to."""
    found: defaultdict[Statement, list[Value]] = defaultdict(list)
    for link in (*alignment.links, *alignment.extracted):
        is_derived = link.reason == "rule"
        constants = [] if is_derived else [*_of_differing_entries(link)][:_MOST]
        for source in link.sources:
            found[source] += [*_named_by_caveats(link), *constants, *(() if is_derived else _TIES)]
            if constants and not (source.routine.outer and source.routine.gives_steps and _is_small(link)):
                for each in _users(alignment, source):
                    found[each] += constants
    return {statement: [*{ascii(x): x for x in own}.values()] for statement, own in found.items() if own}


def _named_by_caveats(link: StatementLink) -> Iterator[Value]:
    for alternative in link.alternatives:
        for caveat in link.assumes:
            yield from (each for values in alternative.parting_values(caveat) for each in values.values())


def _users(alignment: Alignment, table: Statement) -> list[Statement]:
    names = set(principal_writes(table.node))
    return [each for each in alignment.pair.source.statements if not names.isdisjoint(each.node.names())]


def _is_small(link: StatementLink) -> bool:
    return not _entries(link.sources)[1:]


def _of_differing_entries(link: StatementLink) -> Iterator[Value]:
    """Of each entry that the other side lacks or has elsewhere: its place, its constants, their matches."""
    ours, theirs = _entries(link.sources), _entries(link.targets)
    pick, is_table = Random(0), bool(ours[1:])
    rows = [*enumerate(zip_longest(ours, theirs, fillvalue=()))]
    for place, (one, other) in sorted(rows, key=lambda row: row[1][0] in theirs and row[1][1] in ours):
        if one != other:
            yield from [place] * is_table
            for each in dict.fromkeys((*one, *other)):
                yield each
                yield from filter(None, [isinstance(each, str) and matching(each, pick)])


def _entries(statements: Sequence[Statement]) -> list[tuple[Value, ...]]:
    """The constants of each entry of their largest table. Without one, they are one entry."""
    nodes = (node for each in statements for node in each.nodes if node.kind in _TABLES)
    tables = (node.children[0].items() for node in nodes)
    largest = max((each for each in tables if each[1:]), key=len, default=None)
    return [_constants([each]) for each in largest] if largest else [_constants([x.node for x in statements])]


def _constants(nodes: Sequence[Node]) -> tuple[Value, ...]:
    literals = (each for node in nodes for each in node.walk() if each.kind in ("number", "string"))
    return tuple(number_value(each.mark) if each.kind == "number" else each.mark for each in literals)
