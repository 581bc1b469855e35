"""The kind of each expression of a program, as far as declarations, literals and traces make it known."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from ruler.syntax.flow import target_of
from ruler.syntax.literals import number_value
from ruler.syntax.program import Declaration, Program, Routine, Variable
from ruler.syntax.tree import Node
from ruler.values.types import (
    BOOL,
    CHAR,
    FLOAT,
    INT,
    MIXED,
    NATURAL,
    NUMBERS,
    STRING,
    Type,
    common,
    item_of,
    type_of,
)

_TESTS = frozenset("< <= > >= == != !".split())
_CONTAINERS = {"list": "list", "tuple": "list", "set": "set", "dictionary": "map", "comprehension": "list"}
_WRITING = frozenset("assign augment declare foreach postfix unary comprehension lambda for".split())
VALUES = frozenset(
    "name number string binary unary postfix index call field mark conditional cast new slice".split()
) | {*_CONTAINERS}
"""The kinds of node whose value a condition may ask about."""
_SAMPLED_ITEMS = 20
_LONGEST_CHAIN = 20
"""The longest chain of variables that get their kind from one another."""
_LETTER = Type("char", variant="literal")


class _Write(NamedTuple):
    routine: Routine
    node: Node | None
    """The assignment, step or loop. None where the value cannot be told, as for a lambda's parameter."""
    counts: bool = False
    """Whether it is part of a `for` header."""


