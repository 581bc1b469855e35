"""Fixes for what a translation into Python leaves out, since the source needs no statement for it."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.syntax.fixing import Fix, line_before
from ruler.syntax.flow import target_of
from ruler.syntax.program import Program, Routine, Statement
from ruler.syntax.splices import Splice


def omission_fixes(program: Program) -> Iterator[Fix]:
    yield from _uncalled_main(program)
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
            yield Fix(
                [line_before(program, routine.body[0].span.start, declaration)],
                f"assigning {name} makes it local",
            )


def _skipped_step(program: Program, loop: Statement) -> Iterator[Fix]:
    """A counting loop takes its step after `continue` too."""
    if not loop.body or loop.body[-1].node.kind not in ("augment", "assign"):
        return
    step = program.text(loop.body[-1].span)
    splices = [
        line_before(program, each.span.start, step)
        for each in loop.walk()
        if each.node.kind == "continue"
        and next(above for above in each.ancestors() if above.role == "loop") is loop
        and step not in (program.text(sibling.span) for sibling in each.siblings)
    ]
    if splices:
        yield Fix(splices, "`continue` skips the loop's step")


def _uncalled_main(program: Program) -> Iterator[Fix]:
    if [token.text for token in program.tokens].count("main") == 1 and program.routines[0].body_span:
        end = len(program.bare.rstrip())
        yield Fix([Splice(end, end, "\n\nmain()")], "nothing calls main")
