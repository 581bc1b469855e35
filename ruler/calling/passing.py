"""A script, and how a test's values are written into it for one side."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ruler.calling.binding import OMITTED, UncallableError
from ruler.calling.construction import construction
from ruler.calling.converting import as_everyday, converted, leaves, paired_names
from ruler.calling.fitting import Types, chosen, part
from ruler.calling.integers import Integers
from ruler.calling.pairing import field_type
from ruler.calling.surface import SOURCE, Operation, Surface, is_named_by
from ruler.running.contract import Test
from ruler.syntax.interface import Slot
from ruler.syntax.literals import loose_spelling
from ruler.values import everyday, wire
from ruler.values.model import MADE, MAP, POINTER, RESULT, USUAL_NODES, Value
from ruler.values.types import MAPPINGS, STREAMS, Type


class Made(NamedTuple):
    """One call of a test, as both sides make it."""

    operation: Operation
    position: int
    """Among the test's `calls`: that of the call, or of the call whose argument it makes. -1 before those."""
    is_outermost: bool
    last_step: int
    """In this side's script, which may need steps of its own before it."""
    given: Sequence[Value] = ()
    """Its arguments as the test spells them, with those that it names in their places."""
    places: Sequence[int | None] = ()
    """For each argument that this side is passed, its place among those, if it is one of them."""


@dataclass
class Script:
    steps: list[dict[str, Value]] = field(default_factory=list)
    objects: list[Value] = field(default_factory=list)
    made: list[Made] = field(default_factory=list)
    spare: set[int] = field(default_factory=set)
    """The steps that the script can do without, if they fail."""
    files: list[str] = field(default_factory=list)
    """The names of those that it passes."""
    is_mistyped: bool = False
    """An argument is none of the literals that a side's type lists."""


