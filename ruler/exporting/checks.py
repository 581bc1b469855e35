"""Writes the body of one test: the target's calls, and what the source's outcomes ask of them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from math import ceil
from textwrap import indent

from ruler.calling.listing import lists_a_set
from ruler.calling.scripts import Made
from ruler.calling.surface import SOURCE, TARGET, Surface
from ruler.checking.departures import Departure, is_procedure, words_of_refusal
from ruler.exporting.arguments import Body
from ruler.exporting.expecting import UNSEEN, Expecter, Shape
from ruler.exporting.replaying import Replay
from ruler.running.contract import SLOW_FAILURES, Outcome
from ruler.syntax.exporting import Exporter, Expression, UnwritableError
from ruler.syntax.interface import Member, Slot
from ruler.syntax.literals import loose_spelling
from ruler.values.everyday import Called, File
from ruler.values.model import Instance, Unordered, Value

_LONGEST_BODY = 50_000
"""In characters. Java compiles no method that is much longer, and nobody would keep one."""
_SCALARS = (type(None), bool, int, float, str)


class TestWriter:
    """The last call is held to what makes it a difference, and the earlier ones to results that are right."""

    __test__ = False

    def __init__(self, surface: Surface, exporter: Exporter, replay: Replay) -> None:
        self._surface, self._exporter, self._replay = surface, exporter, replay
        self._body, self._expecter = Body(exporter, replay.script.objects), Expecter(surface, exporter)
        self._expecter.tolerance = replay.tolerance
        self._comment = surface.programs[TARGET].language.comment
        self._used = set(_earlier([replay.script.steps, replay.script.objects]))
        self._used.update(row[3] for row in replay.script.objects if row[3:])
        whole = replay.wrong(None)
        last = replay.wrong(len(replay.script.made) - 1)
        self._is_blind = any(each.aspect == "failure" for each in (*whole, *last))
        """The run does not show what else is wrong in the last call, so all of its outcome is asked for."""
        self._checks_output = any(each.aspect == "stdout" for each in whole)

    def body(self, stdin: str) -> str:
        """Raises `UnwritableError`."""
        exporter, replay = self._exporter, self._replay
        if replay.script.made[0].operation.is_program:
            self._run(exporter.run(exporter.scalar(stdin, "")))
        else:
            self._calls()
        if len(text := "\n".join(self._body.lines)) > _LONGEST_BODY:
            raise UnwritableError("its values are too large to write out")
        if replay.got.failure in SLOW_FAILURES:
            return exporter.TIME_LIMIT.format(
                seconds=ceil(replay.seconds), body=indent(text, exporter.INDENT)
            )
        return text

    def _run(self, run: str) -> None:
        if self._replay.expected.failure:
            self._refusal(run, self._replay.expected, self._replay.got, self._replay.wrong(0))
        else:
            self._printed(run)

    def _printed(self, actual: str) -> None:
        expected = self._exporter.scalar(self._replay.expected.stdout, "")
        self._body.lines.append(self._exporter.PRINTED.format(actual=actual, expected=expected))

    def _calls(self) -> None:
        exporter, replay, body = self._exporter, self._replay, self._body
        script, expected = replay.script, replay.expected
        is_silent = not expected.failure and is_procedure(script.made[-1].operation, expected.calls[-1])
        output = None
        if self._checks_output or (self._is_blind and is_silent and expected.stdout.strip()):
            output = Expression(exporter.CAPTURE[0])
            output = output if output.text.isidentifier() else body.declare("output", output)
        places = {each.last_step: n for n, each in enumerate(script.made)}
        for number in range(len(script.steps)):
            if number in places:
                self._compared_step(number, places[number])
            elif number not in script.spare & replay.failed_steps:
                self._plain_step(number)
        if output:
            self._printed(exporter.CAPTURE[1].format(output.text))

    # Steps

    def _call(self, number: int, kept: Sequence[int] = ()) -> tuple[Member, Expression, list[str]]:
        """With expressions for its arguments afterwards, which hold for those at the `kept` places."""
        step, body = self._replay.script.steps[number], self._body
        member = body.overload(step["member"], step["file"], step["args"])
        receiver = body.variable(step["on"]) if step.get("on") else None
        is_overloaded = sum(each.key == member.key for each in self._exporter.interface.members) > 1
        names = [""] * (len(step["args"]) - len(step.get("keywords", ()))) + step.get("keywords", [])
        args, afterwards = [], []
        for place, (name, value) in enumerate(zip(names, step["args"], strict=True)):
            slot = _slot(member, place, name, step)
            text, later = body.argument(value, slot, place in kept or (value is None and is_overloaded))
            named = self._exporter.KEYWORD.format(name=name, value=text)
            args.append(f"**{text}" if name == "**" else named if name else text)
            afterwards.append(later)
        if member.role == "new" and body.only_stores(member):
            fields = (loose_spelling(each.name) for each in member.parameters)
            body.stored[number] = dict(zip(fields, step["args"], strict=False))
        return member, Expression(self._exporter.call(member, receiver, args), member.result), afterwards

    def _plain_step(self, number: int) -> None:
        member, call, _ = self._call(number)
        self._made(number, member, call)

    def _made(self, number: int, member: Member, call: Expression, is_read: bool = False) -> Expression:
        """Makes the call, unless it `is_read` and nothing else needs it. Gives its result."""
        if member.role == "constant":
            self._body.results[number] = call
        elif number in self._used or member.role == "new":
            name = member.path[-1] if member.role == "new" else "result"
            self._body.results[number] = self._body.declare(name, call)
        elif not is_read:
            self._body.lines.append(self._exporter.STATEMENT.format(call.text))
        return self._body.results.get(number, call)

    def _compared_step(self, number: int, place: int) -> None:
        replay, made = self._replay, self._replay.script.made[place]
        is_last, wrong = place == len(replay.script.made) - 1, replay.wrong(place)
        ours, theirs = (_call_at(each, place, is_last) for each in (replay.expected, replay.got))
        if ours and ours.failure:
            self._refusal(self._call(number)[1].text, ours, theirs, wrong)
            return
        if not ours:
            self._plain_step(number)
            return
        theirs = None if theirs and theirs.failure else theirs
        is_blind = is_last and self._is_blind
        is_right = theirs and not any(n == place and x.aspect == "returned" for n, x in replay.departures)
        is_asked = is_blind or any(each.aspect == "returned" for each in wrong)
        has_result = not is_procedure(made.operation, ours) and made.operation.role != "new"
        changed = self._changed(made, ours, theirs, wrong, is_blind and not has_result)
        if has_result and is_asked and made.operation.is_void(TARGET):
            changed, has_result = self._in_place(number, ours, theirs) | changed, False
        member, call, afterwards = self._call(number, [*changed])
        has_result = has_result and bool(is_asked or (is_right and made.is_outermost)) and not member.is_void
        result = self._made(number, member, call, has_result)
        if has_result:
            self._result(made, member, result, ours, theirs, is_asked)
        for at, (one, other) in changed.items():
            declared = (
                self._exporter.interface.type_of(member.parameters[at]) if member.parameters[at:] else None
            )
            self._expect(Expression(afterwards[at]), _content(one), Shape(_content(other), declared))
        for each in wrong:
            if each.aspect == "state" and theirs:
                receiver = self._body.variable(replay.script.steps[number]["state"])
                self._expect(receiver, Instance("", [(each.sign, each.ours)]), Shape(theirs.state))

    def _changed(
        self, made: Made, ours: Outcome, theirs: Outcome | None, wrong: Sequence[Departure], asks_all: bool
    ) -> dict[int, tuple[Value, Value]]:
        """By the target's places: both sides' arguments afterwards, where they are to be checked."""
        places = {int(each.place) - 1 for each in wrong if each.aspect == "args"}
        for place, each in enumerate(ours.args if asks_all else ()):
            is_logged = isinstance(each, Called) and "[None]" in str(made.given[place : place + 1])
            places |= {place} if isinstance(each, list | dict | File) or is_logged else set()
        return {
            at: (ours.args[place], theirs.args[place] if theirs else UNSEEN)
            for at, place in enumerate(made.places)
            if place is not None and place in places
        }

    def _in_place(self, number: int, ours: Outcome, theirs: Outcome | None) -> dict[int, tuple[Value, Value]]:
        """A target that returns nothing leaves the source's result in its first list."""
        lists = [n for n, each in enumerate(self._replay.script.steps[number]["args"]) if type(each) is list]
        if not lists:
            raise UnwritableError("the source returns a value, and the target is declared to return none")
        return {lists[0]: (ours.returned, theirs.returned if theirs else UNSEEN)}

    # Assertions

    def _result(
        self,
        made: Made,
        member: Member,
        result: Expression,
        ours: Outcome,
        theirs: Outcome | None,
        must: bool,
    ) -> None:
        expected, source = ours.returned, self._surface.programs[SOURCE]
        if type(expected) is list and any(lists_a_set(source, x) for x in made.operation.routines[SOURCE]):
            expected = Unordered(expected)
        shape = Shape(theirs.returned if theirs else UNSEEN, self._exporter.interface.result_of(member))
        try:
            self._expect(result, expected, shape)
        except UnwritableError as error:
            if must:
                raise
            self._body.lines.append(f"{self._comment} This result is not checked: {_plain(str(error))}.")
            if result not in self._body.results.values():
                self._body.lines.append(self._exporter.STATEMENT.format(result.text))

    def _expect(self, actual: Expression, expected: Value, shape: Shape) -> None:
        exporter, literal = self._exporter, self._expecter.literal(expected, shape)
        if any(name in literal for name in self._replay.script.files):
            raise UnwritableError("the source's result holds the name of a scratch file")
        kinds = {type(each) for each in (expected, shape.got) if each is not UNSEEN and each is not None}
        is_plain = type(expected) in _SCALARS and (kinds <= {int, float} or kinds <= {type(expected)})
        is_plain = is_plain and literal == exporter.expected(expected)
        own = exporter.equality(actual, expected) if is_plain else None
        self._body.lines.append(own or exporter.MATCHES.format(actual=actual.text, expected=literal))

    def _refusal(self, call: str, ours: Outcome, theirs: Outcome | None, wrong: Sequence[Departure]) -> None:
        exporter, message = self._exporter, None
        if wrong and theirs and theirs.failure and theirs.failure not in SLOW_FAILURES:
            is_worded = wrong[0].sign.startswith("in other words")
            message = exporter.scalar(" ".join(words_of_refusal(ours)) * is_worded, "")
        self._body.lines.append(exporter.refusal(call, message))


