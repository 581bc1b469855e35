"""Turns a clause into plans for the embedded engine: its joins in order, as native/ruler.h describes."""

from __future__ import annotations

from collections.abc import Container, Mapping

from ruler.engines.clauses import Aggregate, variables
from ruler.engines.parsing import Node, name_of, subtrees, tokens
from ruler.native import OPERATIONS

_ARITHMETIC = {
    "+": "ADD",
    "-": "SUBTRACT",
    "*": "MULTIPLY",
    "/": "DIVIDE",
    "%": "REMAINDER",
    "min": "MIN",
    "max": "MAX",
}
_COMPARISONS = {"=": "EQUAL", "!=": "UNEQUAL", "<": "LESS", "<=": "AT_MOST", ">": "LESS", ">=": "AT_MOST"}
_FOLDS = {"count": "FOLD_SUM", "sum": "FOLD_SUM", "min": "FOLD_MIN", "max": "FOLD_MAX"}


def plans_of(
    head: Node, body: list[Node], recursive: Container[str], numbers: Mapping[str, int], widths: list[int]
) -> list[list[int]]:
    """One for each recursive atom, which starts from its new rows; or else just one.

    `recursive` holds the relations that depend on the head's. Those that a plan needs are added to `widths`.
    """
    leaders = [each for each in body if each.data == "atom" and name_of(each) in recursive]
    plans = [_Planner(head, body, numbers, widths).plan(leader) for leader in leaders]
    return plans or [_Planner(head, body, numbers, widths).plan(None)]


