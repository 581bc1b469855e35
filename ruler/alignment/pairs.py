"""Parses a case, and refuses one that makes no sense."""

from __future__ import annotations

from ruler import limits
from ruler.alignment.model import Pair
from ruler.cases import Case, Side
from ruler.errors import InputError, LimitError, Place
from ruler.languages import all_languages
from ruler.syntax.parsing import read_program
from ruler.syntax.program import Program, Routine


def read_pair(case: Case) -> Pair:
    if case.source.language is case.target.language:
        cause = f"this is {case.target.language.title}, and so is {case.source.path}"
        raise InputError(
            cause, Place(case.target.path), "give a program and its translation into another language"
        )
    source, target = read_side(case.source), read_side(case.target)
    if source.faults and not _plausible(source):
        raise InputError(f"this is not valid {source.language.title}", source.place(source.faults[0]))
    one = named_routine(source, case.source.entry)
    other = named_routine(target, case.target.entry)
    if case.source.entry and not one and not _is_class(source, case.source.entry):
        raise no_such_function(source, case.source.entry)
    # A target that lacks the name which its source has is a wrong translation, not a wrong request.
    is_lacking = case.target.entry and not other and not _is_class(target, case.target.entry)
    if case.target.entry and is_lacking and case.target.entry != case.source.entry and not target.faults:
        raise no_such_function(target, case.target.entry)
    return Pair(source, target, (one, other) if one and other else None, pairings=case.pairings)


def _is_class(program: Program, name: str) -> bool:
    return any(each.owner == name for each in program.routines)


def read_side(side: Side) -> Program:
    program = read_program(side.language, side.code, side.path)
    if len(program.statements) > limits.STATEMENTS:
        raise LimitError(f"the program has more than {limits.STATEMENTS:,} statements", Place(side.path))
    if program.faults and not _plausible(program):
        for language in all_languages():
            if len((other := read_program(language, side.code, side.path)).routines) > 1 and not other.faults:
                cause = f"this is not {side.language.title}, but it reads as {language.title}"
                raise InputError(cause, program.place(program.faults[0]), "are the two programs swapped?")
    if not program.statements and len(program.routines) == 1:
        raise InputError(f"there is no {side.language.title} statement here", Place(side.path))
    return program


def _plausible(program: Program) -> bool:
    """Whether a program with syntax errors still has a function to work on."""
    return len(program.routines) > 1 or program.has_main


def outer_functions(program: Program) -> list[Routine]:
    return [each for each in program.routines[1:] if not each.nested and not each.is_constructor]


def named_routine(program: Program, name: str | None) -> Routine | None:
    return next((each for each in outer_functions(program) if name in (each.name, each.full_name)), None)


def no_such_function(program: Program, name: str) -> InputError:
    names = ", ".join(routine.name for routine in outer_functions(program))
    return InputError(f"there is no function {name!r}", Place(program.path), f"it defines {names or 'none'}")
