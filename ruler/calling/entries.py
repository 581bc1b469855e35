"""Which function of each program the tests call, or whether they call many."""

from __future__ import annotations

from collections.abc import Sequence

from ruler.alignment.model import Alignment
from ruler.alignment.pairs import named_routine, outer_functions
from ruler.calling.signatures import signatures
from ruler.calling.surface import SOURCE, Operation, Surface
from ruler.calling.usage import is_exact
from ruler.cases import Case
from ruler.errors import InputError, Place
from ruler.running.contract import Test
from ruler.syntax.program import Program, Routine
from ruler.values.model import USUAL_NODES


def surface_for_parts(case: Case, alignment: Alignment) -> tuple[Surface, list[Operation]] | None:
    """With the operations to check, unless the case is about one plain function or a whole program."""
    source, target = alignment.pair.source, alignment.pair.target
    names_parts = any(each.entry or each.calls is not None for each in case.tests)
    entry = case.source.entry or case.target.entry
    is_whole = not entry and source.reads_input and target.reads_input
    if not names_parts and (case.tests or is_whole or not source.routines[1:]):
        return None
    surface = Surface(alignment)
    public = [each for each in surface.operations if surface.is_public(each) and each.role != "constant"]
    functions = [each for each in public if each.role != "new"]
    owners = [
        name
        for name, twin in surface.classes.items()
        if entry in (name, twin) and not named_routine(source, entry)
    ]
    if named := surface.named(case.source.entry) if case.source.entry else None:
        surface.default = named
    elif names_parts:
        is_class = next(
            each.calls is not None for each in [*(each for each in case.tests if not each.entry), *case.tests]
        )
        rivals = (
            [each for each in public if each.role == "new" and _is_outer_class(surface, each)]
            if is_class
            else functions
        )
        surface.default = rivals[0] if len(rivals) == 1 else _class_with_methods(surface, rivals, case.tests)
    if owners:
        return surface, [each for each in public if each.owner in surface.lineage(owners[0])]
    is_plain = (
        len(functions) == 1
        and not _needs_scripts(surface, functions[0])
        and all(
            _uncalled(program) == [each for each in routines if not each.nested]
            for program, routines in zip(surface.programs, functions[0].routines, strict=True)
        )
    )
    if names_parts or (not entry and functions and not is_plain):
        return surface, public
    return (surface, [named]) if named and _needs_scripts(surface, named) else None


def _is_outer_class(surface: Surface, constructor: Operation) -> bool:
    return not constructor.overloads[SOURCE][0].path[1:] and bool(surface.methods(constructor.owner))


def _class_with_methods(
    surface: Surface, rivals: Sequence[Operation], tests: Sequence[Test]
) -> Operation | None:
    """The only one that has all that the tests without an entry call."""
    called = {call.method for each in tests if not each.entry for call in each.calls or ()}
    having = [
        each
        for each in rivals
        if each.role == "new" and all(surface.method(each.owner, name) for name in called)
    ]
    return having[0] if len(having) == 1 else None


def _needs_scripts(surface: Surface, operation: Operation) -> bool:
    """To be checked without tests: its object keeps a state, or it takes objects or untyped records."""
    made = surface.named(operation.owner) if operation.role == "method" else None
    has_state = made and any(each.statements for each in made.routines[SOURCE])
    takes_records = any(
        types == (None, None) and any(map(is_exact, surface.uses(operation, place)))
        for each in signatures(surface, operation, only_public=False)
        for place, types in enumerate(each.types)
    )
    return bool(has_state) or takes_records or _needs_objects(surface, operation)


def _needs_objects(surface: Surface, operation: Operation) -> bool:
    """As arguments, or as a receiver that takes some."""
    makers = [
        side
        for each in surface.operations
        if each.role == "new" and each.owner == operation.owner
        for side in each.overloads
    ]
    if operation.role == "method" and any(all(each.arities[0] for each in side) for side in makers):
        return True
    found = list(signatures(surface, operation, only_public=False))
    return any(
        each.split
        or any(each.bundles)
        or any(shape and shape.classes() for types in each.types for shape in types)
        for each in found
    )


def surface_for_objects(
    alignment: Alignment, entries: tuple[Routine, Routine] | None, tests: Sequence[Test]
) -> Surface | None:
    """For one function whose tests pass objects, as only scripts can."""
    programs = alignment.pair.source, alignment.pair.target
    has_classes = any(each.owner for program in programs for each in program.routines) or any(
        word in program.parsed for program in programs for word in ("class", "struct", *USUAL_NODES)
    )
    if not (entries and tests and has_classes):
        return None
    surface = Surface(alignment)
    surface.default = next((each for each in surface.operations if entries[0] in each.routines[SOURCE]), None)
    return surface if surface.default and _needs_objects(surface, surface.default) else None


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
    uncalled = _uncalled(program)
    fitting = [routine for routine in uncalled if len(routine.parameters) == arity] or uncalled
    if len(fitting) > 1:
        names = ", ".join(routine.name for routine in fitting)
        raise InputError(
            f"several functions could be the entry: {names}", Place(program.path), f"name one with {flag}"
        )
    return fitting[0]


def _uncalled(program: Program) -> list[Routine]:
    """The functions that no other calls, or all if there are none."""
    called = {
        name
        for routine in program.routines[1:]
        for statement in routine.statements
        for name in statement.node.names()
        if all(name != scope.name for scope in routine.scopes())
    }
    functions = outer_functions(program)
    return [routine for routine in functions if routine.name not in called] or functions
