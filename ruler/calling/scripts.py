"""Writes a test, which speaks of the source, as the script that one program's harness runs."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ruler.calling.construction import construction
from ruler.calling.integers import Integers
from ruler.calling.padding import with_padded
from ruler.calling.signatures import Signature, Types, part, signatures
from ruler.calling.surface import SOURCE, Operation, Surface, is_named_by
from ruler.running.contract import Call, Test
from ruler.syntax.interface import Slot
from ruler.syntax.literals import loose_spelling
from ruler.syntax.program import CONSTRUCTOR
from ruler.values import wire
from ruler.values.model import MADE, MAP, POINTER, RESULT, USUAL_NODES, Value
from ruler.values.types import STREAMS, Type

_STATES = 6
"""So many of a sequence's first calls show their object."""


class UncallableError(Exception):
    """A test asks for what the two programs do not share."""


class Made(NamedTuple):
    """One call of a test, as both sides make it."""

    operation: Operation
    position: int
    """Among the test's `calls`: that of the call, or of the call whose argument it makes. -1 before those."""
    is_outermost: bool
    last_step: int
    """In this side's script, which may need steps of its own before it."""
    padding: int = 0
    """How many arguments this side was passed beyond the test's."""


@dataclass
class Script:
    steps: list[dict[str, Value]] = field(default_factory=list)
    objects: list[Value] = field(default_factory=list)
    made: list[Made] = field(default_factory=list)
    spare: set[int] = field(default_factory=set)
    """The steps that the script can do without, if they fail."""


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


