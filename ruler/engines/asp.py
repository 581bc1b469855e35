"""Writes one clause in clingo's language, with its atoms joined in a chosen order.

clingo has no `.plan`. Left alone it joins small relations first, which can take quadratic time. But it
always prefers an atom that has a bound variable. So each atom's bound arguments are *gated*: `X` is
written `X^(Y&0)`, which is `X`, but is known only once the atom before has bound `Y`. For atoms with no
bound argument, every relation has an extra first column that is always 0, and that column is gated.
"""

from __future__ import annotations

from collections.abc import Container
from itertools import count

from ruler.engines.clauses import Aggregate, bound_by, join_order, variables
from ruler.engines.model import predicate
from ruler.engines.parsing import Node, name_of, subtrees, tokens

_OPERATORS = {"%": "\\"}
_OF_NOTHING = {"min": "#sup", "max": "#inf"}
_START = "Start"

# clingo has no `min(a, b)`, and `(a + b - |a - b|) / 2` overflows. This is -1 if a < b, else 0:
# the sign of the difference, corrected where that wrapped around.
_LESS = "(((({a}-{b})^(({a}^{b})&(({a}-{b})^{a})))&(-2147483647-1))/2147483647)"
_EXTREMES = {"min": f"({{b}}^(({{a}}^{{b}})&{_LESS}))", "max": f"({{a}}^(({{a}}^{{b}})&{_LESS}))"}


def write_clause(head: Node, body: list[Node], recursive: Container[str]) -> str:
    """`recursive` holds the relations that depend on the head's."""
    scope = _Scope(count(), set(), _START)
    scope.literals.append(f"{_START} = 0")
    scope.add(body, recursive)
    conclusion = scope.atom(head)
    return f"{conclusion} :- {', '.join(scope.literals)}."


class _Scope:
    """The literals of a clause's body, or of one aggregate in it."""

    def __init__(self, numbers: count[int], bound: set[str], latest: str) -> None:
        self.literals: list[str] = []
        self._numbers = numbers
        self._wildcards: list[str] = []
        self._bound = bound
        self._latest = latest
        """A variable that the atom before was the first to bind."""

    def add(self, literals: list[Node], recursive: Container[str] = ()) -> None:
        others = [literal for literal in literals if literal.data != "atom"]
        order = join_order(literals, self._bound, recursive)
        if order is None:
            order = self._add_unordered([each for each in literals if each.data == "atom"], recursive)
        for atom in order or ():
            self._join(atom)
            self._bound = bound_by([atom, *others], self._bound)
        for literal in others:
            parts = subtrees(literal)
            if literal.data == "negation":
                self.literals.append(f"not {self.atom(parts[0], negated=True)}")
            elif literal.data == "comparison":
                self._comparison(self._term(parts[0]), name_of(parts[1]), self._term(parts[2]))
            else:
                self._aggregate(Aggregate.of(literal))

    def _add_unordered(self, atoms: list[Node], recursive: Container[str]) -> list[Node]:
        """Leaves the order to clingo. But two recursive atoms that share a variable come before the rest."""
        leading = [atom for atom in atoms if name_of(atom) in recursive]
        one, other, *more = (bound_by([atom], set()) for atom in leading)
        if more or not (one & other and one - other and other - one):
            leading = atoms
        else:
            self._latest = f"(V{min(one - other)}&V{min(other - one)})"
        self.literals += map(self.atom, leading)
        self._bound = bound_by(leading, self._bound)
        return [atom for atom in atoms if not any(atom is each for each in leading)]

    def atom(self, atom: Node, negated: bool = False) -> str:
        terms = ["_" if negated and part.data == "wildcard" else self._term(part) for part in subtrees(atom)]
        return f"{predicate(name_of(atom))}({','.join(['0', *terms])})"

    def _join(self, atom: Node) -> None:
        gate, terms, is_keyed = f"({self._latest}&0)", [], False
        for part in subtrees(atom):
            term, names = self._term(part), variables([part])
            if names and names <= self._bound:
                term, is_keyed = f"({term}^{gate})", True
            elif part.data in ("variable", "wildcard"):
                self._latest = term
            terms.append(term)
        self.literals.append(f"{predicate(name_of(atom))}({','.join(['0' if is_keyed else gate, *terms])})")

    def _comparison(self, left: str, comparator: str, right: str) -> None:
        # From plain inequalities clingo infers ranges, and would enumerate them ahead of the joins.
        opaque = left if comparator in ("=", "!=") else f"({left}^0)"
        self.literals.append(f"{opaque} {comparator} {right}")

    def _aggregate(self, aggregate: Aggregate) -> None:
        """Soufflé aggregates over all bindings and clingo over distinct tuples, so a tuple is a binding."""
        inner, result = _Scope(self._numbers, self._bound, self._latest), self._term(aggregate.result)
        inner.add(aggregate.elements)
        weight = inner._term(aggregate.target) if aggregate.target else "1"
        binding = [f"V{name}" for name in sorted(variables(aggregate.elements))]
        if aggregate.is_scanned():
            binding += inner._wildcards
        nothing = _OF_NOTHING.get(aggregate.function)
        element = f"{weight if nothing else ','.join([weight, *binding])} : {', '.join(inner.literals)}"
        self.literals.append(f"{result} = #{aggregate.function}{{ {element} }}")
        if nothing:
            self.literals.append(f"{result} != {nothing}")

    def _term(self, term: Node) -> str:
        parts = subtrees(term)
        match term.data:
            case "variable":
                return f"V{name_of(term)}"
            case "wildcard":
                # For `_` clingo would copy the relation without that column.
                self._wildcards.append(f"W{next(self._numbers)}")
                return self._wildcards[-1]
            case "negative":
                return f"(-{self._term(parts[0])})"
            case "operation":
                operator = tokens(term)[0]
                return f"({self._term(parts[0])}{_OPERATORS.get(operator, operator)}{self._term(parts[1])})"
            case "extreme":
                return _EXTREMES[name_of(term)].format(a=self._operand(parts[0]), b=self._operand(parts[1]))
            case _:
                return name_of(term)

    def _operand(self, term: Node) -> str:
        """A term that is cheap to repeat."""
        if not subtrees(term):
            return self._term(term)
        temporary = f"T{next(self._numbers)}"
        self.literals.append(f"{temporary} = {self._term(term)}")
        return temporary
