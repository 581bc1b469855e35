"""Inputs for a pair that came without tests, and further ones to check a patch with."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache
from itertools import product

from ruler.calling import parameters
from ruler.calling.usage import Usage, allows
from ruler.checking.observing import has_negative
from ruler.checking.oracle import Check, Oracle, size_of
from ruler.errors import InputError, Place
from ruler.generating.inputs import Inputs, distinct, smaller
from ruler.running.contract import Build, Test
from ruler.syntax.brackets import signs
from ruler.syntax.literals import number_value
from ruler.syntax.parsing import Snippet, read_snippet
from ruler.syntax.program import Program, Routine
from ruler.syntax.tree import Node
from ruler.values.model import Value
from ruler.values.types import CHAR, INT, OCTET, STRING, Type, common, type_of

GENERATED = 120
FURTHER = 48
_DRAWS = 8 * FURTHER
"""For those. Many come out alike."""
_EXTREMES = 16
"""For each parameter."""

_SLOW_SECONDS, _FEW = 0.1, 8
"""A whole program that takes so long on a test gets only so many further inputs."""
_SHRINKING_ROUNDS = 25
_UNTYPED = (INT, Type("list", INT), STRING, Type("list", Type("list", INT)), Type("list", STRING))
"""Tried in turn for a parameter that neither program declares a type for."""
_LONGEST_CALL = 2_000
_TRUTHS = {"true": True, "false": False}


def inputs_for(source: Program, seed: int, target: Program | None = None) -> Inputs:
    literals = [
        node
        for statement in (*source.statements, *(target.statements if target else ()))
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
    kinds = None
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
    oracle.failing.clear()  # Of guesses at the kinds.
    # Small ones first, since after a few timeouts the rest are dropped.
    checks = oracle.generated(sorted(distinct(tests), key=size_of))
    if kinds and 2 * len(checks) < len(tests) and any(kind.item for kind in kinds):
        indexed = (inputs.of_kinds(kinds, (), as_indices=True) for _ in range(GENERATED // 2))
        checks += oracle.generated(distinct(indexed, tests))
    if not checks:
        raise InputError(
            "the source fails on every input that was generated for it",
            Place(programs[0].path),
            "give inputs with --tests",
        )
    return checks


def further(oracle: Oracle, checks: Sequence[Check], inputs: Inputs) -> list[Check]:
    """Inputs near the quick ones among the tests. Where those are few, also larger ones."""
    checks = [check for check in checks if not check.expected.failure]
    known = [check.test for check in checks]
    quick = [
        check.test for check in checks if check.expected.cpu_seconds < 0.1 or check.test.args is None
    ] or known
    near = distinct((inputs.near(quick) for _ in range(_DRAWS)), known)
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
    kind = type_of(check.expected.returned)
    return max(1, math.ceil(kind.scalar.bits / 32)) if kind and kind.scalar else 1


def shrink(oracle: Oracle, build: Build, failing: Check) -> Check:
    """A simpler input on which the two still differ."""
    known = len(oracle.failing)
    for _ in range(_SHRINKING_ROUNDS):
        simpler = oracle.generated(sorted(distinct(smaller(failing.test)), key=size_of), patience=1)
        outcomes = build.run([0], [check.test for check in simpler], oracle.seconds_for(simpler), 1)[0]
        differing = (
            check
            for check, got in zip(simpler, outcomes, strict=True)
            if got.failure not in ("arguments", "skipped") and not oracle.passes(check, got)
        )
        if (found := next(differing, None)) is None or found.size >= failing.size:
            break
        failing = found
    del oracle.failing[known:]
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


def _lengths(entries: Sequence[Routine], kinds: Sequence[Type]) -> set[int]:
    return parameters.lengths([each for each in entries if len(each.parameters) == len(kinds)], kinds)


def _declared(programs: Sequence[Program], entries: Sequence[Routine], place: int) -> list[Type | None]:
    return [
        program.language.writer.declared_kind(program, entry.parameters[place])
        for program, entry in zip(programs, entries, strict=True)
        if len(entry.parameters) == len(entries[0].parameters)
    ]


def _narrowest(kind: Type | None, declared: Sequence[Type | None]) -> Type | None:
    """With the scalar that every declared type can hold."""
    scalars = [each.scalar for each in declared if each and each.scalar]
    integers = [each for each in scalars if each.name == "int"]
    if not kind or not kind.scalar or kind.scalar.name not in ("int", "float") or not integers:
        return CHAR if kind == STRING and CHAR in declared else kind
    if kind.scalar.name == "float" and not (declared[0] and declared[0].scalar in integers):
        return kind  # To cut a float short is the translation's fault.
    is_unsigned = any(each.unsigned for each in integers)
    bits = min(
        each.bits - (is_unsigned and not each.unsigned and each.bits > OCTET.bits) for each in integers
    )
    return kind.holding(Type("int", bits=bits, unsigned=is_unsigned))


def within_bounds(
    tests: Sequence[Test],
    programs: Sequence[Program],
    entries: Sequence[Routine] | None,
    checks: Sequence[Check],
) -> list[Test]:
    """Those whose lengths are still those of their lists, and whose numbers fit their declared types."""
    if not entries:
        return []
    places = range(len(entries[0].parameters))
    rows = [check.test.args for check in checks if check.test.args and len(check.test.args) == len(places)]
    kinds = [common(type_of(row[place]) for row in rows) or INT for place in places]
    sizes = _lengths(entries, kinds)
    limits = [_narrowest(kinds[place], _declared(programs, entries, place)) for place in places]

    def fits(args: Sequence[Value]) -> bool:
        lengths = {len(each) for each in args if isinstance(each, list)}
        signed = (
            each
            for each, kind in zip(args, limits, strict=False)
            if kind and kind.scalar and kind.scalar.unsigned
        )
        return all(args[place] in lengths for place in sizes) and not has_negative(list(signed))

    return [test for test in tests if test.args and len(test.args) == len(places) and fits(test.args)]


def extremes(
    oracle: Oracle,
    programs: Sequence[Program],
    entries: Sequence[Routine] | None,
    checks: Sequence[Check],
    inputs: Inputs,
) -> list[Check]:
    """Variants of the checks with one argument at the limits of what both programs can take."""
    count = len(entries[0].parameters) if entries else None
    examples = [
        check.test for check in checks if len(check.test.args or ()) == count and not check.expected.failure
    ]
    if not examples or not entries:
        return []
    found, failing = [], len(oracle.failing)
    kinds = [common(type_of(test.args[n]) for test in examples if test.args) for n in range(count or 0)]
    sizes = _lengths(entries, [kind or INT for kind in kinds])
    for place, seen in enumerate(kinds):
        # A type hint, or a number that is always a float, sets no limit of its own.
        typed = [
            kind if program.language.writer.HAS_CHARACTERS or (kind and kind.scalar == OCTET) else None
            for program, kind in zip(programs, _declared(programs, entries, place), strict=False)
        ]
        exact = [Type("int", bits=each.language.writer.EXACT_BITS) for each in programs]
        kind = _narrowest(seen, [*typed, *exact])
        if kind and place not in sizes:
            tests = [inputs.extreme(examples[-1 - n % len(examples)], place, kind) for n in range(_EXTREMES)]
            found += oracle.generated(distinct(tests, examples), patience=1)
    del oracle.failing[failing:]
    return found


def _parameter_kinds(
    oracle: Oracle,
    programs: Sequence[Program],
    entries: Sequence[Routine],
    inputs: Inputs,
    examples: Sequence[Test],
) -> list[Type] | None:
    """Declared in either program; where neither says, the first guess that the source accepts best."""
    choices, usage_of = [], cache(Usage)
    for place in range(len(entries[0].parameters)):
        declared = _declared(programs, entries, place)
        shown = [type_of(test.args[place]) for test in examples if test.args]
        known = _narrowest(common([*declared, *shown]), declared)
        is_text = parameters.is_used_as_text(programs[0], entries[0], place)
        uses = (
            [] if known else [usage_of(x).type_of(y, place) for x, y in zip(programs, entries, strict=True)]
        )
        allowed = [kind for kind in _UNTYPED if all(allows(each, kind) for each in uses)]
        guesses = sorted(allowed or _UNTYPED, key=lambda kind: is_text and kind != STRING)
        choices.append([known] if known else guesses)
    best, most = None, 0
    ranked = sorted(product(*(range(len(each)) for each in choices[:6])), key=sum)[:40]
    for picks in ranked:
        kinds = [each[pick] for each, pick in zip(choices, [*picks, *[0] * len(choices)], strict=False)]
        trials = [inputs.of_kinds(kinds, _lengths(entries, kinds), as_indices=nth >= 8) for nth in range(12)]
        accepted = 12 if len(ranked) == 1 else len(oracle.generated(trials))
        if accepted > most:
            best, most = kinds, accepted
        if most >= 8:
            break
    return best
