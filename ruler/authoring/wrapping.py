"""Makes a function of a spelling, which has the values of a check or takes others as its arguments."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ruler.authoring.fitting import Fitting
from ruler.authoring.running import ENTRY, SampleCall
from ruler.rules.model import QuotedCode
from ruler.rules.patterns import HOLE, held_by
from ruler.syntax.splices import Splice
from ruler.values.model import Unordered
from ruler.values.types import CHAR, INT, STRING, Type, common, type_of

NEXT_CALL = "~next-call~"
"""What a function that takes arguments prints first, since a script has one output for all its calls."""


def check_call(run: Fitting, reading: int, helpers: Sequence[str]) -> SampleCall:
    return SampleCall(run.spelt.language, _function(run, reading, run.kinds_in(reading), (), helpers), "[]")


def parameters_of(run: Fitting) -> list[str]:
    """The holes whose values can be passed in. The others are written into the code."""
    return [name for name in _variables(run) if run.check.values.get(name) is not None]


def open_function(run: Fitting, reading: int, kinds: Mapping[str, Type], helpers: Sequence[str]) -> str:
    """Takes the values of `parameters_of`."""
    return _function(run, reading, dict(kinds), parameters_of(run), helpers)


def _variables(run: Fitting) -> list[str]:
    declared = {name.lstrip("$") for each in run.spelt.pattern.statements for name in each.declares}
    return [x for x in run.kinds if x not in declared and f"$${x}" not in run.spelt.spelling.code.text]


def _function(
    run: Fitting, reading: int, kinds: dict[str, Type], passed: Sequence[str], helpers: Sequence[str]
) -> str:
    check, language, pattern = run.check, run.spelt.language, run.spelt.pattern
    samples, writer = language.samples, language.writer
    lines, parameters = [samples.printing([json.dumps(NEXT_CALL)])] * bool(passed), {}
    for name in _variables(run):
        otherwise = reading >= len(run.kinds[name])
        if name in passed:
            taken = samples.parameter(name, kinds[name], otherwise)
            parameters[taken.parameter] = taken.type
            lines.append(taken.statement)
        else:
            lines.append(samples.declaration(name, check.values.get(name), kinds[name], otherwise))
    text = _filled(run, kinds)
    program = pattern.snippet.program
    for declaration in program.declarations:
        made = writer.declared_kind(program, declaration)
        if made and made.name == "array" and (kind := kinds.get(declaration.name.lstrip("$"))):
            kinds[declaration.name.lstrip("$")] = replace(kind, name="array")
    results = [samples.result(name, kinds[name]) for name in check.leaves]
    if check.gives and not pattern.statements:
        results.insert(0, samples.result("given", None))
        lines.append(samples.assignment("given", text))
    else:
        lines.append(text if pattern.statements and text.endswith((";", "}")) else text + writer.TERMINATOR)
    return samples.as_function(
        ENTRY, parameters, "\n".join(lines), results, [*run.spelt.spelling.imports, *helpers]
    )


def _filled(run: Fitting, kinds: dict[str, Type]) -> str:
    """The pattern with a variable, a type or the check's code for each hole, and a body that prints."""
    check, pattern, language = run.check, run.spelt.pattern, run.spelt.language
    program, span, samples = pattern.snippet.program, pattern.snippet.span, language.samples
    types = {hole: _type_for(run, hole, kinds) for hole in pattern.type_holes()}
    printing = samples.printing(check.showing)
    splices = [Splice(*each.head, printing) for each in program.statements if each.role == "body"]
    for found in HOLE.finditer(text := program.text(span)):
        name = found[0].lstrip("$")
        value = check.values.get(name)
        if isinstance(value, QuotedCode):
            filling = f"({value.text})" if " " in value.text else value.text
        elif found[0].startswith("$$"):
            filling = ", ".join(
                json.dumps(each) for each in (value if isinstance(value, list | Unordered) else [value])
            )
        elif found[0] in types:
            is_argument = text[: found.start()].rstrip().endswith("<") or text[found.end() :].startswith(">")
            filling = language.writer.type_argument(types[found[0]]) if is_argument else types[found[0]]
        else:
            filling = "unused" * (not name.strip("_")) + name
        splices.append(Splice(span.start + found.start(), span.start + found.end(), filling))
    return program.spliced(span, splices)


def _type_for(run: Fitting, hole: str, kinds: dict[str, Type]) -> str:
    """The declared variable's type if the hole is all of it; else that of the items at hand."""
    program, samples = run.spelt.pattern.snippet.program, run.spelt.language.samples
    for declaration in program.declarations:
        kind = kinds.get(declaration.name.lstrip("$"))
        if (program.text(declaration.type), program.text(declaration.declarator)) == (hole, declaration.name):
            return samples.type_name(kind)
    at_hand = [*(kinds[name] for name in run.check.leaves), *map(type_of, run.check.gives), *kinds.values()]
    if inner := next(filter(None, (held_by(hole, each) for each in at_hand)), None):
        return samples.type_name(STRING if inner == CHAR else inner)
    containers = [each for each in at_hand if each and each.scalar and each.scalar is not each]
    scalar = next((each.scalar for each in (*containers, *at_hand) if each and each.scalar), INT)
    alike = (each.scalar for each in kinds.values() if each.scalar and each.scalar.name == scalar.name)
    return samples.type_name(
        common([scalar, *alike]) if scalar.name == "int" and not scalar.variant else scalar
    )
