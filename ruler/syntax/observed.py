"""What traces showed of a program's variables and operands."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TypeAlias

from ruler.syntax.parsed import ParsedCode, Span, Variable
from ruler.values.types import Type

VariableKey: TypeAlias = tuple[Span, str, str]


@dataclass(slots=True)
class Observed:
    """What traces of the source showed. It goes by places in the text, so it holds for any parse of it."""

    kinds: dict[VariableKey, Type] = field(default_factory=dict)
    negative: set[Span] = field(default_factory=set)
    """The operands that were below zero when their statement ran."""

    def variables(self, source: ParsedCode) -> dict[Variable, Type]:
        routines = {(each.span, each.name): each for each in source.routines} if self.kinds else {}
        return {
            Variable(routines[span, owner], name): kind for (span, owner, name), kind in self.kinds.items()
        }
