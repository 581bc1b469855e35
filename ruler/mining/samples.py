"""What every way of mining finds, and rules are generalised from."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from ruler.cases import Case
from ruler.languages import Language
from ruler.syntax.program import Span, Statement

Direction: TypeAlias = tuple[Language, Language]
Kinds: TypeAlias = Mapping[Span, str]
"""For expressions of one program, the names of the kinds of their values."""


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
    kinds: tuple[Kinds, Kinds] = ({}, {})

    @property
    def direction(self) -> Direction:
        return self.case.source.language, self.case.target.language
