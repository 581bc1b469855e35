"""A program: parsed code, joined with its language. It also passes on the names of a program's pieces."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from functools import cached_property

from ruler.syntax.interface import Interface
from ruler.syntax.language import Language
from ruler.syntax.module_interfaces import interface_by_modules
from ruler.syntax.parsed import (
    CONSTRUCTOR,
    HIDDEN_FIELD,
    TOP_LEVEL,
    Declaration,
    Notated,
    ParsedCode,
    Role,
    Routine,
    Span,
    Statement,
    Variable,
)

__all__ = [
    "CONSTRUCTOR",
    "HIDDEN_FIELD",
    "TOP_LEVEL",
    "Declaration",
    "Notated",
    "Program",
    "Role",
    "Routine",
    "Span",
    "Statement",
    "Variable",
]


@dataclass(eq=False)
class Program(ParsedCode):
    """Parsed code, with all that only its language can tell of it."""

    language: Language = field(kw_only=True)

    @classmethod
    def of(cls, parsed: ParsedCode, language: Language) -> Program:
        return cls(**{each.name: getattr(parsed, each.name) for each in fields(parsed)}, language=language)

    @cached_property
    def interface(self) -> Interface:
        return interface_by_modules(self, self.language.read_interface)

    @property
    def reads_input(self) -> bool:
        return bool(self.language.reader.INPUT.search(self.parsed))

    def reads_at(self, statement: Statement) -> bool:
        """Whether it takes from the standard input itself."""
        return not statement.is_setup and any(
            node.mark in self.language.reader.READS and node.kind != "string" for node in statement.nodes
        )

    @cached_property
    def keys(self) -> set[str]:
        """The fields that it uses and does not define, whether after a dot or as a string in brackets."""
        nodes = [node for each in self.statements for node in each.nodes]
        called = {node.children[0] for node in nodes if node.kind == "call"}
        keys = (x.children[1] for x in nodes if x.kind in ("field", "index") and x not in called)
        return {key.mark for key in keys if key.kind in ("member", "string")} - {
            *self.language.writer.RESULTS
        }
