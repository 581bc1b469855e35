"""What kind of value each source expression is, as the target holds it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

from ruler.alignment.facts import Variable
from ruler.alignment.model import Alignment
from ruler.locating.events import Event
from ruler.rules.alternatives import CONTENTS
from ruler.running.kinds import (
    BOOL,
    CHAR,
    FLOAT,
    INT,
    MAPPINGS,
    NUMBERS,
    SEQUENCES,
    STRING,
    Kind,
    common,
    kind_of,
)
from ruler.running.values import Value
from ruler.syntax.literals import number_value
from ruler.syntax.program import Declaration, Routine
from ruler.syntax.tree import Node

_COMPARISONS = frozenset({"<", "<=", ">", ">=", "==", "!=", "===", "!==", "in", "is"})
_CONTAINERS = {"list": "list", "tuple": "list", "set": "set", "dictionary": "map", "comprehension": "list"}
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


def observe(events: Iterable[Event], kinds: dict[Variable, Kind]) -> None:
    """Widens `kinds` to hold every value that the source's variables take in a trace."""
    seen: dict[str, Value] = {}
    for event in events:
        for name, value in event.values.items():
            if seen.get(name, seen) is not value:
                seen[name] = value
                variable = Variable.seen_from(event.statement.routine, name)
                if kind := common([kinds.get(variable), kind_of(value)]):
                    kinds[variable] = kind


def can_stand_for(source: Kind, target: Kind) -> bool:
    return target.name in _STAND_INS.get(source.name, _STAND_INS["list"])


