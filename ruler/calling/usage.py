"""What a parameter without a type must be, by all that the program does with it."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from functools import partial

from ruler.syntax.program import Program, Routine, Variable
from ruler.syntax.tree import Node
from ruler.values.types import INT, NATURAL, Type

_ARITHMETIC = ("-", "/", "//", "**", "<<", ">>")
_DEEPEST = 4


@dataclass(eq=False)
class _Use:
    """Of all the values that flow into each other."""

    same_as: _Use | None = None
    parts: dict[str, _Use] = field(default_factory=dict)
    """Its fields; and under no name, its items."""
    is_number: bool = False
    has_methods: bool = False
    has_attributes: bool = False
    """A field is named after a dot, and not as a key."""

    @property
    def root(self) -> _Use:
        use = self
        while use.same_as:
            use = use.same_as
        return use

    def part(self, name: str = "") -> _Use:
        return self.root.parts.setdefault(name, _Use())

    def unite(self, other: _Use) -> _Use:
        waiting = [(self, other)]
        while waiting:
            kept, gone = (each.root for each in waiting.pop())
            if kept is not gone:
                gone.same_as = kept
                kept.is_number |= gone.is_number
                kept.has_methods |= gone.has_methods
                kept.has_attributes |= gone.has_attributes
                waiting += [(kept.parts.setdefault(name, part), part) for name, part in gone.parts.items()]
        return self


class Usage:
    """Follows values through assignments, items, fields, calls and results, in no order."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._uses: defaultdict[Variable | Routine, _Use] = defaultdict(_Use)
        self._functions = {each.name: each for each in program.routines[1:]}
        for statement in program.statements:
            self._of(statement.node, statement.routine)

    def type_of(self, routine: Routine, place: int) -> Type | None:
        """Of a parameter. None where nothing is known, and a `list` may also be a string."""
        if place >= len(routine.parameters):
            return None
        return self._type(self._uses[Variable(routine, routine.parameters[place].name)].root, 0)

    def _type(self, use: _Use, depth: int) -> Type | None:
        if not use.parts:
            return INT if use.is_number else None
        if "" in use.parts:
            return Type("list", self._type(use.part().root, depth + 1) if depth < _DEEPEST else None)
        if use.has_methods:
            return None
        names = tuple(sorted(use.parts))
        needs_class = use.has_attributes and not self._program.interface.types.has_plain_objects
        if needs_class or any(each.root.parts.keys() - {""} for each in use.parts.values()):
            return Type("foreign", of=f"{{{', '.join(names)}}}")
        parts = (self._type(use.part(name).root, depth + 1) if depth < _DEEPEST else None for name in names)
        return Type("record", parts=tuple(parts), fields=names)

    def _of(self, node: Node, routine: Routine) -> _Use:
        of, children = partial(self._of, routine=routine), node.children
        match node.kind:
            case "name":
                return self._uses[Variable.seen_from(routine, node.mark)]
            case "call":
                return self._call(children[0], [*map(of, children[1].items())], routine)
            case "field" if self._is_size(children[1]):
                holder = of(children[0])
                if children[1].kind != "name":  # Otherwise one of the program's classes has such a field too.
                    holder.part()
                return _Use()
            case "field":
                (holder := of(children[0])).root.has_attributes = True
                return holder.part(children[1].mark)
            case "index":
                of(children[1])
                return of(children[0]).part(children[1].mark if children[1].kind == "string" else "")
            case "assign" | "conditional":
                *_, one, other = map(of, children)
                return one.unite(other)
            case "foreach":
                return of(children[1]).part().unite(of(children[0]))
            case "return":
                return self._uses[routine].unite(of(children[0]))
        operands = [*map(of, node.items() if node.kind == "item" else children)]
        is_square = node.label == "binary:*" and operands[0].root is operands[1].root  # No repeated text.
        if is_square or (node.kind in ("binary", "augment") and node.mark in _ARITHMETIC):
            for each in operands:
                each.root.is_number = True
        return operands[0] if node.kind == "slice" else _Use()

    def _call(self, callee: Node, arguments: list[_Use], routine: Routine) -> _Use:
        if callee.kind == "name" and (called := self._functions.get(callee.mark)):
            for parameter, argument in zip(called.parameters, arguments, strict=False):
                self._uses[Variable(called, parameter.name)].unite(argument)
            return self._uses[called]
        if callee.kind == "field":
            self._of(callee.children[0], routine).root.has_methods = True
        elif len(arguments) == 1 and callee.kind != "name" and self._is_size(callee):
            arguments[0].part()
        return _Use()

    def _is_size(self, name: Node) -> bool:
        return self._program.language.writer.RESULTS.get(name.mark) is NATURAL


def allows(used: Type | None, guess: Type | None) -> bool:
    """Whether a value of the guessed shape can be used so."""
    if not used or not guess:
        return True
    if used.is_scalar:
        return guess == used
    if guess.is_scalar:
        return guess.name == "string" and not any(used.inner)
    return all(allows(next(iter(used.inner), None), each) for each in guess.inner)


def is_exact(used: Type) -> bool:
    """Whether it says more than any guess can: it has fields somewhere."""
    return not used.names().isdisjoint(("record", "foreign"))
