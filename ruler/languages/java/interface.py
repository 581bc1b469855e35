"""What a Java program offers: all that is not private."""

from __future__ import annotations

import re

from tree_sitter import Node

from ruler.languages.java.writer import WRITER
from ruler.syntax.grammars import parse
from ruler.syntax.interface import Class, Interface, Member, MemberRole, Slot, TypeNames
from ruler.syntax.parsed import CONSTRUCTOR, ParsedCode
from ruler.values.types import OCTET, STRING

_LISTS = (
    "List ArrayList LinkedList Vector Collection Iterable Iterator Queue Deque ArrayDeque Stack PriorityQueue"
)
_TYPES = TypeNames(
    {
        **WRITER.SCALARS,
        "byte": OCTET,
        "Byte": OCTET,
        "Short": WRITER.SCALARS["short"],
        "CharSequence": STRING,
    },
    {
        **dict.fromkeys(_LISTS.split(), "list"),
        **dict.fromkeys(["Set", "HashSet", "TreeSet", "LinkedHashSet", "SortedSet"], "set"),
        **dict.fromkeys(["Map", "HashMap", "TreeMap", "LinkedHashMap", "SortedMap"], "map"),
    },
    streams={"InputStream": "input", "OutputStream": "output"},
    wrappers=frozenset({"Optional"}),
    anything=frozenset({"Object", "Comparable", "?"}),
    qualifiers=re.compile(r"\bfinal\b|@\w+|\?\s*(?:extends|super)\b"),
)
_CLASSES = {f"{kind}_declaration" for kind in ("class", "enum", "interface", "record")}
_BASES = ("superclass", "super_interfaces", "extends_interfaces")


def read_interface(program: ParsedCode) -> Interface:
    reader = _Reader(program.parsed)
    reader.members(parse("java", program.parsed), None)
    return reader.found


class _Reader:
    def __init__(self, code: str) -> None:
        self._code = code
        self.found = Interface(_TYPES)

    def members(self, body: Node, owner: Class | None) -> None:
        for node in body.named_children:
            if node.type in _CLASSES:
                self._class(node, owner)
            elif node.type in ("method_declaration", "constructor_declaration"):
                self._method(node, owner)
            elif node.type == "enum_body_declarations":
                self.members(node, owner)
            elif owner and node.type == "enum_constant":
                self._constant(self._field(node, "name"), node, owner)
            elif owner and node.type == "field_declaration":
                self._fields(node, owner)

    def _class(self, node: Node, outer: Class | None) -> None:
        if not (body := node.child_by_field_name("body")):
            return
        words, path = self._modifiers(node), (*(outer.path if outer else ()), self._field(node, "name"))
        own = Class(path, node.start_byte, list(self._parameters(node)), variables=self._variables(node))
        own.bases = tuple(
            name for each in node.named_children if each.type in _BASES for name in self._types(each)
        )
        own.is_public = "private" not in words and (not outer or outer.is_public)
        is_inner = bool(outer) and node.type == "class_declaration" and "static" not in words
        own.is_abstract = is_inner or "abstract" in words or node.type.startswith(("enum", "interface"))
        self.members(body, self.found.add_class(own))
        self.found.add_implied_constructor(own, takes_fields=node.type == "record_declaration")

    def _types(self, listed: Node) -> list[str]:
        """Without their packages and arguments."""
        inner = listed.named_children[0]
        found = inner.named_children if inner.type == "type_list" else [inner]
        return [self._text(each).partition("<")[0].rpartition(".")[2].strip() for each in found]

    def _method(self, node: Node, owner: Class | None) -> None:
        words, path = self._modifiers(node), owner.path if owner else ()
        role: MemberRole = "method" if owner and "static" not in words else "function"
        name, result = self._field(node, "name"), self._field(node, "type")
        if node.type == "constructor_declaration":
            role, name, result = "new", CONSTRUCTOR, name
        if node.child_by_field_name("body") and not (role == "new" and owner and owner.is_abstract):
            is_public = words.isdisjoint({"private", "Test"})
            slots, variables = self._parameters(node), self._variables(node)
            self.found.add(Member(role, path, name, slots, result, is_public, node.start_byte, variables))

    def _fields(self, node: Node, owner: Class) -> None:
        written = self._field(node, "type")
        for part in node.children_by_field_name("declarator"):
            name, value = self._field(part, "name"), self._field(part, "value")
            if "static" not in self._modifiers(node):
                owner.fields.append(Slot(name, written + self._field(part, "dimensions")))
            elif written == owner.path[-1]:
                self._constant(name, node, owner)
            elif re.fullmatch(r"-?\d{1,18}", value):
                self.found.numbers[name] = int(value)

    def _constant(self, name: str, node: Node, owner: Class) -> None:
        is_public = "private" not in self._modifiers(node)
        self.found.add(Member("constant", owner.path, name, (), owner.path[-1], is_public, node.start_byte))

    def _parameters(self, node: Node) -> tuple[Slot, ...]:
        listed = node.child_by_field_name("parameters")
        return tuple(
            Slot(self._field(each, "name"), self._field(each, "type") + self._field(each, "dimensions"))
            if each.type == "formal_parameter"
            else Slot(self._text(each.named_children[-1]), self._text(each).partition("...")[0] + "[]")
            for each in (listed.named_children if listed else ())
            if each.named_children
        )

    def _variables(self, node: Node) -> tuple[str, ...]:
        listed = [each for each in node.named_children if each.type == "type_parameters"]
        return tuple(self._text(each).split()[0] for part in listed for each in part.named_children)

    def _modifiers(self, node: Node) -> set[str]:
        listed = (self._text(each) for each in node.named_children if each.type == "modifiers")
        return set(re.findall(r"\w+", " ".join(listed)))

    def _field(self, node: Node, name: str) -> str:
        return self._text(child) if (child := node.child_by_field_name(name)) else ""

    def _text(self, node: Node) -> str:
        return self._code[node.start_byte : node.end_byte]
