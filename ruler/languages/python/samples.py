"""Makes a function of a rule's sample or a concept's check, so that it can be run."""

from collections.abc import Mapping, Sequence
from textwrap import indent
from typing import Any

from ruler.syntax.receiving import Received
from ruler.values.types import MAPPINGS, SEQUENCES, Type

PRINTS_42 = "print(42)"
"""A whole program, for `ruler doctor`."""


def as_function(name: str, parameters: Mapping[str, str], statements: str, results: Sequence[str]) -> str:
    """`parameters` has the type of each. One result is returned as it is, and several as a list."""
    ending = f"return ({', '.join(results)})" if results else ""
    body = indent(f"{statements}\n{ending}", "    ")
    return f"def {name}({', '.join(parameters)}):\n{body}\n"


def declaration(name: str, value: Any, kind: Type, otherwise: bool) -> str:
    """A variable without a value needs none. `otherwise` tries the classes of `collections`."""
    if value is None:
        return ""
    text = f"set({list(value)!r})" if kind.name == "set" else repr(value)
    if otherwise and kind.name in MAPPINGS:
        has_lists = kind.item and kind.item.name == "list"
        text = f"defaultdict(list, {text})" if has_lists else f"Counter({text})"
    return f"{name} = deque({text})" if otherwise and kind.name in SEQUENCES else f"{name} = {text}"


def received(name: str, kind: Type) -> Received:
    """A deque shows as a list in traces, so it is made only where the other side has a queue."""
    has_numbers = kind.key and kind.key.name == "int"
    made = {"set": f"set({name})", "queue": f"deque({name})"}.get(kind.name)
    made = f"{{int(key): item for key, item in {name}.items()}}" if has_numbers else made
    return Received("", name, f"{name} = {made}" if made else "", name)


def assignment(name: str, expression: str) -> str:
    """An iterator is run to its end."""
    return f"{name} = {expression}\nif hasattr({name}, '__next__'): {name} = list({name})"


def result(name: str, kind: Type | None) -> str:
    return name


def printing(names: Sequence[str]) -> str:
    return f"print({', '.join(names)})"
