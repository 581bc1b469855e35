"""The target's names as they stand at the place where a patch is written."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from itertools import count

from ruler.locating.view import View
from ruler.syntax.program import Declaration, Routine, Statement, Variable


@dataclass(frozen=True)
class Scope:
    view: View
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
        if name in self.declared or not self.view.writer.type_name(None):
            return False
        if any(name in statement.declares and statement.role != "loop" for statement in self.removed):
            return True
        declared = any(
            each.name == name for routine in self.routine.scopes() for each in routine.declarations
        )
        if not declared and any(name in routine.bound for routine in self.routine.scopes()):
            return False
        return all(declaration.name != name for declaration in self._visible())

    def names_for(self, variable: Variable) -> list[str]:
        """What the target calls a source variable here, the likeliest first."""
        names = [each.name for each in self.view.alignment.counterparts.get(variable, ())]
        if len(names) > 1:
            nearest = [name for each in self.removed for name in each.declares] + [
                each.name for each in self._visible()
            ]
            names.sort(key=lambda name: nearest.index(name) if name in nearest else len(nearest))
        called = self.view.alignment.pair.source.routine_named(variable.name)
        if not names and called in self.view.alignment.partners:
            return [self.view.alignment.partners[called].name]
        return names or [variable.name + "_" * (variable.name in self.view.writer.RESERVED)]

    def fresh(self, wanted: str, taken: Collection[str]) -> str:
        """A name that neither program uses."""
        routines = [*self.routine.scopes(), *self.view.alignment.pair.source.routines]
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
            each.name: self.view.declared(Variable(self.routine, each.name))
            for each in self.routine.parameters
        }
        return [name for name, kind in kinds.items() if kind and kind.name == "int"]

    def type_of(self, variable: Variable, name: str) -> str:
        """What declares a source variable: as the target has it, if that still fits."""
        view, program = self.view, self.view.alignment.pair.target
        kind, target = view.of_variable(variable), Variable.seen_from(self.routine, name)
        for declaration in view.declarations(target)[:1]:
            written = view.writer.declared_kind(program, declaration)
            plain = program.text(declaration.declarator).lstrip("& ") == name or written is None
            if plain and program.text(declaration.type) and written in (None, kind):
                return program.text(declaration.type)
        return view.writer.type_name(kind and view.writer.represent(kind))
