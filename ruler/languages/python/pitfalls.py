"""Fixes for what a translation into Python leaves out, since the source needs no words for it."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.syntax.fixing import Fix, line_before
from ruler.syntax.flow import principal_writes, target_of
from ruler.syntax.parsed import ParsedCode, Routine, Span, Statement
from ruler.syntax.splices import Splice, indentation, inserted
from ruler.syntax.tree import Node
from ruler.syntax.writer import Writer


def omission_fixes(program: ParsedCode, _: Writer) -> Iterator[Fix]:
    yield from _uncalled_main(program)
    for routine in program.routines:
        yield from _outer_variables(program, routine)
        yield from _shared_default(program, routine)
    for statement in program.statements:
        if statement.node.kind == "while":
            yield from _skipped_step(program, statement)
        if statement.node.kind == "foreach":
            yield from _moved_counter(program, statement)
        yield from _late_binding(program, statement)


def _outer_variables(program: ParsedCode, routine: Routine) -> Iterator[Fix]:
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


def _skipped_step(program: ParsedCode, loop: Statement) -> Iterator[Fix]:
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


def _moved_counter(program: ParsedCode, loop: Statement) -> Iterator[Fix]:
    """A loop over a `range` forgets what its body does to the counter."""
    counter, over = loop.node.children
    inner = [*loop.walk()][1:]
    is_moved = any(each.role == "simple" and _assigned(each.node) == [counter.mark] for each in inner)
    limits = over.children[1].items() if over.kind == "call" and over.children[0].mark == "range" else []
    if not (is_moved and counter.kind == "name" and len(limits) in (1, 2)):
        return
    *start, stop = map(program.text, limits)
    name, outer, indent = counter.mark, *(indentation(program.code, x.span.start) for x in (loop, inner[0]))
    header = f"{name} = {start[0] if start else 0}\n{outer}while {name} < {stop}:"
    end = program.code.index(":", over.end) + 1
    last = (program.code + "\n").index("\n", loop.span.end - 1)
    steps = [
        line_before(program, each.span.start, f"{name} += 1")
        for each in inner
        if each.node.kind == "continue" and next(x for x in each.ancestors() if x.role == "loop") is loop
    ]
    splices = [Splice(loop.span.start, end, header), *steps, inserted(last, f"\n{indent}{name} += 1")]
    yield Fix(splices, f"a loop over a range forgets what its body does to {name}")


def _uncalled_main(program: ParsedCode) -> Iterator[Fix]:
    if [token.text for token in program.tokens].count("main") == 1 and program.routines[0].body_span:
        end = len(program.bare.rstrip())
        yield Fix([inserted(end, "\n\nmain()")], "nothing calls main")


def _late_binding(program: ParsedCode, statement: Statement) -> Iterator[Fix]:
    """A lambda sees the last value of a loop's variable, and not that of its own round."""
    loops = [each for each in statement.ancestors() if each.role == "loop"]
    changing = {name for loop in loops for each in loop.walk() for name in _assigned(each.node)}
    changing.update(
        name for node in statement.nodes if node.kind == "comprehension" for name in node.children[1].names()
    )
    for node in (each for each in statement.nodes if each.kind == "lambda"):
        own, body = node.children
        if captured := [name for name in body.names() if name in changing and name not in own.names()]:
            end = own.end if own.items() else node.start + len("lambda")
            defaults = ", " * bool(own.items()) or " "
            defaults += ", ".join(f"{name}={name}" for name in captured)
            yield Fix([inserted(end, defaults)], f"the lambda sees only the last value of {captured[0]}")


def _assigned(node: Node) -> list[str]:
    return principal_writes(node) if node.kind in ("assign", "augment", "foreach") else []


def _shared_default(program: ParsedCode, routine: Routine) -> Iterator[Fix]:
    """A default value is made once, for all calls."""
    for parameter in routine.parameters if routine.body and routine.body_span else ():
        after = program.tokens_in(Span(max(parameter.declarator.end, parameter.type.end), routine.span.end))[
            :3
        ]
        if (fresh := "".join(each.text for each in after)) in ("=[]", "={}"):
            name = parameter.name
            renewal = line_before(
                program, routine.body[0].span.start, f"{name} = {fresh[1:]} if {name} is None else {name}"
            )
            yield Fix(
                [Splice(after[1].start, after[2].end, "None"), renewal],
                f"all calls share the default of {name}",
            )
