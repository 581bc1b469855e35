"""The target's names as they stand at the place where a patch is written."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from itertools import count

from ruler.locating.target_kinds import TargetKinds, can_stand_for
from ruler.syntax.literals import loose_spelling
from ruler.syntax.program import Declaration, Routine, Statement, Variable


@dataclass(frozen=True)
class Scope:
    target_kinds: TargetKinds
    routine: Routine
    """The target's."""
    parent: Statement | None
    position: int
    removed: Collection[Statement] = ()
    """The statements that the patch replaces."""
    declared: set[str] = field(default_factory=set)
    """By the patch itself, so far."""

    def inner(self) -> Scope:
        return replace(self, declared=set(self.declared))

    def _visible(self) -> Iterator[Declaration]:
        """Innermost first."""
        around = {None, self.parent, *(self.parent.ancestors() if self.parent else ())}
        for routine in self.routine.scopes():
            for declaration in reversed(routine.declarations):
                owner = declaration.statement
                if routine is not self.routine or owner is None:
                    yield declaration
                    continue
                block = owner if owner.role == "loop" else owner.parent
                if block in around and owner not in self.removed and owner.head.start < self.position:
                    yield declaration

    def lacks(self, name: str) -> bool:
        """Whether the name must be declared before it is assigned."""
        if (
            name in self.declared
            or not name.replace("$", "_").isidentifier()
            or not self.target_kinds.writer.type_name(None)
        ):
            return False
        if any(name in statement.declares and statement.role != "loop" for statement in self.removed):
            return True
        declared = any(
            each.name == name for routine in self.routine.scopes() for each in routine.declarations
        )
        if not declared and any(name in routine.bound for routine in self.routine.scopes()):
            return (
                bool(self.routine.owner) and name in self.routine.bound
            )  # A class allows no implicit global.
        return all(declaration.name != name for declaration in self._visible())

    def names_for(self, variable: Variable) -> list[str]:
        """What the target calls a source variable here, the likeliest first."""
        partners = self.target_kinds.alignment.counterparts.get(variable, ())
        names = [self._spelt(each) for each in partners if not self._is_taken(each, variable)]
        if len(names) > 1:
            nearest = [name for each in self.removed for name in each.declares] + [
                each.name for each in self._visible()
            ]
            names.sort(key=lambda name: nearest.index(name) if name in nearest else len(nearest))
        called = self.target_kinds.alignment.pair.source.routine_named(variable.name)
        if not names and called in self.target_kinds.alignment.partners:
            partner = self.target_kinds.alignment.partners[called]
            return [self._spelt(Variable(partner.outer or partner, partner.name))]
        own = variable.name + "_" * (variable.name in self.target_kinds.writer.RESERVED)
        return names or [self._unhidden(variable, own)]

    def _is_taken(self, partner: Variable, variable: Variable) -> bool:
        """Whether it stands for others too, and has neither the name nor the kind of this one."""
        held = self.target_kinds
        if not held.alignment.counterparts.get(partner, ())[1:]:
            return False
        ours, theirs = held.in_source(variable), held.retyped.get(partner) or held.declared(partner)
        is_unfit = bool(ours and theirs and not can_stand_for(ours, theirs))
        return is_unfit and loose_spelling(partner.name) != loose_spelling(variable.name)

    def _spelt(self, variable: Variable) -> str:
        """A field or a method is qualified as this routine has it, or else as the nearest that uses it."""
        program = self.target_kinds.alignment.pair.target
        uses = program.member_uses.get(variable.name, ()) if not variable.routine.outer else ()
        own = (each for each in uses if each[0].owner == self.routine.owner)
        nearest = min(own, key=lambda each: abs(each[0].span.start - self.routine.span.start), default=None)
        return self._unhidden(variable, nearest[1] if nearest else uses[0][1] if uses else variable.name)

    def _unhidden(self, variable: Variable, name: str) -> str:
        """A local may have the name of a field, as a constructor's parameters do."""
        is_hidden = self.routine.owner and not variable.routine.outer and name in self.routine.bound
        return self.target_kinds.writer.THIS + name if is_hidden else name

    def fresh(self, wanted: str, taken: Collection[str]) -> str:
        """A name that neither program uses."""
        routines = [*self.routine.scopes(), *self.target_kinds.alignment.pair.source.routines]
        stem = wanted.strip("_") or "_"
        candidates = (f"{stem}{number if number > 1 else ''}" for number in count(1))
        return next(
            name
            for name in candidates
            if name not in taken and all(name not in each.bound for each in routines)
        )

    def integers(self) -> list[str]:
        """The parameters that could be the length of an array."""
        kinds = {
            each.name: self.target_kinds.declared(Variable(self.routine, each.name))
            for each in self.routine.parameters
        }
        return [name for name, kind in kinds.items() if kind and kind.name == "int"]

    def type_of(self, variable: Variable, name: str) -> str:
        """What declares a source variable: as the target has it, if that still fits."""
        writer, kind = self.target_kinds.writer, self.target_kinds.of_variable(variable)
        return self.written_type(variable, name) or writer.new_type(
            self.target_kinds.alignment.pair.target, kind
        )

    def written_type(self, variable: Variable, name: str) -> str:
        """Empty if the target does not declare it, or not so that it fits."""
        held, program = self.target_kinds, self.target_kinds.alignment.pair.target
        for declaration in held.declarations(Variable.seen_from(self.routine, name))[:1]:
            written = held.writer.declared_kind(program, declaration)
            plain = program.text(declaration.declarator).lstrip("& ") == name or written is None
            if plain and written in (None, held.of_variable(variable)):
                return program.text(declaration.type)
        return ""
