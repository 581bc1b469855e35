"""Java's syntax as a marked AST."""

from __future__ import annotations

import re
from typing import ClassVar

from ruler.languages.java.names import PACKAGE_OF
from ruler.languages.java.notations import JavaNotations
from ruler.syntax.brace_reader import BraceReader, with_decimals_apart
from ruler.syntax.parsed import CONSTRUCTOR, Declaration, Span
from ruler.syntax.reader import Raw, parts, span_of
from ruler.syntax.tree import Node, chain, nothing

_PACKAGE = re.compile(r"java(?:\.[a-z]+)+")
_NUMBERS = (
    "binary_integer decimal_floating_point decimal_integer hex_floating_point hex_integer octal_integer"
)


class JavaReader(BraceReader):
    PREDEFINED = frozenset(PACKAGE_OF)
    FRAMES: ClassVar = {
        "statement": "class X { void x() {\n%s\n} }",
        "expression": "class X { void x() { X x = %s; } }",
        "type": "class X { void x() { %s x; } }",
    }
    INPUT = re.compile(r"\bSystem\s*\.\s*(?:in|console)\b")
    READS = frozenset("next nextBigInteger nextDouble nextInt nextLine nextLong nextToken readLine".split())
    SETUP = re.compile(
        r"""[\w.\s]+=\s*(?:new\s[\w.\s]*(?:Scanner|Reader|Writer)\s*\(.*|System\s*\.\s*(?:in|out)\s*;)
        | [\w.\s]+\.\s*(?:flush|close)\s*\(\s*\)\s*;""",
        re.VERBOSE,
    )
    NULLS = frozenset({"null"})
    TEXT_TESTS = frozenset({"contains", "endsWith", "equals", "startsWith"})
    OPERATORS: ClassVar = {">>>": ">>"}
    RELATIONS = frozenset({"instanceof"})
    ASSERTIONS = frozenset({"assert_statement"})
    QUOTED = re.compile(
        r'//.*|/\*[\s\S]*?\*/|"""(?:\\[\s\S]|[^\\])*?"""|"(?:\\.|[^"\\\n])*"|\'(?:\\.|[^\'\\\n])*\''
    )
    NOTATIONS = JavaNotations()
    PURPOSES: ClassVar = {"compareTo": "less", "hashCode": "hash"}
    DECLARATIONS = frozenset({"local_variable_declaration"})
    FOR_FIELDS = ("init", "update")
    TRANSPARENT = frozenset(
        {
            "block",
            "class_body",
            "constructor_body",
            "enum_body",
            "enum_body_declarations",
            "interface_body",
            "static_initializer",
            "switch_block",
            "switch_block_statement_group",
            "switch_rule",
        }
    )
    IGNORED = frozenset({"enum_constant", "import_declaration", "package_declaration"})
    SAME_AS: ClassVar = {
        "array_initializer": "array",
        "boolean_type": "type_identifier",
        "character_literal": "string",
        "compact_constructor_declaration": "method_declaration",
        "condition": "parenthesized_expression",
        "constructor_declaration": "method_declaration",
        "enum_declaration": "class_declaration",
        "field_declaration": "declaration",
        "floating_point_type": "type_identifier",
        "integral_type": "type_identifier",
        "interface_declaration": "class_declaration",
        "local_variable_declaration": "declaration",
        "record_declaration": "class_declaration",
        "string_literal": "string",
        "switch_expression": "switch_statement",
        "switch_label": "case_statement",
        "try_with_resources_statement": "try_statement",
    } | {f"{number}_literal": "number" for number in _NUMBERS.split()}

    # Types

    def expression_scoped_type_identifier(self, raw: Raw) -> Node:
        """`Map.Entry` is `Entry`."""
        node = self.lower(parts(raw)[-1])
        node.start = raw.start_byte
        return node

    def expression_generic_type(self, raw: Raw) -> Node:
        return self.make("template", "", (self.lower(parts(raw)[0]), self.listed(parts(raw)[-1])), raw)

    def expression_array_type(self, raw: Raw) -> Node:
        node = self._with_dimensions(self.field(raw, "element"), raw)
        node.end = raw.end_byte
        return node

    def _with_dimensions(self, node: Node, owner: Raw) -> Node:
        """`int a[]` has the same type as `int[] a`."""
        for dimensions in owner.children_by_field_name("dimensions"):
            for _ in range(self.text(dimensions).count("[") if dimensions.type == "dimensions" else 0):
                node = Node("array-type", "", (node,), node.start, node.start)
        return node

    # Expressions

    def expression_method_invocation(self, raw: Raw) -> Node:
        owner, name = raw.child_by_field_name("object"), raw.child_by_field_name("name")
        if owner is None or owner.type == "this":
            callee = self.lower(name)
        elif self.is_own(owner):
            callee = self.own_member(name, raw)
        else:
            callee = Node("field", "", (self.lower(owner), self.member(name)), raw.start_byte, name.end_byte)
        arguments = self.listed(raw.child_by_field_name("arguments"))
        if self.text(name) == "format" and arguments.children:
            arguments.children = (with_decimals_apart(arguments.children[0]), arguments.children[1])
        return self.call(callee, arguments, raw)

    def expression_field_access(self, raw: Raw) -> Node:
        owner, name = raw.child_by_field_name("object"), raw.child_by_field_name("field")
        if owner.type == "this" or self.is_own(owner):
            return self.own_member(name, raw)
        if _PACKAGE.fullmatch(self.code, owner.start_byte, owner.end_byte) and self.text(name)[0].isupper():
            node = self.lower(name)  # `java.util.List` is `List`.
            node.start = raw.start_byte
            return node
        return self.make("field", "", (self.lower(owner), self.member(name)), raw)

    def expression_array_access(self, raw: Raw) -> Node:
        return self.make("index", "", (self.field(raw, "array"), self.field(raw, "index")), raw)

    def expression_object_creation_expression(self, raw: Raw) -> Node:
        """The type arguments are left out: the declaration has them."""
        self.enclosed += [span_of(each) for each in parts(raw) if each.type == "class_body"]
        made = self.field(raw, "type")
        made = made.children[0] if made.kind == "template" else made
        arguments = self.listed(raw.child_by_field_name("arguments"))
        return self.noted(made.mark, self.make("new", "", (made, chain([], raw.end_byte), arguments), raw))

    def expression_array_creation_expression(self, raw: Raw) -> Node:
        if (value := raw.child_by_field_name("value")) is not None:
            return self.make("list", "", (self.listed(value),), raw)
        sizes = [
            self.lower(parts(size)[0])
            for size in parts(raw)
            if size.type == "dimensions_expr" and parts(size)
        ]
        element = self._with_dimensions(self.field(raw, "type"), raw)
        return self.make("new", "", (element, chain(sizes, raw.end_byte), nothing(raw.end_byte)), raw)

    def expression_lambda_expression(self, raw: Raw) -> Node:
        listed = raw.child_by_field_name("parameters")
        given = [listed] if listed.type == "identifier" else parts(listed)
        names = [self.lower(each.child_by_field_name("name") or each) for each in given]
        return self.closure(names, raw.child_by_field_name("body"), raw)

    # Declarations

    def _declare(self, owner: Raw, raw: Raw) -> tuple[Node, Declaration]:
        named = raw.child_by_field_name("name")
        name = self.lower(named)
        end = (raw.child_by_field_name("dimensions") or named).end_byte
        written = owner.child_by_field_name("type") or parts(owner)[0]
        return name, self.declare(name, span_of(written), Span(named.start_byte, end))

    def declarators(self, raw: Raw) -> list[Node]:
        nodes = []
        for part in raw.children_by_field_name("declarator"):
            name, _ = self._declare(raw, part)
            if raw.type == "field_declaration":
                self.members.add(name.mark)
            value = self.field(part, "value")
            children = (self._with_dimensions(self.field(raw, "type"), part), name, value)
            nodes.append(self.make("declare", "" if value.kind == "empty" else "=", children, part))
        return nodes

    # Statements

    def statement_expression_statement(self, raw: Raw) -> None:
        if raw.children[0].type == "switch_expression":
            self.read_one(raw.children[0])
        else:
            super().statement_expression_statement(raw)

    def statement_enhanced_for_statement(self, raw: Raw) -> None:
        target, declared = self._declare(raw, raw)
        self.each_loop(raw, "", target, self.field(raw, "value"), [declared])

    def statement_method_declaration(self, raw: Raw) -> None:
        if (body := raw.child_by_field_name("body")) is None:
            return
        result = raw.child_by_field_name("type")
        name = self.text(raw.child_by_field_name("name")) if result else CONSTRUCTOR
        self.members.add(name)
        with self.function(name, raw, body, result):
            listed = raw.child_by_field_name("parameters")
            for parameter in parts(listed) if listed else ():
                named = parameter if parameter.type == "formal_parameter" else parts(parameter)[-1]
                if named.child_by_field_name("name") is not None:
                    self._declare(parameter, named)
