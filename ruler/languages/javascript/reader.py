"""JavaScript's syntax as a marked AST."""

from __future__ import annotations

import re
from typing import ClassVar

from ruler.languages.javascript import definitions
from ruler.languages.javascript.definitions import FUNCTIONS
from ruler.languages.javascript.notations import JavaScriptNotations
from ruler.syntax.brace_reader import BraceReader
from ruler.syntax.literals import unescape
from ruler.syntax.parsed import CONSTRUCTOR, Declaration, ParsedCode, Span
from ruler.syntax.reader import Raw, parts, span_of
from ruler.syntax.tree import Node, chain

_PREDEFINED = """
Array BigInt Boolean Date Error Infinity JSON Map Math NaN Number Object RegExp Set String console eval
decodeURI decodeURIComponent encodeURI encodeURIComponent isFinite isNaN parseFloat parseInt process require
"""
_EXPORTS = ("exports", "globalThis", "module", "window")
_PLUMBING = re.compile(r"""module\s*\.\s*exports|exports\s*\.|['"]use strict['"]""")


class JavaScriptReader(BraceReader):
    PREDEFINED = frozenset(_PREDEFINED.split())
    FRAMES: ClassVar = {"statement": "function _() {\n%s\n}", "expression": "_ = %s;", "entry": "_ = {%s};"}
    CLAUSES: ClassVar = BraceReader.CLAUSES | {"try": "%s finally {}"}
    INPUT = re.compile(r"\bstdin\b|\breadFileSync\s*\(\s*0")
    READS = frozenset("question readFileSync readSync".split())
    SETUP = re.compile(
        r"""[\w{},\s]+=\s*(?:require\s*\([^()]*\) | [^;]*\bcreateInterface\s*\([^()]*\))\s*;?
        | (?:main | \w+\.close)\s*\(\s*\)\s*;?""",
        re.VERBOSE,
    )
    NULLS = frozenset({"null", "undefined"})
    TEXT_TESTS = frozenset({"endsWith", "includes", "startsWith"})
    OPERATORS: ClassVar = {"===": "==", "!==": "!=", ">>>": ">>"}
    RELATIONS = frozenset({"in", "instanceof"})
    CONNECTIVES = frozenset({"&&", "||", "??"})
    ASSERTIONS = frozenset({"assert"})
    DELEGATES = "*"
    QUOTED = re.compile(r""""(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`[^`]*`|//.*|/\*[\s\S]*?\*/""")
    NOTATIONS = JavaScriptNotations()
    PURPOSES: ClassVar = {"[Symbol.iterator]": "iterator", "length": "size"}
    DECLARATIONS = frozenset({"lexical_declaration", "variable_declaration"})
    FOR_FIELDS = ("initializer", "increment")
    TRANSPARENT = frozenset({"class_body", "statement_block", "switch_body"})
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

    def read(self) -> ParsedCode:
        """A name that a function assigns without declaring it belongs to the scope around it that does."""
        self._literals: dict[Node, Span] = {}
        program = super().read()
        for node in self._literals.keys() & program.notated.keys():
            program.notated[node] = program.notated[node]._replace(literal=self._literals[node])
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

    def expression_regex(self, raw: Raw) -> Node:
        """`/a/g` is `RegExp("a", "g")`. Its parts have no text of their own."""
        at, (body, _, flags) = raw.start_byte, self.text(raw)[1:].rpartition("/")
        texts = [Node("string", each, (), at, at) for each in [body, *filter(None, [flags])]]
        self._literals[texts[0]] = span_of(raw)
        return self.call(Node("mark", "RegExp", (), at, at), chain(texts, at), raw)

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
        if owner.type == "this" or self.is_own(owner):
            return self.own_member(name, raw)
        whole = self.lower(owner)
        if whole.kind == "field" and whole.children[1].mark == "groups":  # Others name a group by a string.
            return self.make(
                "index", "", (whole, Node("string", self.text(name), (), whole.end, whole.end)), raw
            )
        return self.make("field", "", (whole, self.member(name)), raw)

    def expression_subscript_expression(self, raw: Raw) -> Node:
        """`xs[-1]` reads a property, not a cell, so it is marked apart from other look-ups."""
        key = self.field(raw, "index")
        negative = key.label == "unary:-" or key.label.startswith("number:-")
        return self.make("index", "-" * negative, (self.field(raw, "object"), key), raw)

    def expression_object(self, raw: Raw) -> Node:
        return self.make("dictionary", "", (self.listed(raw),), raw)

    def expression_method_definition(self, raw: Raw) -> Node:
        self.enclosed.append(span_of(raw.child_by_field_name("body")))
        return self.other(raw)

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

    def expression_arrow_function(self, raw: Raw) -> Node:
        return self.closure(
            [self.lower(name) for name in self._parameters(raw)], raw.child_by_field_name("body"), raw
        )

    # Declarations

    def _declare(self, keyword: Span, raw: Raw) -> tuple[Node, list[Declaration]]:
        target = self.lower(raw)
        names = [node for node in target.walk() if node.kind in ("name", "hole")]
        return target, [self.declare(name, keyword, span_of(raw)) for name in names]

    def _parameters(self, function: Raw) -> list[Raw]:
        """Their names or patterns, without defaults."""
        listed = function.child_by_field_name("parameters")
        given = parts(listed) if listed else [function.child_by_field_name("parameter")]
        return [x.child_by_field_name("left") if x.type == "assignment_pattern" else x for x in given]

    def declarators(self, raw: Raw) -> list[Node]:
        """`let x = e` is `x = e`: scope is a matter for the run."""
        nodes = []
        for part in parts(raw):
            named, value = part.child_by_field_name("name"), part.child_by_field_name("value")
            if named is None:
                continue
            is_outermost = value is not None and self.routine is self.top and not value.has_error
            last = definitions.assigned(value) if is_outermost else value
            if last is not None and self._is_routine(last):
                self._routine(self.text(named), raw, last)
                continue
            if last is not None and self._read_holder(self.text(named), last):
                continue
            target, _ = self._declare(span_of(raw.children[0]), named)
            if value is None:
                empty = self.optional(None, part.end_byte)
                nodes.append(self.make("declare", "", (empty, target, empty), part))
            else:
                nodes.append(self.make("assign", "", (target, self.lower(value)), part))
        return nodes

    def _is_routine(self, value: Raw) -> bool:
        if self.pattern or value.type not in FUNCTIONS:
            return False
        return self.routine is self.top or value.child_by_field_name("body").type == "statement_block"

    def _routine(self, name: str, raw: Raw, function: Raw) -> None:
        body = function.child_by_field_name("body")
        with self.function(name, raw, body):
            routine = self.routine
            for parameter in self._parameters(function):
                self._declare(Span(parameter.start_byte, parameter.start_byte), parameter)
        if body.type != "statement_block" and routine is not self.top:  # `x => e` returns e
            routine.gives_steps = False
            for statement in routine.body:
                statement.role, statement.node = "return", self.make("return", "", (statement.node,), body)

    # Modules, and methods outside classes

    def _read_holder(self, name: str, value: Raw) -> bool:
        """Reads a value that holds functions: a class, an object, or a wrapper that returns one."""
        if self.pattern or self.routine is not self.top or self.parent or value.has_error:
            return False
        value, body = definitions.unwrapped(value), definitions.wrapped_body(value)
        if body and definitions.defines_something(body):
            self._read_wrapped(name, body)
        elif value.type == "class":
            own = value.child_by_field_name("name")
            with self.class_named(name or (self.text(own) if own else "")):
                self.read_one(value.child_by_field_name("body"))
        elif definitions.has_methods(value):
            with self.class_named(name):
                self._read_properties(value)
        else:
            return False
        return True

    def _read_wrapped(self, name: str, body: Raw) -> None:
        """Reads a wrapper's body as if there were no wrapper.

        What it returns at its end is exported, and no statement.
        """
        statements = parts(body)
        ending = statements.pop() if statements and statements[-1].type == "return_statement" else None
        self.read_all(statements)
        for value in parts(ending) if ending else ():
            self._read_export(name, ending, value)

    def _read_export(self, name: str, raw: Raw, value: Raw) -> bool:
        if not self._is_routine(value):
            return self._read_holder(name, value)
        own = value.child_by_field_name("name")
        count = len(self.routines)
        self._routine(self.text(own) if own else name or "exports", raw, value)
        for each in self.routines[count : count + 1]:
            each.is_nameless = not (own or name)
        return True

    def _read_properties(self, literal: Raw) -> None:
        for each in parts(literal):
            key, value = each.child_by_field_name("key"), each.child_by_field_name("value")
            if each.type == "method_definition":
                self.read_one(each)
            elif value and self._is_routine(value):
                self._method(self.owner, self.text(key).strip("'\""), each, value)
            elif value and value.type != "identifier":
                self._field(key, self.lower(value), each)

    def _read_definition(self, raw: Raw, assignment: Raw) -> bool:
        """Reads `A.prototype.f = function`, `this.f = function`, `exports.f = function` and their like."""
        path = [self.text(each) for each in definitions.path_of(assignment.child_by_field_name("left"))]
        value = definitions.assigned(assignment)
        *owners, name = [each for each in path if each not in (*_EXPORTS, "prototype")] or [""]
        if path[:1] == ["this"] and self.routine is not self.top:
            owners = [self.routine.owner or self.routine.name]
        elif len(path) < 2 or self.routine is not self.top or self.parent:
            return False
        owner = next((each for each in reversed(owners) if each != "this"), "")
        if name and path[-1] == name and self._is_routine(value):
            self._method(owner, name, raw, value)
        elif not self._read_export(name, raw, value):
            return False
        if "prototype" in path or path[0] == "this":
            self._note_constructor(name if path[-1] == "prototype" else owner)
        return True

    def _method(self, owner: str, name: str, raw: Raw, function: Raw) -> None:
        self.members.add(name)
        self.top.bound.add(name)
        around, self.owner = self.owner, owner
        self._routine(name, raw, function)
        self.routine.bound.difference_update([name] * (self.routine is not self.top))
        self.owner = around

    def _note_constructor(self, name: str) -> None:
        """A function that has a prototype, or gives `this` methods, is a class."""
        for routine in self.routines[1:]:
            if routine.name == name and not routine.nested:
                routine.owner, routine.purpose = name, CONSTRUCTOR
                self.classes.add(name)

    def _field(self, named: Raw, value: Node, raw: Raw) -> None:
        assignment = self.make("assign", "", (self.own_member(named, named), value), raw)
        self.emit("simple", assignment, span_of(raw))

    # Statements

    def statement_expression_statement(self, raw: Raw) -> None:
        inside = None if self.pattern or raw.has_error else parts(raw)[0]
        is_outermost = self.routine is self.top and not self.parent
        if inside and is_outermost and (body := definitions.wrapped_body(inside)):
            self._read_wrapped("", body)
        elif inside and inside.type == "assignment_expression" and self._read_definition(raw, inside):
            return
        elif not _PLUMBING.match(self.code, raw.start_byte):
            super().statement_expression_statement(raw)

    def statement_export_statement(self, raw: Raw) -> None:
        """`export default value` is `module.exports = value`."""
        if declaration := raw.child_by_field_name("declaration"):
            self.read_one(declaration)
        elif (value := raw.child_by_field_name("value")) and not raw.has_error:
            self._read_export("", raw, definitions.unwrapped(value))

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

    def statement_field_definition(self, raw: Raw) -> None:
        named = raw.child_by_field_name("property") or raw.child_by_field_name("name")
        value = raw.child_by_field_name("value")
        if value and definitions.has_block(value) and not self.pattern:
            self._method(self.owner, self.text(named), raw, value)
        else:
            self._field(named, self.field(raw, "value"), raw)
