"""Spells the probes that call `harness/trace.go`. They add no line."""

from __future__ import annotations

from functools import partial

from tree_sitter import Node

from ruler.instrumenting.captures import Captures
from ruler.instrumenting.sites import ProbeSite
from ruler.instrumenting.spelling import Around, Spelling, insertions
from ruler.syntax.splices import Splice

GLOBALS = "_rulerGlobals"
"""Each package lists its variables under this name."""

_FRAME = f"_frame := _ruler.Enter({GLOBALS}); defer _frame.Leave();", ""


def probes_for(code: str, start: int) -> list[Splice]:
    """`start` is the offset of this file in the whole program."""
    step = partial(_step, start)
    return insertions(Captures("go", code), Spelling(step, _FRAME, inner=step))


def _step(start: int, site: ProbeSite) -> Around:
    variables = site.own if site.kind == "inner" else site.visible(lambda _, __, outer: outer)
    reads = "".join(
        f', "{"." * _is_receiver(each.path[0])}{name}", &{name}'
        for name, each in variables.items()
        if name != "_" and not each.is_global
    )
    probe = "_ruler.Inner" if site.kind == "inner" else "_frame.Step"
    call = f"{probe}({start + site.node.start_byte}{reads}); "
    is_case = site.node.parent and site.node.parent.type == "expression_list"
    return (f"func() bool {{ {call}return true }}() && (", ")") if is_case else (call, "")


def _is_receiver(declaration: Node) -> bool:
    return bool(declaration.parent and declaration.parent.child_by_field_name("receiver") == declaration)
