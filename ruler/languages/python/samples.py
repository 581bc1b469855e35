"""Writes the Python around a rule's sample or a concept's check."""

import math
from textwrap import indent

from ruler.syntax.samples import Received, Samples
from ruler.values.model import Value
from ruler.values.types import MAPPINGS, SEQUENCES, Type


class PythonSamples(Samples):
    PRINTS_42 = "print(42)"
    FUNCTION = "def {name}({parameters}):\n{body}\n"
    RETURN = "return ({})"
    SEVERAL = "{}"
    ASSIGNMENT = "{0} = {1}\nif hasattr({0}, '__next__'): {0} = list({0})"
    PRINTING = "print({})", ", "
    GUARD = 'if not ({0}): raise Exception("{1}")'
    INTEGER_BITS = math.inf
    LAST_CHARACTER = "\U0010ffff"

    def body(self, statements: str, ending: str) -> str:
        return indent(f"{statements}\n{ending}", "    ")

    def declaration(self, name: str, value: Value, kind: Type, otherwise: bool) -> str:
        # A variable without a value needs none. `otherwise` tries the classes of `collections`.
        return "" if value is None else f"{name} = {_held(repr(value), kind, otherwise)}"

    def parameter(self, name: str, kind: Type, otherwise: bool) -> Received:
        return Received("", name, f"{name} = {_held(name, kind, otherwise)}", name)


def _held(text: str, kind: Type, otherwise: bool) -> str:
    if otherwise and kind.name in MAPPINGS:
        return f"defaultdict(list, {text})" if kind.item and kind.item.name == "list" else f"Counter({text})"
    if otherwise and kind.name in SEQUENCES:
        return f"deque({text})"
    return f"set({text})" if kind.name == "set" else text
