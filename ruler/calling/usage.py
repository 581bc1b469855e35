"""Follows values through a program, to learn what each parameter must be."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from ruler.calling.library_calls import Operand, use_of_call
from ruler.calling.uses import GIVEN, Open, Use, list_of, place_of, type_of_use
from ruler.syntax.interface import Slot
from ruler.syntax.literals import number_value
from ruler.syntax.program import Program, Routine, Variable
from ruler.syntax.tree import Node, callee_name
from ruler.values.types import Type

_ARITHMETIC = ("-", "/", "//", "**", "<<", ">>")
_COMPARISONS = ("==", "!=", "===", "!==", "<", "<=", ">", ">=", "is")
_DEFAULTING = ("||", "??", "or")
_LITERALS = ("number", "string", "list", "dictionary")
_WIDEST_TUPLE = 4


class Usage:
    """Joins values through assignments, comparisons, items, fields, calls and results, in no order."""

    def __init__(self, program: Program) -> None:
        self._program, self._library = program, program.language.library_uses
        self._uses: defaultdict[Variable | Routine, Use] = defaultdict(Use)
        self._functions = {x.owner if x.is_constructor else x.name: x for x in program.routines[1:]}
        self._fields = {slot.name for each in program.interface.classes.values() for slot in each.fields}
        self._open = Open()
        self._typers = {name for name, meaning in self._library.items() if meaning.result == "type"}
        self._switched = Use()
        for statement in program.statements:
            self._of(statement.node, statement.routine)
        self._open.settle(self._type_named)

    def of(self, routine: Routine, place: int) -> Use | None:
        """Of a parameter."""
        own = routine.parameters[place : place + 1]
        return self._uses[Variable(routine, own[0].name)].root if own else None

    def of_field(self, name: str) -> Use:
        return self._uses[Variable(self._program.routines[0], name)].root

    def type_of(self, routine: Routine, place: int) -> Type | None:
        use = self.of(routine, place)
        return type_of_use(use, not self._program.interface.types.has_plain_objects) if use else None

    def _type_named(self, written: str) -> Type | None:
        """If values of it can be drawn."""
        kind = self._program.interface.type_of(Slot("", written))
        return (
            kind if kind and kind.name != "any" and kind.names().isdisjoint(("foreign", "object")) else None
        )

    def _of(self, node: Node, routine: Routine) -> Use:
        of, children = partial(self._of, routine=routine), node.children
        match node.kind:
            case "name" | "external":
                return self._uses[Variable.seen_from(routine, node.mark)]
            case "string":
                return Use({"text"}, [node.mark])
            case "number":
                return Use({"number"}, [number_value(node.mark)])
            case "call" | "new":
                return self._call(node, routine)
            case "field":
                return self._field(Operand(children[0], of(children[0])), children[1])
            case "index":
                return of(children[0]).cell(children[1], of(children[1]))
            case "assign":
                return of(children[0]).unite(of(children[1]))
            case "conditional":
                of(children[0]).being("truth")
                return of(children[1]).unite(of(children[2]))
            case "lambda":
                return Use(
                    parts={place_of(n): of(x) for n, x in enumerate(children[0].items())}
                    | {GIVEN: of(children[1])}
                )
            case "declare" if node.mark == "()":
                return of(children[1]).unite(
                    self._library_call(children[0].mark, children[2].items(), routine)
                )
            case "declare":
                return of(children[1]).unite(of(children[2]))
            case "cast":
                return self._cast(children[0], of(children[1]))
            case "foreach":
                self._open.add_item(of(children[1]), of(children[0]))
            case "comprehension":
                self._open.add_item(of(children[2]), of(children[1]))
                of(children[3]).being("truth")
                return list_of([of(children[0])])
            case "if" | "while":
                of(children[0]).being("truth")
            case "switch":
                self._switched = of(children[0])
            case "case":
                self._switched.unite(of(children[0]))
            case "return":
                return self._uses[routine].unite(of(children[0]))
            case "list" | "tuple" | "set":
                return self._sequence(node, [*map(of, children[0].items())])
            case "dictionary":
                return self._dictionary(children[0].items(), routine)
            case "other":
                return self._other(node, routine)
            case "keyword" | "slice":
                first, *_ = map(of, children)
                return first
            case _:
                return self._operator(node, [*map(of, node.items() if node.kind == "item" else children)])
        return Use()

    def _field(self, holder: Operand, name: Node) -> Use:
        meaning = self._library.get(f"@{name.mark}")
        if meaning and name.kind != "name":  # Otherwise one of the program's classes has such a field too.
            return use_of_call(meaning, [holder], self._open)
        field = Use() if meaning else holder.use.being("attributes").part(name.mark)
        return field.unite(self.of_field(name.mark)) if name.mark in self._fields else field

    def _cast(self, written: Node, use: Use) -> Use:
        use.root.cast = use.root.cast or self._type_named(self._program.parsed[written.start : written.end])
        return use

    def _sequence(self, node: Node, items: list[Use]) -> Use:
        """A short one may be a tuple, or the variables that one is taken apart into."""
        is_tuple = node.kind == "tuple" or all(each.kind == "name" for each in node.children[0].items())
        if is_tuple and 1 < len(items) <= _WIDEST_TUPLE:
            self._open.tuples.append(found := Use(parts={place_of(n): each for n, each in enumerate(items)}))
            return found
        return list_of(items)

    def _dictionary(self, entries: Sequence[Node], routine: Routine) -> Use:
        """Its constant keys may be fields, or the keys of a table."""
        self._open.tables.append(found := Use({"table"}))
        for key, value in (each.children for each in entries if each.kind == "pair"):
            found.cell(key, self._of(key, routine)).unite(self._of(value, routine))
        return found

    def _other(self, node: Node, routine: Routine) -> Use:
        parts = node.children[0].items()
        if node.mark.startswith(("regex", "raw_string")):
            return Use(
                {"compiled" if node.mark.startswith("regex") else "text"}, [parts[0].mark] if parts else []
            )
        uses = [self._of(each, routine) for each in parts]
        if node.mark.startswith("object_pattern"):
            return Use(parts={x.mark: use for x, use in zip(parts, uses, strict=True) if x.kind == "name"})
        if node.mark.startswith("instanceof"):
            self._open.add_test(uses[0], parts[1])
        return Use()

    def _operator(self, node: Node, operands: list[Use]) -> Use:
        if node.label == "unary:typeof":
            return self._open.add_test(operands[0])
        if node.label in ("unary:!", "unary:not"):
            operands[0].being("truth")
        if node.kind not in ("binary", "augment"):
            return Use()
        (one, other), (left, right) = operands, node.children
        if node.mark in _COMPARISONS:
            names_a_type = left.kind == "call" and callee_name(left) in self._typers
            one.unite(Use(words=[right.mark]) if names_a_type else other)
        elif node.mark == "in":
            self._open.add_member(other, one, left)
        elif node.mark == "instanceof":
            self._open.add_test(one, right)
        elif node.mark in _DEFAULTING and right.kind in _LITERALS:
            return one.being("optional").unite(other)
        elif node.mark in _ARITHMETIC or (node.mark == "*" and one.root is other.root):  # No repeated text.
            one.being("number")
            other.being("number")
            return Use({"number"})
        elif node.mark in ("+", "%") and (left.kind == "string" or node.mark == "+") and "text" in one.kinds:
            tail = other.root.words[:1] if node.mark == "+" and "text" in other.root.kinds else [""]
            return Use({"text"}, [f"{head}{each}" for head in one.words[:1] for each in tail])
        return Use()

    # Calls

    def _call(self, node: Node, routine: Routine) -> Use:
        callee, nodes = node.children[0], node.children[-1].items()
        if callee.kind == "template":  # `any_cast<int>(x)`
            types, uses = callee.children[1].items(), [self._of(each, routine) for each in nodes]
            return self._cast(types[0], uses[0]) if types and len(uses) == 1 else Use()
        name, receiver = callee_name(node), callee.children[0] if callee.kind == "field" else None
        module = receiver and (receiver.children[1] if receiver.kind == "field" else receiver).mark
        if module and f"{module}.{name}" in self._library:
            return self._library_call(f"{module}.{name}", nodes, routine)
        called = self._functions.get(name)
        if receiver and f".{name}" in self._library and not (called and receiver.mark == called.owner):
            return self._library_call(f".{name}", [receiver, *nodes], routine)
        if receiver:
            self._of(receiver, routine).being("methods")
        if called:
            names = [each.name for each in called.parameters]
            for place, each in enumerate(nodes):
                use = self._of(each, routine)
                for own in [each.mark] if each.kind == "keyword" else names[place : place + 1]:
                    self._uses[Variable(called, own)].unite(use)
            return self._uses[called]
        if callee.kind != "name" or name in self._library:
            return self._library_call("" if receiver else name, nodes, routine)
        function = self._of(callee, routine).being("function")
        for place, each in enumerate(nodes):
            function.part(place_of(place)).unite(self._of(each, routine))
        is_dropped = any(each.node is node for each in routine.statements)
        return Use() if is_dropped else function.part(GIVEN)

    def _library_call(self, name: str, nodes: Sequence[Node], routine: Routine) -> Use:
        operands, meaning = (
            [Operand(each, self._of(each, routine)) for each in nodes],
            self._library.get(name),
        )
        return use_of_call(meaning, operands, self._open) if meaning else Use()


def is_exact(used: Type) -> bool:
    """Whether it has fields somewhere."""
    return not used.names().isdisjoint(("record", "foreign"))
