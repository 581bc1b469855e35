"""Spells a value of the source as what the target should give."""

from __future__ import annotations

from collections import deque
from datetime import date, time, timedelta
from decimal import Decimal
from typing import NamedTuple

from ruler.calling.converting import paired_names
from ruler.calling.fitting import part
from ruler.calling.surface import SOURCE, TARGET, Surface, is_named_by
from ruler.syntax.exporting import Exporter, UnwritableError
from ruler.syntax.interface import Member
from ruler.syntax.literals import loose_spelling
from ruler.values.comparing import SAME, Tolerance, compare, key_text, paired_fields, unflagged
from ruler.values.everyday import Pattern
from ruler.values.kinds import as_pair, instant, is_imaginary_first
from ruler.values.model import (
    USUAL_NODES,
    Byte,
    Instance,
    Linked,
    Named,
    Reference,
    Unknown,
    Unordered,
    Value,
)
from ruler.values.types import Type

UNSEEN = Unknown.OPAQUE
"""In place of the target's value, where it gave none."""


class Shape(NamedTuple):
    """What tells how the target holds a value: the one that it gave, though wrong, and its declared type."""

    got: Value = UNSEEN
    declared: Type | None = None

    @property
    def name(self) -> str:
        return self.declared.name if self.declared else ""

    def holds(self, kinds: type | tuple[type, ...], *names: str) -> bool:
        return self.name in names if self.got is UNSEEN or self.got is None else isinstance(self.got, kinds)


