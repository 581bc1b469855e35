"""What a link takes for granted about declared types, which rules leave open."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from ruler.alignment.inference import Inference
from ruler.alignment.model import Alignment, Premise, StatementLink
from ruler.syntax.flow import roots, target_of
from ruler.syntax.program import Program, Routine, Statement, Variable
from ruler.syntax.tree import Node, callee_name
from ruler.values.types import Type

_SINGLE = re.compile(r"\b[fF]loat\b")
_WIDEST = 64
_SCALING, _ADDING = ("*", "<<"), ("+", "-")
_SUM, _PRODUCT = 32, 64
"""The widest integers that repeated sums, and repeated products, are likely to outgrow."""


class Narrowing:
    """Compares what the two sides' variables and results can hold."""

    def __init__(self, alignment: Alignment, source: Inference, target: Inference) -> None:
        self._alignment, self._source, self._target = alignment, source, target
        typed = [each for each in (source, target) if _declares_types(each.program)]
        self._bounded = typed[0] if len(typed) == 1 else None
        """The side whose integers can overflow, where the other's do not."""
        self._of_variable: dict[Variable, list[Premise]] = {}

    def premises(self, link: StatementLink) -> Iterator[Premise]:
        if _declares_types(self._target.program):
            for statement in link.targets:
                yield from self._stored(link, statement)
        if self._bounded:
            for statement in link.targets if self._bounded is self._target else link.sources:
                yield from self._overflows(self._bounded, statement)

    # The target's types against the source's values

    def _stored(self, link: StatementLink, statement: Statement) -> Iterator[Premise]:
        routine, node, program = statement.routine, statement.node, self._target.program
        written = _written(statement)
        parameters = {each.name for each in routine.parameters}
        read = [x.mark for x in statement.nodes if x.kind == "name" and x.mark in parameters]
        for variable in dict.fromkeys([*written, *(Variable(routine, name) for name in read)]):
            if variable not in self._of_variable:
                self._of_variable[variable] = list(self._declared(variable))
            yield from self._of_variable[variable]
        if statement.returns_value and routine.result_type:
            yield from self._returned(link, statement, program.text(routine.result_type))
        if node.label == "declare:" and not link.targets[1:] and not _only_declares(link.sources[0].node):
            for variable in written:
                kind = self._target.of_variable(variable)
                if kind and kind.name in ("array", "int", "float", "bool", "char"):
                    yield Premise(
                        f"`{variable.name}` has no initial value, and is set before it is read", True
                    )

    def _declared(self, variable: Variable) -> Iterator[Premise]:
        held, name = self._target.of_variable(variable), f"`{variable.name}`"
        is_single = _is_single(self._target.program, variable)
        for twin in self._alignment.counterparts.get(variable, ()):
            if is_single and not _is_single(self._source.program, twin):
                yield Premise(f"single precision is enough for {name}", True)
            for given in (self._source.of_variable(twin), *self._source.given_to(twin)):
                yield from self._lost(name, given, held)

    def _returned(self, link: StatementLink, statement: Statement, written: str) -> Iterator[Premise]:
        held, last = self._target.of_call(statement.routine), link.sources[-1]
        program, declared = self._source.program, last.routine.result_type
        is_single = _declares_types(program) and declared and _SINGLE.search(program.text(declared))
        if _SINGLE.search(written) and not is_single:
            yield Premise("single precision is enough for the result", True)
        if not last.returns_value or last.node.children[0].kind in ("number", "mark"):
            return
        for given in (
            self._source.of_call(last.routine),
            self._source.of(last.node.children[0], last.routine),
        ):
            yield from self._lost("the result", given, held)
        ours = self._target.of(statement.node.children[0], statement.routine)
        if self._bounded and ours and held and ours.name == held.name == "int" and ours.bits > held.bits:
            yield Premise(f"the result fits in {held.bits} bits", True)

    def _lost(self, what: str, given: Type | None, held: Type | None) -> Iterator[Premise]:
        """What must be true of a source's value for the target's type to hold it."""
        while given and held and given.item and held.item:
            given, held, what = given.item, held.item, f"each item of {what.removeprefix('each item of ')}"
        if not given or not held:
            return
        is_typed = _declares_types(self._source.program)
        if given.name == "float" and held.name in ("int", "bool", "char"):
            yield Premise(f"{what} is a whole number in the source, since the target drops a fraction", False)
        elif given.name == "string" and held.name == "char":
            yield Premise(f"{what} is a single character in the source", False)
        elif given.name == "int" and held.name == "bool" and is_typed:
            yield Premise(f"{what} is 0 or 1 in the source", False)
        elif given.name == held.name == "int":
            if 0 < held.bits < given.bits and (is_typed or held.bits < _SUM or given.bits > _SUM):
                yield Premise(f"{what} fits in {held.bits} bits", True)
            elif held.unsigned and not given.unsigned and given.variant == "negative":
                yield Premise(f"{what} is never negative", True)

    # Overflow

    def _overflows(self, kinds: Inference, statement: Statement) -> Iterator[Premise]:
        routine, found = statement.routine, False
        for variable in _written(statement):
            if 0 < (bits := _bits(kinds.of_variable(variable))) <= self._growth.get(variable, 0):
                kind, found = kinds.of_variable(variable), True
                each = "" if kind and kind.is_scalar else "each item of "
                yield Premise(f"{each}`{variable.name}` fits in {bits} bits", True)
        for node in () if found else reversed(statement.nodes):
            if _operator(node) and _multiplies(node) and 0 < (bits := _bits(kinds.of(node, routine))) <= _SUM:
                code = " ".join(kinds.program.text(node).split())
                yield Premise(f"`{code}` fits in {bits} bits", True)
                return

    @cached_property
    def _growth(self) -> dict[Variable, int]:
        """How wide an integer each variable may outgrow, as a loop feeds it its own value."""
        feeds: defaultdict[Variable, set[Variable]] = defaultdict(set)
        steps = []
        for statement in self._bounded.program.statements if self._bounded else ():
            node = statement.node
            if node.kind not in ("assign", "augment", "declare"):
                continue
            value = node if node.kind == "augment" else node.children[-1]
            for variable in _written(statement):
                for term in _terms(value, statement.routine):
                    feeds[term].add(variable)
                if (width := _outgrows(value)) and any(x.role == "loop" for x in statement.ancestors()):
                    steps.append((variable, width, set(_terms(value, statement.routine))))
        growth: dict[Variable, int] = {}
        for variable, width, terms in steps:
            if growth.get(variable, 0) < width and terms & (fed := _reached(feeds, variable)):
                growth.update({each: max(width, growth.get(each, 0)) for each in fed})
        return growth


