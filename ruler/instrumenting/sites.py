"""The one walk that finds where a copy of a program takes probes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from tree_sitter import Node

from ruler.instrumenting.captures import Captures, is_comment
from ruler.instrumenting.variables import DeclaredName, Inheritance, LexicalScope, Variables, declared_by

SiteKind: TypeAlias = Literal[
    "braces", "guard", "frame", "scope", "last", "step", "returning", "inner", "result"
]
"""The fields of a `Spelling`."""
_Mode: TypeAlias = Literal["outside", "traced", "inner", "silent"]
"""Outside any frame, in one, in a function that opens none, or where none may open."""

_BODIES = {"body", "loop"}
_SCOPES = {*_BODIES, "scope", "frame", "definition", "inner", "result"}
_DECLARATIONS = {"declaration", "hoisted", "parameter"}
_WALKED = {*_SCOPES, *_DECLARATIONS, "step", "return", "label", "silent"}


class ProbeSite(NamedTuple):
    """A stretch of code that a copy puts text around. That of a block lies within its braces."""

    kind: SiteKind
    node: Node
    start: int
    end: int
    scope: LexicalScope

    @property
    def captures(self) -> Captures:
        return self.scope.captures

    def visible(self, inheritance: Inheritance) -> Variables:
        """The variables before a statement runs; for a frame and its last statement, those after it."""
        return self.scope.visible(self.end if self.kind in ("frame", "last") else self.start, inheritance)

    @property
    def own(self) -> Variables:
        """Those of them that its own function declares."""
        return self.visible(lambda *_: {})


@dataclass(slots=True)
class _Entered:
    """A captured node that the walk is inside."""

    end: int
    scope: LexicalScope
    mode: _Mode
    label_start: int | None = None
    parameters: list[DeclaredName] = field(default_factory=list)
    """Those of its children that wait for the next scope."""


def sites(captures: Captures) -> list[ProbeSite]:
    """In the order of the code, the outer first."""
    stack = [_Entered(len(captures.code) + 1, LexicalScope(captures, captures.root), "outside")]
    found: list[ProbeSite] = []
    for node, names in _walked(captures):
        while stack[-1].end <= node.start_byte:
            stack.pop()
        around = stack[-1]
        start = node.start_byte if around.label_start is None else around.label_start
        inside = _Entered(node.end_byte, around.scope, _mode(around.mode, names))
        if "label" in names:
            inside.label_start = start
        if names & _SCOPES:
            inside.scope = _open_scope(node, names, around)
            found += _scope_sites(node, names, around.mode, inside)
        if names & _DECLARATIONS and (around.mode != "silent" or "parameter" in names):
            _declare(node, names, around, inside.scope)
        if "step" in names and around.mode == inside.mode == "traced":
            found.append(ProbeSite("step", node, start, node.end_byte, inside.scope))
            if "return" in names:
                found.append(found[-1]._replace(kind="returning"))
        elif "step" in names and around.mode == inside.mode == "inner":
            found.append(ProbeSite("inner", node, start, node.end_byte, inside.scope))
        stack.append(inside)
    return found


def _walked(captures: Captures) -> Iterator[tuple[Node, set[str]]]:
    """A `@result` may be a function itself, and then comes twice: first as the body of the one around it."""
    for node, names in captures.in_order(_WALKED):
        yield from ((node, each) for each in (names & {"result"}, names - {"result"}) if each)


def _mode(around: _Mode, names: set[str]) -> _Mode:
    if names & {"inner", "result"} and not (around == "outside" and "frame" in names):
        return "inner"
    if around == "silent" or "silent" in names:
        return "silent"
    if _is_definition(around, names):
        return "outside"
    return "traced" if "frame" in names and around == "outside" else around


def _is_definition(around: _Mode, names: set[str]) -> bool:
    """One that gives a step is a statement, as is a macro for a loop that reads as a function."""
    return "definition" in names and not (around in ("traced", "inner") and "step" in names)


def _open_scope(node: Node, names: set[str], around: _Entered) -> LexicalScope:
    outer = around.scope
    if node == outer.node and not outer.outer:
        return outer
    scope = LexicalScope(outer.captures, node, outer, _is_definition(around.mode, names), outer.depth + 1)
    if not scope.is_definition:
        scope.declared, around.parameters = around.parameters, []
    return scope


def _scope_sites(node: Node, names: set[str], around: _Mode, inside: _Entered) -> Iterator[ProbeSite]:
    captures, start, end = inside.scope.captures, node.start_byte, node.end_byte
    if "result" in names:
        yield ProbeSite("result", node, start, end, inside.scope)
        return
    is_silent, opens_frame = inside.mode == "silent", (around, inside.mode) == ("outside", "traced")
    parts = [part for part in node.named_children if not is_comment(part)]
    if node == captures.root:
        start, end = 0, len(captures.code)
    elif captures.code.startswith("{", start):
        start = parts.pop(0).end_byte if parts and captures.has(parts[0], "prologue") else start + 1
        end -= 1
    elif "loop" in names or ("body" in names and not is_silent):
        yield ProbeSite("braces", node, start, end, inside.scope)
    if "loop" in names or "frame" in names:
        yield ProbeSite("guard", node, start, end, inside.scope)
    if opens_frame:
        yield ProbeSite("frame", node, start, end, inside.scope)
    if not is_silent:
        yield ProbeSite("scope", node, start, end, inside.scope)
    if opens_frame and parts:
        yield ProbeSite("last", parts[-1], parts[-1].start_byte, parts[-1].end_byte, inside.scope)


def _declare(node: Node, names: set[str], around: _Entered, scope: LexicalScope) -> None:
    *inner, outermost = scope.outwards()
    if "parameter" in names:
        around.parameters += declared_by(scope.captures, node, 0, is_global=False)
    elif "hoisted" in names:
        whole = inner[-1] if outermost.is_definition and inner else outermost
        whole.declare(declared_by(scope.captures, node, 0, not outermost.is_definition))
    else:
        scope.declare(declared_by(scope.captures, node, node.end_byte, not outermost.is_definition))
