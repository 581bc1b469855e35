"""Makes a trial of a rule: each pattern becomes a function of its holes."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from ruler.authoring.batches import Function
from ruler.authoring.running import ENTRY
from ruler.authoring.wrapping import NEXT_CALL
from ruler.languages import Language
from ruler.mining.holdings import held_as
from ruler.mining.trials import Calls, Trial
from ruler.mining.typings import Row, Typing
from ruler.rules.patterns import HOLE, Pattern
from ruler.syntax.program import Statement
from ruler.syntax.splices import Splice, apply
from ruler.values.model import Value
from ruler.values.types import INT, Type

Patterns: TypeAlias = tuple[Pattern, Pattern]

_GIVEN = "given"
_ITEMS = "3, 1, 2"
"""For a list hole."""


def made_holes(patterns: Patterns) -> set[str]:
    """Those that either side declares itself."""
    return patterns[0].fresh_holes() | patterns[1].fresh_holes()


def trial_of(
    patterns: Patterns, typing: Typing, rows: Sequence[Row], preambles: Sequence[Sequence[str]]
) -> Trial:
    """Both give the expression's value, and what the holes hold afterwards. A `...` prints its counters."""
    made = made_holes(patterns)
    outer = {
        name for each in patterns for statement in each.snippet.statements for name in _declared(statement)
    }
    holdings = dict(typing.holdings)
    results = [hole for hole, each in holdings.items() if hole not in made or hole in outer]
    if any(statement.role == "return" for each in patterns for statement in each.statements):
        results = []
    shown = [_name(hole) for hole in holdings if hole in made - outer] or ["1"]

    def calls(side: int) -> Calls:
        pattern, language = patterns[side], patterns[side].snippet.program.language
        kinds = {_name(hole): (each.source, each.target)[side] for hole, each in holdings.items()}
        own = {_name(hole) for hole in pattern.fresh_holes()}
        text = filled(pattern, dict(typing.types[side]), shown)
        body = _as_statements(pattern, text)
        given = [_GIVEN] * (not pattern.statements) + [_name(hole) for hole in results]
        parameters = {name: kind for name, kind in kinds.items() if name not in own}
        values = ([row[f"${name}"] for name in parameters] for row in rows)
        return calls_of(language, parameters, body, {x: kinds.get(x) for x in given}, values, preambles[side])

    return calls(0), calls(1)


def calls_of(
    language: Language,
    parameters: Mapping[str, Type],
    statements: str,
    results: Mapping[str, Type | None],
    rows: Iterable[Sequence[Value]],
    preamble: Sequence[str] = (),
) -> Calls:
    """A function around the statements, with its arguments. The `preamble` has imports and helpers."""
    samples = language.samples
    taken = [samples.parameter(name, kind, kind.name == "queue") for name, kind in parameters.items()]
    lines = [samples.printing([json.dumps(NEXT_CALL)]), *(each.statement for each in taken), statements]
    returned = [samples.result(name, kind) for name, kind in results.items()]
    code = samples.as_function(
        ENTRY, {each.parameter: each.type for each in taken}, "\n".join(lines), returned, preamble
    )
    arguments = [list(map(samples.argument, map(held_as, row, parameters.values()))) for row in rows]
    return Calls(Function(language, code), arguments)


def giving(language: Language, expression: str) -> tuple[str, dict[str, Type | None]]:
    """The statement that evaluates it, and its result."""
    return language.samples.assignment(_GIVEN, expression), {_GIVEN: None}


def filled(pattern: Pattern, types: Mapping[str, str], shown: Sequence[str] = ()) -> str:
    """With a variable or a type for each hole. If there are variables to be `shown`, a body prints them."""
    program, span = pattern.snippet.program, pattern.snippet.span
    text, samples = program.text(span), program.language.samples
    splices = [
        Splice(each.head.start - span.start, each.head.end - span.start, samples.printing(shown))
        for each in program.statements
        if each.role == "body" and shown
    ]
    for found in HOLE.finditer(text):
        is_type = found[0][1].isupper()
        filling = (
            _ITEMS
            if found[0].startswith("$$")
            else types.get(found[0], "int")
            if is_type
            else _name(found[0])
        )
        splices.append(Splice(*found.span(), filling))
    return apply(text, splices)


def _as_statements(pattern: Pattern, text: str) -> str:
    language = pattern.snippet.program.language
    writer = language.writer
    if pattern.statements:
        return text if text.endswith((";", "}")) else text + writer.TERMINATOR
    node = pattern.snippet.node  # Braces have no type of their own, and empty ones fit any.
    if node.kind == "list" and node.children[0].kind != "end" and text.startswith("{"):
        return f"{writer.type_name(Type(writer.LITERALS.get('list', 'list'), INT))} {_GIVEN} = {text};"
    return giving(language, text)[0]


def _declared(statement: Statement) -> tuple[str, ...]:
    return statement.declares if statement.role == "simple" else ()


def _name(hole: str) -> str:
    return hole.lstrip("$")
