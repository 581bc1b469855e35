"""Inputs for a pair that came without tests, and further ones to check a patch with."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import product

from ruler.errors import InputError, Place
from ruler.locating import parameters
from ruler.locating.oracle import Check, Oracle, size_of
from ruler.running.contract import Build, Test
from ruler.running.generation import Inputs, distinct, smaller
from ruler.running.kinds import INT, STRING, Kind, common, kind_of
from ruler.running.values import Value
from ruler.syntax.brackets import signs
from ruler.syntax.literals import number_value
from ruler.syntax.parsing import Snippet, read_snippet
from ruler.syntax.program import Program, Routine
from ruler.syntax.tree import Node

GENERATED = 120
FURTHER = 48

_SLOW_SECONDS, _FEW = 0.1, 8
"""A whole program that takes so long on a test gets only so many further inputs."""
_SHRINKING_ROUNDS = 25
_UNTYPED = (INT, Kind("list", INT), STRING, Kind("list", Kind("list", INT)), Kind("list", STRING))
"""Tried in turn for a parameter that neither program declares a type for."""
_LONGEST_CALL = 2_000
_TRUTHS = {"true": True, "false": False}


def inputs_for(source: Program, seed: int) -> Inputs:
    literals = [
        node
        for statement in source.statements
        for node in statement.node.walk()
        if node.kind in ("number", "string")
    ]
    return Inputs(
        seed,
        list(
            dict.fromkeys(
                number_value(node.mark) if node.kind == "number" else node.mark for node in literals
            )
        ),
    )


def generate(
    oracle: Oracle, programs: Sequence[Program], entries: Sequence[Routine] | None, inputs: Inputs
) -> list[Check]:
    """From the calls that the programs show as examples, and from their signatures."""
    if entries is None:
        reads = programs[0].reads_input
        tests = [inputs.standard_input() for _ in range(GENERATED)] if reads else [Test()]
    else:
        examples = [
            test
            for program, entry in zip(programs, entries, strict=True)
            for test in _examples(program, entry)
        ]
        examples = [check.test for check in oracle.generated(distinct(examples))]
        tests = [*examples, *(inputs.near(examples) for _ in range(GENERATED // 3) if examples)]
        if kinds := _parameter_kinds(oracle, programs, entries, inputs, examples):
            sizes = _lengths(entries, kinds)
            tests += [inputs.of_kinds(kinds, sizes) for _ in range(GENERATED - len(tests))]
    checks = oracle.generated(distinct(tests))
    if not checks:
        raise InputError(
            "the source fails on every input that was generated for it",
            Place(programs[0].path),
            "give inputs with --tests",
        )
    return checks


def further(oracle: Oracle, checks: Sequence[Check], inputs: Inputs) -> list[Check]:
    """Inputs near the quick ones among the tests. Where those are few, also larger ones."""
    known = [check.test for check in checks]
    quick = [
        check.test for check in checks if check.expected.cpu_seconds < 0.1 or check.test.args is None
    ] or known
    near = distinct((inputs.near(quick) for _ in range(2 * FURTHER)), known)
    if known[0].args is None:
        is_slow = oracle.slowest_pass > _SLOW_SECONDS
        return oracle.generated(sorted(near[: _FEW if is_slow else FURTHER], key=size_of))
    found = oracle.generated(near[:FURTHER])
    if len(near) < FURTHER // 3:
        # One whose result needs a wider type than any test's would ask for a patch that nobody wants.
        widest = max(map(_words_needed, checks))
        larger = oracle.generated(distinct((inputs.beyond(quick) for _ in range(FURTHER // 2)), known + near))
        found += [each for each in larger if _words_needed(each) <= widest]
    return found


def _words_needed(check: Check) -> int:
    """Of 32 bits, by the integers in its result."""
    kind = kind_of(check.expected.returned)
    return max(1, math.ceil(kind.scalar.bits / 32)) if kind and kind.scalar else 1


def shrink(oracle: Oracle, build: Build, failing: Check) -> Check:
    """A simpler input on which the two still differ."""
    for _ in range(_SHRINKING_ROUNDS):
        simpler = sorted(oracle.generated(distinct(smaller(failing.test))), key=lambda check: check.size)
        verdicts = oracle.verdicts(build, 0, simpler)
        found = next((check for check, passed in zip(simpler, verdicts, strict=True) if not passed), None)
        if found is None or found.size >= failing.size:
            break
        failing = found
    return failing


def _examples(program: Program, entry: Routine) -> list[Test]:
    """Calls with constant arguments, wherever they stand: in `main`, an assertion, a doctest or a comment."""
    found = []
    for rest in program.code.split(entry.name)[1:]:
        text = rest[:_LONGEST_CALL]
        closed = (each.offset for each in signs(text, "()") if each.text == ")" and len(each.around) == 1)
        if text.lstrip().startswith("(") and (end := next(closed, None)):
            call = read_snippet(program.language, f"f{text[: end + 1]}", "expression")
            arguments = (
                _constant(call.node.children[1])
                if isinstance(call, Snippet) and call.node.kind == "call"
                else None
            )
            if arguments is not None and len(arguments) == len(entry.parameters):
                found.append(Test(arguments))
    return found


def _constant(node: Node) -> Value:
    """Nothing if it is none."""
    if node.kind in ("item", "end"):
        items = [_constant(each) for each in node.items()]
        return None if None in items else items
    if node.kind in ("list", "tuple"):
        return _constant(node.children[0])
    if node.kind in ("number", "string"):
        return number_value(node.mark) if node.kind == "number" else node.mark
    return _TRUTHS.get(node.mark.lower()) if node.kind == "mark" else None


def _lengths(entries: Sequence[Routine], kinds: Sequence[Kind]) -> set[int]:
    return parameters.lengths([each for each in entries if len(each.parameters) == len(kinds)], kinds)


def _parameter_kinds(
    oracle: Oracle,
    programs: Sequence[Program],
    entries: Sequence[Routine],
    inputs: Inputs,
    examples: Sequence[Test],
) -> list[Kind] | None:
    """Declared in either program; where neither says, the first guess that the source accepts best."""
    choices = []
    for place in range(len(entries[0].parameters)):
        declared = [
            program.language.writer.declared_kind(program, entry.parameters[place])
            for program, entry in zip(programs, entries, strict=True)
            if len(entry.parameters) == len(entries[0].parameters)
        ]
        known = common([*declared, *(kind_of(test.args[place]) for test in examples if test.args)])
        is_text = parameters.is_used_as_text(programs[0], entries[0], place)
        guesses = sorted(_UNTYPED, key=lambda kind: is_text and kind != STRING)
        choices.append([known] if known else list(guesses))
    best, most = None, 0
    ranked = sorted(product(*(range(len(each)) for each in choices[:6])), key=sum)[:40]
    for picks in ranked:
        kinds = [each[pick] for each, pick in zip(choices, [*picks, *[0] * len(choices)], strict=False)]
        accepted = (
            10
            if len(ranked) == 1
            else len(oracle.generated([inputs.of_kinds(kinds, _lengths(entries, kinds)) for _ in range(10)]))
        )
        if accepted > most:
            best, most = kinds, accepted
        if most >= 8:
            break
    return best
