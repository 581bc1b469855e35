"""Writes a copy of a program with a probe before each statement, for `harness/tracer.js`.

Each block that declares names opens with a scope: a getter for each name, and the scope around it.
Each named function opens a frame. A probe passes on the frame, the scope and its statement's offset.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TypeAlias

from tree_sitter import Node

from ruler.syntax.grammars import parse

_LOOPS = {"for_statement", "for_in_statement", "while_statement", "do_statement"}
_DECLARATIONS = {"lexical_declaration", "variable_declaration"}
_STEPS = {
    *_LOOPS,
    *_DECLARATIONS,
    *(f"{kind}_statement" for kind in ("expression", "if", "switch", "return", "throw", "break", "continue")),
}
_FUNCTIONS = {
    "arrow_function",
    "function",
    "function_expression",
    "function_declaration",
    "generator_function",
    "generator_function_declaration",
    "method_definition",
}
_NAMING_PARENTS = {"variable_declarator", "assignment_expression", "field_definition", "pair"}
_STATEMENT_LISTS = {"program", "statement_block", "switch_case", "switch_default"}
_BOUND_PART = {
    "assignment_pattern": "left",
    "object_assignment_pattern": "left",
    "pair_pattern": "value",
    "variable_declarator": "name",
}
_OPEN_FRAME = "const __frame = __tracer.enter();"
_CLOSE_FRAME = (
    "} catch (__error) { __frame.failed = true; throw __error } finally { __tracer.leave(__frame) }"
)


@dataclass(frozen=True, slots=True)
class _Context:
    scope: str = "null"
    """An expression for the innermost scope."""
    level: int = 0
    traced: bool = True
    """False inside an anonymous function."""
    start: int = 0


_Insertion: TypeAlias = tuple[int, str]
_Work: TypeAlias = Iterator[_Insertion | tuple[Node, _Context]]
"""Text to insert and nodes still to visit, in the order of the code."""


def with_probes(code: str, start: int = 0) -> str:
    """`start` is the code's offset in the whole program."""
    pieces, copied = [], 0
    writer = _Writer(code)
    pending = [writer.program(parse("javascript", code), start)]
    while pending:
        match next(pending[-1], None):
            case None:
                pending.pop()
            case int(offset), str(text):
                pieces += [code[copied:offset], text]
                copied = max(copied, offset)
            case Node() as node, _Context() as context:
                pending.append(writer.visit(node, context))
    return "".join(pieces) + code[copied:]


class _Writer:
    def __init__(self, code: str) -> None:
        self._code = code

    def program(self, root: Node, start: int) -> _Work:
        opening, context = self._open_scope(
            _Context(start=start), [*_hoisted(root), *_lexical(root.named_children)]
        )
        yield 0, _OPEN_FRAME + opening
        yield from self._children(root, context)
        yield len(self._code), f"\n;__frame.scope = {context.scope};"

    def visit(self, node: Node, context: _Context) -> _Work:
        if node.type in _FUNCTIONS:
            return self._function(node, context)
        if node.type == "statement_block":
            return self._block(node, context)
        if node.type in _LOOPS:
            return self._loop(node, context)
        if node.type == "catch_clause":
            return self._children(node, self._inline_scope(context, _bound(_field(node, "parameter"))))
        if node.type == "switch_body":
            statements = (statement for case in node.named_children for statement in case.named_children)
            return self._children(node, self._inline_scope(context, _lexical(statements)))
        return self._children(node, context)

    def _children(self, node: Node, context: _Context) -> _Work:
        for child in node.named_children:
            if node.type in _STATEMENT_LISTS:
                yield child.start_byte, _probe(child, context)
                yield child, context
            elif node.type in ("if_statement", "else_clause") and _probe(child, context):
                yield from self._braced(child, context, "")
            else:
                yield child, context

    def _braced(self, statement: Node, context: _Context, opening: str) -> _Work:
        yield statement.start_byte, "{" + opening + _probe(statement, context)
        yield statement, context
        yield statement.end_byte, "\n}"

    def _block(self, block: Node, context: _Context) -> _Work:
        opening, context = self._open_scope(context, _lexical(block.named_children))
        yield block.start_byte + 1, opening
        yield from self._children(block, context)

    def _loop(self, loop: Node, context: _Context) -> _Work:
        """The header's variables join a scope inside the body, as each round has its own."""
        declares = any(child.type in ("let", "const") for child in loop.children)
        names = _bound(_field(loop, "left")) if declares else _lexical(_field(loop, "initializer"))
        opening, inner = self._open_scope(context, names)
        for child in loop.named_children:
            if child in _field(loop, "body"):
                yield from self._braced(child, inner, opening)
            else:
                yield child, context

    def _function(self, function: Node, context: _Context) -> _Work:
        """A body that is a bare expression has no statement to probe, and is no frame."""
        context = replace(context, traced=_is_named(function))
        if not _has_block(function):
            yield from self._children(function, replace(context, traced=False))
            return
        if function.type == "method_definition":
            context = replace(context, scope=f"__tracer.scope({context.scope}, {{this: () => this}})")
        [body] = _field(function, "body")
        parameters = _bound(_field(function, "parameters") + _field(function, "parameter"))
        names = [*parameters, *_hoisted(body), *_lexical(body.named_children)]
        opening, inner = self._open_scope(context, names)
        yield _after_directives(body), f";{_OPEN_FRAME} try {{ {opening}" if inner.traced else f";{opening}"
        yield from self._children(body, inner)
        if inner.traced:
            yield body.end_byte - 1, f"\n;__frame.scope = {inner.scope};{_CLOSE_FRAME}"

    def _inline_scope(self, context: _Context, declared: Iterable[Node]) -> _Context:
        """A scope that each probe builds anew, for places where no statement can open one."""
        names = dict.fromkeys(self._code[node.start_byte : node.end_byte] for node in declared)
        getters = ", ".join(f"{name}: () => {name}" for name in names)
        return (
            replace(context, scope=f"__tracer.scope({context.scope}, {{{getters}}})") if getters else context
        )

    def _open_scope(self, context: _Context, declared: Iterable[Node]) -> tuple[str, _Context]:
        """The statement that opens a scope, where one is needed, and the context after it."""
        inner = self._inline_scope(context, declared)
        if inner is context:
            return "", context
        variable = f"__scope{context.level}"
        return f"const {variable} = {inner.scope};", replace(context, scope=variable, level=context.level + 1)


