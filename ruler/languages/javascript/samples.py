"""Makes a function of a rule's sample or a concept's check, so that it can be run."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from ruler.syntax.receiving import Received
from ruler.values.types import Type

PRINTS_42 = "console.log(42);"
"""A whole program, for `ruler doctor`."""


def as_function(name: str, parameters: Mapping[str, str], statements: str, results: Sequence[str]) -> str:
    """`parameters` has the type of each. One result is returned as it is, and several as a list."""
    value = results[0] if len(results) == 1 else f"[{', '.join(results)}]"
    ending = f"return ({value});" if results else ""
    return f"function {name}({', '.join(parameters)}) {{\n{statements}\n{ending}\n}}\n"


def declaration(name: str, value: Any, kind: Type, otherwise: bool) -> str:
    if value is None:
        return f"let {name};"
    forms = {"set": "new Set({})", "map": "new Map(Object.entries({}))", "big": "BigInt({})"}
    return f"let {name} = {forms.get(kind.variant or kind.name, '{}').format(json.dumps(value))};"


def received(name: str, kind: Type) -> Received:
    key = "Number(key)" if kind.key and kind.key.name == "int" else "key"
    entries = f"Object.entries({name}).map(([key, item]) => [{key}, item])"
    made = {"set": f"new Set({name})", "map": f"new Map({entries})"}.get(kind.name)
    return Received("", name, f"{name} = {made};" if made else "", name)


def assignment(name: str, expression: str) -> str:
    """An iterator is run to its end."""
    return f"let {name} = ({expression});\nif ({name}?.next) {name} = [...{name}];"


def result(name: str, kind: Type | None) -> str:
    return name


def printing(names: Sequence[str]) -> str:
    return f"console.log({', '.join(names)});"
