"""Writes the copies of a unit that are compiled: one that can be stopped, and one for each tracer.

All three call `harness/Hooks.java`. One walk finds the places; a `_Style` says what goes there.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from tree_sitter import Node

from ruler.languages.java.unit import Copy, CopyEdit
from ruler.syntax.grammars import parse

_LOOPS = {"for_statement", "enhanced_for_statement", "while_statement", "do_statement"}
_STEPS = {
    *_LOOPS,
    "local_variable_declaration",
    "switch_expression",
    *(f"{kind}_statement" for kind in ("assert", "break", "continue", "expression", "if", "return", "throw")),
}
_METHODS = {"method_declaration", "constructor_declaration", "compact_constructor_declaration"}
_TYPES = {f"{kind}_declaration" for kind in ("class", "enum", "interface", "record")}
_DECLARATIONS = {*_TYPES, "local_variable_declaration"}
_COMMENTS = {"line_comment", "block_comment"}
_BINDERS = {"formal_parameter", "catch_formal_parameter", "resource", "enhanced_for_statement"}
_PATTERNS = {"instanceof_expression", "type_pattern", "record_pattern_component"}
_CLAUSES = {"catch_clause", "finally_clause"}

_TICK = "$tick();"
_GUARD = "$readable?"
_PAUSE = re.compile(r"\$pause\(\);//(-?\d+)")
_ENTERING = -2
"""As in `harness/Debugger.java`."""

_Locals: TypeAlias = dict[str, bool]
"""For each name, whether it is sure to be in scope and assigned."""


class _Style:
    """Adds nothing."""

    traces = False

    def step(self, offset: int, variables: _Locals) -> str:
        return ""

    def frame(self, instance: str, owner: str) -> tuple[str, str]:
        """What goes around the statements of a method."""
        return "", ""

    def note(self, variables: _Locals) -> str:
        """Records the locals as the method leaves them."""
        return ""


class _Probes(_Style):
    traces = True

    def step(self, offset: int, variables: _Locals) -> str:
        return f"$frame.step({offset},{self._listed(variables)});"

    def frame(self, instance: str, owner: str) -> tuple[str, str]:
        closing = "}catch(java.lang.Throwable $e){$frame.fail();throw $e;}finally{$frame.leave();}"
        return f"var $frame=$enter({instance},{owner}.class);try{{", closing

    def note(self, variables: _Locals) -> str:
        return f"$frame.note({self._listed(variables)});"

    def _listed(self, variables: _Locals) -> str:
        """A doubtful read is guarded, for `without_reads`."""
        reads = (f'"{name}",{name if sure else f"{_GUARD}{name}:null"}' for name, sure in variables.items())
        return f"new java.lang.Object[]{{{','.join(reads)}}}"


class _Pauses(_Style):
    """A line of its own before each statement: a breakpoint on a loop's line would be hit in every round."""

    traces = True

    def step(self, offset: int, variables: _Locals) -> str:
        return f"\n$pause();//{offset}\n"

    def frame(self, instance: str, owner: str) -> tuple[str, str]:
        return self.step(_ENTERING, {}), ""


_SILENT = _Style()


def stoppable(unit: Copy) -> Copy:
    """With a check in every loop and method. A broken unit stays as it is, to keep javac's messages true."""
    root = parse("java", unit.text)
    return unit if root.has_error else _Writer(unit).write(root, _SILENT)


def with_probes(unit: Copy) -> Copy:
    return _Writer(unit).write(parse("java", unit.text), _Probes())


def without_reads(probed: Copy, errors: Iterable[int]) -> Copy | None:
    """Drops the doubtful reads that javac refused, or gives `None` if an error is elsewhere.

    So javac itself applies the rules of definite assignment and of the scope of patterns.
    """
    edits = []
    for offset in set(errors):
        if not probed.text.endswith(_GUARD, 0, offset):
            return None
        edits.append(CopyEdit(offset, "$ABSENT", probed.text.index(":", offset) - offset))
    return probed.edited(edits)


def with_pauses(unit: Copy) -> tuple[Copy, dict[int, int]]:
    """The debugger's copy, and for each line that pauses, the offset of its statement."""
    copy = _Writer(unit).write(parse("java", unit.text), _Pauses())
    lines = enumerate(re.split(r"\r\n?|\n", copy.text), 1)
    return copy, {number: int(found[1]) for number, line in lines if (found := _PAUSE.fullmatch(line))}


