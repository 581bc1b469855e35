"""What a C++ program offers: functions that are not static, and the public members of classes."""

from __future__ import annotations

import re
from dataclasses import dataclass

from tree_sitter import Node

from ruler.languages.cpp.declarations import (
    declared_name,
    enclosing_namespaces,
    is_internal,
    layers,
    parameter_list,
    written_parameters,
    written_type,
)
from ruler.languages.cpp.templates import as_callable, lengths_of, with_usual_lengths
from ruler.languages.cpp.type_names import TYPES
from ruler.syntax.files import File, file_at
from ruler.syntax.grammars import text
from ruler.syntax.interface import Class, Interface, Member
from ruler.syntax.interface_reader import InterfaceReader, simple_name
from ruler.syntax.outline import OutlineEntry
from ruler.syntax.parsed import ParsedCode


@dataclass(slots=True)
class Definitions:
    """An interface, and the places where a unit can add code that reaches each part of it."""

    interface: Interface
    bodies: dict[tuple[str, ...], Node]
    """Of the classes, by path."""
    ends: dict[tuple[str, ...], int]
    """After each outermost class or enumeration."""
    after: dict[Member, int]
    """After each function outside a class."""


def read_interface(program: ParsedCode) -> Interface:
    return _Reader(program.parsed).read()


def read_definitions(code: str, root: Node | None = None) -> Definitions:
    reader = _Reader(code)
    interface = reader.read(root)
    bodies = ((own, found.node.child_by_field_name("body")) for own, found in reader.classes)
    return Definitions(
        interface,
        {own.path: body for own, body in bodies if body and not own.is_enumeration},
        {
            own.path: code.find(";", found.node.end_byte) + 1
            for own, found in reader.classes
            if not own.path[1:]
        },
        {each: _declaration(node).end_byte for each, node in interface.nodes.items() if not each.path},
    )


class _Reader(InterfaceReader):
    def __init__(self, code: str) -> None:
        super().__init__(TYPES, code)
        self._declared: set[tuple[File | None, tuple[str, ...]]] = set()
        """Each function, with the file that it is confined to. A prototype makes it that of all files."""

    def complete(self, found: OutlineEntry, owner: Class | None) -> None:
        node = found.node
        if found.kind == "class":
            self._complete_class(found)
        elif found.kind != "local" and not found.has("name"):
            declaration = _declaration(node)
            self._spell(found, declaration, node)
            if found.has("alias"):
                found["name"] = text(self.code, layers(node)[-1])
                found["type"] = self._function_pointer(declaration, node)
            elif parameter_list(node):
                self._complete_function(found, owner, declaration)
            else:
                found.mark("ignored", found.kind == "function")
                found["made"] = text(self.code, declaration.child_by_field_name("type"))
                found["value"] = text(self.code, node.child_by_field_name("value") or node.next_named_sibling)

    def _complete_class(self, found: OutlineEntry) -> None:
        """Only an aggregate is made from its fields. One that adds nothing to a variant is that variant."""
        if simple_name(found["base"]) == "variant" and not found.inner:
            self.interface.aliases[found["name"]] = found["base"]
            found.mark("ignored")
        hidden = (
            each for each in found.of_kind("variable") if each.has("private") and not each.has("static")
        )
        if found.has("base") or any(not (each.has("alias") or parameter_list(each.node)) for each in hidden):
            found.parts.pop("record", None)

    def _complete_function(self, found: OutlineEntry, owner: Class | None, declaration: Node) -> None:
        is_prototype, found.kind, found.start = found.kind == "variable", "function", declaration.start_byte
        found.inner = [*map(self._parameter, written_parameters(self.code, found.node))]
        for each in found.inner:
            variables = found.parts.get("generic", ())
            written = with_usual_lengths(each["type"], lengths_of(self.code, declaration))
            each["type"] = as_callable(self.code, declaration, each["name"], written, variables)
        name, types = found["name"], [each["type"] for each in found.inner]
        found.mark("abstract", re.search(r"=\s*0\s*;$", text(self.code, declaration)))
        found.mark("ignored", re.search(r"::|~|^main$", name) and not found.has("abstract"))
        if owner:
            copies = name == owner.path[-1] and len(types) == 1 and re.search(rf"\b{name}\s*&", types[0])
            found.mark("private", copies)
        elif is_prototype and found.has("template"):
            found.mark("ignored")
        else:
            found.mark("private", found.has("static"))
            key = (*enclosing_namespaces(self.code, declaration), name, *types)
            file, is_own = file_at(self.code, found.start), is_internal(self.code, declaration)
            is_known = (file, key) in self._declared or (not is_own and (None, key) in self._declared)
            is_defined = is_prototype and not is_own and any(key == each for _, each in self._declared)
            found.mark("ignored", is_known or is_defined)
            self._declared.add((None if is_prototype and not is_own else file, key))

    def _parameter(self, node: Node) -> OutlineEntry:
        found = OutlineEntry("parameter", node, node.start_byte)
        self._spell(found, node, node)
        if parameter_list(node):
            found["type"] = self._function_pointer(node, node)
        found.mark("variadic", node.type == "variadic_parameter_declaration")
        found.mark("optional", node.type == "optional_parameter_declaration" or found.has("variadic"))
        found["value"] = text(self.code, node.child_by_field_name("default_value"))
        return found

    def _function_pointer(self, declaration: Node, declarator: Node) -> str:
        """As `int (*)(int)`, also where the declarator is that of a function or of a reference to one."""
        listed = parameter_list(declarator)
        function = listed.parent if listed else None
        result = self.code[declaration.start_byte : (function or declarator).start_byte]
        return f"{result.removeprefix('typedef').strip()} (*){text(self.code, listed)}"

    def _spell(self, found: OutlineEntry, declaration: Node, declarator: Node) -> None:
        """Gives it its name, and a type that a parameter can have."""
        found["name"] = declared_name(self.code, declarator)
        found["type"] = written_type(self.code, declaration, declarator)


def _declaration(node: Node) -> Node:
    """A function's definition, or the declaration that has this declarator."""
    return node if node.type == "function_definition" else node.parent or node
