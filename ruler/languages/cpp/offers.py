"""The code that a unit adds to a program, so that the harness can show its objects and call its members."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from ruler.languages.cpp.declarations import text
from ruler.languages.cpp.describing import description
from ruler.languages.cpp.interface import Definitions, read_definitions
from ruler.languages.cpp.variables import fields
from ruler.syntax.interface import Class, Member

_CONTAINER = re.compile(r"(?:^|::)(?:vector|list|deque|string|(?:unordered_)?(?:map|set))$")
_USUAL_NODES = {
    "ListNode": "struct ListNode { int val; ListNode *next; "
    "ListNode(int v = 0, ListNode *n = nullptr) : val(v), next(n) {} };",
    "TreeNode": "struct TreeNode { int val; TreeNode *left, *right; "
    "TreeNode(int v = 0, TreeNode *l = nullptr, TreeNode *r = nullptr) : val(v), left(l), right(r) {} };",
}


class Addition(NamedTuple):
    offset: int
    text: str
    is_offer: bool = False
    """The unit does without one that does not compile."""


def usual_nodes(plain: str) -> str:
    """The definitions of those that the code uses and lacks. `plain` has no comments."""
    return " ".join(
        _described_alone(definition)
        for name, definition in _USUAL_NODES.items()
        if re.search(rf"\b{name}\b", plain)
        and not re.search(rf"\b(?:struct|class)\s+{name}\s*(?:final\s*)?[{{:]", plain)
    )


def _described_alone(definition: str) -> str:
    [addition] = additions(definition, 0, ())
    return definition[: addition.offset] + addition.text + definition[addition.offset :]


def additions(code: str, variant: int, keys: Collection[str]) -> list[Addition]:
    """In the order of their offsets. `keys` are those of the members to offer."""
    found = read_definitions(code)
    members = [each for each in found.interface.members if each.key in keys]
    added = []
    for path, body in found.bodies.items():
        own = found.interface.classes[path[-1]]
        added += [Addition(body.end_byte - 1, each) for each in _description(code, found, own, path)]
        if any(each.path[: len(path)] == path for each in members):
            added += _class_offers(found, path, members, variant)
    for path, end in found.ends.items():
        if path in found.bodies and any(each.path[:1] == path for each in members):
            call = f"{_instance(found.interface.classes[path[0]])}::ruler_offer()"
            added.append(Addition(end, f"static int ruler_offered_{end} = {call};", is_offer=True))
    for member in members:
        if after := found.after.get(member) or (
            member.path not in found.bodies and found.ends.get(member.path)
        ):
            for n, offer in enumerate(_offers(member, variant)):
                name = f"ruler_offered_{member.start}_{n}"
                added.append(Addition(after, f"static int {name} = ([] {offer}(), 0);", is_offer=True))
    return sorted(added, key=lambda each: each.offset)


def _description(code: str, found: Definitions, own: Class, path: tuple[str, ...]) -> Iterator[str]:
    """A class that extends a container is shown as that."""
    body = found.bodies[path]
    if any(map(_CONTAINER.search, own.bases)):
        return
    bit_fields = {
        name
        for each in body.named_children
        for name in re.findall(r"(\w+)\s*:\s*\d+\s*[,;]$", text(code, each))
    }
    bases = [
        each
        for each in own.bases
        if (each,) in found.bodies and not found.interface.classes[each].is_template
    ]
    own_bases = [
        each for each in bases if not any(map(_CONTAINER.search, found.interface.classes[each].bases))
    ]
    shown = {each: f"this->{each}" for each in fields(code, body, False) if each not in bit_fields}
    yield description(path[-1], own_bases, shown)


def _instance(of: Class) -> str:
    """A template is tried on whole numbers."""
    return of.path[-1] + (f"<{', '.join(['int'] * len(of.variables))}>" if of.is_template else "")


def _class_offers(
    found: Definitions, path: tuple[str, ...], members: list[Member], variant: int
) -> Iterator[Addition]:
    """Inside the class, where its private members and its types are in scope."""
    end = found.bodies[path].end_byte - 1
    yield Addition(end, " public: static int ruler_offer() {")
    for member in members:
        if member.path == path or (member.path[:-1] == path and member.path not in found.bodies):
            yield from (Addition(end, each, is_offer=True) for each in _offers(member, variant))
    for inner in found.bodies:
        if inner[:-1] == path and any(each.path[: len(inner)] == inner for each in members):
            yield Addition(
                end, f"{_instance(found.interface.classes[inner[-1]])}::ruler_offer();", is_offer=True
            )
    yield Addition(end, " return 0; } ")


def _offers(member: Member, variant: int) -> Iterator[str]:
    """A block for each number of arguments."""
    for count in member.arities:
        parameters = [f"{each.type} ruler_{n}" for n, each in enumerate(member.parameters[:count])]
        passed = ", ".join(f"static_cast<decltype(ruler_{n}) &&>(ruler_{n})" for n in range(count))
        expression = {
            "function": f"{member.name}({passed})",
            "method": f"ruler_self.{member.name}({passed})",
            "new": f"{member.owner}({passed})",
            "constant": f"({member.owner}::{member.name})",
        }[member.role]
        parameters[:0] = [f"{member.owner} &ruler_self"] * (member.role == "method")
        function = f"+[]({', '.join(parameters)}) -> decltype(auto) {{ return {expression}; }}"
        variables = "".join(f"using {each} = int; " for each in member.variables)
        yield f'{{ {variables}ruler::offer_member({variant}, "{member.key}", {function}); }}'
