"""Writes a test, which speaks of the source, as the script that one program's harness runs."""

from __future__ import annotations

from collections.abc import Sequence

from ruler.calling.binding import OMITTED, Argument, arguments, bound
from ruler.calling.binding import UncallableError as UncallableError
from ruler.calling.converting import refined
from ruler.calling.fitting import excludes
from ruler.calling.integers import Integers
from ruler.calling.padding import with_padded
from ruler.calling.passing import Made as Made
from ruler.calling.passing import Script as Script
from ruler.calling.passing import ValueWriter
from ruler.calling.signatures import EXTRAS, Signature, signatures
from ruler.calling.surface import SOURCE, Operation, Surface
from ruler.running.contract import Call, Test
from ruler.syntax.program import CONSTRUCTOR
from ruler.values import wire
from ruler.values.model import MADE, OWN, POINTER, Value
from ruler.values.types import Type

_STATES = 6
"""So many of a sequence's first calls show their object."""


def owner_of(surface: Surface, test: Test) -> str:
    """The source's class of a test's own object."""
    if test.is_of_functions:
        return ""
    if test.is_on and test.entry:
        return test.entry if test.entry in surface.classes else test.entry.rpartition(".")[2]
    return operation.owner if (operation := surface.function(test.entry)) else ""


def callee_of(surface: Surface, test: Test, call: Call) -> tuple[str, Operation | None]:
    """The class of the object that a call of a sequence goes to, if any, and what it calls."""
    is_made = isinstance(call.on, dict) and call.on.keys() == {MADE}
    owner = (is_made and owner_of(surface, Test.of_json(call.on[MADE]))) or owner_of(surface, test)
    if not test.is_of_functions or owner:
        name = call.method.rpartition(".")[2] if test.is_of_functions else call.method
        return owner, surface.method(owner, name)
    operation = surface.function(call.method) if call.method else None
    return operation.owner if operation and call.on is not None else "", operation


