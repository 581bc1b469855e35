"""Fixes for what a translation into Python leaves out, since the source needs no statement for it."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.syntax.flow import target_of
from ruler.syntax.program import Program, Routine, Statement
from ruler.syntax.splices import Splice, indentation
from ruler.syntax.writer import Fix


def omission_fixes(program: Program) -> Iterator[Fix]:
    for routine in program.routines:
        yield from _outer_variables(program, routine)
    for statement in program.statements:
        if statement.node.kind == "while":
            yield from _skipped_step(program, statement)


def _outer_variables(program: Program, routine: Routine) -> Iterator[Fix]:
    """Assigning a name makes it local, unless it is declared `global` or `nonlocal`."""
    targets = (target_of(each.node) for each in routine.statements if each.role == "simple")
    assigned = {program.text(each) for each in targets if each is not None and each.kind == "name"}
    for name in sorted(assigned - routine.borrowed - {each.name for each in routine.parameters}):
        owner = next((scope for scope in list(routine.scopes())[1:] if name in scope.bound), None)
        if owner:
            declaration = f"{'nonlocal' if owner.outer else 'global'} {name}"
            yield Fix([_before(program, routine.body[0], declaration)], f"assigning {name} makes it local")


def _skipped_step(program: Program, loop: Statement) -> Iterator[Fix]:
    """A counting loop takes its step after `continue` too."""
    if not loop.body or loop.body[-1].node.kind not in ("augment", "assign"):
        return
    step = program.text(loop.body[-1].span)
    splices = [
        _before(program, each, step)
        for each in loop.walk()
        if each.node.kind == "continue"
        and next(above for above in each.ancestors() if above.role == "loop") is loop
        and step not in (program.text(sibling.span) for sibling in each.siblings)
    ]
    if splices:
        yield Fix(splices, "`continue` skips the loop's step")


def _before(program: Program, statement: Statement, text: str) -> Splice:
    start = statement.span.start
    indent = indentation(program.code, start)
    starts_line = program.code.endswith(f"\n{indent}", 0, start)
    return Splice(start, start, f"{text}\n{indent}" if starts_line else f"{text}; ")
