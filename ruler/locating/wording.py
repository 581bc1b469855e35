"""Puts a finding into the words and fields of a result."""

from __future__ import annotations

import json
from dataclasses import replace
from itertools import zip_longest

from ruler.alignment.model import Pair
from ruler.checking.oracle import Check
from ruler.locating.divergence import Finding
from ruler.results import CaveatKind, Divergence, Moment
from ruler.running.contract import Outcome
from ruler.syntax.program import Program, Statement
from ruler.tracing.events import Event
from ruler.values.comparing import EXACT, USUAL, compare_arguments, same, same_words, to_json
from ruler.values.model import Unknown, Value

_SHOWN_CHARACTERS = 80
_WORDS_BEFORE = 3


def describe(pair: Pair, finding: Finding, check: Check, outcome: Outcome, procedure: bool) -> Divergence:
    """A `procedure` is judged by its arguments and by what it prints."""
    variable, (ours, theirs) = None, _outcomes(check.expected, outcome, procedure)
    if check.expected.failure:
        finding, ours = replace(finding, kind="raises", difference=None), None
    elif finding.difference:
        ours, theirs = finding.difference.source, finding.difference.target
        if finding.variable:
            variable = finding.variable.name + "".join(f"[{_brief(key)}]" for key in finding.difference.keys)
    ours, theirs = _named(pair.source, ours), _named(pair.target, theirs)
    return Divergence(
        finding.kind,
        caveat_message("unchecked", check.expected, outcome, procedure)
        if check.expected.failure
        else _message(finding, variable, ours, theirs, outcome),
        check.test.to_json(),
        variable,
        to_json(ours),
        to_json(theirs),
        _line(pair.source, finding.source),
        _line(pair.target, finding.target),
        [_moment(pair, one, other) for one, other in finding.moments],
    )


def caveat_message(kind: CaveatKind, expected: Outcome, got: Outcome, procedure: bool) -> str:
    ours, theirs = _outcomes(expected, got, procedure)
    verb = "gives"
    if kind != "unchecked" and not got.failure and _telling_part(expected, got, procedure) == "stdout":
        verb, (ours, theirs) = "prints", _first_unlike_words(expected.stdout, got.stdout)
    does = f"fails ({got.message})" if got.failure else f"{verb} {_brief(theirs)}"
    if kind == "unchecked":
        return f"the source fails ({expected.message}), and the target {does}"
    lead = "on an unusual input" if kind == "range" else "within the tolerance"
    return f"{lead}, the target {does} where the source {verb} {_brief(ours)}"


def _outcomes(expected: Outcome, got: Outcome, procedure: bool) -> tuple[Value, Value]:
    part = _telling_part(expected, got, procedure)
    return getattr(expected, part), None if got.failure else getattr(got, part)


def _telling_part(expected: Outcome, got: Outcome, procedure: bool) -> str:
    """The field that shows how two outcomes differ. One that differs only in its last digits comes last."""
    if got.failure:
        return "stdout" if procedure else "returned"
    is_printing_compared = any(each.returned is None for each in (expected, *expected.calls))
    for tolerance in (USUAL, EXACT):
        if not procedure and (expected.failure or not same(expected.returned, got.returned, tolerance)):
            return "returned"
        if is_printing_compared and not same_words(expected.stdout, got.stdout, tolerance):
            return "stdout"
        if expected.returned is None and compare_arguments(expected.args, got.args, tolerance).differs:
            return "args"
    return "args" if procedure else "returned"


def _first_unlike_words(expected: str, got: str) -> tuple[str, str]:
    """What both printed, from shortly before the first word that differs."""
    ours, theirs = expected.split(), got.split()
    pairs = enumerate(zip_longest(ours, theirs, fillvalue=""))
    first = next(nth for nth, (one, other) in pairs if not same_words(one, other, EXACT))
    start = max(0, first - _WORDS_BEFORE)
    lead = "… " if start else ""
    return lead + " ".join(ours[start:]), lead + " ".join(theirs[start:])


def _message(finding: Finding, variable: str | None, ours: Value, theirs: Value, outcome: Outcome) -> str:
    if finding.kind == "path" and finding.difference and finding.target:
        ways = (
            ("skips this branch", "takes this branch")
            if finding.target.role == "if"
            else ("leaves this loop", "goes on with this loop")
        )
        return f"the target {ways[theirs]}, where the source {ways[ours].replace('this', 'the')}"
    unset = "while it is undefined" if theirs == "undefined" else "before it has a value"
    return {
        "value": f"{variable} is {_brief(theirs)} in the target, and {_brief(ours)} in the source",
        "uninitialised": f"{variable} is read {unset}; in the source it is {_brief(ours)}",
        "input": f"the target reads {_brief(theirs)} here, and the source {_brief(ours)}",
        "bounds": f"{variable} is out of bounds",
        "path": "the two programs go on to statements that do not stand for each other",
        "timeout": "the target does not finish",
        "crash": f"the target fails: {outcome.message}",
        "result": f"the target gives {_brief(theirs)}, and the source {_brief(ours)}",
    }["crash" if finding.kind == "result" and outcome.failure else finding.kind]


def _named(program: Program, value: Value) -> Value:
    """With its language's own word where there is no value."""
    if isinstance(value, list):
        return [_named(program, each) for each in value]
    if isinstance(value, dict):
        return {key: _named(program, each) for key, each in value.items()}
    return program.language.writer.NO_VALUE if value is Unknown.UNDEFINED else value


def _brief(value: Value) -> str:
    text = json.dumps(to_json(value), ensure_ascii=False)
    return text if len(text) <= _SHOWN_CHARACTERS else f"{text[: _SHOWN_CHARACTERS - 1]}…"


def _line(program: Program, statement: Statement | None) -> int | None:
    return program.line(statement.head.start) if statement else None


def _moment(pair: Pair, one: Event, other: Event) -> Moment:
    ours, theirs = [
        {
            name: _clipped(_named(program, event.values[name]))
            for name in event.statement.node.names()
            if name in event.values
        }
        for program, event in ((pair.source, one), (pair.target, other))
    ]
    return Moment(
        pair.source.line(one.statement.head.start), pair.target.line(other.statement.head.start), ours, theirs
    )


def _clipped(value: Value) -> Value:
    plain = to_json(value)
    return plain if len(json.dumps(plain)) <= 4 * _SHOWN_CHARACTERS else _brief(value)
