"""Go has no constructors, only a habit of naming the function that makes a type."""

from __future__ import annotations

import re

from tree_sitter import Node

from ruler.syntax.grammars import text

_FIRST_RESULT = re.compile(r"(?:\(\s*(?:\w+\s+(?=[*\w]))?)?\*?\s*(\w+)")
_BARE_NAMES = ("new", "constructor")


def constructed(root: Node, code: str) -> dict[int, str]:
    """By where each such function starts, the type that it makes.

    That is `NewT`, `MakeT` or `T` for a type `t`, or a bare `New` or `Constructor`. It may give an interface.
    """
    specs = (
        x for each in root.named_children if each.type == "type_declaration" for x in each.named_children
    )
    kinds = {text(code, x.child_by_field_name("name")): x.child_by_field_name("type") for x in specs}
    interfaces = {name for name, kind in kinds.items() if kind and kind.type == "interface_type"}
    receivers = (text(code, each.child_by_field_name("receiver")) for each in root.named_children)
    made = {name for name, kind in kinds.items() if kind and kind.type == "struct_type"}
    made |= {name for each in receivers for name in re.findall(r"\*\s*(\w+)", each)}
    found: dict[int, str] = {}
    for each in root.named_children:
        result = _FIRST_RESULT.match(text(code, each.child_by_field_name("result")))
        if each.type != "function_declaration" or not result:
            continue
        name, given = text(code, each.child_by_field_name("name")).lower(), result[1]
        if given in made and name in (*_BARE_NAMES, *(x + given.lower() for x in ("", "new", "make"))):
            found[each.start_byte] = given
        elif given in interfaces:
            built = set(re.findall(r"\breturn\s+&?(\w+)\s*[{\[]", text(code, each))) & made
            named = [x for x in sorted(made) if name.removeprefix("new") == x.lower()]
            is_only = len(built) == 1 and name in (*_BARE_NAMES, f"new{given.lower()}")
            if named or is_only:
                found[each.start_byte] = min(named or built)
    return found
