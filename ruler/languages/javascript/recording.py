"""Records a JavaScript source: each node preloads `recorder`, which compiles instrumented copies."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterator, Mapping
from itertools import takewhile
from pathlib import Path

from tree_sitter import Node

from ruler.languages.javascript.definitions import FUNCTIONS
from ruler.syntax.branches import Wrap, branch_wraps
from ruler.syntax.grammars import descendants, parse
from ruler.syntax.interface import Member
from ruler.syntax.recording import Plan

HINT = "node must load this very file, not a bundle or a build of it, and NODE_OPTIONS must be passed on"

_FUNCTIONS = {*FUNCTIONS, "function_declaration", "generator_function_declaration", "method_definition"}
_CALL = "$rulerCall"
_SUSPENSIONS = {"await_expression": "suspend", "yield_expression": "leave"}
_BRANCHES = {
    "body": ("{ $ruler.took(#); ", " }"),
    "statement": ("$ruler.took(#); ", ""),
    "condition": (" $ruler.took(#, (", "))"),
}


def prepare(plan: Plan, environment: Mapping[str, str], framed: Callable[[str], str] = str) -> dict[str, str]:
    """`framed` adds to each copy what its compiler needs."""
    code, grammar = plan.program.code, plan.program.grammar
    files = [
        {"path": os.path.realpath(file.path), "original": code[file.start : file.end]}
        | {kind: framed(text) for kind, text in _copies(grammar, copy).items()}
        for file, copy in plan.rewritten(_wraps(plan))
    ]
    (plan.folder / "plan.json").write_text(json.dumps({"files": files, "classes": plan.classes}))
    preload = str(Path(__file__).resolve().with_name("recorder") / "preload.cjs")
    option = f"--require {json.dumps(preload, ensure_ascii=False)}"
    return {"NODE_OPTIONS": f"{option} {environment.get('NODE_OPTIONS', '')}".strip()}


def _copies(grammar: str, copy: str) -> dict[str, str]:
    """As a script, and as a module: the calls that it makes as it loads are then the source's own."""
    start = _after_directives(parse(grammar, copy), 0)
    loading = f"{copy[:start]};const $rulerLoading = $ruler.load(); {copy[start:]}\n;$rulerLoading.leave();"
    return {"copy": copy, "module": loading}


def _wraps(plan: Plan) -> Iterator[Wrap]:
    """They add no line. Of those on one stretch of code, the outer comes first."""
    code, recorded, callers = plan.program.parsed, set(plan.recorded), set(plan.callers)
    hooks = [
        [*_instrumented(code, node, member if member in recorded else None)]
        for member, node in plan.interface.nodes.items()
        if node.type in _FUNCTIONS and member not in callers
    ]
    yield from (each[0] for each in hooks if each)
    yield from branch_wraps(plan.program.grammar, parse(plan.program.grammar, code), _BRANCHES)
    yield from (wrap for each in hooks for wrap in each[1:])


def _instrumented(code: str, function: Node, member: Member | None) -> Iterator[Wrap]:
    """The first is around its body. Without a `member`, it only hides the calls that it makes."""
    if not (body := function.child_by_field_name("body")):
        return
    inside = descendants(body, _FUNCTIONS)
    if any(each.type == "for_in_statement" and each.children[1].type == "await" for each in inside):
        return
    site = f"{json.dumps(member.label)}, {json.dumps(member.role)}" if member else "null, null"
    receiver = "() => this" if member and member.role != "function" else "null"
    arguments, around = _arguments(code, function)
    opening = f"const {_CALL} = $ruler.enter({site}, {receiver}, {arguments}); try {{"
    closing = (
        f"}} catch ($rulerError) {{ throw {_CALL}.raised($rulerError); }} finally {{ {_CALL}.leave(); }}"
    )
    if body.type == "statement_block":
        yield Wrap(_after_directives(body, body.start_byte + 1), body.end_byte - 1, f";{opening}", closing)
    else:
        yield Wrap.of(body, f"{{ {opening} return {_CALL}.gave(", f"); {closing} }}")
    yield from (*around, *_around_exits(body))


def _around_exits(body: Node) -> Iterator[Wrap]:
    """Notes what is returned, and leaves the call for as long as it is suspended."""
    for node in descendants(body, {*_FUNCTIONS, "class_body"}):
        parts = node.named_children
        if node.type == "return_statement" and parts:
            yield Wrap.of(parts[0], f" {_CALL}.gave((", "))")
        elif node.type in ("catch_clause", "finally_clause"):  # An error may end a suspension.
            yield Wrap(parts[-1].start_byte + 1, parts[-1].end_byte - 1, f"{_CALL}.resume();")
        elif node.type in _SUSPENSIONS:
            suspending = f" {_CALL}.{_SUSPENSIONS[node.type]}("
            yield Wrap.of(node, f" {_CALL}.resume(", ")" if parts else f"{suspending}))")
            yield from (Wrap.of(each, suspending, ")") for each in parts[:1])


def _arguments(code: str, function: Node) -> tuple[str, list[Wrap]]:
    """An arrow function has no `arguments`. If it takes one apart, another around it gets them whole."""
    if function.type != "arrow_function":
        return "arguments", []
    listed = function.child_by_field_name("parameters")
    parameters = listed.named_children if listed else function.named_children[:1]
    parameters = [*map(_untyped, parameters)]
    if all(each.type == "identifier" for each in parameters):
        return f"[{', '.join(code[each.start_byte : each.end_byte] for each in parameters)}]", []
    required = takewhile(lambda each: not (_has_default(each) or each.type == "rest_pattern"), parameters)
    names = ", ".join([*(f"$ruler{place}" for place, _ in enumerate(required)), "...$rulerRest"])
    return f"[{names}]", [Wrap.of(function, f"({names}) => (", f")({names})")]


def _untyped(parameter: Node) -> Node:
    return parameter if _has_default(parameter) else parameter.child_by_field_name("pattern") or parameter


def _has_default(parameter: Node) -> bool:
    return any(each.type == "=" for each in parameter.children)


def _after_directives(body: Node, offset: int) -> int:
    for each in body.named_children:
        if each.type == "hash_bang_line":
            offset = each.end_byte + 1
        elif each.type == "expression_statement" and each.children[0].type == "string":
            offset = each.end_byte
        elif each.type != "comment":
            break
    return offset