class Expecter:
    """RulER lets a tuple equal an object, or a constant a number. A test needs the target's one form."""

    def __init__(self, surface: Surface, exporter: Exporter) -> None:
        self._surface, self._exporter, self._interface = surface, exporter, surface.interfaces[TARGET]
        fields = ((one, other) for one, other in surface.alignment.variables if not one.routine.outer)
        self._target_names = {one.name: other.name for one, other in fields}
        self._open: list[Instance] = []
        self.tolerance = Tolerance()

    def literal(self, value: Value, shape: Shape) -> str:
        """Raises `UnwritableError`."""
        value, shape = _object(value), shape._replace(got=_object(shape.got))
        value, shape = unflagged(value, shape.got), shape._replace(got=unflagged(shape.got, value))
        if type(value) is not type(shape.got) and compare(value, shape.got, self.tolerance) == SAME:
            is_looser = isinstance(value, Unordered) or (isinstance(value, float) and shape.holds(int))
            value = value if is_looser else shape.got
        if isinstance(value, Linked) or (isinstance(value, list) and isinstance(shape.got, Linked)):
            return self.literal(self._nodes(value, shape), Shape()) if value else self.literal(None, Shape())
        if constant := self._constant(value, shape):
            return self._exporter.call(constant, None, [])
        if isinstance(value, complex):
            names = [*self._fields_of(value, shape)] if shape.holds(dict, "object") else []
            value = as_pair(value)[:: -1 if names and is_imaginary_first(names) else 1]
        if isinstance(value, list | tuple | dict):
            return self._compound(value, shape)
        if isinstance(value, str) and shape.holds(list, "list"):
            return self._compound([*value], shape)
        return self._exporter.expected(self._scalar(value, shape))

    def _scalar(self, value: Value, shape: Shape) -> Value:
        match value:
            case Unknown.UNDEFINED:
                return None
            case Unknown():
                raise UnwritableError("the source gives a value that RulER cannot read, or that is too long")
            case Pattern():
                raise UnwritableError("the source gives a regular expression")
            case Named():
                return self._plain_constant(value, shape)
            case Byte():
                return int(value) if shape.holds(int) and shape.got < 0 else value & 0xFF
            case date():
                text = instant(value).replace(tzinfo=None).isoformat(timespec="milliseconds")
                return f"{text.removesuffix('.000')}Z".removesuffix("T00:00:00Z")
            case time():
                return value.isoformat(timespec="milliseconds").removesuffix(".000")
            case timedelta():
                return value.total_seconds() * self._exporter.DURATION_UNIT
            case Decimal() if shape.holds(str, "string"):
                return str(value)
            case Decimal() if shape.holds((int, float), "int", "float"):
                return float(value)
        return value

    def _constant(self, value: Value, shape: Shape) -> Member | None:
        """The target's member of an enumeration that a name or a number stands for."""
        is_open = isinstance(value, Named) and not shape.holds((str, int), "string", "char", "int")
        is_listed = isinstance(shape.got, Named) or (shape.declared and shape.declared.constants)
        if not (isinstance(value, str | int) and (is_open or (is_listed and shape.name != "string"))):
            return None
        numbers = self._surface.interfaces[SOURCE].numbers | self._interface.numbers
        names = [value] if isinstance(value, str) else [name for name, n in numbers.items() if n == value]
        constants = [each for each in self._interface.members if each.role == "constant"]
        owners = {each.owner for each in constants if each.name == shape.got}
        owners |= shape.declared.classes() if shape.declared else set()
        found = (each for each in constants if any(is_named_by(each.name, name) for name in names))
        constant = min(found, key=lambda each: each.owner not in owners, default=None)
        if not constant and isinstance(shape.got, Named):
            raise UnwritableError(f"no constant of the target is known to stand for {value!r}")
        return constant

    def _plain_constant(self, value: Named, shape: Shape) -> Value:
        """Its name as the target's code spells it, or else its value."""
        nodes = (x for each in self._surface.programs[TARGET].statements for x in each.nodes)
        texts = (each.mark for each in nodes if each.kind == "string")
        spelt = (each for each in texts if loose_spelling(each) == loose_spelling(value))
        if isinstance(value.value, int) and shape.holds(int, "int"):
            return value.value
        name = value.lower() if isinstance(shape.got, str) and shape.got.islower() else str(value)
        is_text = shape.holds(str, "string") or value.value is None
        return next(spelt, name if is_text and not isinstance(value.value, str) else value.value)

    def _compound(self, value: Value, shape: Shape) -> str:
        exporter = self._exporter
        if isinstance(value, Instance) or shape.holds(Instance, "object"):
            return self._object(value, shape)
        if isinstance(value, dict) and shape.holds(list, "tuple") and len(value) == 2:
            value = [*value.values()]
        if isinstance(value, dict):
            return self._map(value, shape)
        if value and shape.holds(str, "string") and all(isinstance(x, str) and len(x) == 1 for x in value):
            return exporter.expected("".join(value))
        items = [self.literal(each, _item(shape, n)) for n, each in enumerate(value)]
        return exporter.listed(exporter.ANY_ORDER if isinstance(value, Unordered) else exporter.LIST, items)

    def _map(self, value: dict[Value, Value], shape: Shape) -> str:
        """With a key that is no plain scalar, as its pairs."""
        exporter, got = self._exporter, shape.got if isinstance(shape.got, dict) else {}
        twins, pairs = {key_text(key): key for key in got}, []
        for key, each in value.items():
            own = twins.get(key_text(key), next(iter(got), UNSEEN))
            kinds = (part((shape.declared, None), n)[0] if shape.name == "map" else None for n in (0, 1))
            shapes = map(Shape, (own, got.get(own, UNSEEN)), kinds)
            pairs.append([*map(self.literal, (key, each), shapes)])
        if all(type(key) in (str, int) for key in (*value, *got)):
            return exporter.MAP.format(", ".join(exporter.pair(*each) for each in pairs))
        return exporter.listed(exporter.ANY_ORDER, [exporter.listed(exporter.LIST, each) for each in pairs])

    def _object(self, value: Value, shape: Shape) -> str:
        """Those of its fields that the target has too, and that can be compared."""
        if shape.holds(list, "list", "tuple"):
            return self._compound([*value.values()], shape)
        theirs = self._fields_of(value, shape) or (value if isinstance(value, dict) else {})
        if isinstance(value, dict):
            twins = _twins(value, theirs)
        else:
            twins = dict(enumerate(theirs)) if len(value) == len(theirs) else {}
        self._open.append(value)
        try:
            pairs = [self._field(twin, value[key], shape) for key, twin in twins.items()]
        finally:
            self._open.pop()
        if value and not any(pairs):
            raise UnwritableError("no field of the source's result can be found in the target's")
        return self._exporter.MAP.format(", ".join(filter(None, pairs)))

    def _fields_of(self, value: Value, shape: Shape) -> dict[Value, Value]:
        """Of the target's object that stands for a value."""
        if isinstance(shape.got, dict):
            return shape.got
        owner = shape.declared.of if shape.declared and shape.name == "object" else None
        if not owner and isinstance(value, Instance):
            owner = self._surface.class_on(TARGET, value.of, SOURCE)
        return {each.name: UNSEEN for each in self._interface.fields_of(owner or "")}

    def _field(self, name: str, value: Value, around: Shape) -> str | None:
        got = around.got[name] if isinstance(around.got, dict) else UNSEEN
        owner = around.got.of if isinstance(around.got, Instance) else around.declared and around.declared.of
        slots = {each.name: each for each in self._interface.fields_of(owner or "")}
        name = name if name in slots or not slots else self._target_names.get(name, name)
        found = compare(Instance("", [("_", value)]), Instance("", [("_", got)]), self.tolerance)
        is_unread = found.finds == "cannot compare" and found.place == "._" and isinstance(around.got, dict)
        if is_unread or value is Unknown.OPAQUE or any(_object(value) is each for each in self._open):
            return None
        if not self._exporter.can_read(name):
            if found.differs:
                raise UnwritableError(f"it differs in the field {name}, which a test cannot read")
            return None
        shape = Shape(got, self._interface.type_of(slots[name]) if name in slots else None)
        literal = self.literal(got if found == SAME and None in (value, got) else value, shape)
        return self._exporter.pair(self._exporter.expected(name), literal)

    def _nodes(self, flat: list[Value], shape: Shape) -> dict[str, Value]:
        """A list or a tree that is spelt flat, as maps within maps."""
        known = shape.declared.classes() if shape.declared else set()
        code = self._surface.programs[TARGET].bare
        kinds = [*(known & USUAL_NODES.keys())] or [each for each in USUAL_NODES if each in code]
        if len(kinds) != 1:
            raise UnwritableError("the source gives nodes, and the target's class for them is not known")
        first, *links = USUAL_NODES[kinds[0]]
        root: dict[str, Value] = {}
        places = deque([(root, "")])
        for each in flat:
            holder, link = places.popleft()
            if each is not None:
                holder[link] = {first: each} | dict.fromkeys(links)
                places += ((holder[link], name) for name in links)
        return Instance("", root[""].items())


def _object(value: Value) -> Value:
    return value.target if isinstance(value, Reference) else value


def _item(shape: Shape, place: int) -> Shape:
    got = shape.got if isinstance(shape.got, list | tuple) else []
    return Shape(got[min(place, len(got) - 1)] if got else UNSEEN, part((shape.declared, None), place)[0])


def _twins(ours: dict[Value, Value], theirs: dict[Value, Value]) -> dict[Value, Value]:
    """The target's name for each field that it has."""
    paired = paired_fields({name: name for name in ours}, {name: name for name in theirs})
    found = {one: other for _, one, other in paired if Unknown.OPAQUE not in (one, other)}
    return found or (paired_names([*ours], [*theirs]) if len(ours) == len(theirs) else {})
