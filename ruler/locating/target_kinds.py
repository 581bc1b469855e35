"""What kind of value each source expression is, as the target holds it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

from ruler.alignment.inference import Inference
from ruler.alignment.model import Alignment
from ruler.syntax.program import Declaration, Routine, Variable
from ruler.values.types import MAPPINGS, NUMBERS, SEQUENCES, Type, common

_STAND_INS = {
    "list": (*SEQUENCES, "heap", "set", "string"),
    "set": ("set", "list"),
    "string": ("string", "char", "list", "array"),
    "char": ("string", "char", "int"),
    "map": MAPPINGS,
    "record": MAPPINGS,
    "int": (*NUMBERS, "char"),
} | dict.fromkeys(("bool", "float"), NUMBERS)
"""For a kind of source value, the kinds of variable that can rightly hold it."""


def can_stand_for(source: Type, target: Type) -> bool:
    return target.name in _STAND_INS.get(source.name, _STAND_INS["list"])


class TargetKinds(Inference):
    """`retyped` tells how a patch means to declare some of the target's variables."""

    def __init__(self, alignment: Alignment, retyped: Mapping[Variable, Type] | None = None) -> None:
        source = alignment.pair.source
        self.observed_kinds = alignment.pair.observed.variables(source)
        super().__init__(source, self.observed_kinds)
        self.alignment = alignment
        self.retyped = retyped or {}
        self.writer = alignment.pair.target.language.writer

    @cached_property
    def edition(self) -> int:
        """Of its language, that the target needs."""
        return self.writer.edition(self.alignment.pair.target)

    def declarations(self, variable: Variable) -> list[Declaration]:
        return [each for each in variable.routine.declarations if each.name == variable.name]

    def declared(self, variable: Variable) -> Type | None:
        """The kind that a target variable has in the code as it is."""
        program = self.alignment.pair.target
        for declaration in self.declarations(variable):
            if kind := self.writer.declared_kind(program, declaration):
                return kind
        # A field or a global may get its first value in any routine.
        for statement in (variable.routine if variable.routine.outer else program).statements:
            node = statement.node
            if (
                node.kind == "assign"
                and node.children[0].label == f"name:{variable.name}"
                and Variable.seen_from(statement.routine, variable.name) == variable
            ):
                return self.writer.kind_in_use(program, node.children[1])
        return None

    def in_source(self, variable: Variable) -> Type | None:
        """By its declaration, where it has one, and by the values that it took."""
        declared = (self._writer.declared_kind(self.program, each) for each in self.declarations(variable))
        kind = common([next(declared, None), self.observed_kinds.get(variable)])
        return replace(kind, name="list") if kind and kind.name == "array" else kind

    def _resolve(self, variable: Variable) -> Type | None:
        source = self.in_source(variable) or super()._resolve(variable)
        for counterpart in self.alignment.counterparts.get(variable, [])[:1]:
            if counterpart in self.retyped:
                return self.retyped[counterpart]
            target = self.declared(counterpart)
            if target and (source is None or can_stand_for(source, target)):
                return _filled(target, source and self.writer.represent(source))
        return self.writer.represent(source) if source else None

    def container(self, kind: Type) -> Type:
        return self.writer.represent(kind)

    def of_call(self, called: Routine) -> Type | None:
        partner = self.alignment.partners.get(called)
        return self.writer.result_kind(self.alignment.pair.target, partner) if partner else None


def _filled(target: Type, source: Type | None) -> Type:
    """The target's kind, with what its declaration leaves open taken from the source's."""
    if source is None or target.scalar is target:
        return target
    return replace(target, item=target.item or source.item, key=target.key or source.key)
