"""Records a JavaScript source: each node preloads `recorder`, which compiles instrumented copies."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Mapping
from pathlib import Path

from tree_sitter import Node

from ruler.languages.javascript.definitions import FUNCTIONS
from ruler.syntax.grammars import descendants
from ruler.syntax.interface import Member
from ruler.syntax.recording import Plan
from ruler.syntax.splices import Splice, inserted

HINT = "node must load this very file, not a bundle or a build of it, and NODE_OPTIONS must be passed on"

_FUNCTIONS = {*FUNCTIONS, "function_declaration", "generator_function_declaration", "method_definition"}
_CALL = "$rulerCall"


def prepare(plan: Plan, environment: Mapping[str, str]) -> dict[str, str]:
    code = plan.program.code
    files = [
        {"path": os.path.realpath(file.path), "original": code[file.start : file.end], "copy": copy}
        for file, copy in plan.rewritten(_splices(plan))
    ]
    (plan.folder / "plan.json").write_text(json.dumps({"files": files, "classes": plan.classes}))
    preload = str(Path(__file__).resolve().with_name("recorder") / "preload.cjs")
    option = f"--require {json.dumps(preload, ensure_ascii=False)}"
    return {"NODE_OPTIONS": f"{option} {environment.get('NODE_OPTIONS', '')}".strip()}


def _splices(plan: Plan) -> Iterator[Splice]:
    """They add no line."""
    recorded, callers = set(plan.recorded), set(plan.callers)
    for member, node in plan.interface.nodes.items():
        if node.type in _FUNCTIONS and member not in callers:
            yield from _instrumented(plan.program.parsed, node, member if member in recorded else None)


def _instrumented(code: str, function: Node, member: Member | None) -> Iterator[Splice]:
    """Without a `member`, it only hides the calls that it makes."""
    if not (body := function.child_by_field_name("body")):
        return
    inside = descendants(body, _FUNCTIONS)
    if any(each.type == "for_in_statement" and each.children[1].type == "await" for each in inside):
        return
    site = f"{json.dumps(member.label)}, {json.dumps(member.role)}" if member else "null, null"
    receiver = "() => this" if member and member.role != "function" else "null"
    opening = f"const {_CALL} = $ruler.enter({site}, {receiver}, {_arguments(code, function)}); try {{"
    closing = (
        f"}} catch ($rulerError) {{ throw {_CALL}.raised($rulerError); }} finally {{ {_CALL}.leave(); }}"
    )
    is_block = body.type == "statement_block"
    if is_block:
        yield inserted(_after_directives(body), f";{opening}")
    else:
        yield inserted(body.start_byte, f"{{ {opening} return {_CALL}.gave(")
    yield from _around_exits(body)
    yield inserted(body.end_byte - 1, closing) if is_block else inserted(body.end_byte, f"); {closing} }}")


def _around_exits(node: Node) -> Iterator[Splice]:
    """Notes what is returned, and leaves the call for as long as it is suspended."""
    if node.type in _FUNCTIONS or node.type == "class_body":
        return
    parts = node.named_children
    inner = (splice for each in parts for splice in _around_exits(each))
    if node.type == "return_statement" and parts:
        yield from (
            inserted(parts[0].start_byte, f" {_CALL}.gave(("),
            *inner,
            inserted(parts[0].end_byte, "))"),
        )
    elif node.type in ("yield_expression", "await_expression"):
        yield inserted(node.start_byte, f" {_CALL}.resume(")
        if parts:
            yield inserted(parts[0].start_byte, f" {_CALL}.leave(")
            yield from (*inner, inserted(node.end_byte, "))"))
        else:
            yield inserted(node.end_byte, f" {_CALL}.leave())")
    else:
        yield from inner


def _arguments(code: str, function: Node) -> str:
    """An arrow function has no `arguments`, so its parameters are put together again."""
    if function.type != "arrow_function":
        return "arguments"
    listed = function.child_by_field_name("parameters")
    spelt = []
    for each in listed.named_children if listed else function.named_children[:1]:
        name = each.child_by_field_name("left") or each
        is_plain = name.type in ("identifier", "rest_pattern")
        spelt.append(code[name.start_byte : name.end_byte] if is_plain else "$ruler.DESTRUCTURED")
    return f"[{', '.join(spelt)}]"


def _after_directives(body: Node) -> int:
    offset = body.start_byte + 1
    for each in body.named_children:
        if each.type != "expression_statement" or each.children[0].type != "string":
            break
        offset = each.end_byte
    return offset
