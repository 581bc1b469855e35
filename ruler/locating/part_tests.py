"""The tests for a pair with many parts: those that were given, or generated ones."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from random import Random

from ruler.calling import parameters
from ruler.calling.scripts import UncallableError
from ruler.calling.surface import SOURCE, Operation, Surface
from ruler.checking.oracle import SOURCE_SECONDS, Check, Oracle
from ruler.checking.refusals import sorted_out
from ruler.errors import InputError, Place
from ruler.generating import shrinking
from ruler.generating.generator import Generator
from ruler.generating.inputs import Inputs, distinct
from ruler.results import SetAside
from ruler.running.contract import Call, Test
from ruler.values.types import INT

_EXTREMES = 4
"""For each operation."""


@dataclass(eq=False)
class PartTests:
    checks: list[Check]
    """The source accepts them, or refuses their last call on purpose."""
    accidents: list[list[Check]]
    set_aside: list[SetAside] = field(default_factory=list)
    causes: dict[Operation, str] = field(default_factory=dict)
    """Why an operation may not have been called."""


def given(oracle: Oracle, surface: Surface, tests: Sequence[Test]) -> PartTests:
    """A test in which the source fails goes on without that call, and is also run up to it."""
    callable_, set_aside = [], []
    for whole in tests:
        try:
            test = _up_to_unpaired(surface, whole)
            oracle.calls_of(test)
            callable_.append(test)
            if test is not whole:
                oracle.calls_of(whole)
        except UncallableError as error:
            set_aside.append(SetAside(whole.to_json(), str(error)))
    accepted, failing = [], []
    for _ in range(2):
        again = []
        for test, got in zip(callable_, oracle.source_outcomes(callable_, SOURCE_SECONDS), strict=True):
            failed = [
                made.position
                for made, call in zip(oracle.calls_of(test), got.calls, strict=False)
                if call.failure
            ]
            if not got.failure:
                accepted.append(Check(test, got))
                continue
            failing.append(shrinking.up_to(test, failed[0]) if failed else test)
            set_aside.append(SetAside(failing[-1].to_json(), got.message))
            again += (
                [rest]
                if failed and -1 not in failed and (rest := shrinking.without(test, failed)).calls
                else []
            )
        callable_ = again
    if not accepted:
        raise InputError(f"no test can be run: {set_aside[0].cause}", Place(surface.programs[SOURCE].path))
    found = _with_failures(oracle, surface, accepted, failing)
    compared = [each.test.to_json() for each in found.checks if each.expected.failure]
    return replace(found, set_aside=[each for each in set_aside if each.test not in compared])


def _up_to_unpaired(surface: Surface, test: Test) -> Test:
    """A sequence is of use up to its first call of a method that has no partner."""
    made = surface.named(test.entry) if test.entry else surface.default
    owner = test.entry if test.is_on else made and made.owner
    lacking = (
        n for n, each in enumerate(test.calls or ()) if owner and not surface.method(owner, each.method)
    )
    return shrinking.up_to(test, first - 1) if (first := next(lacking, None)) else test


def generated(
    oracle: Oracle, surface: Surface, wanted: Sequence[Operation], inputs: Inputs, seed: int
) -> PartTests:
    def is_text(operation: Operation, place: int) -> bool:
        routines = (each for each in operation.routines[SOURCE] if place < len(each.parameters))
        return any(parameters.is_used_as_text(surface.programs[SOURCE], each, place) for each in routines)

    def is_wanted(test: Test) -> bool:
        return any(each.is_outermost and each.operation in chosen for each in oracle.calls_of(test))

    generator, chosen = (
        Generator(surface, oracle.scripts[SOURCE], oracle.source_outcomes, inputs, seed, is_text),
        set(wanted),
    )
    generator.generate(wanted)
    accepted = oracle.without_luck([Check(*each) for each in generator.accepted if is_wanted(each[0])])
    found = _with_failures(oracle, surface, accepted, [*filter(is_wanted, generator.refused)])
    return replace(found, causes=generator.causes)


def _with_failures(
    oracle: Oracle, surface: Surface, accepted: list[Check], failing: Sequence[Test]
) -> PartTests:
    oracle.failing = [each for each in oracle.checks_of(distinct(failing)) if each.expected.failure]
    refusals, accidents = sorted_out(surface.programs[SOURCE], oracle, is_given=True)
    return PartTests([*accepted, *refusals], accidents)


def extremes(oracle: Oracle, passing: Sequence[Check], inputs: Inputs, seed: int) -> list[Check]:
    """Short tests with one argument of the last call far out, or outside ASCII."""
    pick, counts, tests = Random(seed), dict[Operation, int](), []
    for check in sorted(passing, key=lambda each: each.size):
        test, operation = check.test, oracle.calls_of(check.test)[-1].operation
        args = list(test.calls[-1].args if test.calls else test.args or ())
        places = [n for n, each in enumerate(args) if each and not isinstance(each, dict)]
        if (
            places
            and operation.role != "new"
            and not check.expected.failure
            and counts.get(operation, 0) < _EXTREMES
        ):
            counts[operation], place = counts.get(operation, 0) + 1, pick.choice(places)
            args[place] = inputs.far(args[place], INT)
            calls = test.calls and (*test.calls[:-1], Call(test.calls[-1].method, args))
            tests.append(replace(test, calls=calls) if calls else replace(test, args=args))
    return oracle.without_luck(
        [each for each in oracle.checks_of(distinct(tests), patience=2) if not each.expected.failure]
    )