def _call_at(run: Outcome, place: int, is_last: bool) -> Outcome | None:
    """A crash or a timeout is the last call's, and hides the others."""
    return run.calls[place] if run.calls else run if is_last else None


def _slot(member: Member, place: int, name: str, step: dict[str, Value]) -> Slot:
    """The parameter that takes an argument."""
    slots = member.parameters
    if name or not slots:
        return next((each for each in slots if each.name == name), Slot(name))
    rest = next((n for n, each in enumerate(slots) if each.takes_rest), len(slots) - 1)
    slot = slots[min(place, rest)]
    is_whole = type(step["args"][place]) is list and len(step["args"]) == len(slots) and "spreads" not in step
    return slot if is_whole else slot._replace(type=slot.type.removesuffix("..."))


def _content(value: Value) -> Value:
    return value.calls if isinstance(value, Called) else value.text if isinstance(value, File) else value


def _plain(text: str) -> str:
    return " ".join(re.findall(r"[ -\[\]-~]+", text))


def _earlier(value: Value) -> Iterator[int]:
    """The steps whose results a script uses."""
    if isinstance(value, dict):
        yield from [value["earlier"]] if "earlier" in value else _earlier([*value.values()])
    elif isinstance(value, list):
        yield from (number for each in value for number in _earlier(each))
