"""Makes a function of a rule's sample or a concept's check, so that it can be run."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar, NamedTuple

from ruler.values.model import Unordered, Value
from ruler.values.types import Type


class Received(NamedTuple):
    """How a sample's function takes one value."""

    type: str
    parameter: str
    statement: str
    """Makes the sample's variable of the parameter, where a harness cannot pass that kind."""
    result: str
    """Gives the variable's last value."""


class Samples(ABC):
    """Writes the code around a sample in one language. The defaults suit one without declared types."""

    PRINTS_42: ClassVar[str]
    """A whole program, for `ruler doctor`."""
    FUNCTION: ClassVar[str]
    """The form of a function with a `{name}`, `{parameters}` and a `{body}`."""
    RETURN: ClassVar[str] = "return {};"
    SEVERAL: ClassVar[str]
    """Makes one result of several, which have commas between them."""
    ASSIGNMENT: ClassVar[str]
    """The form of what `assignment` gives, with the variable as `{0}` and the expression as `{1}`."""
    PRINTING: ClassVar[tuple[str, str]]
    """The form of a statement that prints variables, and what stands between two of them."""
    GUARD: ClassVar[str] = 'if (!({0})) throw "{1}";'
    """A statement on one line that fails with the name `{1}` unless the condition `{0}` holds."""
    INTEGER_BITS: ClassVar[float] = 64
    """Of the widest of its usual integers, with the sign."""
    LAST_CHARACTER: ClassVar[str] = "\uffff"
    """The last that is one unit of its strings."""

    def as_function(
        self,
        name: str,
        parameters: Mapping[str, str],
        statements: str,
        results: Sequence[str],
        helpers: Sequence[str] = (),
    ) -> str:
        """A function around the statements, which returns one result as it is, and several as a list.

        `parameters` has the type of each. The `helpers`, which may be imports, come before it.
        """
        is_typed = bool(self.type_name(None))
        declared = ", ".join(f"{written} " * is_typed + each for each, written in parameters.items())
        value = results[0] if len(results) == 1 else self.SEVERAL.format(", ".join(results))
        body = self.body(statements, self.RETURN.format(value) if results else "")
        return "\n".join([*helpers, self.FUNCTION.format(name=name, parameters=declared, body=body)])

    def body(self, statements: str, ending: str) -> str:
        return f"{statements}\n{ending}"

    @abstractmethod
    def declaration(self, name: str, value: Value, kind: Type, otherwise: bool) -> str:
        """A statement that makes a variable of a value, `otherwise` in a less usual container."""

    @abstractmethod
    def parameter(self, name: str, kind: Type, otherwise: bool) -> Received:
        """Takes as an argument, in plain lists and maps, what `declaration` would make of a value."""

    def argument(self, value: Value) -> Value:
        """What to pass for a value to its `parameter`."""
        return list(value) if isinstance(value, Unordered) else value

    def assignment(self, name: str, expression: str) -> str:
        """Statements that keep an expression's value in a new variable, with an iterator run to its end."""
        return self.ASSIGNMENT.format(name, expression)

    def printing(self, names: Sequence[str]) -> str:
        """A statement that prints variables on one line, with spaces between them."""
        return self.PRINTING[0].format(self.PRINTING[1].join(names))

    def type_name(self, kind: Type | None) -> str:
        """What declares a variable of that kind; for None, one whose type is inferred."""
        return ""

    def result(self, name: str, kind: Type | None) -> str:
        """An expression for a variable's value that the function can return."""
        return name
