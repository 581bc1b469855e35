"""Splits a rule into clauses without `;`, and checks that their variables are bound as Soufflé demands."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain, product
from math import prod
from typing import NamedTuple

from ruler.engines.parsing import Node, Refusal, name_of, subtrees, tokens

_MOST_ALTERNATIVES = 256


class Aggregate(NamedTuple):
    """`result = function target : { elements }`"""

    result: Node
    function: str
    target: Node | None
    elements: list[Node]

    @classmethod
    def of(cls, node: Node) -> Aggregate:
        result, comparator, *targets, elements = subtrees(node)
        if result.data != "variable" or name_of(comparator) != "=":
            raise Refusal.outside("an aggregate that is not of the form `variable = ...`", node)
        return cls(result, tokens(node)[0].value, targets[0] if targets else None, subtrees(elements))

    def is_scanned(self) -> bool:
        """Soufflé scans a lone atom row by row. Anything else it first projects onto the named variables."""
        atoms = _of_kind("atom", self.elements)
        return len(atoms) <= 1 and all(
            len(list(atom.find_data("variable"))) == len(variables([atom])) for atom in atoms
        )

    def check(self, outer: set[str]) -> None:
        """Refuses what Soufflé rejects, and what its optimiser may count in more than one way."""
        targets, atoms = [self.target] if self.target else [], _of_kind("atom", self.elements)
        if shadowed := variables(targets) & outer:
            raise Refusal.outside(f"aggregating over the outer variable `{min(shadowed)}`", targets[0])
        if len(set(atoms)) < len(atoms):
            raise Refusal.outside("repeating an atom in an aggregate", atoms[-1])
        for negation in [] if self.is_scanned() else _of_kind("negation", self.elements):
            for wildcard in negation.find_data("wildcard"):
                raise Refusal.outside("a negated `_` in an aggregate over a join", wildcard)
        _require([*targets, *self.elements], bound_by(self.elements, outer))


def alternatives(body: Node) -> list[list[Node]]:
    """The body's disjunctive normal form: lists of literals, one of which must hold in full."""
    if body.data not in ("disjunction", "conjunction"):
        return [[body]]
    parts = [alternatives(part) for part in subtrees(body)]
    is_choice = body.data == "disjunction"
    sizes = [len(part) for part in parts]
    if (sum(sizes) if is_choice else prod(sizes)) > _MOST_ALTERNATIVES:
        raise Refusal(f"this body has more than {_MOST_ALTERNATIVES} alternatives", body)
    return list(chain(*parts)) if is_choice else [list(chain(*choice)) for choice in product(*parts)]


def variables(nodes: Iterable[Node]) -> set[str]:
    return {name_of(variable) for node in nodes for variable in node.find_data("variable")}


def check_bound(head: Node, body: list[Node]) -> None:
    """Neither engine solves `x + 1 = y` for `x`."""
    for wildcard in head.find_data("wildcard"):
        raise Refusal("a head cannot hold `_`", wildcard)
    aggregates = [Aggregate.of(literal) for literal in _of_kind("aggregate", body)]
    plain = [literal for literal in body if literal.data != "aggregate"]
    outside = [head, *plain, *(aggregate.result for aggregate in aggregates)]
    outer = variables(outside)
    results = [(name_of(each.result), variables(each.elements) & outer) for each in aggregates]
    for result, shared in results:
        if result in shared:
            raise Refusal(f"`{result}` occurs inside the aggregate that defines it", result)
    _require(outside, bound_by(plain, set(), results))
    for aggregate in aggregates:
        aggregate.check(outer)
        atoms = _of_kind("atom", [*plain, *aggregate.elements])
        computed = (variables(aggregate.elements) & outer) - bound_by(atoms, set())
        if computed and not aggregate.is_scanned():  # Soufflé 2.5 can crash on it.
            raise Refusal.outside(
                f"the computed `{min(computed)}` in an aggregate over a join", aggregate.result
            )
    if len(aggregates) > 1:
        _check_independent(aggregates, outer)


def _check_independent(aggregates: list[Aggregate], outer: set[str]) -> None:
    """Soufflé can crash on several aggregates in one rule, unless each just looks up outer variables."""
    results = variables(aggregate.result for aggregate in aggregates)
    for aggregate in aggregates:
        keys = bound_by(_of_kind("atom", aggregate.elements), set()) - results
        if others := (variables(aggregate.elements) & outer) - keys:
            construct = f"this use of `{min(others)}` in one of a rule's several aggregates"
            raise Refusal.outside(construct, aggregate.result)


def bound_by(literals: list[Node], given: set[str], results: Iterable[tuple[str, set[str]]] = ()) -> set[str]:
    """The variables that are an atom's argument, or equal something whose own variables are bound."""
    bound, definitions = set(given), list(results)
    for literal in literals:
        parts = subtrees(literal)
        if literal.data == "atom":
            bound |= variables(part for part in parts if part.data == "variable")
        elif literal.data == "comparison" and name_of(parts[1]) == "=":
            sides = [(parts[0], parts[2]), (parts[2], parts[0])]
            definitions += [
                (name_of(one), variables([other])) for one, other in sides if one.data == "variable"
            ]
    while found := {name for name, needed in definitions if needed <= bound} - bound:
        bound |= found
    return bound


def _require(nodes: list[Node], bound: set[str]) -> None:
    for node in nodes:
        for variable in node.find_data("variable"):
            if name_of(variable) not in bound:
                raise Refusal(f"the variable `{name_of(variable)}` is not bound", variable)


def _of_kind(kind: str, literals: list[Node]) -> list[Node]:
    return [literal for literal in literals if literal.data == kind]
