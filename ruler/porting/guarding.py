"""Writes the copy of the source that holds each function to its precondition."""

from __future__ import annotations

from collections.abc import Mapping

from ruler.calling.surface import SOURCE, Surface
from ruler.checking.preconditions import Guard, Guarded
from ruler.errors import InputError, Place
from ruler.rules.patterns import read_code
from ruler.syntax.parsing import Snippet
from ruler.syntax.program import Program, Routine
from ruler.syntax.splices import Splice, apply, indentation

_CHAINED = ("super(", "this(")
"""A constructor's call of another has to come first."""


def guarded(surface: Surface, conditions: Mapping[Routine, tuple[str, Place]]) -> Guarded | None:
    source, splices = surface.programs[SOURCE], []
    marks = {each: f"ruler_unmet_{nth}_" for nth, each in enumerate(conditions)}
    for routine, (condition, place) in conditions.items():
        if not isinstance(read_code(source.language, condition, "expression"), Snippet):
            raise InputError(f"this is no expression of {source.language.title}", place)
        guard = source.language.samples.GUARD.format(" ".join(condition.splitlines()), marks[routine])
        if not (splice := _at_start(source, routine, guard)):
            raise InputError(f"{routine.full_name} has no block of statements to hold a precondition", place)
        splices.append(splice)
    code = apply(source.bare, splices)
    guards = {
        each: Guard(
            *own, marks[each], code.count("\n", 0, code.index(marks[each])) + 1, _recurs(surface, each)
        )
        for each, own in conditions.items()
    }
    return Guarded(code, guards) if guards else None


def _at_start(source: Program, routine: Routine, guard: str) -> Splice | None:
    """On a line of its own, so that a failure on that line is the guard's."""
    body = routine.body_span
    if not (body and routine.gives_steps):
        return None
    if source.language.writer.BRACES:
        chained = [x for x in routine.body[:1] if source.text(x.span).replace(" ", "").startswith(_CHAINED)]
        start = chained[0].span.end if chained else body.start + 1
        return Splice(start, start, f"\n{guard}\n")
    indent = indentation(source.code, body.start)
    if source.line(body.start) == source.line(routine.span.start):
        return Splice(body.start, body.start, f"\n{indent} {guard}\n{indent} ")
    return Splice(body.start, body.start, f"{guard}\n{indent}")


def _recurs(surface: Surface, routine: Routine) -> bool:
    reached = surface.reach(SOURCE, [routine]).statements
    name = routine.owner if routine.is_constructor else routine.name
    return any(node.mark == name for each in reached for node in each.nodes)
