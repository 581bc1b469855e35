"""The statements and expressions that languages with braces have in common."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import ClassVar

from ruler.syntax.brackets import open_braces
from ruler.syntax.files import is_joined
from ruler.syntax.literals import unescape
from ruler.syntax.parsed import Declaration, ParsedCode, Span
from ruler.syntax.reader import Raw, Reader, parts, span_of
from ruler.syntax.tree import Node, chain, nothing

_FIXED = re.compile(r"%\.(\d+)f")


class BraceReader(Reader):
    CLAUSES: ClassVar = {"try": "%s catch (E e) {}", "catch": "try {} %s", "finally": "try {} %s"}
    DECLARATIONS: frozenset[str] = frozenset()
    """Node types that `declarators` takes."""
    FOR_FIELDS: tuple[str, str]
    """The grammar's names for the start and the update of a `for (;;)`."""

    def read(self) -> ParsedCode:
        """A text that was cut off is read as if closed, or the grammar would see no function in it."""
        program = super().read()
        is_broken = program.faults and not self.pattern and not is_joined(program.code)
        if not is_broken or not (unclosed := open_braces(program.bare, self.QUOTED)):
            return program
        closed = type(self)(self.grammar, program.code, self.path, find_prose=self.find_prose)
        closed.parsed_code += "}" * len(unclosed)
        whole = Reader.read(closed)
        whole.faults = [fault for fault in whole.faults if fault < len(whole.code)] or [
            len(whole.bare.rstrip()) - 1
        ]
        return whole

    def declarators(self, raw: Raw) -> list[Node]:
        """Declares the variables of a declaration, and gives one node for each declarator."""
        raise NotImplementedError

    # Expressions

    def expression_string(self, raw: Raw) -> Node:
        return self.make("string", unescape(self.text(raw)[1:-1]), (), raw)

    def expression_assignment_expression(self, raw: Raw) -> Node:
        operands = (self.field(raw, "left"), self.field(raw, "right"))
        operator = next(child.type for child in raw.children if not child.is_named)
        return self.make("assign" if operator == "=" else "augment", operator[:-1], operands, raw)

    def expression_update_expression(self, raw: Raw) -> Node:
        first, last = raw.children[0], raw.children[-1]
        if first.is_named:
            return self.make("postfix", last.type, (self.lower(first),), raw)
        return self.make("unary", first.type, (self.lower(last),), raw)

    def expression_ternary_expression(self, raw: Raw) -> Node:
        branches = [self.field(raw, name) for name in ("condition", "consequence", "alternative")]
        return self.make("conditional", "", branches, raw)

    def expression_cast_expression(self, raw: Raw) -> Node:
        return self.make("cast", "", (self.field(raw, "type"), self.field(raw, "value")), raw)

    def expression_array(self, raw: Raw) -> Node:
        return self.make("list", "", (self.listed(raw),), raw)

    def closure(self, names: Sequence[Node], body: Raw, raw: Raw) -> Node:
        """An anonymous function. A block that only returns is the same as its expression."""
        inside = parts(body) if body.type in self.TRANSPARENT else []
        if len(inside) == 1 and inside[0].type == "return_statement" and parts(inside[0]):
            body = parts(inside[0])[0]
        elif inside:
            self.enclosed.append(span_of(body))
        return self.function_value(names, self.lower(body), raw)

    # Statements

    def for_effect(self, raw: Raw) -> list[Node]:
        """The steps of an expression whose value is unused, where `++i` is the same as `i++`."""
        if raw.type in ("comma_expression", "sequence_expression", "expression_statement"):
            return [step for part in parts(raw) for step in self.for_effect(part)]
        node = self.lower(raw)
        if node.label in ("unary:++", "unary:--"):
            node = Node("postfix", node.mark, node.children, node.start, node.end)
        return [node]

    def statement_expression_statement(self, raw: Raw) -> None:
        self.emit_pieces(self.for_effect(raw), raw, "")

    def statement_declaration(self, raw: Raw) -> None:
        known = len(self.routine.declarations)
        nodes = self.declarators(raw)
        declared = self.routine.declarations[known:]
        if nodes:
            self.emit_pieces(nodes, raw, self.code[raw.start_byte : nodes[0].start], declared)

    def emit_pieces(
        self, nodes: list[Node], raw: Raw, lead: str, declared: Sequence[Declaration] = ()
    ) -> None:
        pieces = []
        for node in nodes:
            pieces.append(
                self.emit("simple", node, span_of(raw) if len(nodes) == 1 else Span(node.start, node.end))
            )
            self.own(
                pieces[-1], [found for found in declared if node.start <= found.declarator.start < node.end]
            )
        if len(nodes) > 1:
            texts = [f"{lead}{self.code[node.start : node.end]};" for node in nodes]
            self.join_pieces(pieces, texts, raw)

    def condition(self, raw: Raw) -> Node:
        """What stands between the parentheses of `if`, `while` or `switch`."""
        clause = raw.child_by_field_name("condition") or raw.child_by_field_name("value")
        inside = parts(clause) if clause else []
        return self.lower(inside[0]) if len(inside) == 1 else self.optional(clause, raw.end_byte)

    def statement_if_statement(self, raw: Raw) -> None:
        header = self.make("if", "", (self.condition(raw),), raw)
        self.compound("if", header, raw.start_byte, raw.child_by_field_name("consequence"))
        if (otherwise := raw.child_by_field_name("alternative")) is None:
            return
        clause = otherwise if otherwise.type == "else_clause" else raw
        keyword = next(child for child in clause.children if child.type == "else")
        body = next(reversed(parts(clause)), None)
        self.compound("else", self.make("else", "", (), keyword), keyword.start_byte, body)

    def statement_while_statement(self, raw: Raw) -> None:
        header = self.make("while", "", (self.condition(raw),), raw)
        self.compound("loop", header, raw.start_byte, raw.child_by_field_name("body"))

    def statement_do_statement(self, raw: Raw) -> None:
        header = self.make("do", "", (self.condition(raw),), raw)
        statement = self.compound("loop", header, raw.start_byte, raw.child_by_field_name("body"))
        keyword = next((child for child in raw.children if child.type == "while"), raw)
        statement.head, statement.span = Span(keyword.start_byte, raw.end_byte), span_of(raw)
        header.start, header.end = statement.head

    def statement_for_statement(self, raw: Raw) -> None:
        """Reads a `for (;;)` alike whether its start declares, and however a step of one is spelled."""
        known = len(self.routine.declarations)
        starts: list[Node] = []
        for part in raw.children_by_field_name(self.FOR_FIELDS[0]):
            if part.is_named and part.type != "empty_statement":
                starts += self.declarators(part) if part.type in self.DECLARATIONS else self.for_effect(part)
        declared = self.routine.declarations[known:]
        test = raw.child_by_field_name("condition")
        tests = self.for_effect(test) if test and test.type != "empty_statement" else []
        updates = [
            step
            for part in raw.children_by_field_name(self.FOR_FIELDS[1])
            if part.is_named
            for step in self.for_effect(part)
        ]
        clauses = ([_as_assignment(start) for start in starts], tests, [as_step(step) for step in updates])
        header = self.make("for", "", [_clause(nodes, raw.start_byte) for nodes in clauses], raw)
        self.own(self.compound("loop", header, raw.start_byte, raw.child_by_field_name("body")), declared)

    def each_loop(
        self, raw: Raw, mark: str, target: Node, collection: Node, declared: Sequence[Declaration]
    ) -> None:
        header = self.make("foreach", mark, (target, collection), raw)
        self.own(self.compound("loop", header, raw.start_byte, raw.child_by_field_name("body")), declared)

    def statement_switch_statement(self, raw: Raw) -> None:
        header = self.make("switch", "", (self.condition(raw),), raw)
        self.compound("block", header, raw.start_byte, raw.child_by_field_name("body"))

    def statement_case_statement(self, raw: Raw) -> None:
        """A label is a statement of its own, and those under it are its siblings."""
        inside = parts(raw)
        is_default = raw.children[0].type == "default" or not inside
        value = nothing(raw.children[0].end_byte) if is_default else self.lower(inside.pop(0))
        head = Span(raw.start_byte, value.end)
        self.emit("block", Node("case", "", (value,), *head), head)
        self.read_all(inside)

    def statement_try_statement(self, raw: Raw) -> None:
        self.compound("block", self.make("try", "", (), raw), raw.start_byte, raw.child_by_field_name("body"))
        for clause in parts(raw):
            if clause.type.endswith("_clause"):
                header = self.make(clause.children[0].type, "", (), clause)
                self.compound("block", header, clause.start_byte, parts(clause)[-1])

    def statement_labeled_statement(self, raw: Raw) -> None:
        self.read_all(parts(raw)[1:])


