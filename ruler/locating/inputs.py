"""Inputs for a pair that came without tests, and further ones to check a patch with."""

from __future__ import annotations

import ast
import math
import re
from collections.abc import Sequence
from itertools import product

from ruler.errors import InputError, Place
from ruler.locating.oracle import Check, Oracle
from ruler.running.contract import Build, Test
from ruler.running.generation import Inputs, distinct, smaller
from ruler.running.kinds import INT, STRING, Kind, common, kind_of
from ruler.running.values import Value
from ruler.syntax.literals import number_value
from ruler.syntax.program import Program, Routine

GENERATED = 120
PROBES = 48

_SHRINKING_ROUNDS = 25
_UNTYPED = (INT, Kind("list", INT), STRING, Kind("list", Kind("list", INT)), Kind("list", STRING))
"""Tried in turn for a parameter that neither program declares a type for."""
_TEXT_NAME = re.compile(r"(?i)[st]\d?|.*(?:str|text|word|sentence|line|name)\w*")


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
        reads = programs[0].language.reader.INPUT.search(programs[0].code)
        tests = [inputs.standard_input() for _ in range(GENERATED)] if reads else [Test()]
    else:
        examples = [
            test
            for program, entry in zip(programs, entries, strict=True)
            for test in _examples(program, entry)
        ]
        examples = [check.test for check in oracle.generated(distinct(examples))]
        tests = [*examples, *(inputs.near(examples) for _ in range(GENERATED // 3) if examples)]
        names = [parameter.name for parameter in entries[0].parameters]
        if kinds := _parameter_kinds(oracle, programs, entries, inputs, examples):
            tests += [inputs.of_kinds(kinds, names) for _ in range(GENERATED - len(tests))]
    checks = oracle.generated(distinct(tests))
    if not checks:
        raise InputError(
            "the source fails on every input that was generated for it",
            Place(programs[0].path),
            "give inputs with --tests",
        )
    return checks


def probes(oracle: Oracle, checks: Sequence[Check], inputs: Inputs) -> list[Check]:
    """Inputs near the quick ones among the tests. Where those are few, also larger ones."""
    known = [check.test for check in checks]
    quick = [check.test for check in checks if check.expected.cpu_seconds < 0.1] or known
    near = distinct((inputs.near(quick) for _ in range(2 * PROBES)), known)
    found = oracle.generated(near[:PROBES])
    if len(near) < PROBES // 3:
        # One whose result needs a wider type than any test's would ask for a patch that nobody wants.
        widest = max(map(_words_needed, checks))
        larger = oracle.generated(distinct((inputs.beyond(quick) for _ in range(PROBES // 2)), known + near))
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
    for call in re.finditer(rf"\b{re.escape(entry.name)}\s*\((.{{0,2000}})", program.code):
        text = re.sub(r"\b(true|false)\b", lambda word: word[0].title(), call[1])
        for closing in re.finditer(r"\)", text):
            arguments = _literals(text[: closing.start()])
            if arguments is not None and len(arguments) == len(entry.parameters):
                found.append(Test(arguments))
                break
    return found


def _literals(text: str) -> list[Value] | None:
    def plain(value: Value) -> Value:
        if isinstance(value, list | tuple):
            return [plain(item) for item in value]
        if not isinstance(value, int | float | str):
            raise ValueError
        return value

    try:
        arguments: list[Value] = plain(ast.literal_eval(f"[{text.replace('{', '[').replace('}', ']')}]"))
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        return None
    return arguments


def _parameter_kinds(
    oracle: Oracle,
    programs: Sequence[Program],
    entries: Sequence[Routine],
    inputs: Inputs,
    examples: Sequence[Test],
) -> list[Kind] | None:
    """Declared in either program; where neither says, the first guess that the source accepts best."""
    choices = []
    for place, parameter in enumerate(entries[0].parameters):
        declared = [
            program.language.writer.declared_kind(program, entry.parameters[place])
            for program, entry in zip(programs, entries, strict=True)
            if len(entry.parameters) == len(entries[0].parameters)
        ]
        known = common([*declared, *(kind_of(test.args[place]) for test in examples if test.args)])
        guesses = (
            sorted(_UNTYPED, key=lambda kind: kind != STRING)
            if _TEXT_NAME.fullmatch(parameter.name)
            else _UNTYPED
        )
        choices.append([known] if known else list(guesses))
    names, best, most = [parameter.name for parameter in entries[0].parameters], None, 0
    ranked = sorted(product(*(range(len(each)) for each in choices[:6])), key=sum)[:40]
    for picks in ranked:
        kinds = [each[pick] for each, pick in zip(choices, [*picks, *[0] * len(choices)], strict=False)]
        accepted = (
            10
            if len(ranked) == 1
            else len(oracle.generated([inputs.of_kinds(kinds, names) for _ in range(10)]))
        )
        if accepted > most:
            best, most = kinds, accepted
        if most >= 8:
            break
    return best
