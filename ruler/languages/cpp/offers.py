"""The code that a unit adds to a program, so that the harness can show its objects and call its members."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from itertools import product
from typing import NamedTuple

from tree_sitter import Node

from ruler.languages.cpp.addresses import offer, path_of
from ruler.languages.cpp.declarations import layers, written_parameters, written_type
from ruler.languages.cpp.describing import description
from ruler.languages.cpp.interface import Definitions, read_definitions
from ruler.languages.cpp.library import WORD
from ruler.languages.cpp.templates import LENGTHS, LONGEST_PACK, instantiated, lengths_of
from ruler.languages.cpp.variables import fields
from ruler.syntax.files import file_at
from ruler.syntax.grammars import parse, text
from ruler.syntax.interface import Class, Member
from ruler.values.model import USUAL_NODES

_CONTAINER = re.compile(r"(?:^|::)(?:vector|list|deque|string|variant|(?:unordered_)?(?:map|set))$")


class Addition(NamedTuple):
    offset: int
    text: str
    is_offer: bool = False
    """The unit does without one that does not compile."""


def usual_nodes(plain: str, described: bool = True) -> str:
    """The definitions of those that the code uses and lacks. `plain` has no comments."""
    return " ".join(
        (_described if described else str)(_node_definition(name, *names))
        for name, names in USUAL_NODES.items()
        if re.search(rf"\b{name}\b", plain)
        and not re.search(rf"\b(?:struct|class)\s+{name}\s*(?:final\s*)?[{{:]", plain)
    )


def _node_definition(name: str, value: str, *links: str) -> str:
    fields = "".join(f" {name} *{each};" for each in links)
    parameters = "".join(f", {name} *{each} = nullptr" for each in links)
    stores = ", ".join(f"{each}({each})" for each in (value, *links))
    return f"struct {name} {{ int {value};{fields} {name}(int {value} = 0{parameters}) : {stores} {{}} }};"


def _described(code: str) -> str:
    [addition], _ = additions(code, parse("cpp", code), 0, ())
    return code[: addition.offset] + addition.text + code[addition.offset :]


def additions(code: str, root: Node, variant: int, keys: Collection[str]) -> tuple[list[Addition], set[str]]:
    """Those that describe the classes and offer the members with these keys, and the keys that were found."""
    found = read_definitions(code, root)
    keyed = {member: key for key in keys for member in _members_with(found, key)}
    nodes = found.interface.nodes
    members = {each: [*_offers(code, nodes[each], each, key, variant)] for each, key in keyed.items()}
    added = []
    for path, body in found.bodies.items():
        own = found.interface.classes[path[-1]]
        added += [Addition(body.end_byte - 1, each) for each in _description(code, found, own, path)]
        if any(each.path[: len(path)] == path for each in members):
            added += _class_offers(found, path, members)
    for path, end in found.ends.items():
        if path in found.bodies and any(each.path[:1] == path for each in members):
            call = f"{_instance(found.interface.classes[path[0]])}::ruler_offer()"
            added.append(Addition(end, f"static int ruler_offered_{end} = {call};", is_offer=True))
    for member, offers in members.items():
        if after := found.after.get(member) or (
            member.path not in found.bodies and found.ends.get(member.path)
        ):
            for n, block in enumerate(offers):
                name = f"ruler_offered_{member.start}_{n}"
                added.append(Addition(after, f"static int {name} = ([] {block}(), 0);", is_offer=True))
    return added, set(keyed.values())


def _members_with(found: Definitions, key: str) -> list[Member]:
    """A key may leave out the classes around its member."""
    path = path_of(key)
    members = [each for each in found.interface.members if (*each.path, each.name)[-len(path) :] == path]
    return [each for each in members if len(each.path) < len(path)] or members


def _description(code: str, found: Definitions, own: Class, path: tuple[str, ...]) -> Iterator[str]:
    """A class that extends a container or a variant is shown as that."""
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
    names = fields(code, body, False, with_functions=True)
    shown = {each: f"this->{each}" for each in names if each not in bit_fields}
    yield description(path[-1], own_bases, shown)


def _instance(of: Class) -> str:
    """A template is tried on whole numbers."""
    return of.path[-1] + (f"<{', '.join(['int'] * len(of.variables))}>" if of.is_template else "")


def _class_offers(
    found: Definitions, path: tuple[str, ...], members: Mapping[Member, list[str]]
) -> Iterator[Addition]:
    """Inside the class, where its private members and its types are in scope."""
    end = found.bodies[path].end_byte - 1
    yield Addition(end, " public: static int ruler_offer() {")
    for member, offers in members.items():
        if member.path == path or (member.path[:-1] == path and member.path not in found.bodies):
            yield from (Addition(end, each, is_offer=True) for each in offers)
    for inner in found.bodies:
        if inner[:-1] == path and any(each.path[: len(inner)] == inner for each in members):
            yield Addition(
                end, f"{_instance(found.interface.classes[inner[-1]])}::ruler_offer();", is_offer=True
            )
    yield Addition(end, " return 0; } ")


def _offers(code: str, node: Node, member: Member, key: str, variant: int) -> Iterator[str]:
    """A block for each number of arguments, and for each length that a template is tried on."""
    if file := file_at(code, member.start).path:
        key = f"{key}\n{file}"
    role = "method" if member.role == "method" else "function"
    is_generic = bool(member.variables) or any(instantiated(x.type) != x.type for x in member.parameters)
    lengths = lengths_of(code, node if node.type == "function_definition" else node.parent or node)
    declared, counts = _declared(code, node, member, lengths), member.arities
    if any(each.is_variadic for each in member.parameters):
        counts = range(max(counts.start, 1), len(declared) + 1)
    for count, length in product(counts, LENGTHS if lengths else LENGTHS[:1]):
        parameters = declared[:count]
        passed = ", ".join(f"static_cast<decltype(ruler_{n}) &&>(ruler_{n})" for n in range(count))
        expression = {
            "function": f"{member.name}({passed})",
            "method": f"ruler_self.{member.name}({passed})",
            "new": f"{member.owner}({passed})",
            "constant": f"({member.owner}::{member.name})",
        }[member.role]
        parameters[:0] = [f"{member.owner} &ruler_self"] * (member.role == "method")
        function = f"+[]({', '.join(parameters)}) -> decltype(auto) {{ return {expression}; }}"
        variables = "".join(
            f"constexpr int {each} = {length}; " if each in lengths else f"using {each} = int; "
            for each in member.variables
        )
        yield f"{{ {variables}{offer(variant, key, role, function, is_generic)}; }}"


def _declared(code: str, node: Node, member: Member, lengths: Collection[str]) -> list[str]:
    """The parameters of an offer, with several in the place of a pack."""
    types = [instantiated(each.type) for each in member.parameters]
    for n, each in enumerate(written_parameters(code, node) if lengths else ()):
        if any(word in lengths for word in WORD.findall(text(code, each))):
            types[n] = written_type(code, each, each)
    if any(each.is_variadic for each in member.parameters):
        types += types[-1:] * (LONGEST_PACK - 1)
    named = (f"std::type_identity_t<{each}>" if "(*)" in each else each for each in types)
    tables = dict(_tables(code, node))
    return [tables.get(n, f"{each} ruler_{n}") for n, each in enumerate(named)]


def _tables(code: str, function: Node) -> Iterator[tuple[int, str]]:
    """Parameters such as `int a[][3]`, by place and renamed. The interface spells them as pointers."""
    for n, parameter in enumerate(written_parameters(code, function)):
        chain = layers(parameter.child_by_field_name("declarator"))
        if any(each.type == "array_declarator" for each in chain[1:]) and chain[-1].type == "identifier":
            before, after = code[parameter.start_byte : chain[-1].start_byte], chain[-1].end_byte
            yield n, f"{before}ruler_{n}{code[after : chain[0].end_byte]}"
