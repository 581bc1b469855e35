"""Chooses what to check in a pair: the whole program, one entry, or all that both sides offer."""

from __future__ import annotations

from collections.abc import Collection, Container, Sequence
from dataclasses import dataclass

from ruler import limits
from ruler.alignment.model import Alignment
from ruler.alignment.pairs import named_routine, outer_functions
from ruler.calling.scripts import callee_of, owner_of
from ruler.calling.signatures import signatures
from ruler.calling.surface import SOURCE, TARGET, Operation, Surface
from ruler.calling.usage import is_exact
from ruler.cases import Case
from ruler.errors import InputError, LimitError, Place
from ruler.running.contract import Test
from ruler.syntax.program import Program, Routine
from ruler.values.model import MADE, RESULT


@dataclass(frozen=True, eq=False)
class Selection:
    """The operations to check."""

    surface: Surface
    wanted: Sequence[Operation]
    is_single: bool = False
    """It is one plain function or a whole program. The result then has no verdicts for parts."""
    entry: str = ""
    """The source's name for the function or class that was asked for, where tests may name others."""
    idle: Container[Operation] = ()
    """Those that are not called even to make objects for the wanted ones."""

    @property
    def is_whole(self) -> bool:
        """Whether all that both sides offer is wanted, and not one entry."""
        public = (x for x in self.surface.operations if self.surface.is_public(x) and x.role != "constant")
        return not self.is_single and {*self.wanted}.issuperset(public)

    @property
    def is_program(self) -> bool:
        return self.is_single and self.wanted[0].is_program

    def concerns(self, test: Test) -> bool:
        """Whether a test is one of the `entry`, where one was asked for."""
        surface = self.surface
        if not self.entry or owner_of(surface, test) == self.entry:
            return True
        called = [callee_of(surface, test, each)[1] for each in test.calls or ()]
        if self.entry in surface.classes:
            return test.is_of_functions and any(each in self.wanted for each in called)
        return self.wanted[0] in (called if test.is_on else [surface.function(test.entry), *called])


def select(case: Case, alignment: Alignment) -> Selection:
    source, target = alignment.pair.source, alignment.pair.target
    names_parts = any(each.entry or each.calls is not None for each in case.tests)
    entry, surface = case.source.entry or case.target.entry, Surface(alignment)
    if not names_parts and (case.tests or (not entry and source.reads_input and target.reads_input)):
        return select_entry(case, surface)
    if len(alignment.partners) > limits.PARTS:
        cause = f"there are more than {limits.PARTS:,} parts to check"
        raise LimitError(cause, Place(source.path), "check one folder at a time")
    public = [each for each in surface.operations if surface.is_public(each) and each.role != "constant"]
    functions = [each for each in public if each.role != "new"]
    named = surface.named(case.source.entry) if case.source.entry else None
    if names_parts and entry and not case.source.entry:
        named = next((x for x in surface.operations if entry in _names_in_target(x)), None)
    surface.default = named or (_default(surface, public, case.tests) if names_parts else None)
    for name, twin in surface.classes.items():
        if entry in (name, twin) and not named_routine(source, entry):
            return Selection(
                surface, [each for each in public if each.owner in surface.lineage(name)], entry=name
            )
    if names_parts and entry:
        if not named:
            raise InputError(f"{entry} has no partner to be checked against", Place(source.path))
        return Selection(surface, [named], entry=named.name)
    is_plain = (
        len(functions) == 1
        and not _takes_objects(surface, functions[0])
        and all(
            _uncalled(program) == [each for each in routines if not each.nested]
            for program, routines in zip(surface.programs, functions[0].routines, strict=True)
        )
    )
    is_only_made = not functions and any(each.routines[SOURCE] for each in public)
    if names_parts or (not entry and (is_only_made or (functions and not is_plain))):
        return Selection(surface, public)
    return (
        Selection(surface, [named])
        if named and _takes_objects(surface, named)
        else select_entry(case, surface)
    )


