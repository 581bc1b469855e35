"""What a C++ program offers: functions that are not static, and the public members of classes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from tree_sitter import Node

from ruler.languages.cpp.declarations import CLASSES, GROUPS, declared_name, layers, parameter_list, text
from ruler.languages.cpp.variables import specifiers
from ruler.languages.cpp.writer import WRITER
from ruler.syntax.grammars import parse
from ruler.syntax.interface import Class, Interface, Member, MemberRole, Slot, TypeNames
from ruler.syntax.parsed import CONSTRUCTOR, ParsedCode
from ruler.values.types import STRING

_TYPES = TypeNames(
    {**WRITER.SCALARS, "string_view": STRING},
    {
        **dict.fromkeys("vector deque list array queue stack priority_queue".split(), "list"),
        **dict.fromkeys(["set", "unordered_set", "multiset"], "set"),
        **dict.fromkeys(["map", "unordered_map"], "map"),
        **dict.fromkeys(["pair", "tuple"], "tuple"),
    },
    streams={"istream": "input", "ostream": "output"},
    wrappers=frozenset({"optional", "unique_ptr", "shared_ptr"}),
    anything=frozenset({"auto"}),
    qualifiers=re.compile(r"\b(?:const|static|inline|constexpr|mutable|struct|typename)\b|\bstd\s*::|&"),
)


@dataclass(slots=True)
class Definitions:
    """An interface, and the places where a unit can add code that reaches each part of it."""

    interface: Interface
    bodies: dict[tuple[str, ...], Node] = field(default_factory=dict)
    """Of the classes, by path."""
    ends: dict[tuple[str, ...], int] = field(default_factory=dict)
    """After each outermost class or enumeration."""
    after: dict[Member, int] = field(default_factory=dict)
    """After each function outside a class."""


def read_interface(program: ParsedCode) -> Interface:
    return read_definitions(program.parsed).interface


def read_definitions(code: str, root: Node | None = None) -> Definitions:
    reader = _Reader(code)
    reader.outside(root or parse("cpp", code), (), True)
    return reader.found


class _Reader:
    def __init__(self, code: str) -> None:
        self._code, self._interface = code, Interface(_TYPES)
        self._declared: set[tuple[str, tuple[str, ...]]] = set()
        self.found = Definitions(self._interface)

    def outside(self, parent: Node, variables: tuple[str, ...], is_public: bool) -> None:
        for node in parent.named_children:
            is_prototype = node.type == "declaration" and parameter_list(
                node.child_by_field_name("declarator")
            )
            if node.type == "function_definition" or (is_prototype and not variables):
                is_static = "static" in specifiers(self._code, node)
                if member := self._function(node, None, variables, is_public and not is_static):
                    self.found.after[member] = (parent if variables else node).end_byte
            elif node.type in (*CLASSES, "enum_specifier"):
                if own := self._type(node, None, variables, is_public):
                    self.found.ends[own.path] = self._code.find(";", node.end_byte) + 1
            elif node.type == "namespace_definition" and (body := node.child_by_field_name("body")):
                self.outside(body, (), is_public and bool(node.child_by_field_name("name")))
            elif node.type in GROUPS:
                self._constant_number(node)
                self.outside(node, self._variables(node), is_public)
            else:
                self._alias(node)

    def _type(
        self, node: Node, outer: Class | None, variables: tuple[str, ...], is_public: bool
    ) -> Class | None:
        name, body = text(self._code, node.child_by_field_name("name")), node.child_by_field_name("body")
        if not (body and name.isidentifier()):
            return None
        own = Class((*(outer.path if outer else ()), name), node.start_byte, variables=variables)
        own.is_template = bool(node.parent and node.parent.type == "template_declaration")
        own.is_public = is_public and (not outer or outer.is_public)
        self._interface.add_class(own)
        if node.type == "enum_specifier":
            self._enumerators(body, own)
            return own
        clauses = (text(self._code, each) for each in node.named_children if each.type == "base_class_clause")
        own.bases = tuple(re.findall(r"([\w:]+)\s*(?:<[^{]*?>\s*)?(?:,|$)", "".join(clauses).lstrip(":")))
        self.found.bodies[own.path] = body
        is_open = all_open = node.type == "struct_specifier"
        for each in body.named_children:
            if each.type == "access_specifier":
                is_open = text(self._code, each).startswith("public")
            elif not self._member(each, own, (), is_open):
                all_open = False
        self._interface.add_implied_constructor(own, takes_fields=all_open and not own.bases)
        return own

    def _member(self, node: Node, owner: Class, variables: tuple[str, ...], is_public: bool) -> bool:
        """False for a field that keeps its class from being an aggregate."""
        written = node.child_by_field_name("type")
        if node.type == "template_declaration":
            for each in node.named_children[1:]:
                self._member(each, owner, self._variables(node), is_public)
        elif node.type in CLASSES or (written and written.child_by_field_name("body")):
            self._type(written or node, owner, variables, is_public)
        elif parameter_list(node.child_by_field_name("declarator")):
            self._function(node, owner, variables, is_public)
        elif node.type == "field_declaration":
            return self._fields(node, owner, is_public)
        else:
            self._alias(node)
        return True

    def _fields(self, node: Node, owner: Class, is_public: bool) -> bool:
        is_static = "static" in specifiers(self._code, node)
        for declarator in node.children_by_field_name("declarator"):
            slot = self._slot(node, declarator)
            if not is_static and slot.name:
                owner.fields.append(slot)
            elif text(self._code, node.child_by_field_name("type")) == owner.path[-1]:
                member = Member(
                    "constant", owner.path, slot.name, (), owner.path[-1], is_public, node.start_byte
                )
                self._interface.add(member)
        self._constant_number(node)
        return is_static or is_public

    def _enumerators(self, body: Node, own: Class) -> None:
        own.is_abstract, number = True, -1
        for each in (each for each in body.named_children if each.type == "enumerator"):
            name, value = (text(self._code, each.child_by_field_name(part)) for part in ("name", "value"))
            number = int(value) if re.fullmatch(r"-?\d{1,18}", value) else number + 1
            self._interface.numbers[name] = number
            self._interface.add(Member("constant", own.path, name, (), own.path[-1], start=each.start_byte))

    def _function(
        self, node: Node, owner: Class | None, variables: tuple[str, ...], is_public: bool
    ) -> Member | None:
        declarator = node.child_by_field_name("declarator")
        name, listed = declared_name(self._code, declarator), parameter_list(declarator)
        ending = self._code[declarator.end_byte if declarator else 0 : node.end_byte].partition("{")[0]
        if owner and re.search(r"=\s*0\s*;", ending):
            owner.is_abstract = True
        if not (name and listed) or re.search(r"::|~|^main$", name) or re.search(r"=\s*(0|delete)\b", ending):
            return None
        words = specifiers(self._code, node)
        role: MemberRole = "method" if owner and "static" not in words else "function"
        result = self._slot(node, declarator).type
        if owner and name == owner.path[-1]:
            role, name, result = "new", CONSTRUCTOR, name
        slots = tuple(self._parameters(listed))
        path = owner.path if owner else ()
        member = Member(role, path, name, slots, result, is_public, node.start_byte, variables)
        if role == "new" and len(slots) == 1 and re.search(rf"\b{result}\s*&", slots[0].type):
            member = replace(member, is_public=False)  # It copies or moves.
        signature = member.key, tuple(each.type for each in slots)
        if not owner and signature in self._declared:
            return None
        self._declared.add(signature)
        self._interface.add(member)
        return member

    def _parameters(self, listed: Node) -> Iterator[Slot]:
        for each in listed.named_children:
            if each.type != "comment" and text(self._code, each) != "void":
                slot = self._slot(each, each.child_by_field_name("declarator"))
                yield slot._replace(is_optional=each.type == "optional_parameter_declaration")

    def _slot(self, declaration: Node, declarator: Node | None) -> Slot:
        """Its type is one that a parameter can have."""
        written = declaration.child_by_field_name("type")
        is_const = any(text(self._code, each) == "const" for each in declaration.named_children)
        suffix = ""
        for layer in layers(declarator):
            if "reference" in layer.type:
                suffix += text(self._code, layer.children[0])
            elif "pointer" in layer.type or "array" in layer.type:
                suffix += "*"
        spelt = " ".join(f"{'const ' * is_const}{text(self._code, written)}{suffix}".split())
        return Slot(declared_name(self._code, declarator), spelt)

    def _variables(self, node: Node) -> tuple[str, ...]:
        """One that has a default stands for that."""
        listed = node.child_by_field_name("parameters") if node.type == "template_declaration" else None
        parameters = [
            text(self._code, each).partition("=") for each in (listed.named_children if listed else ())
        ]
        self._interface.aliases |= {name.split()[-1]: usual.strip() for name, _, usual in parameters if usual}
        return tuple(name.split()[-1] for name, _, usual in parameters if not usual)

    def _constant_number(self, node: Node) -> None:
        if node.type.endswith("declaration") and node.end_byte - node.start_byte < _LONGEST_CONSTANT:
            for name, value in re.findall(
                r"\b([A-Z][A-Z\d_]*)\s*=\s*(-?\d{1,18})\s*[,;]", text(self._code, node)
            ):
                self._interface.numbers[name] = int(value)

    def _alias(self, node: Node) -> None:
        if node.type in ("alias_declaration", "type_definition"):
            name = node.child_by_field_name("name") or node.child_by_field_name("declarator")
            self._interface.aliases[text(self._code, name)] = text(
                self._code, node.child_by_field_name("type")
            )


_LONGEST_CONSTANT = 200