def _probe(statement: Node, context: _Context) -> str:
    """A label's probe goes before the label, which must stay next to its loop."""
    while statement.type == "labeled_statement":
        statement = statement.named_children[-1]
    is_step = statement.type in _STEPS and not (_is_directive(statement) or _is_definition(statement))
    return _step(statement, context) if is_step else ""


def _step(node: Node, context: _Context) -> str:
    return (
        f"__tracer.step(__frame, {context.scope}, {context.start + node.start_byte});"
        if context.traced
        else ""
    )


def _field(node: Node, name: str) -> list[Node]:
    return [child] if (child := node.child_by_field_name(name)) else []


def _has_block(node: Node) -> bool:
    return any(body.type in ("statement_block", "class_body") for body in _field(node, "body"))


def _is_named(function: Node) -> bool:
    return bool(_field(function, "name") or (function.parent and function.parent.type in _NAMING_PARENTS))


def _is_directive(statement: Node) -> bool:
    return statement.type == "expression_statement" and statement.children[0].type == "string"


def _after_directives(body: Node) -> int:
    first = next((child for child in body.named_children if child.type != "comment"), None)
    return first.end_byte if first and _is_directive(first) else body.start_byte + 1


def _is_definition(statement: Node) -> bool:
    """True of `const f = () => {...}` and of `const m = require(...)`."""
    declarators = [child for child in statement.named_children if child.type == "variable_declarator"]
    return bool(declarators) and all(map(_defines, declarators))


def _defines(declarator: Node) -> bool:
    return any(
        _has_block(value) or [f.text for f in _field(value, "function")] == [b"require"]
        for value in _field(declarator, "value")
    )


def _bound(patterns: Iterable[Node]) -> Iterator[Node]:
    """The names that patterns, parameter lists or declarations bind, but for functions and modules."""
    for node in patterns:
        if node.type in ("identifier", "shorthand_property_identifier_pattern"):
            yield node
        elif node.type not in _BOUND_PART:
            yield from _bound(node.named_children)
        elif not (node.type == "variable_declarator" and _defines(node)):
            yield from _bound(_field(node, _BOUND_PART[node.type]))


def _lexical(statements: Iterable[Node]) -> Iterator[Node]:
    return _bound(statement for statement in statements if statement.type == "lexical_declaration")


def _hoisted(body: Node) -> Iterator[Node]:
    """The names declared with `var` anywhere in a function's body."""
    pending = [body]
    while pending:
        node = pending.pop()
        if node.type == "variable_declaration":
            yield from _bound([node])
        elif node.type not in _FUNCTIONS:
            if node.type == "for_in_statement" and any(child.type == "var" for child in node.children):
                yield from _bound(_field(node, "left"))
            pending += reversed(node.named_children)