class ScriptWriter:
    """Writes the scripts of one side."""

    def __init__(self, surface: Surface, side: int) -> None:
        self._surface, self._side, self._interface = surface, side, surface.interfaces[side]
        self._signatures: dict[Operation, list[Signature]] = {}
        self._integers: Integers | None = None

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
        surface, args = self._surface, test.args or []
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
            receiver = last = self._plain_call(operation, args)
        for position, call in enumerate(test.calls or ()):
            self._position = self._position if self._depth else position
            last = self._next_call(test, call, receiver)
        return receiver, last

    def _next_call(self, test: Test, call: Call, receiver: Value) -> Value:
        owner, operation = callee_of(self._surface, test, call)
        if not operation:
            name, what = (f"{owner}.{call.method}", "method") if owner else (call.method, "function")
            raise UncallableError(self._unknown(name, what))
        if call.on is not None and not owner:
            raise UncallableError(f'{call.method} is no method, and so takes no "on"')
        if not owner:
            return self._plain_call(operation, call.args)
        receiver = receiver if call.on is None else self._receiver(call.on, owner)
        return self._call(operation, call.args, receiver, owner)

    def _plain_call(self, operation: Operation, args: list[Value]) -> Value:
        is_bare = operation.role == "method"  # as in `Solution().f(x)`
        return self._call(operation, args, self._default_receiver(operation) if is_bare else None)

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

    def _call(self, operation: Operation, args: list[Value], receiver: Value, owner: str = "") -> Value:
        if operation not in self._signatures:
            whole = [*signatures(self._surface, operation, only_public=False)]
            self._signatures[operation] = with_padded(self._surface, operation, whole)
        known = self._signatures[operation]
        fitting = [each for each in known if len(each.types) == len(args)]
        signature = max(fitting, key=lambda each: sum(map(_suits, args, each.types)), default=None)
        types = signature.types if signature else ((None, None),) * len(args)
        pointers: dict[str, Value] = {}
        outer, self._integers = self._integers, Integers(self._surface, operation, self._side)
        values = [self._value(each, types[n], f"#/{n}", pointers) for n, each in enumerate(args)]
        padding = signature.padding if signature and self._side != SOURCE else ()
        values += (self._value(*each, "", {}) for each in padding)
        self._integers = outer
        for start, name, fields in reversed(signature.bundles[self._side]) if signature else ():
            (made, listed), taken = self._listed(name), slice(start, start + len(fields))
            listed += map(list, zip(fields, values[taken], strict=False))
            values[taken] = [made]
        member = operation.overloads[self._side][0]
        member = self._surface.method_of(self._side, owner, member, len(values)) if owner else member
        if member.role == "method" and receiver is None:
            split = signature.split if signature else 0
            receiver, values = self._default_receiver(operation, values[:split]), values[split:]
        own = receiver if member.role == "method" else None
        for each in member.through or [member]:
            place = self._step(each.key, each.role, each.start, values)
            if each.role == "method":
                self._script.steps[place]["on"] = receiver
            receiver = {"earlier": place}
        self._script.steps[place]["shows"] = operation.role != "new"
        if signature and signature.padding and not padding:
            self._script.steps[place]["omits"] = True
        if self._states and not self._depth:
            self._states -= 1
            if state := {"new": receiver, "method": own}.get(operation.role):
                self._script.steps[place]["state"] = state
        self._script.made.append(Made(operation, self._position, not self._depth, place, len(padding)))
        return receiver

    def _step(self, key: str, role: str, start: int, args: list[Value]) -> int:
        file = self._surface.file_of(self._side, start)
        self._script.steps.append({"member": key, "role": role, "file": file, "args": args, "shows": False})
        return len(self._script.steps) - 1

    # Values

    def _value(self, value: Value, types: Types, pointer: str, pointers: dict[str, Value]) -> Value:
        if isinstance(value, dict) and len(value) == 1 and value.keys() & {MADE, RESULT, POINTER}:
            pointers[pointer] = self._special(value, pointers)
            return pointers[pointer]
        if isinstance(value, dict) and value.keys() == {MAP}:
            return self._map(value[MAP], types, pointer, pointers)
        if not isinstance(value, list | dict):
            kind = next((each.of for each in types if each and each.name == "object"), None)
            if kind and value is not None:
                return self._by_name(kind, value, types)
            is_integer = type(value) is int
            return (
                self._integers.passed(value, types) if self._integers and is_integer else wire.encode(value)
            )
        if isinstance(value, list) and (
            stream := next((each.name for each in types if each and each.name in STREAMS), None)
        ):
            return {stream: [each & 0xFF for each in value if isinstance(each, int)]}
        if name := self._class_for(value, types):
            if isinstance(value, list) and tuple(each.name for each in self._fields(name)) == USUAL_NODES.get(
                name
            ):
                return self._nodes(name, value)
            return self._object(name, value, types, pointer, pointers)
        if isinstance(value, dict) and (other := types[1 - self._side]) and other.name == "object":
            value = value if self._interface.types.has_plain_objects else list(_leaves(value))
        if isinstance(value, dict):
            return self._map(value.items(), types, pointer, pointers)
        items = [
            self._value(each, part(types, n), f"{pointer}/{n}", pointers) for n, each in enumerate(value)
        ]
        own, other = types[self._side], types[1 - self._side]
        tag = own.name if own else "set" if other and other.name == "set" else "list"
        return {tag: items} if tag in ("set", "tuple") else items

    def _map(self, pairs: Iterable[Value], types: Types, pointer: str, pointers: dict[str, Value]) -> Value:
        keys, items = part(types, 0), part(types, 1)
        return {
            "dict": [
                [
                    self._value(key, keys, "", {}),
                    self._value(each, items, f"{pointer}/{key}", pointers),
                ]
                for key, each in pairs
            ]
        }

    def _by_name(self, kind: str, value: Value, types: Types) -> Value:
        """A plain value for an object: the node that holds it, or a constant by name or number."""
        if kind in USUAL_NODES:
            holders = (
                n
                for n, (of, _, fields, *_) in enumerate(self._script.objects)
                if of == kind and fields[0][1] == value
            )
            return self._nodes(kind, [value]) if (found := next(holders, None)) is None else {"object": found}
        own, numbers = types[self._side], self._surface.interfaces[1 - self._side].numbers
        names = (
            [value] if isinstance(value, str) else [name for name, each in numbers.items() if each == value]
        )
        for member in self._interface.members if own else ():
            if (
                member.role == "constant"
                and own
                and member.owner == own.of
                and any(is_named_by(member.name, each) for each in names)
            ):
                return {"earlier": self._step(member.key, member.role, member.start, [])}
        return wire.encode(value)

    def _special(self, value: dict[str, Value], pointers: dict[str, Value]) -> Value:
        [(key, content)] = value.items()
        if key == POINTER:
            if not isinstance(content, str) or content not in pointers:
                raise UncallableError(f"{POINTER} {content!r} leads to no object before it")
            return pointers[content]
        self._depth += 1
        made, result = self._test(Test.of_json(content))
        self._depth -= 1
        return made if key == MADE else result

    def _class_for(self, value: Value, types: Types) -> str | None:
        """By its own type, by the other side's, or by the names of its fields."""
        own, other = types[self._side], types[1 - self._side]
        if own and own.name != "any":
            return own.of if own.name == "object" else None
        if other and other.name == "object":
            return (
                other.of
                if other.of in USUAL_NODES
                else self._surface.class_on(self._side, other.of, 1 - self._side)
            )
        keys = (
            set(map(loose_spelling, value))
            if isinstance(value, dict) and not (other and other.name == "map")
            else None
        )
        names = (name for name in (*self._interface.classes, *USUAL_NODES) if keys)
        return next(
            (name for name in names if keys == {loose_spelling(each.name) for each in self._fields(name)}),
            None,
        )

    def _fields(self, name: str, side: int | None = None) -> list[Slot]:
        return self._surface.interfaces[self._side if side is None else side].fields_of(name)

    def _listed(self, name: str) -> tuple[Value, list[Value]]:
        """A new object in the table, and its fields to fill."""
        found, fields = self._interface.classes.get(name), list[Value]()
        file = self._surface.file_of(
            self._side, found.start if found else len(self._surface.programs[self._side].code)
        )
        self._script.objects.append([".".join(found.path) if found else name, file, fields])
        return {"object": len(self._script.objects) - 1}, fields

    def _object(
        self, name: str, value: Value, types: Types, pointer: str, pointers: dict[str, Value]
    ) -> Value:
        slots, other = self._fields(name), types[1 - self._side]
        if isinstance(value, list):
            rest = deque(value)
            value = (
                self._from_leaves(name, rest)
                if len(value) > len(slots)
                else dict(zip((each.name for each in slots), value, strict=False))
            )
        loose = {loose_spelling(each.name): each for each in slots}
        unnamed = iter([each for key, each in loose.items() if key not in set(map(loose_spelling, value))])
        theirs = (
            {loose_spelling(each.name): each for each in self._fields(other.of, 1 - self._side)}
            if other
            else {}
        )
        pointers[pointer], fields = self._listed(name)
        row = self._script.objects[-1]
        for key, each in value.items():
            slot = loose.get(loose_spelling(key)) or next(unnamed, Slot(key))
            own = self._interface.type_of(slot)
            twin = self._surface.interfaces[1 - self._side].type_of(theirs.get(loose_spelling(key), Slot("")))
            inner = (twin, own) if self._side else (own, twin)
            fields.append([slot.name, self._value(each, inner, f"{pointer}/{key}", pointers)])
        self._construct(name, row)
        return pointers[pointer]

    def _construct(self, name: str, row: list[Value]) -> None:
        """Has a listed object start as a constructor makes it. One in a cycle cannot wait for that."""
        found = construction(self._surface, self._side, name, dict(row[2]))
        if found and POINTER not in str(self._test_at_hand):
            member, args = found
            place = self._step(member.key, member.role, member.start, args)
            self._script.spare.add(place)
            row.append(place)
            # C++ moves an object into a container, so those that the constructor has had are not set again.
            row[2] = [[key, each] for key, each in row[2] if not (_holds_objects(each) and each in args)]

    def _from_leaves(self, name: str, leaves: deque[Value], depth: int = 0) -> dict[str, Value]:
        """`(x, y, r)` for a circle that holds a point."""
        found = {}
        for slot in self._fields(name):
            shape = self._interface.type_of(slot)
            is_nested = shape and shape.name == "object" and depth < len(self._interface.classes)
            if leaves:
                found[slot.name] = (
                    self._from_leaves(shape.of, leaves, depth + 1)
                    if shape and is_nested
                    else leaves.popleft()
                )
        return found

    def _nodes(self, name: str, flat: list[Value]) -> Value:
        """A list in its order, and a tree level by level."""
        first, *links = USUAL_NODES[name]
        root: list[Value] = ["", None]
        places = deque([root])
        for each in flat:
            if places and (place := places.popleft()) and each is not None:
                place[1], fields = self._listed(name)
                fields += [[first, wire.encode(each)], *([link, None] for link in links)]
                places += fields[1:]
        return root[1]


def _holds_objects(value: Value) -> bool:
    if isinstance(value, dict):
        return bool(value.keys() & {"object", "earlier"}) or any(map(_holds_objects, value.values()))
    return isinstance(value, list) and any(map(_holds_objects, value))


def _leaves(value: dict[str, Value]) -> Iterator[Value]:
    for each in value.values():
        yield from _leaves(each) if isinstance(each, dict) and not each.keys() & {MADE, RESULT} else [each]


def _suits(value: Value, types: Types) -> int:
    """Roughly how well, to tell overloads apart."""
    names = {"scalar" if each.is_scalar else each.name for each in types if each} - {"any"}
    if isinstance(value, dict):
        return "scalar" not in names and (RESULT in value or "list" not in names)
    if isinstance(value, list):
        if not names & {"scalar", "object"} and all(_suits(each, part(types, 0)) for each in value[:1]):
            return 2
        return "scalar" not in names and ("object" in names) != any(
            isinstance(each, list | dict) for each in value
        )
    return "scalar" in names