def _declares_types(program: Program) -> bool:
    return program.language.writer.HAS_CHARACTERS


def _only_declares(node: Node) -> bool:
    return node.kind in ("declare", "assign") and node.children[-1].kind == "empty"


def _is_single(program: Program, variable: Variable) -> bool:
    return _declares_types(program) and any(
        each.name == variable.name and _SINGLE.search(program.text(each.type))
        for each in variable.routine.declarations
    )


def _written(statement: Statement) -> list[Variable]:
    target = target_of(statement.node)
    return [Variable.seen_from(statement.routine, name) for name in roots(target)] if target else []


def _bits(kind: Type | None) -> int:
    """Of an integer that can overflow, or of such items. Otherwise 0."""
    scalar = kind and kind.scalar
    return scalar.bits if scalar and scalar.name == "int" and scalar.bits <= _WIDEST else 0


def _operator(node: Node) -> str:
    return node.mark if node.kind in ("binary", "augment") else ""


def _multiplies(node: Node) -> bool:
    """Whether it is a product of two unknowns, or a shift by one."""
    left, right = (each.kind != "number" for each in node.children)
    return right and (node.mark == "<<" or (node.mark == "*" and left))


def _outgrows(value: Node) -> int:
    """`_PRODUCT` or `_SUM`, or 0 for a value that only counts, or that a division or a remainder bounds."""
    if _operator(value) in _SCALING:
        return _PRODUCT
    if _operator(value) not in _ADDING:
        return 0
    is_sum = value.mark == "+" and all(each.kind != "number" for each in value.children)
    return max(_SUM * is_sum, *map(_outgrows, value.children))


def _terms(value: Node, routine: Routine) -> Iterator[Variable]:
    """The variables whose size passes into a value."""
    if _operator(value) in (*_SCALING, *_ADDING):
        for child in value.children:
            yield from _terms(child, routine)
    elif value.kind == "call" and callee_name(value) in ("max", "min"):
        for operand in value.children[1].items():
            yield from _terms(operand, routine)
    elif value.kind in ("name", "index"):
        yield from (Variable.seen_from(routine, name) for name in roots(value))


def _reached(feeds: dict[Variable, set[Variable]], start: Variable) -> set[Variable]:
    found, waiting = {start}, [start]
    while waiting:
        new = feeds.get(waiting.pop(), set()) - found
        found |= new
        waiting += new
    return found
