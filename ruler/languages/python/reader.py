"""Python's syntax as a marked AST."""

from __future__ import annotations

import re
from typing import ClassVar

from ruler.errors import InputError, Place
from ruler.languages.python.names import IMPORTED, MODULES, PREDEFINED
from ruler.languages.python.notations import PythonNotations
from ruler.syntax.flow import independent_assignments
from ruler.syntax.literals import unescape
from ruler.syntax.parsed import CONSTRUCTOR, Span
from ruler.syntax.reader import Raw, Reader, span_of
from ruler.syntax.tree import Node, chain, is_list_hole, nothing

_MAIN_GUARD = re.compile(r"""\(?\s*__name__\s*==\s*['"]__main__['"]\s*\)?""")
_FASTER_INPUT = re.compile(r"input\s*=\s*sys\s*\.\s*stdin\s*\.\s*readline")
_FIXED = re.compile(r":\.(?:(\d+)|\{[^{}]+\})f\}")
_SELF = ("self", "cls")


def parts(raw: Raw) -> list[Raw]:
    """The children that are no mere tokens. This grammar counts a backslash at a line's end among them."""
    return [part for part in raw.named_children if part.type != "line_continuation"]


class PythonReader(Reader):
    PREDEFINED = frozenset(PREDEFINED)
    FRAMES: ClassVar = {"statement": "%s\n", "expression": "_ = %s\n", "entry": "_ = {%s}\n"}
    CLAUSES: ClassVar = {"try": "%s\nfinally: pass", "except": "try: pass\n%s", "finally": "try: pass\n%s"}
    INPUT = re.compile(r"\binput\s*\(|\bstdin\b|\bopen\s*\(\s*0")
    READS = frozenset("input read readline readlines stdin".split())
    SETUP = re.compile(
        r"""[\w.]+\s*=\s*sys\s*\.\s*std(?:in|out)[\w.\s]* | sys\s*\.\s*set\w+\s*\(.*\)
        | (?:main | [\w.\s]+\.\s*(?:flush|close))\s*\(\s*\)""",
        re.VERBOSE,
    )
    EXITS = frozenset({"exit", "quit"})
    NULLS = frozenset({"None"})
    TRUTHS: ClassVar = {"True": True, "False": False}
    TEXT_TESTS = frozenset({"endswith", "startswith"})
    OPERATORS: ClassVar = {"and": "&&", "or": "||", "not": "!", "is": "==", "//": "/"}
    RELATIONS = frozenset({"in"})
    CONNECTIVES = frozenset({"and", "or"})
    COLLECTORS = frozenset({"list", "reversed", "set", "sorted"})
    EXTREMES = frozenset({"max", "min"})
    ASSERTIONS = frozenset({"assert_statement"})
    DELEGATES = "from"
    QUOTED = re.compile(r"""#.*|("{3}|'{3})[\s\S]*?\1|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'""")
    NOTATIONS = PythonNotations()
    PURPOSES: ClassVar = {
        "__delitem__": "remove",
        "__eq__": "equals",
        "__getitem__": "get",
        "__iter__": "iterator",
        "__len__": "size",
        "__lt__": "less",
        "__setitem__": "set",
        "__str__": "toString",
    }
    TRANSPARENT = frozenset({"block", "decorated_definition"})
    IGNORED = frozenset(
        {
            "decorator",
            "future_import_statement",
            "import_from_statement",
            "import_statement",
            "line_continuation",
            "pass_statement",
        }
    )
    SAME_AS: ClassVar = {
        "binary_operator": "binary_expression",
        "dictionary_comprehension": "list_comprehension",
        "global_statement": "nonlocal_statement",
        "exec_statement": "print_statement",
        "expression_list": "tuple",
        "float": "number",
        "generator_expression": "list_comprehension",
        "integer": "number",
        "list_pattern": "tuple",
        "list_splat": "spread_element",
        "not_operator": "unary_expression",
        "pattern_list": "tuple",
        "raise_statement": "throw_statement",
        "set_comprehension": "list_comprehension",
        "tuple_pattern": "tuple",
        "unary_operator": "unary_expression",
    }

    parts = staticmethod(parts)

    @staticmethod
    def as_counting_loop(loop: Node) -> Node:
        if loop.children[1].kind != "call" or loop.children[1].children[0].mark != "range":
            return loop

        def made(kind: str, mark: str, *children: Node) -> Node:
            return Node(kind, mark, children, 0, 0)

        counter, limits = loop.children[0], loop.children[1].children[1].items()
        start, stop, step = [*[made("number", "0")] * (len(limits) < 2), *limits, made("number", "1"), loop][
            :3
        ]
        is_down = step.mark.startswith("-")
        step = made("number", step.mark.lstrip("-")) if step.kind == "number" else step
        test, update = (
            made("binary", "<>"[is_down], counter, stop),
            made("augment", "+-"[is_down], counter, step),
        )
        return made("for", "", made("assign", "", counter, start), test, update)

    # Expressions

    def expression_string(self, raw: Raw) -> Node:
        opening, *inside, _ = raw.children
        decode = str if "r" in self.text(opening).lower() else unescape
        if not any(piece.type == "interpolation" for piece in inside):
            return self.make(
                "string", decode(self.code[opening.end_byte : raw.children[-1].start_byte]), (), raw
            )
        pieces = [
            (False, self._slot(piece))
            if piece.type == "interpolation"
            else (True, Node("string", decode(self.text(piece)), (), piece.start_byte, piece.start_byte))
            for piece in inside
        ]
        return self.concatenation(pieces, "str", raw)

    def _slot(self, raw: Raw) -> Node:
        """The number of decimals in `{x:.2f}` is a part, as it is in `{x:.{n}f}`."""
        value, *rest = parts(raw)
        if not (fixed := _FIXED.fullmatch(self.code, rest[0].start_byte, raw.end_byte) if rest else None):
            return self.other(raw) if rest else self.lower(value)
        at = raw.start_byte
        places = Node("number", fixed[1], (), at, at) if fixed[1] else self.lower(parts(parts(rest[0])[0])[0])
        return Node("fixed", "", (self.lower(value), places), at, at)

    def expression_boolean_operator(self, raw: Raw) -> Node:
        """In `p and a < b < c`, the chain's tests join the `and` from the left, as if spelled out."""
        node = self.expression_binary_expression(raw)
        whole, right = node.children
        tests = [right]
        while node.mark == "and" and tests[0].label == node.label and not tests[0].wrapped:
            tests[:1] = tests[0].children
        for test in tests[:-1]:
            whole = Node("binary", "and", (whole, test), node.start, node.start)
        node.children = (whole, tests[-1])
        return node

    def expression_comparison_operator(self, raw: Raw) -> Node:
        """`a < b < c` is `a < b and b < c`, and `a not in b` is `not a in b`."""
        operands = parts(raw)
        nodes = [self.lower(operand) for operand in operands]
        at = raw.start_byte
        whole = None
        for place in range(len(nodes) - 1):
            between = range(operands[place].end_byte, operands[place + 1].start_byte)
            signs = [
                child.type for child in raw.children if not child.is_named and child.start_byte in between
            ]
            words = " ".join(signs).split()
            operator = next((word for word in words if word != "not"), "?")
            test = Node("binary", operator, nodes[place : place + 2], at, at)
            test = Node("unary", "not", (test,), at, at) if "not" in words else test
            whole = Node("binary", "and", (whole, test), at, at) if whole else test
        whole = whole or self.other(raw)
        whole.end = raw.end_byte
        return whole

    def expression_conditional_expression(self, raw: Raw) -> Node:
        if len(parts(raw)) != 3:
            return self.other(raw)
        then, condition, otherwise = map(self.lower, parts(raw))
        return self.make("conditional", "", (condition, then, otherwise), raw)

    def expression_assignment(self, raw: Raw) -> Node:
        target = self.field(raw, "left")
        if not _FASTER_INPUT.fullmatch(self.text(raw)):
            self.bind(target)
        return self.make("assign", "", (target, self.field(raw, "right")), raw)

    def expression_augmented_assignment(self, raw: Raw) -> Node:
        operands = (self.field(raw, "left"), self.field(raw, "right"))
        return self.make("augment", raw.child_by_field_name("operator").type[:-1], operands, raw)

    def expression_call(self, raw: Raw) -> Node:
        given = raw.child_by_field_name("arguments")
        if given.type == "generator_expression":
            arguments = chain([self.lower(given)], given.start_byte)
        else:
            arguments = self.listed(given)
        return self.call(self.field(raw, "function"), arguments, raw)

    def expression_keyword_argument(self, raw: Raw) -> Node:
        return self.make(
            "keyword", self.text(raw.child_by_field_name("name")), (self.field(raw, "value"),), raw
        )

    def expression_attribute(self, raw: Raw) -> Node:
        owner, name = raw.child_by_field_name("object"), raw.child_by_field_name("attribute")
        if owner.type == "identifier" or self.text(owner) in MODULES:
            if self.text(owner) in _SELF or self.is_own(owner):
                return self.own_member(name, raw)
            if self.text(owner) in MODULES and self.text(name) in IMPORTED:
                return self.make("mark", self.text(name), (), raw)
        return self.make("field", "", (self.lower(owner), self.member(name)), raw)

    def expression_subscript(self, raw: Raw) -> Node:
        owner, *keys = parts(raw)
        if len(keys) == 1 and keys[0].type == "slice":
            return self.make("slice", "", (self.lower(owner), *self._bounds(keys[0])), raw)
        lowered = [self.lower(key) for key in keys]
        key = lowered[0] if len(keys) == 1 else self.make("tuple", "", (chain(lowered, raw.end_byte),), raw)
        return self.make("index", "", (self.lower(owner), key), raw)

    def _bounds(self, raw: Raw) -> list[Node]:
        bounds, place = [nothing(raw.start_byte) for _ in range(3)], 0
        for child in raw.children:
            if child.type == ":":
                place += 1
            elif place < len(bounds):
                bounds[place] = self.lower(child)
        return bounds

    def expression_tuple(self, raw: Raw) -> Node:
        if raw.type == "tuple_pattern" and raw.child_count == 3:
            return self.expression_parenthesized_expression(raw)
        node = self.make("tuple", "", (self.listed(raw),), raw)
        node.wrapped = raw.children[0].type in ("(", "[")
        return node

    def expression_list(self, raw: Raw) -> Node:
        return self.make(raw.type, "", (self.listed(raw),), raw)

    expression_set = expression_dictionary = expression_list

    def expression_pair(self, raw: Raw) -> Node:
        return self.make("pair", "", (self.field(raw, "key"), self.field(raw, "value")), raw)

    def expression_dictionary_splat(self, raw: Raw) -> Node:
        """`{**$$entries}` is the pattern for a dictionary, since `{$$items}` is a set."""
        inner = self.lower(parts(raw)[0])
        return inner if is_list_hole(inner) else self.make("spread", "**", (inner,), raw)

    def expression_list_comprehension(self, raw: Raw) -> Node:
        """Element, target, collection and condition. Further `for` clauses nest in the element."""
        element, *clauses = parts(raw)
        node, condition, at = self.lower(element), nothing(raw.end_byte), raw.start_byte
        mark = {"set_comprehension": "set", "dictionary_comprehension": "dictionary"}.get(raw.type, "")
        for clause in reversed(clauses):
            if clause.type != "for_in_clause":
                test = self.optional(next(iter(parts(clause)), None), at)
                condition = (
                    test if condition.kind == "empty" else Node("binary", "and", (test, condition), at, at)
                )
                continue
            target = self.field(clause, "left")
            self.bind(target)
            node = Node("comprehension", mark, (node, target, self.field(clause, "right"), condition), at, at)
            condition, mark = nothing(raw.end_byte), "flat"
        node.end = raw.end_byte
        return node

    def expression_lambda(self, raw: Raw) -> Node:
        listed = raw.child_by_field_name("parameters")
        names = [self.lower(name) for name in parts(listed)] if listed else []
        return self.function_value(names, self.field(raw, "body"), raw)

    # Statements

    def statement_expression_statement(self, raw: Raw) -> None:
        inside = parts(raw)
        if len(inside) == 1 and inside[0].type in ("string", "ellipsis"):
            return
        node = self.lower(inside[0]) if len(inside) == 1 else self.expression_tuple(raw)
        pairs = [] if self.pattern else independent_assignments(node)
        if not pairs:
            self.emit("simple", node, span_of(raw))
            return
        at = raw.start_byte
        pieces = [self.emit("simple", Node("assign", "", pair, at, at), span_of(raw)) for pair in pairs]
        texts = [" = ".join(self.code[side.start : side.end] for side in pair) for pair in pairs]
        self.join_pieces(pieces, texts, raw)

    def statement_nonlocal_statement(self, raw: Raw) -> None:
        names = [self.text(name) for name in parts(raw)]
        self.routine.borrowed.update(names)
        if raw.type == "global_statement":
            self.top.bound.update(names)

    def statement_if_statement(self, raw: Raw) -> None:
        condition = raw.child_by_field_name("condition")
        if self.routine is self.top and _MAIN_GUARD.fullmatch(self.text(condition)):
            self.has_main = True
            self.read_one(raw.child_by_field_name("consequence"))
            return
        around = self.parent
        self._branch(raw)
        for clause in raw.children_by_field_name("alternative"):
            if clause.type == "else_clause":
                self._otherwise(clause)
                continue
            at = clause.start_byte
            self.parent = self.emit("else", Node("else", "", (), at, at), Span(at, at))
            self.parent.span = self.parent.body_span = Span(at, raw.end_byte)
            self._branch(clause)
        self.parent = around

    def _branch(self, raw: Raw) -> None:
        header = self.make("if", "", (self.field(raw, "condition"),), raw)
        self.compound("if", header, raw.start_byte, raw.child_by_field_name("consequence"))

    def _otherwise(self, raw: Raw | None, mark: str = "") -> None:
        if raw is not None:
            self.compound(
                "else", self.make("else", mark, (), raw), raw.start_byte, raw.child_by_field_name("body")
            )

    def statement_while_statement(self, raw: Raw) -> None:
        self._loop(self.make("while", "", (self.field(raw, "condition"),), raw), raw)

    def statement_for_statement(self, raw: Raw) -> None:
        target = self.field(raw, "left")
        self.bind(target)
        self._loop(self.make("foreach", "", (target, self.field(raw, "right")), raw), raw)

    def _loop(self, header: Node, raw: Raw) -> None:
        self.compound("loop", header, raw.start_byte, raw.child_by_field_name("body"))
        self._otherwise(raw.child_by_field_name("alternative"), "loop")

    def statement_try_statement(self, raw: Raw) -> None:
        kinds = {"block": "try", "except_clause": "catch", "finally_clause": "finally"}
        for clause in parts(raw):
            owner, body = (
                (raw, clause) if clause.type == "block" else (clause, next(reversed(parts(clause)), None))
            )
            self.compound(
                "block", self.make(kinds.get(clause.type, "else"), "", (), owner), owner.start_byte, body
            )

    def statement_with_statement(self, raw: Raw) -> None:
        header = self.make("with", "", (self.lower(parts(raw)[0]),), raw)
        self.compound("block", header, raw.start_byte, raw.child_by_field_name("body"))

    def statement_print_statement(self, raw: Raw) -> None:
        if raw.has_error or self.code[raw.children[0].end_byte :].lstrip(" ").startswith("("):
            self.emit("simple", self.other(raw), span_of(raw))
            return
        place = Place.at(self.path, self.code, raw.start_byte)
        raise InputError(
            "this is Python 2", place, f"RulER reads Python 3: write {raw.children[0].type}(...)"
        )

    def statement_class_definition(self, raw: Raw) -> None:
        known = len(self.routines)
        self.statement_class_declaration(raw)
        self.members.update(routine.name for routine in self.routines[known:] if not routine.nested)

    def statement_function_definition(self, raw: Raw) -> None:
        name = self.text(raw.child_by_field_name("name"))
        with self.function(CONSTRUCTOR if name == "__init__" else name, raw, raw.child_by_field_name("body")):
            for parameter in parts(raw.child_by_field_name("parameters")):
                named = next(
                    (part for part in (parameter, *parts(parameter)) if part.type == "identifier"), None
                )
                if named is not None and self.text(named) not in _SELF:
                    hint = parameter.child_by_field_name("type")
                    hint_span = span_of(hint) if hint else Span(named.start_byte, named.start_byte)
                    self.declare(self.lower(named), hint_span, span_of(named))
