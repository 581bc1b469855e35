"""Spells the copies of a unit that are compiled: one that can be stopped, and one for each tracer.

All three call `harness/Hooks.java`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable

from tree_sitter import Node

from ruler.instrumenting.captures import FOR_GUARDS, Captures
from ruler.instrumenting.pauses import pause, pause_points
from ruler.instrumenting.sites import ProbeSite
from ruler.instrumenting.spelling import NOTHING, Around, Spelling, insertions
from ruler.instrumenting.variables import Variables
from ruler.languages.java.unit import Copy
from ruler.syntax.splices import Splice

_TICK = "$tick();", ""
_IF_READABLE = "$readable?"
_ENTERING = -2
"""As in `harness/Debugger.java`."""
_OPTIONAL = "/*$(*/%s/*)$*/"
_OPTIONAL_TEXT = re.compile(r"/\*\$\(\*/.*?/\*\)\$\*/")
_MAY_BE_VOID = (
    "assignment_expression",
    "method_invocation",
    "object_creation_expression",
    "update_expression",
)
_TAKES_NO_RESULT = re.compile(r"forEach\w*|ifPresent\w*|peek|execute|Thread|Runnable|[\w.]*Consumer\b.*")


def stoppable(unit: Copy) -> Copy:
    """With a check in every loop and method. A broken unit stays as it is, to keep javac's messages true."""
    captures = Captures("java", unit.text, FOR_GUARDS)
    return unit if captures.root.has_error else _copy(unit, captures, Spelling(guard=_TICK))


def with_probes(unit: Copy) -> Copy:
    def step(site: ProbeSite) -> Around:
        return f"$frame.step({unit.origin(site.node.start_byte)},{_reads(site)});", ""

    def inner(site: ProbeSite) -> Around:
        return _OPTIONAL % f"$inner({unit.origin(site.node.start_byte)},{_reads(site)});", ""

    def result(site: ProbeSite) -> Around:
        returning = _OPTIONAL % "return " if _gives_a_value(site) else ""
        return _OPTIONAL % "{" + inner(site)[0] + returning, _OPTIONAL % ";}"

    spelling = Spelling(step, _frame, _returning, _last, guard=_TICK, inner=inner, result=result)
    return _copy(unit, Captures("java", unit.text), spelling)


def without_reads(probed: Copy, errors: Iterable[int]) -> Copy | None:
    """Drops the doubtful reads that javac refused. For an error elsewhere it drops the inner steps.

    So javac itself applies the rules of definite assignment and of the scope of patterns.
    It gives `None` if there is nothing to drop.
    """
    edits = []
    for offset in set(errors):
        if not probed.text.endswith(_IF_READABLE, 0, offset):
            optional = [Splice(*each.span(), "") for each in _OPTIONAL_TEXT.finditer(probed.text)]
            return probed.edited(optional) if optional else None
        edits.append(Splice(offset, probed.text.index(":", offset), "$ABSENT"))
    return probed.edited(edits)


def with_pauses(unit: Copy) -> tuple[Copy, dict[int, int]]:
    """The debugger's copy, and for each line that pauses, the offset of its statement."""
    spelling = Spelling(
        step=lambda site: (pause("$pause();", unit.origin(site.node.start_byte)), ""),
        frame=(pause("$pause();", _ENTERING), ""),
        guard=_TICK,
    )
    copy = _copy(unit, Captures("java", unit.text), spelling)
    return copy, {line: point.offset for line, point in pause_points(copy.text).items()}


def _copy(unit: Copy, captures: Captures, spelling: Spelling) -> Copy:
    return unit.edited(insertions(captures, spelling))


def _frame(site: ProbeSite) -> Around:
    method, owner = _definitions(site)
    instance = "null" if any(word.type == "static" for word in method.children[0].children) else "this"
    return (
        f"var $frame=$enter({instance},{site.captures.text(owner.child_by_field_name('name'))}.class);try{{",
        "}catch(java.lang.Throwable $e){$frame.fail();throw $e;}finally{$frame.leave();}",
    )


def _returning(site: ProbeSite) -> Around:
    return "try{", f"}}finally{{$frame.note({_reads(site)});}}"


def _last(site: ProbeSite) -> Around:
    """Notes the locals where a method falls off its end. What follows an `if (true)` counts as reachable."""
    method, _ = _definitions(site)
    if (result := method.child_by_field_name("type")) and result.type != "void_type":
        return NOTHING
    note = f"$frame.note({_reads(site)});"
    return ("", note) if site.node.type.endswith("_declaration") else ("if(true){", "}" + note)


def _gives_a_value(result: ProbeSite) -> bool:
    """Of a lambda that makes a call, only types can tell. This goes by what the lambda is given to."""
    taker = result.node.parent and result.node.parent.parent
    if result.node.type not in _MAY_BE_VOID or not taker or not (user := taker.parent):
        return True
    named = user.child_by_field_name("name") or user.child_by_field_name("type")
    return not _TAKES_NO_RESULT.fullmatch(result.captures.text(named))


def _definitions(site: ProbeSite) -> tuple[Node, Node]:
    """The method around a site, and its class."""
    *_, method = site.scope.outwards()
    *_, owner = (method.outer or method).outwards()
    return method.node, owner.node


def _reads(site: ProbeSite) -> str:
    """The names and values of the locals. A doubtful read is marked, for `without_reads`."""
    reads = (
        f'"{name}",{f"{_IF_READABLE}{name}:null" if variable.is_doubtful else name}'
        for name, variable in site.visible(_inherited).items()
        if name != "_"
    )
    return f"new java.lang.Object[]{{{','.join(reads)}}}"


def _inherited(_: Captures, definition: Node, around: Variables) -> Variables:
    """The harness finds the fields. A compact constructor has the parameters of its record."""
    return around if definition.type == "compact_constructor_declaration" else {}