class Inference:
    """Infers the kinds in one program.

    None stands for all that is not known for sure, since a known kind can refute a rule.
    """

    def __init__(
        self,
        program: Program,
        observed: Mapping[Variable, Type] | None = None,
        retyped: Mapping[Variable, Type] | None = None,
    ) -> None:
        """`observed` has the kinds that traces showed, and `retyped` those that a patch is to declare."""
        self.program = program
        self._reader, self._writer = program.language.reader, program.language.writer
        self._observed = observed or {}
        self._variables: dict[Variable, Type | None] = dict(retyped or {})
        self._nodes: dict[Node, Type | None] = {}
        self._depth = 0

    # Variables

    def of_variable(self, variable: Variable) -> Type | None:
        if variable not in self._variables:
            self._variables[variable] = self._resolve(variable)
        return self._variables[variable]

    def given_to(self, variable: Variable) -> list[Type | None]:
        """The kind of each value that it is given as a whole."""
        return [self._written(each) for each in self._writes.get(variable, ())]

    @cached_property
    def _declarations(self) -> dict[Variable, list[Declaration]]:
        found = defaultdict(list)
        for routine in self.program.routines:
            for declaration in routine.declarations:
                found[Variable(routine, declaration.name)].append(declaration)
        return found

    @cached_property
    def _writes(self) -> dict[Variable, list[_Write]]:
        found = defaultdict(list)
        for statement in self.program.statements:
            routine = statement.routine
            for name, node in _writes_in(statement.nodes):
                found[Variable.seen_from(routine, name)].append(
                    _Write(routine, node, statement.node.kind == "for")
                )
        return found

    def _resolve(self, variable: Variable) -> Type | None:
        declarations, writes = self._declarations.get(variable, ()), self._writes.get(variable, ())
        is_parameter = any(each.statement is None for each in declarations)
        declared = [self._writer.declared_kind(self.program, each) for each in declarations]
        kind = self._settled(_agreed(declared), self._observed.get(variable))
        if kind is None and not is_parameter and variable not in self._observed:
            kind = self._assigned(variable, writes)
        if kind is None or kind.name != "int":
            return kind
        is_counter = writes and not is_parameter and all(map(self._counts_up, writes))
        return (
            NATURAL if is_counter else replace(kind, variant="") if kind.variant == NATURAL.variant else kind
        )

    def _settled(self, declared: Type | None, given: Type | None) -> Type | None:
        """A trace adds to a declared type, and overrules a mere hint."""
        if given is None or given.variant == MIXED:
            return declared
        if declared is None or not self._writer.HAS_CHARACTERS:
            return given
        return replace(declared, item=declared.item or given.item, key=declared.key or given.key)

    def _assigned(self, variable: Variable, writes: Sequence[_Write]) -> Type | None:
        """What all the values given to it have in common. Later ones may refer to the variable itself."""
        if self._depth == _LONGEST_CHAIN:
            return None
        known, kinds = len(self._variables), []
        self._variables[variable] = first = None
        self._depth += 1
        for write in writes:
            kinds.append(self._written(write))
            self._variables[variable] = first = first or kinds[-1]
        self._depth -= 1
        kind = _agreed(kinds)
        if first and (kind is None or kind.name != first.name):  # Others may have relied on the first.
            self._variables.update(dict.fromkeys(list(self._variables)[known:]))
        return kind

    def _written(self, write: _Write) -> Type | None:
        node, routine = write.node, write.routine
        if node is None:
            return None
        if node.kind in ("foreach", "comprehension"):
            collection = self.of(node.children[1 if node.kind == "foreach" else 2], routine)
            return STRING if node.mark == "in" else item_of(collection, iterating=True)
        return self.of(node.children[-1] if node.kind == "declare" else node, routine)

    def _counts_up(self, write: _Write) -> bool:
        node = write.node
        if node is None or node.kind in ("foreach", "comprehension"):
            return bool(node and self._is_natural(write))
        if node.kind == "assign":
            return write.counts and _literal_kind(node.children[1].label) is NATURAL
        return write.counts and node.label == "postfix:++"

    def _is_natural(self, loop: _Write) -> bool:
        if self._depth == _LONGEST_CHAIN:
            return False
        self._depth += 1
        kind = self._written(loop)
        self._depth -= 1
        return kind is NATURAL

    # Expressions

    def of(self, node: Node, routine: Routine) -> Type | None:
        if self._depth:  # While a variable is being resolved, its kind is provisional.
            return self._infer(node, routine)
        if node not in self._nodes:
            self._nodes[node] = self._infer(node, routine)
        return self._nodes[node]

    def container(self, kind: Type) -> Type:
        """How a container that an expression makes is held."""
        return kind

    def of_call(self, called: Routine) -> Type | None:
        return self._writer.result_kind(self.program, called)

    def _infer(self, node: Node, routine: Routine) -> Type | None:
        children = node.children
        match node.kind:
            case "name":
                return self.of_variable(Variable.seen_from(routine, node.mark))
            case "number" | "string":
                return _literal_kind(node.label)
            case "binary" | "unary" if self._gives_truth(node.mark):
                return BOOL
            case "binary" | "augment":
                return self._operation(
                    node.mark, self.of(children[0], routine), self.of(children[1], routine)
                )
            case "index":
                return item_of(self.of(children[0], routine))
            case "call" | "field" | "mark":
                return self._result(node, routine)
            case "unary" | "postfix" if node.mark in ("-", "~", "++", "--"):
                return _signed(self.of(children[0], routine))
            case "assign":
                return self.of(children[1], routine)
            case "conditional":
                return _agreed([self.of(each, routine) for each in children[1:]])
            case "cast":
                return self._writer.named_kind(self.program.text(children[0]))
            case "new":
                return self._made(node)
            case "slice":
                whole = self.of(children[0], routine)
                if whole and whole.name in ("array", "char"):
                    return STRING if whole.name == "char" else replace(whole, name="list")
                return whole
            case "list" | "tuple" | "set" | "dictionary" | "comprehension":
                items = children[:1] if node.kind == "comprehension" else children[0].items()[:_SAMPLED_ITEMS]
                name = _CONTAINERS.get(node.mark) or _CONTAINERS[node.kind]
                item = None if node.mark == "flat" else _signed(_agreed([self.of(x, routine) for x in items]))
                return self.container(Type(self._writer.LITERALS.get(name, name), item))
        return None

    def _gives_truth(self, operator: str) -> bool:
        return self._reader.OPERATORS.get(operator, operator) in _TESTS or operator in self._reader.RELATIONS

    def _made(self, new: Node) -> Type | None:
        name, sizes = self.program.text(new.children[0]), new.children[1].items()
        return self._writer.named_kind(name + "[]" * len(sizes)) or self._writer.named_kind(f"{name}<>")

    def _operation(self, operator: str, left: Type | None, right: Type | None) -> Type | None:
        if isinstance(fixed := self._writer.RESULTS.get(operator), Type):
            return fixed
        if operator in self._reader.CONNECTIVES:
            return BOOL if self._writer.HAS_CHARACTERS else _agreed([left, right])
        for kind in (left, right):
            if kind and kind.name == "char" and not self._writer.HAS_CHARACTERS:
                return STRING
            if kind and kind.name not in NUMBERS and kind.name != "char":
                is_pointer = kind.name == "array" and operator == "-"
                return None if is_pointer or operator in ("<<", ">>") else kind
        if (left and left.name == "float") or (right and right.name == "float"):
            return FLOAT
        if left is None or right is None or ("literal" in (left.variant, right.variant) and operator == "+"):
            return None
        if left is right is NATURAL and operator != "-":
            return NATURAL
        return _signed(common([INT, *(kind for kind in (left, right) if kind.name == "int")]))

    def _result(self, node: Node, routine: Routine) -> Type | None:
        callee, operands = (node.children[0], node.children[1].items()) if node.kind == "call" else (node, [])
        results, qualified = self._writer.RESULTS, None
        if callee.kind == "field":
            receiver, callee = callee.children
            if receiver.kind == "mark":
                qualified = results.get(f"{receiver.mark}.{callee.mark}")
            else:
                operands = [receiver, *operands]
        if callee.kind == "template":
            return self._writer.named_kind(self.program.text(callee))
        if callee.kind == "name" and node.kind == "field":
            return self.of_variable(Variable(self.program.routines[0], callee.mark))
        if callee.kind == "name":
            return self.of_call(called) if (called := self._routines.get(callee.mark)) else None
        result = qualified or results.get(callee.mark)
        if isinstance(result, Type):
            return self._predefined(result, callee.mark, operands, routine)
        kinds = [self.of(each, routine) for each in operands if each.kind not in ("keyword", "lambda")]
        if result is None or not kinds or kinds[0] is None:
            return None
        if kinds[0].name in NUMBERS:
            return _signed(_agreed(kinds))
        is_among_operands = callee.mark in self._reader.EXTREMES and kinds[1:]
        return kinds[0] if result >= 0 or is_among_operands else item_of(kinds[0])

    def _predefined(self, result: Type, name: str, operands: list[Node], routine: Routine) -> Type:
        if result.scalar is result:
            return result
        if name in self._reader.COLLECTORS and operands:
            result = replace(result, item=item_of(self.of(operands[0], routine), iterating=True))
        elif result.item is NATURAL and operands[1:]:  # A range may start below zero, or count down.
            is_rising = all(self.of(each, routine) is NATURAL for each in operands[::2])
            result = result if is_rising else replace(result, item=INT)
        return self.container(result)

    @cached_property
    def _routines(self) -> dict[str, Routine]:
        return {routine.name: routine for routine in reversed(self.program.routines)}


