"""Tells the harness what a package offers, since Go cannot find a function by its name."""

from __future__ import annotations

import json
import re
from collections.abc import Container, Iterator

from tree_sitter import Node

from ruler.languages.go.interface import GoInterfaceReader
from ruler.syntax.grammars import text

_TRIED = ("int", "float64", "string")
"""For a type parameter with a constraint. The compiler says which of them meet it."""
_OPEN = ("any", "interface{}")


def offers(code: str, root: Node, wanted: Container[str]) -> Iterator[str]:
    """Each `ruler.Offer`: of every type, constructor and constant, and of the `wanted` members."""
    reader = GoInterfaceReader(code)
    interface = reader.read(root)
    types = {own.path[-1]: _instances(code, found.node) for own, found in reader.classes}
    values = [(name, f"(*{each})(nil)") for name, instances in types.items() for each in instances]
    for member, node in interface.nodes.items():
        if member.role == "constant":
            values.append((member.key, text(code, node)))
        elif node.type == "type_spec":
            values += ((member.key, f"(*{each})(nil)") for each in types[member.owner])
        elif member.role == "new" or member.key in wanted or member.name in wanted:
            methods = (f"(*{each}).{member.name}" for each in types.get(member.owner, ()))
            values += (
                (member.key, x) for x in (methods if member.role == "method" else _instances(code, node))
            )
    return (f"{{{json.dumps(key, ensure_ascii=False)}, {value}}}," for key, value in values)


def _instances(code: str, definition: Node) -> list[str]:
    """Its name; or if it is generic, that with some type arguments."""
    name, listed = (
        text(code, definition.child_by_field_name("name")),
        definition.child_by_field_name("type_parameters"),
    )
    constraints = {
        text(code, parameter): text(code, each.child_by_field_name("type"))
        for each in (listed.named_children if listed else ())
        for parameter in each.children_by_field_name("name")
    }

    def argument(constraint: str, tried: str) -> str:
        if constraint in _OPEN or not re.match(r"~?(\[|map\[)", constraint):
            return "interface{}" if constraint in _OPEN else tried
        others = {own: each for own, each in constraints.items() if not re.search(rf"\b{own}\b", each)}
        return re.sub(
            r"\w+", lambda x: argument(others[x[0]], tried) if x[0] in others else x[0], constraint
        ).lstrip("~")

    spelt = (", ".join(argument(each, tried) for each in constraints.values()) for tried in _TRIED)
    return [f"{name}[{each}]" for each in dict.fromkeys(spelt)] if constraints else [name]
