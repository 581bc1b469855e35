"""Spells the probes that call `harness/tracer.js`.

Each block that declares names opens with a scope: a getter for each name, and the scope around it.
A probe passes on the frame, the scope and its statement's offset.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from ruler.instrumenting.captures import Captures
from ruler.instrumenting.sites import ProbeSite
from ruler.instrumenting.spelling import NOTHING, Around, Spelling, insertions
from ruler.instrumenting.variables import LexicalScope
from ruler.syntax.splices import apply


def with_probes(code: str, start: int = 0, grammar: str = "javascript") -> str:
    """A copy that reports its steps. `start` is the code's offset in the whole program."""
    captures = Captures(grammar, code)
    captures.add(captures.root, "frame")  # No pattern matches a root that the parser could not read.
    step, result = partial(_step, start), lambda site: (f"({_inner(start, site)}, ", ")")
    spelling = Spelling(
        step, _frame, scope=partial(_opening, start), braces=("{", "\n}"), inner=step, result=result
    )
    return apply(code, insertions(captures, spelling))


def _step(start: int, site: ProbeSite) -> Around:
    """A declaration of nothing but functions and modules is a definition, and gives none."""
    declarators = [part for part in site.node.named_children if part.type == "variable_declarator"]
    if declarators and not any(site.captures.has(each, "binding") for each in declarators):
        return NOTHING
    if site.kind == "inner":
        return f"{_inner(start, site)};", ""
    return f"__tracer.step(__frame, {_innermost(site.scope)}, {start + site.node.start_byte});", ""


def _inner(start: int, site: ProbeSite) -> str:
    offset = start + site.node.start_byte
    return f"__tracer.visitInner({offset}) && __tracer.inner({offset}, {_getters(site.own)})"


def _frame(site: ProbeSite) -> Around:
    opening, closing = ";const __frame = __tracer.enter();", f"\n;__frame.scope = {_innermost(site.scope)};"
    if site.node == site.captures.root:
        return opening, closing
    leaving = "catch (__error) { __frame.failed = true; throw __error } finally { __tracer.leave(__frame) }"
    return f"{opening} try {{ ", f"{closing}}} {leaving}"


def _opening(start: int, site: ProbeSite) -> Around:
    """A parameter that is `@stored` in a field counts as a statement, and gives its step here."""
    if not site.scope.declared or _is_inline(site.scope):
        return NOTHING
    scope, parts = _innermost(site.scope), (part for each in site.scope.declared for part in each.path)
    stored = (start + each.start_byte for each in parts if site.captures.has(each, "stored"))
    steps = "".join(f"__tracer.step(__frame, {scope}, {offset});" for offset in stored)
    return f";const {scope} = {_built(site.scope)};{steps}", ""


def _is_inline(scope: LexicalScope) -> bool:
    """No statement can open it, so each probe builds it anew."""
    return scope.node.type in ("method_definition", "switch_body") or scope.captures.has(scope.node, "result")


def _innermost(scope: LexicalScope | None) -> str:
    """An expression for the nearest scope that has names."""
    while scope and not (scope.declared or scope.node.type == "method_definition"):
        scope = scope.outer
    if not scope:
        return "null"
    return _built(scope) if _is_inline(scope) else f"__scope{scope.depth}"


def _built(scope: LexicalScope) -> str:
    names = dict.fromkeys(each.name for each in scope.declared)
    return f"__tracer.scope({_innermost(scope.outer)}, {_getters(names or ['this'])})"


def _getters(names: Iterable[str]) -> str:
    return "{" + ", ".join(f"{name}: () => {name}" for name in names) + "}"
