"""Makes a function of a rule's sample or a concept's check, so that it can be run."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ruler.languages.cpp.writer import WRITER
from ruler.syntax.literals import quote
from ruler.syntax.receiving import Received
from ruler.values.types import Type

PRINTS_42 = "#include <iostream>\nint main() { std::cout << 42; }"
"""A whole program, for `ruler doctor`."""


def as_function(name: str, parameters: Mapping[str, str], statements: str, results: Sequence[str]) -> str:
    """`parameters` has the type of each. One result is returned as it is, and several as a list."""
    declared = ", ".join(f"{type_name} {parameter}" for parameter, type_name in parameters.items())
    value = results[0] if len(results) == 1 else f"std::make_tuple({', '.join(results)})"
    ending = f"return {value};" if results else ""
    return f"auto {name}({declared}) {{\n{statements}\n{ending}\n}}\n"


def type_name(kind: Type | None) -> str:
    """A heap gives the smallest first, as in other languages."""
    if kind is None:
        return "auto"
    if kind.name == "heap":
        item = WRITER.type_name(kind.item)
        return f"priority_queue<{item}, vector<{item}>, greater<{item}>>"
    return WRITER.type_name(WRITER.represent(kind))


def declaration(name: str, value: Any, kind: Type, otherwise: bool) -> str:
    """`otherwise` holds a list in a deque."""
    written = type_name(kind)
    if value is None:
        return f"{written} {name};"
    text = _literal(value, kind)
    if kind.name == "array":
        return f"{WRITER.type_name(kind.item)} {name}[] = {text};"
    if kind.name in ("stack", "queue", "heap"):
        items = f"vector<{WRITER.type_name(kind.item)}>{text}"
        return f"{written} {name}; for (auto item : {items}) {name}.push(item);"
    return f"{written.replace('vector', 'deque', otherwise)} {name} = {text};"


def received(name: str, kind: Type) -> Received:
    items = f"{name}_items"
    if kind.name == "array" and kind.item and kind.item.scalar is kind.item and kind.item.name != "bool":
        return Received(type_name(kind), items, f"auto {name} = {items}.data();", items)
    if kind.name in ("stack", "queue", "heap"):
        filling = f"{type_name(kind)} {name}; for (auto item : {items}) {name}.push(item);"
        return Received(type_name(replace(kind, name="list")), items, filling, name)
    return Received(type_name(kind), name, "", name)


def assignment(name: str, expression: str) -> str:
    return f"auto {name} = {expression};"


def result(name: str, kind: Type | None) -> str:
    """A built-in array cannot be returned."""
    if not kind or kind.name != "array":
        return name
    index, copy = f"index{name.count('[')}", f"copy{name.count('[')}"
    row = replace(kind.item, name="array") if kind.item and kind.item.name == "list" else None
    loop = f"for (size_t {index} = 0; {index} < sizeof({name}) / sizeof({name}[0]); {index}++)"
    item = result(f"{name}[{index}]", row)
    return f"({{ {type_name(kind)} {copy}; {loop} {copy}.push_back({item}); {copy}; }})"


def printing(names: Sequence[str]) -> str:
    return "cout << " + ' << " " << '.join(names) + " << endl;"


def _literal(value: Any, kind: Type | None) -> str:
    if isinstance(value, dict):
        assert kind
        entries = (
            f"{{{_literal(key, kind.key)}, {_literal(item, kind.item)}}}" for key, item in value.items()
        )
        return f"{{{', '.join(entries)}}}"
    if isinstance(value, list):
        return f"{{{', '.join(_literal(item, kind and kind.item) for item in value)}}}"
    if isinstance(value, str):
        return quote(value, "'" if kind and kind.name == "char" else '"')
    return str(value).lower()
