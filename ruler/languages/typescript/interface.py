"""What a TypeScript program offers: what JavaScript would, with its types, less what is private."""

from __future__ import annotations

import re
from dataclasses import replace

from tree_sitter import Node

from ruler.languages.javascript.interface import JavaScriptInterfaceReader
from ruler.languages.typescript.reader import is_stored
from ruler.languages.typescript.type_names import TYPES
from ruler.syntax.grammars import text
from ruler.syntax.interface import Class, Interface, Slot
from ruler.syntax.literals import unescape
from ruler.syntax.outline import OutlineEntry
from ruler.syntax.parsed import ParsedCode

_NAMES = ("identifier", "nested_type_identifier", "predefined_type", "type_identifier")
_OF_LITERALS = {"true": "boolean", "false": "boolean", "number": "number", "string": "string"}
_ITEMS = re.compile(r"(?:Readonly)?Array<(.*)>")


def read_interface(program: ParsedCode) -> Interface:
    return _Reader(program, TYPES).read()


class _Reader(JavaScriptInterfaceReader):
    def outermost(self, file: OutlineEntry) -> list[OutlineEntry]:
        every = [*file.walk()]
        implemented = {name for each in every for name in each.parts.get("implements", ())}
        for each in every:
            self.interface.variables.update(each.parts.get("generic", ()))
            self._declare(each, each["name"] in implemented)
        aliases = [each for each in every if each.has("alias")]
        return [*aliases, *super().outermost(file)]

    def complete(self, found: OutlineEntry, owner: Class | None) -> None:
        super().complete(found, owner)
        found.mark("private", found.has("constructor") and owner and owner.is_abstract)

    def _declare(self, found: OutlineEntry, is_implemented: bool) -> None:
        """Gives it the type that is written for it."""
        node = found.node
        found.mark("static", _has(node, "static"))
        if found.has("alias"):
            found["value"] = self._spelt(node.child_by_field_name("value"))
        elif node.type == "interface_declaration":
            # One that only describes data is a plain object.
            has_methods = any(x.type == "method_signature" for x in node.named_children[-1].named_children)
            found.mark("abstract" if has_methods or is_implemented else "plain")
        elif found.has("enumeration"):
            values = {each["name"]: each["value"] for each in found.of_kind("variable") if each["value"]}
            found.mark("numbered", all(each.removeprefix("-").isdecimal() for each in values.values()))
            self.interface.texts |= {
                x: unescape(each[1:-1]) for x, each in values.items() if each[0] in "'\""
            }
        elif found.kind == "function":
            found["type"] = self._spelt(node.child_by_field_name("return_type"))
        elif found.kind in ("parameter", "variable") and node.type != "enum_assignment":
            found["type"] = self._slot(node).type
            if found.has("variadic") and (items := _ITEMS.fullmatch(found["type"])):
                found["type"] = items[1]

    def _fields(self, of: OutlineEntry) -> list[OutlineEntry]:
        """With those that its constructor's parameters declare."""
        listed = ("enum_body", "class_body", "interface_body")
        own = [x for x in of.of_kind("variable") if x.node.parent and x.node.parent.type in listed]
        for each in own if of.has("enumeration") else ():
            each.mark("static")
        taken = (x for each in of.of_kind("function") for x in each.of_kind("parameter") if is_stored(x.node))
        named = [x for x in own if not (x.of_kind("function") or x["name"].startswith(("#", "[")))]
        return [*(x for x in named if of.has("enumeration") or not x.has("static")), *map(_as_field, taken)]

    def _slot(self, node: Node) -> Slot:
        """Of a parameter or a property. Where no type is written, its first value may give one."""
        name = node.child_by_field_name("name") or node.child_by_field_name("pattern")
        value = node.child_by_field_name("value") if node.type != "variable_declarator" else None
        written = self._spelt(node.child_by_field_name("type"))
        if not written and value:
            made = map(value.child_by_field_name, ("constructor", "type_arguments"))
            written = "".join(map(self._spelt, made)) if value.type == "new_expression" else ""
            written = written or _OF_LITERALS.get(value.type, "")
        is_open = written and _has(node, "?")
        return Slot(text(self.code, name).strip("'\""), f"Omissible<{written}>" if is_open else written)

    def _spelt(self, node: Node | None) -> str:
        """A type as `TYPES` reads it. What only the compiler could work out is `any`."""
        if node is None:
            return ""
        inside = node.named_children
        match node.type:
            case "object_type":
                return self._object(inside)
            case "function_type":
                listed, result = map(node.child_by_field_name, ("parameters", "return_type"))
                taken = (self._slot(each).type or "any" for each in (listed.named_children if listed else ()))
                return f"Function<[{', '.join(taken)}], {self._spelt(result)}>"
            case "literal_type":
                return f"(| {text(self.code, node)})" if inside[0].type in _LITERALS else inside[0].type
            case "union_type" if len(present := _alternatives(node, "undefined")) < len(_alternatives(node)):
                return f"Omissible<{' | '.join(map(self._spelt, present))}>"
            case "required_parameter" | "optional_parameter":
                return self._slot(node).type or "any"
            case "tuple_type" if any(each.type in ("rest_type", "optional_type") for each in inside):
                return "Array<any>"
            case kind if kind in _NAMES:
                return text(self.code, node)
        opening, separator, closing = _FORMS.get(node.type, ("", None, ""))
        if separator is None or not inside:
            return _PLAIN.get(node.type, "any")
        return opening + separator.join(map(self._spelt, inside)) + closing

    def _object(self, members: list[Node]) -> str:
        for each in members:
            if each.type == "index_signature":
                key, item = map(each.child_by_field_name, ("index_type", "type"))
                return f"Record<{self._spelt(key) or 'string'}, {self._spelt(item) or 'any'}>"
        fields = [self._slot(each) for each in members if each.type == "property_signature"]
        return self._documentation.record(fields) if fields else "any"


_LITERALS = ("string", "number", "unary_expression")
_FORMS = dict.fromkeys(
    ["type_annotation", "parenthesized_type", "readonly_type", "generic_type"], ("", "", "")
) | {
    "array_type": ("Array<", "", ">"),
    "tuple_type": ("Tuple<", ", ", ">"),
    "type_arguments": ("<", ", ", ">"),
    "union_type": ("", " | ", ""),
}
"""What stands before, between and after the parts of a type."""
_PLAIN = {
    "asserts_annotation": "void",
    "template_literal_type": "string",
    "type_predicate": "boolean",
    "type_predicate_annotation": "boolean",
}


def _alternatives(node: Node, without: str = "") -> list[Node]:
    if node.type == "union_type":
        return [x for each in node.named_children for x in _alternatives(each, without)]
    return [] if node.type == "literal_type" and node.named_children[0].type == without else [node]


def _has(node: Node, token: str) -> bool:
    return any(each.type == token for each in node.children)


def _as_field(parameter: OutlineEntry) -> OutlineEntry:
    return replace(parameter, kind="variable", parts={x: [parameter[x]] for x in ("name", "type")})