class ScriptWriter(ValueWriter):
    """Writes the scripts of one side."""

    def __init__(self, surface: Surface, side: int) -> None:
        super().__init__(surface, side)
        self._signatures: dict[tuple[Operation, int, bool], list[Signature]] = {}
        self._own: Value = None
        """The object of the innermost test at hand, once it is made."""

    def script(self, test: Test) -> Script:
        self._script, self._position, self._depth = Script(), -1, 0
        self._test_at_hand = test
        self._states = _STATES * (test.calls is not None)
        if self._surface.default and self._surface.default.is_program:
            return Script(made=[Made(self._surface.default, -1, True, 0)])
        self._test(test)
        if not self._script.made:
            raise UncallableError("it makes no call")
        return self._script

    def _test(self, test: Test) -> tuple[Value, Value]:
        """Its object, and its last result."""
        surface, args, outer, self._own = self._surface, test.args or [], self._own, None
        operation, owner = surface.function(test.entry), owner_of(surface, test)
        if test.is_of_functions:
            receiver = last = None
        elif test.is_on and owner in surface.classes:
            receiver = last = self._receiver(args[0], owner)
        elif not operation or (test.calls is not None and operation.role != "new"):
            raise UncallableError(
                self._unknown(test.entry or "", "class" if test.calls is not None else "function")
            )
        else:
            receiver = last = self._plain_call(operation, test)
        self._own = receiver if test.calls else None
        for position, call in enumerate(test.calls or ()):
            self._position = self._position if self._depth else position
            last = self._next_call(test, call, receiver)
        self._own = outer
        return receiver, last

    def _next_call(self, test: Test, call: Call, receiver: Value) -> Value:
        owner, operation = callee_of(self._surface, test, call)
        if not operation:
            name, what = (f"{owner}.{call.method}", "method") if owner else (call.method, "function")
            raise UncallableError(self._unknown(name, what))
        if call.on is not None and not owner:
            raise UncallableError(f'{call.method} is no method, and so takes no "on"')
        if not owner:
            return self._plain_call(operation, call)
        receiver = receiver if call.on is None else self._receiver(call.on, owner)
        return self._call(operation, call, receiver, owner)

    def _plain_call(self, operation: Operation, call: Test | Call) -> Value:
        is_bare = operation.role == "method"  # as in `Solution().f(x)`
        return self._call(operation, call, self._default_receiver(operation) if is_bare else None)

    def _unknown(self, name: str, what: str) -> str:
        ours = self._surface.interfaces[SOURCE]
        if name in ours.classes or any(f".{each.key}".endswith(f".{name}") for each in ours.members):
            return f"the {what} {name} has no partner in the target"
        return f"the source has no {what} {name!r}" if name else f'it must name its {what} with "entry"'

    def _receiver(self, value: Value, owner: str) -> Value:
        own = self._value(
            value, (Type("object", of=owner), Type("object", of=self._surface.classes[owner])), "", {}
        )
        if not isinstance(own, dict) or not own.keys() & {"earlier", "object"}:
            raise UncallableError('"on" must be an object')
        return own

    def _default_receiver(self, operation: Operation, args: Sequence[Value] = ()) -> Value:
        member = operation.overloads[self._side][0]
        if member.role != "method":
            return None
        key = ".".join((*member.path, CONSTRUCTOR))
        return {"earlier": self._step(key, "new", member.start, list(args))}

    def _known(self, operation: Operation, count: int, has_keywords: bool) -> list[Signature]:
        is_open = any(slot.takes_rest for each in operation.overloads[SOURCE] for slot in each.parameters)
        key = operation, max(count * is_open, EXTRAS), has_keywords
        if key not in self._signatures:
            whole = [*signatures(self._surface, operation, False, *key[1:])]
            self._signatures[key] = with_padded(self._surface, operation, whole)
        return self._signatures[key]

    def _passed(self, argument: Argument, pointers: dict[str, Value]) -> Value:
        if argument.value is OMITTED:
            return wire.encode(OMITTED)
        types = argument.types
        self._script.is_mistyped |= any(excludes(each, argument.value) for each in types)
        own = refined(types[self._side], argument.parameter.used, types[1 - self._side])
        pointer = "" if argument.place is None else f"#/{argument.place}"
        return self._value(argument.value, self._with_own(types, own), pointer, pointers)

    def _call(self, operation: Operation, call: Test | Call, receiver: Value, owner: str = "") -> Value:
        args, kwargs = call.args or [], call.kwargs or {}
        signature, given = bound(self._known(operation, len(args), bool(kwargs)), args, kwargs)
        passed, pointers = arguments(self._surface, self._side, signature, given), dict[str, Value]()
        outer, self._integers = self._integers, Integers(self._surface, operation, self._side)
        values, places = [self._passed(each, pointers) for each in passed], [each.place for each in passed]
        self._integers = outer
        split = signature.split if signature and self._side != SOURCE else 0
        for start, name, fields in reversed(signature.bundles[self._side]) if signature else ():
            (made, listed), taken = self._listed(name), slice(split + start, split + start + len(fields))
            listed += map(list, zip(fields, values[taken], strict=False))
            values[taken], places[taken] = [made], [None]
        member = operation.overloads[self._side][0]
        member = self._surface.method_of(self._side, owner, member, len(values)) if owner else member
        if member.role == "method" and receiver is None:
            receiver = self._default_receiver(operation, values[:split])
            values, places = values[split:], places[split:]
        own = receiver if member.role == "method" else None
        for each in member.through or [member]:
            place = self._step(each.key, each.role, each.start, values)
            if each.role == "method":
                self._script.steps[place]["on"] = receiver
            receiver = {"earlier": place}
        self._script.steps[place]["shows"] = operation.role != "new"
        if any(each.parameter.slot.takes_rest for each in passed):
            self._script.steps[place]["spreads"] = True
        if keywords := [each.keyword for each in passed if each.keyword]:
            self._script.steps[place]["keywords"] = keywords
        if signature and signature.padding and self._side == SOURCE:
            self._script.steps[place]["omits"] = True
        if self._states and not self._depth:
            self._states -= 1
            if state := {"new": receiver, "method": own}.get(operation.role):
                self._script.steps[place]["state"] = state
        self._script.made.append(Made(operation, self._position, not self._depth, place, given, places))
        return receiver

    def _special(self, value: dict[str, Value], pointers: dict[str, Value]) -> Value:
        [(key, content)] = value.items()
        if key == POINTER and content == OWN and self._own is not None:
            return self._own
        if key == POINTER:
            if not isinstance(content, str) or content not in pointers:
                raise UncallableError(f"{POINTER} {content!r} leads to no object before it")
            return pointers[content]
        self._depth += 1
        made, result = self._test(Test.of_json(content))
        self._depth -= 1
        return made if key == MADE else result
