"""Ever shorter versions of a program, each of which still runs on all its tests."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ruler.alignment.model import Alignment, Pair
from ruler.alignment.pairs import read_side
from ruler.calling.entries import Selection, select_entry
from ruler.calling.surface import Surface
from ruler.cases import Case, Side
from ruler.checking.oracle import Check, Oracle
from ruler.checking.suite import Suite
from ruler.errors import InputError, Place
from ruler.mining.delta import delta
from ruler.repairing.layout import Layout
from ruler.running.contract import Test
from ruler.settings import Settings
from ruler.syntax.parsing import read_program
from ruler.syntax.program import Program, Statement
from ruler.syntax.splices import Splice, apply
from ruler.values.types import type_of

_TESTS = 24
_CONSTANTS = {"int": "0", "float": "0.5", "bool": "0 == 0", "string": '""'}
"""By kind, a result that is spelt alike in every language."""


@dataclass(frozen=True, slots=True)
class Version:
    program: Program
    entry: str | None
    checks: Sequence[Check]
    removed: Sequence[Statement] = ()
    """The statements of the version before it that this one lacks."""
    replaced: int = 0
    """1 if they gave way to a `return` of a constant."""


def versions_of(case: Case, settings: Settings) -> list[Version]:
    """The source, and then one version for each statement that could be removed, from last to first.

    A function's last `return` shows what the rest computes, so it is spared in the first pass.
    Raises `InputError` if the source itself does not run.
    """
    versions = [_original(case, settings)]
    for spare_results in (True, False):
        for index in reversed(range(len(versions[-1].program.statements))):
            for statement in versions[-1].program.statements[index : index + 1]:
                if not (spare_results and _is_result(statement)):
                    versions += filter(None, [_without(versions[-1], statement, settings)])
    return versions


def _original(case: Case, settings: Settings) -> Version:
    program = read_side(case.source)
    selection = _alone(replace(case, target=case.source), program)
    with Oracle(selection, settings) as oracle:
        checks = oracle.accepted([each.test for each in Suite(oracle, case.tests[:_TESTS], settings).checks])
    if not checks:
        raise InputError("the source fails, or is too slow, on every test", Place(program.path))
    return Version(program, selection.wanted[0].method or None, checks[:: 1 + len(checks) // (_TESTS + 1)])


def _alone(case: Case, program: Program) -> Selection:
    """The program as its own translation."""
    return select_entry(case, Surface(Alignment(Pair(program, program), band=0)))


def _is_result(statement: Statement) -> bool:
    return statement.role == "return" and statement is statement.routine.body[-1]


def _without(version: Version, statement: Statement, settings: Settings) -> Version | None:
    """Nothing if the rest does not run, as when a loop would no longer end."""
    program, tests = version.program, [check.test for check in version.checks]
    for splices, replaced in _removals(version, statement):
        reduced = read_program(program.language, apply(program.code, splices), program.path)
        removed = [] if reduced.faults else delta(program, reduced, replaced)
        if removed and (ran := _run(version, reduced, tests, settings)):
            return replace(ran, removed=removed, replaced=replaced)
    return None


def _removals(version: Version, statement: Statement) -> Iterator[tuple[list[Splice], int]]:
    """A function that had a result keeps one if it can, since a typed translation needs it."""
    program, routine = version.program, statement.routine
    if _is_result(statement):
        value = statement.node.children[0]
        seen = type_of(version.checks[0].expected.returned) if routine.name == version.entry else None
        kind = program.language.writer.result_kind(program, routine) or seen
        if kind and (constant := _CONSTANTS.get(kind.name)):
            if program.text(value) != constant:
                yield [Splice(value.start, value.end, constant)], 1
            return
    yield Layout(program).replace([statement], []), 0


def _run(before: Version, program: Program, tests: Sequence[Test], settings: Settings) -> Version | None:
    side = Side(program.language, program.code, program.path, before.entry)
    try:
        with Oracle(_alone(Case("", side, side, tuple(tests)), program), settings) as oracle:
            checks = oracle.accepted(tests)
    except InputError:
        return None
    return Version(program, before.entry, checks) if len(checks) == len(tests) else None