class View:
    """`retyped` tells how a patch means to declare some of the target's variables."""

    def __init__(
        self,
        alignment: Alignment,
        observed: Mapping[Variable, Kind],
        retyped: Mapping[Variable, Kind] | None = None,
    ) -> None:
        self.alignment = alignment
        self.observed = observed
        self.retyped = retyped or {}
        self.writer = alignment.pair.target.language.writer
        self._source_writer = alignment.pair.source.language.writer
        self._variables: dict[Variable, Kind | None] = {}
        self._nodes: dict[Node, Kind | None] = {}
        self._bound: dict[str, Kind | None] = {}
        """The variables of the comprehensions seen so far, which no trace shows."""

    def declarations(self, variable: Variable) -> list[Declaration]:
        return [each for each in variable.routine.declarations if each.name == variable.name]

    def declared(self, variable: Variable) -> Kind | None:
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

    def in_source(self, variable: Variable) -> Kind | None:
        """By its declaration, where it has one, and by the values that it took."""
        declared = (
            self._source_writer.declared_kind(self.alignment.pair.source, each)
            for each in self.declarations(variable)
        )
        kind = common([next(declared, None), self.observed.get(variable)])
        return replace(kind, name="list") if kind and kind.name == "array" else kind

    def of_variable(self, variable: Variable) -> Kind | None:
        if variable not in self._variables:
            self._variables[variable] = self._held_as(variable)
        return self._variables[variable]

    def _held_as(self, variable: Variable) -> Kind | None:
        source = self.in_source(variable)
        for counterpart in self.alignment.counterparts.get(variable, [])[:1]:
            if counterpart in self.retyped:
                return self.retyped[counterpart]
            target = self.declared(counterpart)
            if target and (source is None or can_stand_for(source, target)):
                return _filled(target, source and self.writer.represent(source))
        return self.writer.represent(source) if source else None

    def of(self, node: Node, routine: Routine) -> Kind | None:
        if node not in self._nodes:
            self._nodes[node] = self._infer(node, routine)
        return self._nodes[node]

    def _infer(self, node: Node, routine: Routine) -> Kind | None:
        if node.kind == "name":
            return self.of_variable(Variable.seen_from(routine, node.mark)) or self._bound.get(node.mark)
        if node.kind in ("number", "string"):
            return kind_of(number_value(node.mark) if node.kind == "number" else node.mark)
        if node.kind == "comprehension":
            self._bound[node.children[1].mark] = _item(self.of(node.children[2], routine), iterating=True)
        if node.kind in ("call", "field", "mark"):
            return self._result(node, routine)
        kinds = [self.of(child, routine) for child in node.children if child.kind != "item"]
        if node.kind in _CONTAINERS:
            items = node.children[:1] if node.kind == "comprehension" else node.children[0].items()
            kind = Kind(
                _CONTAINERS.get(node.mark) or _CONTAINERS[node.kind],
                common(self.of(each, routine) for each in items[:20]),
            )
            return self.writer.represent(kind)
        if node.kind == "index":
            return _item(kinds[0])
        if node.kind == "cast":
            return self._source_writer.named_kind(node.children[0].mark)
        if node.mark in _COMPARISONS or node.mark in ("not", "!"):
            return BOOL
        if node.kind == "binary":
            return self._operation(node.mark, kinds[0], kinds[1])
        if node.kind in ("conditional", "assign"):
            return common(kinds[1:])
        if node.kind == "slice" and kinds[0] and kinds[0].name in ("array", "char"):
            return STRING if kinds[0].name == "char" else replace(kinds[0], name="list")
        return kinds[0] if node.kind in ("unary", "postfix", "slice", "augment") else None

    def _operation(self, operator: str, left: Kind | None, right: Kind | None) -> Kind | None:
        if isinstance(fixed := self._source_writer.RESULTS.get(operator), Kind):
            return fixed
        if operator in ("and", "or", "&&", "||"):
            return (
                common([left, right]) if all(each and each.scalar is each for each in (left, right)) else BOOL
            )
        for kind in (left, right):
            if kind and kind.name == "char" and not self._source_writer.HAS_CHARACTERS:
                return STRING
            if kind and kind.name not in (*NUMBERS, "char"):
                return kind
        if FLOAT in (left, right):
            return FLOAT
        return common([INT, *(kind for kind in (left, right) if kind != CHAR)]) if left or right else None

    def _result(self, node: Node, routine: Routine) -> Kind | None:
        callee, operands = (node.children[0], node.children[1].items()) if node.kind == "call" else (node, [])
        if callee.kind == "field":
            receiver, callee = callee.children
            operands = operands if receiver.kind == "mark" else [receiver, *operands]
        if callee.kind == "name" and node.kind == "field":
            return self.of_variable(Variable(self.alignment.pair.source.routines[0], callee.mark))
        if callee.kind == "name":
            called = self.alignment.partners.get(
                self.alignment.pair.source.routine_named(callee.mark) or routine
            )
            return self.writer.result_kind(self.alignment.pair.target, called) if called else None
        result = self._source_writer.RESULTS.get(callee.mark)
        kinds = [self.of(operand, routine) for operand in operands if operand.kind != "keyword"]
        if isinstance(result, Kind):
            inherits = (
                result.name in ("list", "set")
                and not result.item
                and kinds
                and callee.mark in ("sorted", "list", "set", "reversed")
            )
            return self.writer.represent(
                replace(result, item=_item(kinds[0], iterating=True)) if inherits else result
            )
        if result is None or not kinds:
            return None
        return (
            common(kinds)
            if result >= 0 or (kinds[0] and kinds[0].name in NUMBERS)
            else _item(kinds[0]) or common(kinds[1:])
        )

    def satisfies(self, node: Node, routine: Routine, wanted: tuple[str, ...]) -> bool | None:
        """Whether an expression is of one of the kinds that a `when` asks for; none if that is unknown."""
        kind = self.of(node, routine)
        if kind is None:
            return None
        if contents := [name for word in wanted for name in CONTENTS.get(word, ())]:
            item = _item(kind, iterating=True)
            if item is None or item.name in contents:
                return None if item is None else True
        is_text = kind.name == "char" and (node.kind == "string" or not self.writer.HAS_CHARACTERS)
        return (
            kind.name in wanted
            or (is_text and "string" in wanted)
            or (kind.name == "bool" and "int" in wanted)
        )


def _item(container: Kind | None, iterating: bool = False) -> Kind | None:
    if container and container.name in ("string", "char"):
        return CHAR
    return container and (container.key if iterating and container.name in MAPPINGS else container.item)


def _filled(target: Kind, source: Kind | None) -> Kind:
    """The target's kind, with what its declaration leaves open taken from the source's."""
    if source is None or target.scalar is target:
        return target
    return replace(target, item=target.item or source.item, key=target.key or source.key)
