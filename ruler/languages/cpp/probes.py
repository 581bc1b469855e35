"""Spells the probes that call `harness/probes.hpp`, and the pauses for the debugger."""

from __future__ import annotations

import itertools
import re
from dataclasses import replace

from ruler.instrumenting.captures import Captures, is_comment
from ruler.instrumenting.pauses import pause
from ruler.instrumenting.sites import ProbeSite
from ruler.instrumenting.spelling import NOTHING, Around, Spelling, insertions
from ruler.instrumenting.variables import DeclaredName, Variables
from ruler.languages.cpp.declarations import declared_name, returns_value
from ruler.languages.cpp.variables import fields, inherited
from ruler.running.contract import LEAVING
from ruler.syntax.splices import apply

_BEFORE_A_BODY = "if (@); else "
"""Keeps it one statement. Braces would have to close, and only a macro's expansion shows where."""
_RETURNS_NAME = re.compile(r"return[\s(]*\w*[\s)]*;")


def with_probes(code: str) -> str:
    """A copy that writes its own steps."""
    return _copy(code, paused=False)


def with_pauses(code: str) -> str:
    """A copy that pauses for the debugger, which finds the values and the fields of classes by itself."""
    return _copy(code, paused=True)


def _copy(code: str, paused: bool) -> str:
    def probe(template: str, offset: int, site: ProbeSite) -> str:
        """Puts a call that gives the step at `offset` in place of the template's `@`."""
        variables = site.visible(inherited)
        if paused:
            return pause(template.replace("@", "ruler::pause()"), offset, variables)
        return template.replace("@", f"ruler::step({offset}, {_seen(variables)})")

    def step(site: ProbeSite) -> Around:
        return probe(_BEFORE_A_BODY if _is_body(site) else "@; ", site.start, site), ""

    def frame(site: ProbeSite) -> Around:
        closing = "@; ruler::miss_return(); " if _must_return(site) else "@; "
        return " ruler::Frame ruler_frame; ", probe(closing, LEAVING, site)

    def returning(site: ProbeSite) -> Around:
        """The last step comes once the result is computed, unless that may move a variable's content out."""
        if _RETURNS_NAME.fullmatch(site.captures.text(site.node)):
            return probe(_BEFORE_A_BODY, LEAVING, site), ""
        if paused:
            return "{ ruler::Leaving ruler_leaving; ", probe("}", LEAVING, site)
        seen = f"ruler::Variables ruler_seen = {_seen(site.visible(inherited))};"
        return f"{{ {seen} ruler::Leaving ruler_leaving(ruler_seen); ", " }"

    spelling = Spelling(step, frame, returning, braces=NOTHING)
    spelling = spelling if paused else replace(spelling, scope=_describe, inner=_inner)
    return apply(code, insertions(Captures("cpp", code), spelling))


def _inner(site: ProbeSite) -> Around:
    """Any lambda may be run by the compiler."""
    probe = f"__builtin_is_constant_evaluated() || ruler::inner_step({site.start}, {_seen(site.own)})"
    return (f"if (({probe}) && false); else " if _is_body(site) else f"(void)({probe}); "), ""


def _is_body(site: ProbeSite) -> bool:
    """Whether it is the body of another statement, or follows a macro that may be the header of one."""
    node, captures = site.node, site.captures
    while node.parent and node.parent.type in ("attributed_statement", "labeled_statement"):
        node = node.parent
    if captures.has(node, "body") or captures.has(node, "loop"):
        return True
    before = node.prev_named_sibling
    while before and is_comment(before):
        before = before.prev_named_sibling
    if not before or not (before.type == "ERROR" or captures.has(before, "step")):
        return False
    return not captures.text(before).rstrip().endswith((";", "}"))


def _must_return(frame: ProbeSite) -> bool:
    *_, function = frame.scope.outwards()
    name = declared_name(frame.captures.code, function.node.child_by_field_name("declarator"))
    return name != "main" and returns_value(frame.captures.code, function.node)


def _describe(site: ProbeSite) -> Around:
    """Lets the tracer show the objects of a local class. Every unit describes the other classes."""
    owner = site.node.parent if site.node.type == "field_declaration_list" else None
    if not (owner and site.captures.has(owner, "class") and owner.child_by_field_name("name")):
        return NOTHING
    while owner and owner.type != "compound_statement":
        owner = owner.parent
    seen = _seen(fields(site.captures.code, site.node, static=False))
    return (
        ("", f" public: void ruler_fields() const {{ ruler::show_record({seen}); }} ") if owner else NOTHING
    )


def _seen(variables: Variables) -> str:
    return "{" + ", ".join(map(_see, variables.values())) + "}"


def _see(variable: DeclaredName) -> str:
    """A parameter that is written as an array is a pointer."""
    name, path = variable.name, variable.path
    rank = len(list(itertools.takewhile(lambda layer: layer.type == "array_declarator", path[-2::-1])))
    if not rank or path[0].type == "parameter_list":
        return f'ruler::see("{name}", {name})'
    sizes = ", ".join(f"sizeof {name}{'[0]' * depth}" for depth in range(rank))
    return f'ruler::see_array("{name}", {name}{"[0]" * rank}, {sizes})'
