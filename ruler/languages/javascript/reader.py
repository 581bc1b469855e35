"""JavaScript's syntax as a marked AST."""

from __future__ import annotations

import re
from typing import ClassVar

from ruler.syntax.brace_reader import BraceReader
from ruler.syntax.literals import unescape
from ruler.syntax.program import CONSTRUCTOR, Declaration, Program, Span
from ruler.syntax.reader import Raw, parts, span_of
from ruler.syntax.tree import Node, chain

_PREDEFINED = """
Array BigInt Boolean Error Infinity JSON Map Math NaN Number Object RegExp Set String console eval isFinite
isNaN parseFloat parseInt process require
"""
_FUNCTIONS = ("arrow_function", "function", "function_expression")
_PLUMBING = re.compile(r"""module\s*\.\s*exports|exports\s*\.|['"]use strict['"]""")


class JavaScriptReader(BraceReader):
    PREDEFINED = frozenset(_PREDEFINED.split())
    FRAMES: ClassVar = {"statement": "function _() {\n%s\n}", "expression": "_ = %s;", "entry": "_ = {%s};"}
    INPUT = re.compile(r"\bstdin\b|\breadFileSync\s*\(\s*0")
    READS = frozenset("question readFileSync readSync".split())
    SETUP = re.compile(
        r"""[\w{},\s]+=\s*(?:require\s*\([^()]*\) | [^;]*\bcreateInterface\s*\([^()]*\))\s*;?
        | (?:main | \w+\.close)\s*\(\s*\)\s*;?""",
        re.VERBOSE,
    )
    QUOTED = re.compile(r""""(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`[^`]*`|//.*|/\*[\s\S]*?\*/""")
    DECLARATIONS = frozenset({"lexical_declaration", "variable_declaration"})
    TRANSPARENT = frozenset({"class_body", "export_statement", "statement_block", "switch_body"})
    IGNORED = frozenset({"empty_statement", "export_clause", "hash_bang_line", "import_statement"})
    SAME_AS: ClassVar = {
        "array_pattern": "array",
        "augmented_assignment_expression": "assignment_expression",
        "function": "arrow_function",
        "function_expression": "arrow_function",
        "generator_function_declaration": "function_declaration",
        "lexical_declaration": "declaration",
        "method_definition": "function_declaration",
        "rest_pattern": "spread_element",
        "shorthand_property_identifier": "identifier",
        "shorthand_property_identifier_pattern": "identifier",
        "switch_case": "case_statement",
        "switch_default": "case_statement",
        "variable_declaration": "declaration",
        "yield_expression": "yield",
    }

    def read(self) -> Program:
        """A name that a function assigns without declaring it belongs to the scope around it that does."""
        program = super().read()
        for routine in program.routines:
            own, *around = ({each.name for each in scope.declarations} for scope in routine.scopes())
            routine.bound -= set().union(*around) - own
        return program

    # Expressions

    def expression_assignment_expression(self, raw: Raw) -> Node:
        node = super().expression_assignment_expression(raw)
        self.bind(node.children[0])
        return node

    def expression_template_string(self, raw: Raw) -> Node:
        pieces, position = [], raw.start_byte + 1
        inserts = [part for part in parts(raw) if part.type == "template_substitution" and parts(part)]
        for insert in [*inserts, None]:
            until = insert.start_byte if insert else raw.end_byte - 1
            if until > position:
                pieces.append(
                    (True, Node("string", unescape(self.code[position:until]), (), position, position))
                )
            if insert:
                pieces.append((False, self.lower(parts(insert)[0])))
                position = insert.end_byte
        return self.concatenation(pieces, "String", raw)

    def expression_call_expression(self, raw: Raw) -> Node:
        return self.call(self.field(raw, "function"), self.listed(raw.child_by_field_name("arguments")), raw)

    def expression_new_expression(self, raw: Raw) -> Node:
        """`new Array(n)` is `Array(n)`."""
        given = raw.child_by_field_name("arguments")
        return self.call(
            self.field(raw, "constructor"), self.listed(given) if given else chain([], raw.end_byte), raw
        )

    def expression_member_expression(self, raw: Raw) -> Node:
        owner, name = raw.child_by_field_name("object"), raw.child_by_field_name("property")
        if owner is None or name is None:
            return self.other(raw)
        if owner.type == "this":
            return self.own_member(name, raw)
        return self.make("field", "", (self.lower(owner), self.member(name)), raw)

    def expression_subscript_expression(self, raw: Raw) -> Node:
        """`xs[-1]` reads a property, not a cell, so it is marked apart from other look-ups."""
        key = self.field(raw, "index")
        negative = key.label == "unary:-" or key.label.startswith("number:-")
        return self.make("index", "-" * negative, (self.field(raw, "object"), key), raw)

    def expression_object(self, raw: Raw) -> Node:
        return self.make("dictionary", "", (self.listed(raw),), raw)

    def expression_pair(self, raw: Raw) -> Node:
        """A bare key is a string, and a computed one its expression."""
        key = raw.child_by_field_name("key")
        if key.type == "computed_property_name":
            name = self.lower(parts(key)[0])
        elif key.type == "property_identifier":
            name = self.make(
                "hole" if self.pattern and self.text(key)[0] == "$" else "string", self.text(key), (), key
            )
        else:
            name = self.lower(key)
        return self.make("pair", "", (name, self.field(raw, "value")), raw)

    def expression_spread_element(self, raw: Raw) -> Node:
        return self.make("spread", "", [self.lower(part) for part in parts(raw)[:1]], raw)

    def expression_arrow_function(self, raw: Raw) -> Node:
        return self.closure(
            [self.lower(name) for name in _parameters(raw)], raw.child_by_field_name("body"), raw
        )

    # Declarations

    def _declare(self, keyword: Span, raw: Raw) -> tuple[Node, list[Declaration]]:
        target = self.lower(raw)
        names = [node for node in target.walk() if node.kind in ("name", "hole")]
        return target, [self.declare(name, keyword, span_of(raw)) for name in names]

    def declarators(self, raw: Raw) -> list[Node]:
        """`let x = e` is `x = e`: scope is a matter for the run."""
        nodes = []
        for part in parts(raw):
            named, value = part.child_by_field_name("name"), part.child_by_field_name("value")
            if named is None:
                continue
            if value is not None and self._is_routine(value):
                self._routine(self.text(named), raw, value)
                continue
            target, _ = self._declare(span_of(raw.children[0]), named)
            if value is None:
                empty = self.optional(None, part.end_byte)
                nodes.append(self.make("declare", "", (empty, target, empty), part))
            else:
                nodes.append(self.make("assign", "", (target, self.lower(value)), part))
        return nodes

    def _is_routine(self, value: Raw) -> bool:
        if self.pattern or value.type not in _FUNCTIONS:
            return False
        return self.routine is self.top or value.child_by_field_name("body").type == "statement_block"

    def _routine(self, name: str, raw: Raw, function: Raw) -> None:
        body = function.child_by_field_name("body")
        with self.function(name, raw, body):
            routine = self.routine
            for parameter in _parameters(function):
                self._declare(Span(parameter.start_byte, parameter.start_byte), parameter)
        if body.type != "statement_block" and routine is not self.top:  # `x => e` returns e
            routine.gives_steps = False
            for statement in routine.body:
                statement.role, statement.node = "return", self.make("return", "", (statement.node,), body)

    # Statements

    def statement_expression_statement(self, raw: Raw) -> None:
        if not _PLUMBING.match(self.code, raw.start_byte):
            super().statement_expression_statement(raw)

    def statement_for_statement(self, raw: Raw) -> None:
        self.counting_loop(raw, "initializer", "increment")

    def statement_for_in_statement(self, raw: Raw) -> None:
        left, keyword = raw.child_by_field_name("left"), raw.child_by_field_name("kind")
        target, declared = self._declare(span_of(keyword), left) if keyword else (self.lower(left), [])
        self.bind(target)
        self.each_loop(
            raw, raw.child_by_field_name("operator").type, target, self.field(raw, "right"), declared
        )

    def statement_function_declaration(self, raw: Raw) -> None:
        name = self.text(raw.child_by_field_name("name"))
        if raw.type == "method_definition":
            self.members.add(name)
        self._routine(CONSTRUCTOR if name == "constructor" else name, raw, raw)

    def statement_class_declaration(self, raw: Raw) -> None:
        self.routine.bound.add(self.text(raw.child_by_field_name("name")))
        self.read_one(raw.child_by_field_name("body"))

    def statement_field_definition(self, raw: Raw) -> None:
        named = raw.child_by_field_name("property")
        assignment = (self.own_member(named, named), self.field(raw, "value"))
        self.emit("simple", self.make("assign", "", assignment, raw), span_of(raw))


def _parameters(function: Raw) -> list[Raw]:
    listed = function.child_by_field_name("parameters")
    given = parts(listed) if listed else [function.child_by_field_name("parameter")]
    return [each.child_by_field_name("left") if each.type == "assignment_pattern" else each for each in given]


READER = JavaScriptReader
