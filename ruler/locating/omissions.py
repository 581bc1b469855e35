"""Signs in the target itself that a statement was left out, however unlike its source it is."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.alignment.model import Alignment
from ruler.syntax.flow import possible_writes, principal_writes
from ruler.syntax.program import Program, Routine, Statement, Variable
from ruler.tracing.differences import reads

_TAKING = ("declare", "assign", "augment", "item", "pair")
"""Nodes that use the value of a call right under them."""


def beside_omissions(alignment: Alignment) -> Iterator[Statement]:
    """A header with an empty body, and the last statement to write a variable that nothing reads."""
    source, target = alignment.pair.source, alignment.pair.target
    for statement in target.statements:
        link = alignment.link_of.get(statement)
        if statement.body_span and not statement.body and not (link and not link.sources[-1].body):
            yield statement
    idle_in_source = _idle(source)
    for variable, writer in _idle(target).items():
        if idle_in_source.keys().isdisjoint(alignment.counterparts.get(variable, ())) and not _is_near_a_spot(
            target, variable, writer
        ):
            yield writer


def resultless_ends(program: Program) -> Iterator[Statement]:
    """The last statement of each function that has no `return`, though a caller takes its result."""
    ends = ("return", "yield", "throw")
    silent = {
        each.name: each
        for each in program.routines
        if each.outer and each.body and program.routine_named(each.name) is each
        if not any(node.kind in ends for own in each.statements for node in own.nodes)
    }
    takers = (x for each in program.statements if silent and each.node.kind != "other" for x in each.nodes)
    taken = (part for each in takers if each.kind in _TAKING for part in each.children if part.kind == "call")
    called = dict.fromkeys(each.children[0].mark for each in taken if each.children[0].kind != "field")
    yield from (silent[each].body[-1] for each in called if each in silent)


def fixed_flag_tests(program: Program, routine: Routine) -> Iterator[Statement]:
    """Each `if` in a loop that asks only for a local which is set once, to true or false."""
    parameters = {each.name for each in routine.parameters}
    for test in () if program.unread else routine.statements:
        if test.role != "if" or all(each.role != "loop" for each in test.ancestors()):
            continue
        flag = test.node.children[0]
        flag = flag.children[0] if flag.kind == "unary" else flag
        if flag.kind == "name" and flag.mark in routine.bound - parameters:
            scope = (each for each in program.statements if routine in each.routine.scopes())
            values = [x.node.children[-1] for x in scope if flag.mark in possible_writes(x.node)]
            if len(values) == 1 and values[0].mark in program.language.reader.TRUTHS:
                yield test


def _is_near_a_spot(program: Program, variable: Variable, writer: Statement) -> bool:
    """What the grammar did not read may use the variable."""
    return writer in program.unread or any(variable.name in program.text(x.head) for x in program.unread)


def _idle(program: Program) -> dict[Variable, Statement]:
    """The locals that only serve to change themselves, each with its last writer."""
    writers: dict[Variable, Statement] = {}
    used: set[Variable] = set()
    for statement in program.statements:
        node, routine = statement.node, statement.routine
        is_method_call = node.kind == "call" and node.children[0].kind == "field"
        is_write = statement.role == "simple" and (node.kind != "call" or is_method_call)
        written = principal_writes(node) if is_write and not statement.needs_no_partner else []
        writers.update((Variable.seen_from(routine, name), statement) for name in written)
        used.update(Variable.seen_from(routine, name) for name, _ in reads(node) if name not in written)
    used |= {Variable(routine, each.name) for routine in program.routines for each in routine.parameters}
    return {each: writer for each, writer in writers.items() if each.routine.outer and each not in used}
