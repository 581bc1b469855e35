"""TypeScript's syntax as a marked AST: JavaScript's, with the types beside it."""

from __future__ import annotations

from typing import ClassVar

from ruler.languages.javascript.reader import JavaScriptReader
from ruler.syntax.parsed import Declaration, Span
from ruler.syntax.reader import Raw, parts, span_of
from ruler.syntax.tree import Node

_TYPES_ONLY = """
abstract_method_signature ambient_declaration decorator function_signature import_alias index_signature
interface_declaration method_signature type_alias_declaration
"""
_CASTS = ("as_expression", "satisfies_expression", "type_assertion")
_FIELD_MODIFIERS = ("accessibility_modifier", "override_modifier", "readonly")


class TypeScriptReader(JavaScriptReader):
    IGNORED = JavaScriptReader.IGNORED | frozenset(_TYPES_ONLY.split())
    SAME_AS: ClassVar = (
        JavaScriptReader.SAME_AS
        | dict.fromkeys([*_CASTS[1:], "instantiation_expression"], "as_expression")
        | {"abstract_class_declaration": "class_declaration", "module": "internal_module"}
    )

    # An expression means the same whatever is said of its type.

    def expression_as_expression(self, raw: Raw) -> Node:
        return self.lower(parts(raw)[raw.type == "type_assertion"])

    def expression_non_null_expression(self, raw: Raw) -> Node:
        return self._spanning(self.lower(parts(raw)[0]), raw)

    def expression_parenthesized_expression(self, raw: Raw) -> Node:
        if [each.type in _CASTS for each in parts(raw)] == [True]:
            return self._spanning(self.lower(parts(raw)[0]), raw)
        return super().expression_parenthesized_expression(raw)

    def _spanning(self, node: Node, raw: Raw) -> Node:
        """A patch that moves the node then takes its `!` or its cast along."""
        node.start, node.end, node.wrapped = raw.start_byte, raw.end_byte, False
        return node

    # Declarations

    def _declare(self, keyword: Span, raw: Raw) -> tuple[Node, list[Declaration]]:
        target, declared = super()._declare(keyword, raw)
        if raw.type == "identifier":
            for each in declared:
                each.annotation = _annotation(raw.parent, "type")
        return target, declared

    def _parameters(self, function: Raw) -> list[Raw]:
        named = (each.child_by_field_name("pattern") or each for each in super()._parameters(function))
        return [each for each in named if each.type != "this"]

    def _routine(self, name: str, raw: Raw, function: Raw) -> None:
        known = len(self.routines)
        super()._routine(name, raw, function)
        for routine in self.routines[known : known + 1]:
            routine.result_type = _annotation(function, "return_type")

    def statement_statement_block(self, raw: Raw) -> None:
        """`constructor(private x)` begins with `this.x = x`."""
        listed = raw.parent.child_by_field_name("parameters") if raw.parent else None
        for each in parts(listed) if listed else ():
            if is_stored(each):
                name = each.child_by_field_name("pattern")
                stored = self.make("assign", "", (self.own_member(name, name), self.lower(name)), each)
                self.emit("simple", stored, span_of(each))
        self.read_all(parts(raw))

    def statement_public_field_definition(self, raw: Raw) -> None:
        if raw.child_by_field_name("value"):
            self.statement_field_definition(raw)
        else:
            self.own_member(name := raw.child_by_field_name("name"), name)

    def statement_enum_declaration(self, raw: Raw) -> None:
        """Its members are the constants of a class."""
        with self.class_named(self.text(raw.child_by_field_name("name"))):
            for each in parts(raw.child_by_field_name("body")):
                self.statement_public_field_definition(each) if parts(each) else self.own_member(each, each)

    def statement_internal_module(self, raw: Raw) -> None:
        """A namespace is read as if it were not there."""
        with self.class_named(self.text(raw.child_by_field_name("name"))):
            self.owner = ""
            self.read_all(filter(None, [raw.child_by_field_name("body")]))

    def statement_expression_statement(self, raw: Raw) -> None:
        if [each.type for each in parts(raw)] == ["internal_module"]:
            self.read_all(parts(raw))
        else:
            super().statement_expression_statement(raw)

    def statement_export_statement(self, raw: Raw) -> None:
        if raw.children[1:] and raw.children[1].type == "=":
            self._read_export("", raw, parts(raw)[0])
        else:
            super().statement_export_statement(raw)


def is_stored(parameter: Raw) -> bool:
    """Whether a constructor's parameter declares a field."""
    return any(each.type in _FIELD_MODIFIERS for each in parameter.children)


def _annotation(owner: Raw, field: str) -> Span | None:
    found = owner.child_by_field_name(field)
    return span_of(parts(found)[0]) if found and found.type == "type_annotation" and parts(found) else None
