"""Writes one clause in clingo's language."""

from __future__ import annotations

from itertools import count

from ruler.engines.clauses import Aggregate, variables
from ruler.engines.model import PREDICATE_PREFIX
from ruler.engines.parsing import Node, name_of, subtrees, tokens

_OPERATORS = {"%": "\\"}
_OF_NOTHING = {"min": "#sup", "max": "#inf"}

# clingo has no `min(a, b)`, and `(a + b - |a - b|) / 2` overflows. This is -1 if a < b, else 0:
# the sign of the difference, corrected where that wrapped around.
_LESS = "((((({a}-{b})^(({a}^{b})&(({a}-{b})^{a})))&(-2147483647-1))/2147483647))"
_EXTREMES = {"min": f"({{b}}^(({{a}}^{{b}})&{_LESS}))", "max": f"({{a}}^(({{a}}^{{b}})&{_LESS}))"}


def write_clause(head: Node, body: list[Node]) -> str:
    scope = _Scope(count())
    for literal in body:
        scope.add(literal)
    conclusion = scope.atom(head)
    return f"{conclusion} :- {', '.join(scope.literals)}." if scope.literals else f"{conclusion}."


class _Scope:
    """The literals of a clause's body, or of one aggregate in it."""

    def __init__(self, numbers: count[int]) -> None:
        self.literals: list[str] = []
        self._numbers = numbers
        self._wildcards: list[str] = []

    def add(self, literal: Node) -> None:
        parts = subtrees(literal)
        match literal.data:
            case "atom":
                self.literals.append(self.atom(literal))
            case "negation":
                self.literals.append(f"not {self.atom(parts[0], negated=True)}")
            case "comparison":
                self.literals.append(f"{self._term(parts[0])} {name_of(parts[1])} {self._term(parts[2])}")
            case _:
                self._aggregate(Aggregate.of(literal))

    def atom(self, atom: Node, negated: bool = False) -> str:
        terms = ["_" if negated and part.data == "wildcard" else self._term(part) for part in subtrees(atom)]
        return f"{PREDICATE_PREFIX}{name_of(atom)}({','.join(terms)})"

    def _aggregate(self, aggregate: Aggregate) -> None:
        """Soufflé aggregates over all bindings and clingo over distinct tuples, so a tuple is a binding."""
        inner, result = _Scope(self._numbers), self._term(aggregate.result)
        for element in aggregate.elements:
            inner.add(element)
        weight = inner._term(aggregate.target) if aggregate.target else "1"
        binding = [f"V{name}" for name in sorted(variables(aggregate.elements))]
        if aggregate.counts_wildcards():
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
