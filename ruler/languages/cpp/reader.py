"""C++'s syntax as a marked AST."""

from __future__ import annotations

import re
from typing import ClassVar

from ruler.languages.cpp.names import PREDEFINED
from ruler.languages.cpp.notations import CppNotations
from ruler.syntax import grammars
from ruler.syntax.brace_reader import BraceReader
from ruler.syntax.masking import Tree
from ruler.syntax.parsed import CONSTRUCTOR, Declaration, Span
from ruler.syntax.reader import Raw, parts, span_of
from ruler.syntax.tree import Node, chain, nothing

_ACCESSORS = ("_declarator", "identifier")
_INDIRECT = ("pointer_declarator", "reference_declarator")
_SIGNS = {
    "and": "&&",
    "or": "||",
    "not": "!",
    "not_eq": "!=",
    "bitand": "&",
    "bitor": "|",
    "xor": "^",
    "compl": "~",
}
_BLANK_AFTER_INCLUDE = re.compile(r'(#[ \t]*include[ \t]*[<"][^<>"\n]*[>"])[ \t](?=[ \t]*\n)')


class CppReader(BraceReader):
    PREDEFINED = PREDEFINED
    FRAMES: ClassVar = {
        "statement": "void _() {\n%s\n}",
        "expression": "void _() { _ = %s; }",
        "type": "void _() { %s _; }",
    }
    INPUT = re.compile(r"\b(?:cin|scanf|getchar|stdin)\b")
    READS = frozenset("cin getchar getline scanf".split())
    SETUP = re.compile(r"[\w:.\s]*\b(?:sync_with_stdio|(?:cin|cout)\s*\.\s*tie)\s*\(.*")
    NULLS = frozenset({"nullptr", "NULL"})
    TEXT_TESTS = frozenset({"contains", "ends_with", "starts_with"})
    ASSERTIONS = frozenset({"assert"})
    COPIES = True
    QUOTED = re.compile(
        r"""//(?:\\\n|[^\n])* | /\*.*?\*/ | \#(?:\\\n|[^\n])* | R"(\w*)\(.*?\)\1" | \b\d[\w']*
        | "(?:\\.|[^"\\\n])*" | '(?:\\.|[^'\\\n])*' """,
        re.VERBOSE | re.DOTALL,
    )
    NOTATIONS = CppNotations()
    PURPOSES: ClassVar = {"operator==": "equals", "operator<": "less", "operator[]": "get", "erase": "remove"}
    DECLARATIONS = frozenset({"declaration"})
    FOR_FIELDS = ("initializer", "update")
    TRANSPARENT = frozenset({"compound_statement", "declaration_list", "field_declaration_list"})
    IGNORED = frozenset(
        {
            "access_specifier",
            "alias_declaration",
            "enum_specifier",
            "preproc_call",
            "preproc_function_def",
            "preproc_include",
            "template_parameter_list",
            "type_definition",
            "using_declaration",
        }
    )
    SAME_AS: ClassVar = {
        "char_literal": "string",
        "condition_clause": "parenthesized_expression",
        "conditional_expression": "ternary_expression",
        "field_declaration": "declaration",
        "field_identifier": "identifier",
        "initializer_list": "array",
        "namespace_identifier": "type_identifier",
        "number_literal": "number",
        "placeholder_type_specifier": "primitive_type",
        "pointer_expression": "unary_expression",
        "preproc_ifdef": "preproc_if",
        "sized_type_specifier": "primitive_type",
        "string_literal": "string",
        "struct_specifier": "class_specifier",
        "template_function": "template_type",
    }

    def parse(self) -> Tree:
        """The older grammar wants a line break right after an included file's name."""
        return grammars.tree_of(
            self.grammar, _BLANK_AFTER_INCLUDE.sub(r"\1\n", self.parsed_code), self.pattern
        )

    # Types

    def expression_primitive_type(self, raw: Raw) -> Node:
        words = self.text(raw).split()
        spelling = " ".join(word for word in words if len(words) == 1 or word != "int")
        return self.make("hole" if spelling.startswith("$") else "type", spelling, (), raw)

    def expression_type_descriptor(self, raw: Raw) -> Node:
        node = self.field(raw, "type")
        return self.make("pointer", "", (node,), raw) if "*" in self.code[node.end : raw.end_byte] else node

    def expression_template_type(self, raw: Raw) -> Node:
        name = self.expression_type_identifier(raw.child_by_field_name("name"))
        return self.make("template", "", (name, self.listed(raw.child_by_field_name("arguments"))), raw)

    # Expressions

    def expression_raw_string_literal(self, raw: Raw) -> Node:
        return self.make("string", self.text(raw).partition("(")[2].rpartition(")")[0], (), raw)

    def expression_binary_expression(self, raw: Raw) -> Node:
        return _with_sign(super().expression_binary_expression(raw))

    def expression_unary_expression(self, raw: Raw) -> Node:
        return _with_sign(super().expression_unary_expression(raw))

    def expression_qualified_identifier(self, raw: Raw) -> Node:
        scope, name = raw.child_by_field_name("scope"), raw.child_by_field_name("name")
        if scope is not None and self.is_own(scope) and name.type == "identifier":
            return self.own_member(name, raw)
        if scope is not None and self.text(scope) != "std":
            return self.make("field", "", (self.lower(scope), self.member(name)), raw)
        if name.type == "identifier":
            return self.make("mark" if self.text(name) in PREDEFINED else "name", self.text(name), (), raw)
        node = self.lower(name)
        node.start = raw.start_byte
        return node

    def expression_call_expression(self, raw: Raw) -> Node:
        """`int(x)` and `static_cast<int>(x)` are `(int) x`, and `max<long>` is `max`."""
        callee, arguments = self.field(raw, "function"), self.listed(raw.child_by_field_name("arguments"))
        if callee.kind == "template" and callee.children[0].mark in ("max", "min"):
            callee = Node("mark", callee.children[0].mark, (), callee.start, callee.end)
        elif callee.kind == "template" and callee.children[0].mark == "static_cast":
            return self.make("cast", "", (callee.children[1].items()[0], *arguments.items()[:1]), raw)
        elif callee.kind == "type" and len(arguments.items()) == 1:
            return self.make("cast", "", (callee, arguments.items()[0]), raw)
        return self.call(callee, arguments, raw)

    def expression_field_expression(self, raw: Raw) -> Node:
        owner, name = raw.child_by_field_name("argument"), raw.child_by_field_name("field")
        if owner.type == "this":
            return self.own_member(name, raw)
        return self.make("field", "", (self.lower(owner), self.member(name)), raw)

    def expression_subscript_expression(self, raw: Raw) -> Node:
        owner, keys = parts(raw)[0], parts(raw)[-1]
        if keys.type == "subscript_argument_list" and len(parts(keys)) == 1:
            keys = parts(keys)[0]
        return self.make("index", "", (self.lower(owner), self.lower(keys)), raw)

    def expression_sizeof_expression(self, raw: Raw) -> Node:
        return self._size_of(self.lower(parts(raw)[0]), raw.start_byte, raw.end_byte)

    def _size_of(self, operand: Node, start: int, end: int) -> Node:
        if operand.kind == "binary" and not operand.wrapped:  # the older grammar's `sizeof ((a) - 1)`
            left, right = operand.children
            sized = self._size_of(left, start, max(left.end, self.code.rfind(")", start, right.start) + 1))
            return Node("binary", operand.mark, (sized, right), start, end)
        if operand.kind == "type" and any(operand.mark in scope.bound for scope in self.routine.scopes()):
            operand.become("name")
        return Node("sizeof", "", (operand,), start, end)

    def expression_lambda_expression(self, raw: Raw) -> Node:
        names = [
            self._declarator(declarator)[1]
            for _, declarator in _parameters(raw.child_by_field_name("declarator"))
        ]
        return self.closure(names, raw.child_by_field_name("body"), raw)

    # Declarations

    def _declarator(self, raw: Raw) -> tuple[Node, Node]:
        """The declarator without ampersands, and the name (or the tuple of names) in it."""
        if raw.type == "structured_binding_declarator":
            names = self.make("tuple", "", (self.listed(raw),), raw)
            return names, names
        inner = next((part for part in parts(raw) if part.type.endswith(_ACCESSORS)), None)
        if inner is None or raw.type == "qualified_identifier":
            name = self.lower(raw)
            return name, name
        node, name = self._declarator(inner)
        if raw.type == "array_declarator":
            node = self.make("array", "", (node, self.field(raw, "size")), raw)
        elif raw.type == "pointer_declarator":
            node = self.make("pointer", "", (node,), raw)
        return node, name

    def _declare(self, owner: Raw, raw: Raw) -> tuple[Node, list[Declaration]]:
        node, name = self._declarator(raw)
        written = owner.child_by_field_name("type")
        type_span = span_of(written) if written else Span(raw.start_byte, raw.start_byte)
        names = name.children[0].items() if name.kind == "tuple" else [name]
        return node, [self.declare(each, type_span, span_of(raw)) for each in names]

    def declarators(self, raw: Raw) -> list[Node]:
        written = raw.child_by_field_name("type")
        if written is not None and written.child_by_field_name("body"):
            self.read_one(written)
        nodes = []
        for part in raw.children_by_field_name("declarator"):
            declarator, value, end = part, None, part.end_byte
            if part.type == "init_declarator":
                declarator, value = part.child_by_field_name("declarator"), part.child_by_field_name("value")
            elif part.type == "function_declarator":
                declarator, value = part.child_by_field_name("declarator"), self._arguments_of(part)
                if value is None:
                    continue
            elif raw.type == "field_declaration" and (value := _default_value(part)):
                end = value.end_byte
            if value is not None and value.type == "lambda_expression" and not self.pattern:
                self._routine(
                    self.text(declarator), raw, value, value.child_by_field_name("declarator"), None
                )
                continue
            node, declared = self._declare(raw, declarator)
            if raw.type == "field_declaration":
                self.members.update(found.name for found in declared)
            if value is None:
                mark, initial = "", nothing(end)
            else:
                mark, initial = (
                    ("()", self.listed(value)) if value.type == "argument_list" else ("=", self.lower(value))
                )
            children = (self.optional(written, end), node, initial)
            nodes.append(Node("declare", mark, children, part.start_byte, end))
            if mark == "()":
                self.noted(children[0].mark, nodes[-1])
        return nodes

    def _arguments_of(self, raw: Raw) -> Raw | None:
        """The grammar takes `T x(n);` for a prototype. Gives the arguments, if they parse as such."""
        listed = raw.child_by_field_name("parameters")
        if not parts(listed) or raw.start_byte < 2:
            return None
        # Padding keeps the offsets of the original.
        text = self.parsed_code[listed.start_byte : listed.end_byte]
        root = grammars.parse_unmasked(self.grammar, "_=_".rjust(listed.start_byte) + text + ";")
        if root.has_error or any(
            part.children[0].type == "primitive_type" for part in parts(listed) if part.children
        ):
            return None
        return root.descendant_for_byte_range(listed.start_byte, listed.end_byte)

    # Statements

    def statement_for_range_loop(self, raw: Raw) -> None:
        target, declared = self._declare(raw, raw.child_by_field_name("declarator"))
        self.each_loop(raw, "", target, self.field(raw, "right"), declared)

    def statement_function_definition(self, raw: Raw) -> None:
        declarator, written = raw.child_by_field_name("declarator"), raw.child_by_field_name("type")
        while declarator.type in _INDIRECT:
            declarator = parts(declarator)[-1]
        if raw.child_by_field_name("body") is None:
            return
        named = declarator.child_by_field_name("declarator") or declarator
        around, owner = self.owner, ""
        while named.type == "qualified_identifier":  # a member that is defined outside its class
            scope, named = named.child_by_field_name("scope"), named.child_by_field_name("name")
            owner = self.text(scope.child_by_field_name("name") or scope) if scope else owner
        name = "".join(self.text(named).split())
        if owner or raw.parent.type == "field_declaration_list":
            self.members.add(name)
        if owner:
            self.owner = owner
            self.classes.add(owner)
        is_constructor = not written and named.type not in ("destructor_name", "operator_cast")
        self._routine(CONSTRUCTOR if is_constructor else name, raw, raw, declarator, written)
        self.owner = around

    def _routine(self, name: str, raw: Raw, owner: Raw, declarator: Raw | None, result: Raw | None) -> None:
        with self.function(name, raw, owner.child_by_field_name("body"), result):
            for parameter, inner in _parameters(declarator):
                self._declare(parameter, inner)
            for listed in parts(owner):
                for start in parts(listed) if listed.type == "field_initializer_list" else ():
                    self._field_initialiser(start)

    def _field_initialiser(self, raw: Raw) -> None:
        field, arguments = parts(raw)[0], self.listed(parts(raw)[-1])
        is_hidden = self.text(field) in self.routine.bound
        name = self.own_member(field, field) if is_hidden else self.lower(field)
        single = len(arguments.items()) == 1
        value = arguments.items()[0] if single else self.make("list", "", (arguments,), parts(raw)[-1])
        self.emit("simple", self.make("assign", "", (name, value), raw), span_of(raw))

    def statement_class_specifier(self, raw: Raw) -> None:
        name = raw.child_by_field_name("name")
        with self.class_named(self.text(name) if name else ""):
            self.statement_namespace_definition(raw)

    def statement_namespace_definition(self, raw: Raw) -> None:
        if (body := raw.child_by_field_name("body")) is not None:
            self.read_one(body)

    def statement_template_declaration(self, raw: Raw) -> None:
        self.read_all(parts(raw))

    def statement_preproc_if(self, raw: Raw) -> None:
        self.read_all(part for part in parts(raw)[1:] if part.type not in ("preproc_else", "preproc_elif"))

    def statement_preproc_def(self, raw: Raw) -> None:
        """`#define LIMIT 100` is a constant."""
        name, value = self.field(raw, "name"), raw.child_by_field_name("value")
        self.bind(name)
        if value is not None:
            text = self.parsed_code[value.start_byte : value.end_byte].partition("//")[0].rstrip()
            root = grammars.parse_unmasked(self.grammar, "_=".rjust(value.start_byte) + text + ";")
            if not root.has_error and (found := parts(parts(root)[0])[0].child_by_field_name("right")):
                head = Span(raw.start_byte, found.end_byte)
                self.emit("simple", Node("assign", "", (name, self.lower(found)), *head), head)

    def expression_new_expression(self, raw: Raw) -> Node:
        size, given = raw.child_by_field_name("declarator"), raw.child_by_field_name("arguments")
        arguments = self.listed(given) if given else nothing(raw.end_byte)
        sizes = self.listed(size) if size else chain([], raw.end_byte)
        return self.make("new", "", (self.field(raw, "type"), sizes, arguments), raw)


def _with_sign(node: Node) -> Node:
    """The node with a sign in place of an operator's word: `&&` for `and`."""
    sign = _SIGNS.get(node.mark)
    return Node(node.kind, sign, node.children, node.start, node.end) if sign else node


def _parameters(declarator: Raw | None) -> list[tuple[Raw, Raw]]:
    """Each named parameter with its declarator."""
    listed = declarator.child_by_field_name("parameters") if declarator else None
    pairs = [
        (parameter, parameter.child_by_field_name("declarator"))
        for parameter in (parts(listed) if listed else ())
    ]
    return [(parameter, inner) for parameter, inner in pairs if inner is not None]


def _default_value(declarator: Raw) -> Raw | None:
    """A field's initialiser, which the grammar puts beside its declarator."""
    after = declarator.next_sibling
    if after is not None and after.type == "=":
        return after.next_named_sibling
    return after if after is not None and after.type == "initializer_list" else None
