"""Puts a finding into the words and fields of a result."""

from __future__ import annotations

import json
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

from ruler.alignment.model import Pair
from ruler.calling.surface import Operation
from ruler.checking.departures import Aspect, Departure, is_procedure
from ruler.locating.findings import Finding
from ruler.results import CaveatKind, Divergence, Moment
from ruler.running.contract import Outcome, Test
from ruler.syntax.program import Program, Statement
from ruler.tracing.events import Event
from ruler.values.comparing import EXACT, same_words, to_json
from ruler.values.model import Unknown, Value

_SHOWN_CHARACTERS = 80
_WORDS_BEFORE = 3
_LEADS = {
    "range": "on an unusual input",
    "precision": "within the tolerance",
    "domain": "on a negative index or size, with which the source works by accident",
}


class WrongCall(NamedTuple):
    """The call at which a test goes wrong, with both sides' outcomes of it and all that they printed."""

    operation: Operation
    ours: Outcome
    theirs: Outcome
    departure: Departure | None

    @property
    def aspect(self) -> Aspect:
        """What shows how the two differ."""
        if self.departure and self.departure.aspect != "failure":
            return self.departure.aspect
        if is_procedure(self.operation, self.ours):
            return "stdout" if self.theirs.failure or self.theirs.stdout else "args"
        return "returned"

    @property
    def values(self) -> tuple[Value, Value]:
        if self.departure and self.aspect == "state":
            return self.departure.ours, self.departure.theirs
        return getattr(self.ours, self.aspect), None if self.theirs.failure else getattr(
            self.theirs, self.aspect
        )


def describe(pair: Pair, finding: Finding, test: Test, wrong: WrongCall) -> Divergence:
    variable, (ours, theirs) = None, wrong.values
    if wrong.ours.failure:
        finding, ours = replace(finding, kind="raises", difference=None), None
    elif finding.difference:
        ours, theirs = finding.difference.source, finding.difference.target
        if finding.variable:
            variable = finding.variable.name + "".join(f"[{_brief(key)}]" for key in finding.difference.keys)
    ours, theirs = _named(pair.source, ours), _named(pair.target, theirs)
    if wrong.ours.failure:
        message = caveat_message("unchecked", wrong)
    elif finding.kind == "result" and wrong.departure and wrong.departure.aspect in ("args", "state"):
        message = remark_message(wrong.departure, wrong.ours, wrong.theirs)
    else:
        message = _message(finding, variable, ours, theirs, wrong.theirs)
    return Divergence(
        finding.kind,
        message,
        test.to_json(),
        variable,
        to_json(ours),
        to_json(theirs),
        _line(pair.source, finding.source),
        _line(pair.target, finding.inner or finding.target),
        [_moment(pair, one, other) for one, other in finding.moments],
    )


def caveat_message(kind: CaveatKind, wrong: WrongCall) -> str:
    (ours, theirs), expected, got = wrong.values, wrong.ours, wrong.theirs
    verb = "gives" if wrong.aspect in ("returned", "stdout") else "leaves"
    if kind != "unchecked" and not got.failure and wrong.aspect == "stdout":
        verb, (ours, theirs) = "prints", _first_unlike_words(expected.stdout, got.stdout)
    does = f"fails ({got.message})" if got.failure else f"{verb} {_brief(theirs)}"
    if expected.failure:
        by_accident = " by accident" * bool(got.failure)
        return f"the source fails ({expected.message}), and the target {does}{by_accident}"
    is_silent = got.failure and is_procedure(wrong.operation, expected)
    did = "does not" if is_silent else f"{verb} {_brief(ours)}"
    return f"{_LEADS[kind]}, the target {does} where the source {did}"


def remark_message(found: Departure, expected: Outcome, got: Outcome) -> str:
    """For a departure in anything but the result, and for a stand-in."""
    ours, theirs = _brief(found.ours), _brief(found.theirs)
    if found.aspect == "failure":
        return (
            f"both refuse, in other words: the source with {expected.message}, the target with {got.message}"
        )
    if found.aspect == "returned":
        return f"the target's type cannot hold the source's {ours}, and it gives {theirs} in its place"
    if found.aspect == "stdout":
        ours, theirs = map(_brief, _first_unlike_words(expected.stdout, got.stdout))
        return f"the target prints {theirs} where the source prints {ours}"
    what = f"the field {found.sign}" if found.aspect == "state" else f"argument {found.place}"
    alone = f"; only the {found.sign} changes it" * (
        found.aspect == "args" and found.sign in ("source", "target")
    )
    return f"after the call, {what} is {theirs} in the target, and {ours} in the source{alone}"


def _first_unlike_words(expected: str, got: str) -> tuple[str, str]:
    """What both printed, from shortly before the first word that differs."""
    ours, theirs = expected.split(), got.split()
    pairs = enumerate(zip_longest(ours, theirs, fillvalue=""))
    first = next((nth for nth, (one, other) in pairs if not same_words(one, other, EXACT)), 0)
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
    if finding.is_of_order:
        return f"{variable} has the order {_brief(theirs)} in the target, and {_brief(ours)} in the source"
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