def family_of(program: Program, parameter: Declaration) -> str | None:
    """As much of its type as tells overloads apart in any language."""
    writer = program.language.writer
    if not (kind := writer.declared_kind(program, parameter)):
        return "object" if writer.HAS_CHARACTERS else None
    return "number" if kind.name in (*NUMBERS, "char") else "string" if kind.name == "string" else "container"


def _writes_in(nodes: Sequence[Node]) -> Iterator[tuple[str, Node | None]]:
    for node in nodes:
        if node.kind not in _WRITING or node.label == "declare:":
            continue
        binder = node.children[node.kind == "comprehension"]
        target = binder if node.kind in ("comprehension", "lambda") else target_of(node)
        if target is not None and target.kind == "name":
            yield target.mark, None if node.label == "declare:()" else node
        elif target is not None and target.kind in ("tuple", "list", "item"):
            yield from ((name, None) for name in _whole_names(target))


def _whole_names(target: Node) -> list[str]:
    """The variables that are assigned as a whole: `a` of `a, b[i] = ...`."""
    if target.kind in ("index", "field"):
        return []
    return [target.mark] if target.kind == "name" else [n for x in target.children for n in _whole_names(x)]


@lru_cache(maxsize=4096)
def _literal_kind(label: str) -> Type | None:
    """A literal of one letter is read alike as a character and as a string."""
    sort, _, mark = label.partition(":")
    if sort == "string":
        return _LETTER if len(mark) == 1 else STRING
    value = number_value(mark) if sort == "number" else None
    if isinstance(value, int) and value < 2**31:
        return NATURAL if value >= 0 else replace(type_of(value) or INT, variant="negative")
    return type_of(value)


def _signed(kind: Type | None) -> Type | None:
    """The kind without what is known of its sign."""
    return (
        INT if kind is NATURAL else replace(kind, variant="") if kind and kind.variant == "negative" else kind
    )


def _agreed(kinds: Sequence[Type | None]) -> Type | None:
    """Their common kind. An unknown one may be any number, but is taken to be the same container."""
    if len(kinds) == 1:
        return kinds[0]
    kind = common(kinds)
    if kind is None or kind.variant == MIXED or (None in kinds and kind.name in (*NUMBERS, CHAR.name)):
        return None
    return kind
