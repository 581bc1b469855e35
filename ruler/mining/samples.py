"""What every way of mining finds, and rules are generalised from."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from ruler.cases import Case
from ruler.syntax.program import Statement


class StatementPair(NamedTuple):
    """Statements that were shown to do the same, by their places in `Program.statements`.

    Each side is one statement, or several in a row. A header stands for itself alone, unless the
    statements of its body are listed too.
    """

    source: tuple[int, ...]
    target: tuple[int, ...]

    @classmethod
    def of(cls, source: Iterable[Statement], target: Iterable[Statement]) -> StatementPair:
        return cls(tuple(each.index for each in source), tuple(each.index for each in target))


@dataclass(frozen=True, slots=True)
class Witness:
    """Two programs that agree, with their confirmed pairs of statements. Picklable.

    A rule's support counts distinct values of `case.id`, so all the versions of one program share it.
    """

    case: Case
    pairs: tuple[StatementPair, ...]
    renamings: tuple[tuple[str, str], ...] = ()
    """Source and target names that stand for each other, where their spelling does not tell."""