@dataclass(frozen=True, slots=True)
class _Context:
    style: _Style
    """Silent inside lambdas, anonymous classes, initialisers and expressions."""
    variables: _Locals
    """Of the innermost scope, which adds to them as it goes."""

    def nested(self) -> _Context:
        return replace(self, variables=dict(self.variables))


_Work: TypeAlias = Iterator["CopyEdit | _Work"]
"""Edits and nested work, in the order of the code. Nesting is not recursion, so depth costs no stack."""


class _Writer:
    def __init__(self, unit: Copy) -> None:
        self._unit = unit

    def write(self, root: Node, style: _Style) -> Copy:
        edits = []
        pending = [self._members(root, style, "")]
        while pending:
            work = next(pending[-1], None)
            if work is None:
                pending.pop()
            elif not isinstance(work, CopyEdit):
                pending.append(work)
            elif work.text:
                edits.append(work)
        return self._unit.edited(edits)

    # Declarations

    def _members(self, body: Node, style: _Style, owner: str) -> _Work:
        for member in body.named_children:
            if member.type in _TYPES:
                yield self._type(member, style)
            elif member.type == "enum_body_declarations":
                yield self._members(member, style, owner)
            elif member.type in _METHODS:
                yield self._method(member, style, owner)
            else:
                yield self._expression(member, _Context(_SILENT, {}))

    def _type(self, declaration: Node, style: _Style) -> _Work:
        for name, body in zip(_field(declaration, "name"), _field(declaration, "body"), strict=False):
            yield self._members(body, style, self._text(name))

    def _method(self, method: Node, style: _Style, owner: str) -> _Work:
        for body in _field(method, "body"):
            context = _Context(style, {})
            for parameter in _parameters(method):
                self._bind(parameter, context)
            statements, start = _parts(body), body.start_byte + 1
            if statements and statements[0].type == "explicit_constructor_invocation":
                start = statements[0].end_byte
                yield self._expression(statements.pop(0), context)
            static = any(word.type == "static" for word in method.children[0].children)
            opening, closing = style.frame("null" if static else "this", owner)
            yield CopyEdit(start, _TICK + opening)
            yield self._body(statements, context, falls_off=_gives_nothing(method))
            yield CopyEdit(body.end_byte - 1, closing)

    def _body(self, statements: Sequence[Node], context: _Context, falls_off: bool) -> _Work:
        """What follows an `if (true)` counts as reachable, whatever is in it."""
        if not (falls_off and statements and context.style.note({})):
            yield self._statements(statements, context)
            return
        *others, last = statements
        guarded = last.type not in _DECLARATIONS
        yield self._statements(others, context)
        yield CopyEdit(last.start_byte, "if(true){" * guarded)
        yield self._statement(last, context)
        yield CopyEdit(last.end_byte, "}" * guarded + context.style.note(context.variables))

    def _bind(self, node: Node, context: _Context) -> None:
        """Adds the variable of a parameter, a resource or a `for` over a collection."""
        named = _parts(node)[-1] if node.type == "spread_parameter" else node
        for name in _field(named, "name"):
            self._declare(name, context, sure=True)

    def _declare(self, name: Node, context: _Context, sure: bool) -> None:
        if (text := self._text(name)) != "_":
            context.variables[text] = sure

    def _declaration(self, declaration: Node, context: _Context) -> _Work:
        yield self._expression(declaration, context)
        for declarator in _field(declaration, "declarator"):
            for name in _field(declarator, "name"):
                self._declare(name, context, sure=bool(_field(declarator, "value")))

    # Statements

    def _statements(self, statements: Iterable[Node], context: _Context) -> _Work:
        for statement in statements:
            yield self._statement(statement, context)

    def _statement(self, statement: Node, context: _Context) -> _Work:
        """A label's step goes before the label, which must stay next to its loop."""
        start = statement.start_byte
        while statement.type == "labeled_statement" and len(_parts(statement)) > 1:
            statement = _parts(statement)[-1]
        if statement.type == "expression_statement" and statement.children[0].type == "switch_expression":
            statement = statement.children[0]
        if statement.type in _STEPS and context.style.traces:
            yield CopyEdit(
                start, context.style.step(self._unit.origin(statement.start_byte), context.variables)
            )
        yield self._inside(statement, context)

    def _inside(self, statement: Node, context: _Context) -> _Work:
        match statement.type:
            case "block":
                return self._statements(_parts(statement), context.nested())
            case "local_variable_declaration":
                return self._declaration(statement, context)
            case "return_statement":
                return self._return(statement, context)
            case "if_statement":
                return self._if(statement, context)
            case "switch_expression":
                return self._switch(statement, context)
            case "try_statement" | "try_with_resources_statement" | "synchronized_statement":
                return self._clauses(statement, context)
            case kind if kind in _LOOPS:
                return self._loop(statement, context)
            case kind if kind in _TYPES:
                return self._type(statement, context.style)
        return self._expression(statement, context)

    def _braced(self, statement: Node, context: _Context, opening: str = "") -> _Work:
        """Braces would make a declaration legal where it is not."""
        needed = (opening or context.style.traces) and statement.type not in _DECLARATIONS
        yield CopyEdit(statement.start_byte, "{" + opening if needed else "")
        yield self._statement(statement, context.nested())
        yield CopyEdit(statement.end_byte, "}" if needed else "")

    def _return(self, statement: Node, context: _Context) -> _Work:
        note = context.style.note(context.variables)
        yield CopyEdit(statement.start_byte, note and "try{")
        yield self._expression(statement, context)
        yield CopyEdit(statement.end_byte, note and f"}}finally{{{note}}}")

    def _if(self, statement: Node, context: _Context) -> _Work:
        for condition in _field(statement, "condition"):
            yield self._expression(condition, context)
        for branch in _field(statement, "consequence") + _field(statement, "alternative"):
            yield self._braced(branch, context)

    def _loop(self, loop: Node, context: _Context) -> _Work:
        inner = context.nested()
        self._bind(loop, inner)
        bodies = _field(loop, "body")
        for part in loop.children:
            if part in bodies:
                yield self._braced(part, inner, _TICK)
            elif part.type == "local_variable_declaration":
                yield self._declaration(part, inner)
            else:
                yield self._expression(part, inner)

    def _switch(self, switch: Node, context: _Context) -> _Work:
        """A variable that one group declares is in scope in the next, but may not be assigned there."""
        for condition in _field(switch, "condition"):
            yield self._expression(condition, context)
        inner = context.nested()
        for case in (case for body in _field(switch, "body") for case in _parts(body)):
            inner.variables.update({name: context.variables.get(name, False) for name in inner.variables})
            for part in _parts(case):
                braced = case.type == "switch_rule" and part.type != "switch_label"
                yield self._braced(part, inner) if braced else self._statement(part, inner)

    def _clauses(self, statement: Node, context: _Context) -> _Work:
        inner = context.nested()
        for part in _parts(statement):
            if part.type == "block":
                yield self._inside(part, inner)
            elif part.type in _CLAUSES:
                yield self._clauses(part, context)
            else:
                yield self._expression(part, inner)
                for binder in (part, *part.named_children):
                    if binder.type in _BINDERS:
                        self._bind(binder, inner)

    # Expressions

    def _expression(self, expression: Node, context: _Context) -> _Work:
        """Finds the variables of patterns, and the nested code that gives no steps but may still run away."""
        pending = [expression]
        while pending:
            node = pending.pop()
            kind = node.type
            if kind == "class_body":
                yield self._members(node, _SILENT, "")
            elif kind in ("block", "switch_expression"):
                yield self._inside(node, _Context(_SILENT, {}))
            elif children := node.named_children:
                if kind in _PATTERNS and len(children) > 1 and children[-1].type == "identifier":
                    self._declare(children[-1], context, sure=False)
                pending += reversed(children)

    def _text(self, node: Node) -> str:
        return self._unit.text[node.start_byte : node.end_byte]


def _field(node: Node, name: str) -> list[Node]:
    return list(node.children_by_field_name(name))


def _parts(node: Node) -> list[Node]:
    return [child for child in node.named_children if child.type not in _COMMENTS]


def _parameters(method: Node) -> list[Node]:
    """A compact constructor has those of its record."""
    record = method.parent.parent if method.parent else None
    owner = record if record and method.type == "compact_constructor_declaration" else method
    return [parameter for listed in _field(owner, "parameters") for parameter in _parts(listed)]


def _gives_nothing(method: Node) -> bool:
    return all(result.type == "void_type" for result in _field(method, "type"))
