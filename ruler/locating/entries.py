"""Which function of each program the tests call."""

from __future__ import annotations

from ruler.alignment.model import Alignment
from ruler.alignment.pairs import named_routine, outer_functions
from ruler.cases import Case
from ruler.errors import InputError, Place
from ruler.syntax.program import Program, Routine


def find_entries(case: Case, alignment: Alignment) -> tuple[Routine, Routine] | None:
    """Nothing for whole programs."""
    source, target = alignment.pair.source, alignment.pair.target
    if case.tests and case.tests[0].args is None:
        return None
    one, other = named_routine(source, case.source.entry), named_routine(target, case.target.entry)
    if other and not one:
        one = next((routine for routine, partner in alignment.partners.items() if partner is other), None)
    if (
        not one
        and not case.tests
        and (not outer_functions(source) or (source.reads_input and target.reads_input))
    ):
        return None
    arity = len(case.tests[0].args or ()) if case.tests else None
    one = one or _only_candidate(source, arity, "--source-entry")
    partner = alignment.partners.get(one)
    return one, other or (
        partner if partner and not partner.nested else _only_candidate(target, arity, "--target-entry")
    )


def _only_candidate(program: Program, arity: int | None, flag: str) -> Routine:
    """The function that no other calls; of several, the one that the tests' arguments fit."""
    functions = outer_functions(program)
    if program.faults and not any(arity in (None, len(each.parameters)) for each in functions):
        cause = f"this is not valid {program.language.title}, and no function to call can be made out"
        raise InputError(cause, program.place(program.faults[0]), "was the text cut off?")
    if not functions:
        hint = 'a whole program takes tests of the form {"stdin": "..."}'
        raise InputError(
            "the tests give arguments, but there is no function to call", Place(program.path), hint
        )
    called = {
        name
        for routine in program.routines[1:]
        for statement in routine.statements
        for name in statement.node.names()
        if all(name != scope.name for scope in routine.scopes())
    }
    uncalled = [routine for routine in functions if routine.name not in called] or functions
    fitting = [routine for routine in uncalled if len(routine.parameters) == arity] or uncalled
    if len(fitting) > 1:
        names = ", ".join(routine.name for routine in fitting)
        raise InputError(
            f"several functions could be the entry: {names}", Place(program.path), f"name one with {flag}"
        )
    return fitting[0]
