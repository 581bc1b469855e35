"""What every way of mining finds, and rules are generalised from."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from ruler.alignment.inference import Inference
from ruler.cases import Case
from ruler.languages import Language
from ruler.syntax.program import Span, Statement
from ruler.values.model import Value
from ruler.values.types import Type

Direction: TypeAlias = tuple[Language, Language]
Kinds: TypeAlias = Mapping[Span, Type]
"""For expressions of one program, the kinds of their values."""
Moment: TypeAlias = tuple[Mapping[str, Value], Mapping[str, Value]]
"""The variables of each side when two statements were about to run."""


def kinds_in(statements: Iterable[Statement], inference: Inference) -> Kinds:
    nodes = ((node, each.routine) for each in statements for node in each.nodes)
    return {
        Span(node.start, node.end): kind for node, routine in nodes if (kind := inference.of(node, routine))
    }


class StatementPair(NamedTuple):
    """Statements that stand for each other, by their places in `Program.statements`.

    Each side is one statement, or several in a row. A header stands for itself alone, unless the
    statements of its body are listed too.
    """

    source: tuple[int, ...]
    target: tuple[int, ...]

    @classmethod
    def of(cls, source: Iterable[Statement], target: Iterable[Statement]) -> StatementPair:
        return cls(tuple(each.index for each in source), tuple(each.index for each in target))


class Observations(NamedTuple):
    """What the traces of two programs showed of the statements that no rule derives."""

    pairs: tuple[StatementPair, ...] = ()
    """Those that did the same."""
    renamings: tuple[tuple[str, str], ...] = ()
    """Source and target names that stand for each other, where their spelling does not tell."""
    kinds: tuple[Kinds, Kinds] = ({}, {})
    moments: Mapping[StatementPair, tuple[Moment, ...]] = {}
    """Also of those that did not do the same, since their parts may."""

    def of_statements(self, places: Set[int]) -> Observations:
        """Those that have one of these source statements."""
        return self._replace(
            pairs=tuple(each for each in self.pairs if not places.isdisjoint(each.source)),
            moments={pair: each for pair, each in self.moments.items() if not places.isdisjoint(pair.source)},
        )


@dataclass(frozen=True, slots=True)
class Witness:
    """Two programs that agree. Picklable.

    A rule's support counts distinct values of `case.id`, so all the versions of one program share it.
    """

    case: Case
    seen: Observations
    is_project: bool = False
    """Rules may name its functions, fields and constants, and each function counts as a program."""

    @property
    def direction(self) -> Direction:
        return self.case.source.language, self.case.target.language