class _Planner:
    def __init__(self, head: Node, body: list[Node], numbers: Mapping[str, int], widths: list[int]) -> None:
        self._head, self._body, self._numbers, self._widths = head, body, numbers, widths
        self._registers: list[int] = []
        """Their first values."""
        self._steps: list[list[int]] = []
        self._bound: dict[str, int] = {}
        """The register of each variable that has its value by now."""
        self._unchecked: list[tuple[int, Node]] = []
        """Columns that were loaded before the terms that they must equal were known."""
        self._outer = variables(
            [head, *(Aggregate.of(each).result if each.data == "aggregate" else each for each in body)]
        )

    def plan(self, leader: Node | None) -> list[int]:
        rest = [each for each in self._body if each is not leader]
        if leader:
            self._loop(leader, variables([self._head, *rest]), is_leader=True)
        self._conjunction(rest, variables([self._head]))
        self._atom_step("DERIVE", self._numbers[name_of(self._head)], self._keys(self._head))
        steps = (number for step in self._steps for number in step)
        return [len(self._registers), len(self._steps), *self._registers, *steps]

    def _conjunction(self, literals: list[Node], wanted: set[str], every_row: bool = False) -> None:
        """The atoms as written, but mere checks as early as can be, and cross products as late."""
        literals = self._settle(literals, with_aggregates=False)
        while literals:
            atoms = [each for each in literals if each.data == "atom"]
            if not atoms:
                literals = self._settle(literals, with_aggregates=True)
                continue
            keyed = [each for each in atoms if any(map(self._is_key, subtrees(each)))]
            checks = [each for each in keyed if self._is_known(each)]
            if not keyed and len(left := self._settle(literals, with_aggregates=True)) < len(literals):
                literals = left
                continue
            atom = (checks or keyed or atoms)[0]
            literals = [each for each in literals if each is not atom]
            self._loop(atom, wanted | variables(literals), every_row)
            literals = self._settle(literals, with_aggregates=False)

    def _settle(self, literals: list[Node], with_aggregates: bool) -> list[Node]:
        """Takes all but atoms as soon as their variables are known, and gives the rest."""
        while True:
            for register, term in [each for each in self._unchecked if self._is_known(each[1])]:
                self._unchecked.remove((register, term))
                self._step("EQUAL", 0, register, self._value(term))
            taken = next((each for each in literals if self._take(each, with_aggregates)), None)
            if taken is None:
                return literals
            literals = [each for each in literals if each is not taken]

    def _take(self, literal: Node, with_aggregates: bool) -> bool:
        parts = subtrees(literal)
        if literal.data == "negation" and self._is_known(literal):
            self._atom_step("NONE", self._numbers[name_of(parts[0])], self._keys(parts[0]))
            return True
        if literal.data == "aggregate" and with_aggregates:
            return self._aggregate(Aggregate.of(literal))
        return literal.data == "comparison" and self._compare(parts[0], name_of(parts[1]), parts[2])

    def _compare(self, left: Node, comparator: str, right: Node) -> bool:
        if self._is_known(left) and self._is_known(right):
            sides = (right, left) if comparator.startswith(">") else (left, right)
            self._step(_COMPARISONS[comparator], 0, *map(self._value, sides))
            return True
        for one, other in ((left, right), (right, left)):
            if comparator == "=" and one.data == "variable" and self._is_known(other):
                self._bound[name_of(one)] = self._value(other)
                return True
        return False

    def _aggregate(self, aggregate: Aggregate) -> bool:
        named, outside, unchecked = variables(aggregate.elements), dict(self._bound), self._unchecked
        if not named & self._outer <= outside.keys():
            return False
        result, serial, self._unchecked = self._register(), self._register(), []
        self._step("AGGREGATE", result, serial, 0)
        self._conjunction(aggregate.elements, named, every_row=aggregate.is_scanned())
        if not aggregate.is_scanned():  # A binding counts once, however many rows give it.
            binding = [serial, *(self._bound[name] for name in sorted(named - outside.keys()))]
            self._atom_step("FRESH", len(self._widths), dict(enumerate(binding)))
            self._widths.append(len(binding))
        value = self._value(aggregate.target) if aggregate.target else self._register(1)
        self._step(_FOLDS[aggregate.function], 0, value, 0)
        self._bound, self._unchecked = outside, unchecked
        self._bind(aggregate.result, result)
        return True

    def _loop(self, atom: Node, wanted: set[str], every_row: bool = False, is_leader: bool = False) -> None:
        """Loads only the variables that are `wanted` later. Without any, one row is as good as all."""
        keys, loads = {} if is_leader else self._keys(atom), {}
        open_terms = {
            column: term
            for column, term in enumerate(subtrees(atom))
            if column not in keys and term.data != "wildcard"
        }
        for column, term in open_terms.items():
            others = [each for place, each in open_terms.items() if place != column]
            needed = wanted | variables([*others, *(each for _, each in self._unchecked)])
            if term.data != "variable" or name_of(term) in needed:
                loads[column] = self._register()
                self._bind(term, loads[column])
        operation = "EACH_NEW" if is_leader else "EACH" if loads or every_row else "SOME"
        self._atom_step(operation, self._numbers[name_of(atom)], keys, loads)

    def _bind(self, term: Node, register: int) -> None:
        if term.data == "variable" and name_of(term) not in self._bound:
            self._bound[name_of(term)] = register
        else:
            self._unchecked.append((register, term))

    def _keys(self, atom: Node) -> dict[int, int]:
        """The register that holds each column's value, for those that are known."""
        terms = enumerate(subtrees(atom))
        return {n: self._value(term) for n, term in terms if term.data != "wildcard" and self._is_known(term)}

    def _is_known(self, node: Node) -> bool:
        return variables([node]) <= self._bound.keys()

    def _is_key(self, term: Node) -> bool:
        return bool(variables([term])) and self._is_known(term)

    def _value(self, term: Node) -> int:
        """The register that holds it after the steps that this adds."""
        if term.data == "variable":
            return self._bound[name_of(term)]
        if term.data == "number":
            return self._register(int(name_of(term)))
        operands, result = [*map(self._value, subtrees(term))], self._register()
        if term.data == "negative":
            self._step("SUBTRACT", result, self._register(0), *operands)
        else:
            self._step(_ARITHMETIC[tokens(term)[0]], result, *operands)
        return result

    def _register(self, value: int = 0) -> int:
        self._registers.append(value)
        return len(self._registers) - 1

    def _step(self, operation: str, *numbers: int) -> None:
        self._steps.append([OPERATIONS[f"RULER_{operation}"], *numbers])

    def _atom_step(
        self, operation: str, relation: int, keys: Mapping[int, int], loads: Mapping[int, int] | None = None
    ) -> None:
        loads = loads or {}
        self._step(operation, relation, len(keys), len(loads), *keys, *loads, *keys.values(), *loads.values())