def select_parts(case: Case, alignment: Alignment, without: Collection[Routine]) -> Selection:
    """All that both sides offer, each with a verdict of its own, `without` some of the source's routines.

    Where an entry is named, or there is nothing to call but the whole program, it is that.
    """
    source, target, surface = alignment.pair.source, alignment.pair.target, Surface(alignment, without)
    is_program = case.tests[0].args is None if case.tests else source.reads_input and target.reads_input
    offers = any(surface.offers(SOURCE, each) for each in source.routines[1:])
    if is_program or case.source.entry or case.target.entry or not offers:
        return select(case, alignment)
    public = [each for each in surface.operations if surface.is_public(each) and each.role != "constant"]
    surface.default = _default(surface, public, case.tests)
    if not surface.default and any(not x.entry and x.calls is None for x in case.tests):
        entry = _only_candidate(source, len(case.tests[0].args or ()), '"entry" in each test')
        surface.default = next((each for each in public if entry in each.routines[SOURCE]), None)
    return Selection(surface, public)


def _names_in_target(operation: Operation) -> tuple[str, str]:
    member = operation.overloads[TARGET][0]
    return member.entry, member.name


def select_entry(case: Case, surface: Surface) -> Selection:
    """One function, or the whole program. No other is called, unless the tests make arguments by calls."""
    if entries := find_entries(case, surface.alignment):
        name = case.target.entry if case.target.entry not in (None, entries[TARGET].full_name) else None
        surface.default = surface.between(*entries, name or entries[TARGET].name)
    else:
        surface.default = surface.whole_program()
    has_calls = any(key in str(each.args) for each in case.tests for key in (MADE, RESULT))
    others = [each for each in surface.operations if has_calls and each is not surface.default]
    surface.operations = [surface.default, *others]
    return Selection(surface, [surface.default], is_single=True)


def _default(surface: Surface, public: Sequence[Operation], tests: Sequence[Test]) -> Operation | None:
    """The only function or class that the tests without an entry can mean."""
    if not (tests := [each for each in tests if not each.is_of_functions]):
        return None
    unnamed = [each for each in tests if not each.entry]
    if (unnamed or tests)[0].calls is None:
        rivals = [each for each in public if each.role != "new"]
    else:
        rivals = [each for each in public if each.role == "new" and _is_outer_class(surface, each)]
    called = {call.method for each in unnamed for call in each.calls or ()}
    having = [x for x in rivals if x.role == "new" and all(surface.method(x.owner, name) for name in called)]
    return next((each[0] for each in (rivals, having) if len(each) == 1), None)


def _is_outer_class(surface: Surface, constructor: Operation) -> bool:
    return not constructor.overloads[SOURCE][0].path[1:] and bool(surface.methods(constructor.owner))


def _takes_objects(surface: Surface, operation: Operation) -> bool:
    """As arguments, as untyped records, or as a receiver that is set up by its constructor."""
    if operation.role == "method" and surface.is_set_up(operation.owner):
        return True
    return any(
        each.split
        or any(each.bundles)
        or any(kind and kind.classes() for types in each.types for kind in types)
        or any(
            types == (None, None) and any(map(is_exact, surface.uses(operation, place)))
            for place, types in enumerate(each.types)
        )
        for each in signatures(surface, operation, only_public=False)
    )


def find_entries(case: Case, alignment: Alignment) -> tuple[Routine, Routine] | None:
    """The two functions that the tests call. None for whole programs."""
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
    """The function that no other calls; of several, a public one in the given file that the tests fit."""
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
    uncalled = [x for x in uncalled if program.file_at(x.span.start).path == program.path] or uncalled
    fitting = [routine for routine in uncalled if len(routine.parameters) == arity] or uncalled
    public = {each.name for each in program.interface.members if each.is_public}
    fitting = [routine for routine in fitting if routine.name in public] or fitting
    if len({each.full_name for each in fitting}) > 1:  # Overloads are one entry.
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