def _as_assignment(node: Node) -> Node:
    return Node("assign", "", node.children[1:], node.start, node.end) if node.label == "declare:=" else node


def as_step(node: Node) -> Node:
    """A loop's update in one form: `i = i + k` as `i += k`, and `i += 1` as `i++`."""
    if node.kind == "assign" and node.children[1].kind == "binary":
        target, value = node.children
        if not target.children and target.label == value.children[0].label:
            node = Node("augment", value.mark, (target, value.children[1]), node.start, node.end)
    if node.label in ("augment:+", "augment:-") and node.children[1].label == "number:1":
        return Node("postfix", node.mark * 2, node.children[:1], node.start, node.end)
    return node


def _clause(nodes: list[Node], position: int) -> Node:
    if len(nodes) > 1:
        return Node("sequence", "", (chain(nodes, position),), nodes[0].start, nodes[-1].end)
    return nodes[0] if nodes else nothing(position)


def with_decimals_apart(form: Node) -> Node:
    """`"%.2f"` is `"%." + 2 + "f"`, so that a rule can have a hole for the number."""
    if form.kind != "string" or not (fixed := _FIXED.fullmatch(form.mark)):
        return form
    at = form.start
    start = Node(
        "binary", "+", (Node("string", "%.", (), at, at), Node("number", fixed[1], (), at, at)), at, at
    )
    return Node("binary", "+", (start, Node("string", "f", (), at, at)), at, form.end)