class ValueWriter(ABC):
    """Writes values in the form of `ruler.running.wire`. An object may need steps of its own."""

    def __init__(self, surface: Surface, side: int) -> None:
        self._surface, self._side, self._interface = surface, side, surface.interfaces[side]
        self._script, self._test_at_hand = Script(), Test()
        self._integers: Integers | None = None

    @abstractmethod
    def _special(self, value: dict[str, Value], pointers: dict[str, Value]) -> Value:
        """One that another test makes, or that points to an earlier argument."""

    def _step(self, key: str, role: str, start: int, args: list[Value]) -> int:
        file = self._surface.file_of(self._side, start)
        self._script.steps.append({"member": key, "role": role, "file": file, "args": args, "shows": False})
        return len(self._script.steps) - 1

    def _with_own(self, types: Types, own: Type | None) -> Types:
        return (types[0], own) if self._side else (own, types[1])

    def _value(self, value: Value, types: Types, pointer: str, pointers: dict[str, Value]) -> Value:
        if isinstance(value, dict) and len(value) == 1 and value.keys() & {MADE, RESULT, POINTER}:
            pointers[pointer] = self._special(value, pointers)
            return pointers[pointer]
        if value is None and (declared := types[self._side]) and declared.is_omissible:
            return wire.encode(OMITTED)
        types = chosen(value, types)
        own, other = types[self._side], types[1 - self._side]
        if everyday.key_of(value := as_everyday(value, own)):
            return self._everyday(value, types, pointer, pointers)
        if isinstance(value, dict) and value.keys() == {MAP}:
            # Keys that are all text would be spelt as a plain object, had the source not been given a `Map`.
            is_map = self._side == SOURCE and self._interface.types.has_plain_objects
            [(tag, entries)] = self._map(value[MAP], types, pointer, pointers).items()
            return {"map" if is_map and all(isinstance(key, str) for key, _ in value[MAP]) else tag: entries}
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
        if other and other.name == "object":
            value, types = self._beside_class(value, types, other.of)
        elif isinstance(value, dict) and own and own.name == "tuple":
            value = list(leaves(value))
        if isinstance(value, dict):
            return self._map(value.items(), types, pointer, pointers)
        if own and own.variant == "bytes" and all(type(each) is int for each in value):
            return wire.encode(bytes(each & 0xFF for each in value))
        items = [
            self._value(each, part(types, n), f"{pointer}/{n}", pointers) for n, each in enumerate(value)
        ]
        tag = own.name if own else "set" if other and other.name == "set" else "list"
        return {tag: items} if tag in ("set", "tuple") else items

    def _everyday(self, value: Value, types: Types, pointer: str, pointers: dict[str, Value]) -> Value:
        key, own = everyday.key_of(value), types[self._side]
        try:
            content = everyday.read(value)
        except ValueError as error:
            raise UncallableError(f"it has {error}") from error
        if key == everyday.FILE:
            self._script.files.append(f"input{len(self._script.files) + 1}.txt")
            return {"file": [self._script.files[-1], content.text]}
        if key == everyday.FUNCTION:
            ours, theirs = (each.item if each and each.name == "function" else None for each in types)
            gives = [self._value(each, (ours, theirs), "", {}) for each in content.get("gives", ())]
            return {"function": content | {"gives": gives} if gives else content}
        if key == everyday.TUPLE:
            found = self._value(content, types, pointer, pointers)
            is_open = self._side == SOURCE and (not own or own.name == "any")
            return {"tuple": found} if is_open and isinstance(found, list) else found
        if key in (everyday.SET, everyday.BYTES):
            plain = Type("set") if key == everyday.SET else Type("list", variant="bytes")
            types = self._with_own(types, own if own and own.name != "any" else plain)
            return self._value(list(content), types, pointer, pointers)
        slots = self._fields(own.of) if own and own.name == "object" else []
        found = converted(content, own, [each.name for each in slots] or (own.fields if own else ()))
        if isinstance(found, list | dict):
            return self._value(found, (None, own) if self._side else (own, None), pointer, pointers)
        return wire.encode(found)

    def _beside_class(self, value: Value, types: Types, name: str) -> tuple[Value, Types]:
        """An object of a class that only the other side has is a map here, or else the list of its leaves."""
        own, slots = types[self._side], self._fields(name, 1 - self._side)
        fields = tuple(each.name for each in slots)
        is_open = not own or own.name in ("any", "foreign")
        is_map = own.name in MAPPINGS if own and not is_open else isinstance(value, dict)
        if is_open and not (self._side == SOURCE or self._interface.types.has_plain_objects):
            is_map = False
        if not is_map or (isinstance(value, list) and len(value) != len(slots)):
            return list(leaves(value)) if isinstance(value, dict) else value, types
        is_spelt_as_ours = self._side == SOURCE and isinstance(value, dict)
        value = value if isinstance(value, dict) else dict(zip(fields, value, strict=True))
        if own and own.fields and not is_spelt_as_ours:
            names = {field: key for key, field in paired_names(own.fields, [*value]).items()}
            value = {names.get(key, key): each for key, each in value.items()}
        paired = paired_names([*value], fields)
        kinds = {each.name: self._surface.interfaces[1 - self._side].type_of(each) for each in slots}
        record = Type("record", parts=tuple(kinds[each] for each in paired.values()), fields=tuple(paired))
        return value, self._with_own((record, record), own)

    def _map(self, pairs: Iterable[Value], types: Types, pointer: str, pointers: dict[str, Value]) -> Value:
        ours, theirs = (each.key if each else None for each in types)
        entries = [
            [
                self._value(key, (ours, theirs), "", {}),
                self._value(
                    each, (field_type(types[0], key), field_type(types[1], key)), f"{pointer}/{key}", pointers
                ),
            ]
            for key, each in pairs
        ]
        variant = own.variant if (own := types[self._side]) else ""
        return {variant if variant in ("map", "attributes") else "dict": entries}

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
        only = self._interface.type_of(slots[0]) if len(slots) == 1 else None
        if isinstance(value, list) and only and only.name == "list":
            value = {slots[0].name: value}
        elif isinstance(value, list):
            rest = deque(value)
            value = (
                self._from_leaves(name, rest)
                if len(value) > len(slots)
                else dict(zip((each.name for each in slots), value, strict=False))
            )
        named = {each.name: each for each in slots}
        paired = paired_names([*value], [*named])
        theirs = {each.name: each for each in self._fields(other.of, 1 - self._side)} if other else {}
        twins = paired_names([*value], [*theirs])
        pointers[pointer], fields = self._listed(name)
        row = self._script.objects[-1]
        for key, each in value.items():
            slot = named[paired[key]] if key in paired else Slot(key)
            own, twin = self._interface.type_of(slot), field_type(other, key)
            if key in twins:
                twin = self._surface.interfaces[1 - self._side].type_of(theirs[twins[key]])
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
