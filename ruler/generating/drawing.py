"""Seeded values of any shape. Objects come from calls that the source has accepted."""

from __future__ import annotations

from collections import defaultdict
from random import Random

from ruler.calling.signatures import Types, narrowest, part
from ruler.calling.surface import SOURCE, TARGET, Surface
from ruler.generating.inputs import Inputs
from ruler.values.model import USUAL_NODES, Value
from ruler.values.types import INT, OCTET, STREAMS, Type

WRITTEN = ("text",)
"""Under this key, the texts that calls have returned are harvested. A parser may accept no others."""

_LONG = (16, 24, 32, 45, 64, 130, 260)
_TEXTS = ("ab \n", "abc .\n\n", "AB12 $%", "the cat sat. ", "a<&> %+\t\n")
_DEEPEST = 5


class UnmakeableError(Exception):
    """No value of a shape can be made, or not yet."""


class Values:
    def __init__(self, surface: Surface, inputs: Inputs, seed: int) -> None:
        self._surface, self._inputs = surface, inputs
        self.random = Random(seed)
        self.harvest: defaultdict[object, list[Value]] = defaultdict(list)
        """Values that make an object, or a container of them: by `keys`, or by a variable's name."""
        self.begin()

    def begin(self, is_small: bool = False) -> None:
        """The values of one test share their sizes, so that they collide and relate."""
        pick = self.random
        self._length, self._bounds, self._alphabet = self._inputs.sizes()
        self._bounds = pick.choice(((0, 2), (0, 4), (1, 6), (0, 12))) if is_small else self._bounds
        self._length = pick.choice(_LONG) if not is_small and pick.random() < 0.15 else self._length
        self._alphabet = pick.choice(_TEXTS) if pick.random() < 0.3 else self._alphabet
        self._texts: list[str] = []
        self._numbers: list[int] = []
        self.reach = 0
        """How many items an object may hold by now. Numbers up to it are likely indices."""

    def keys(self, types: Types) -> list[object]:
        """Under which values of these types are harvested."""
        return [key for side, shape in enumerate(types) if (key := self._key(side, shape))]

    def _key(self, side: int, shape: Type | None) -> object:
        if shape and shape.name == "object":
            return self._surface.class_on(SOURCE, shape.of, side) or (side, shape.of)
        inner = self._key(side, shape.item) if shape and shape.name == "list" else None
        return inner and ("list", inner)

    def draw(self, types: Types, depth: int = 0) -> Value:
        pick, known = self.random, [each for each in types if each and each.name != "any"]
        if foreign := next((each for each in known if each.name == "foreign"), None):
            raise UnmakeableError(f"no value of the type {foreign.of} can be made")
        if stream := next((each.name for each in known if each.name in STREAMS), None):
            return [self._scalar(OCTET) for _ in range(self._length * (stream == "input"))]
        harvested = [each for key in self.keys(types) for each in self.harvest.get(key, ())]
        if harvested and (known[0].name == "object" or pick.random() < 0.7):
            return pick.choice(harvested)
        if any(each.name == "object" for each in known):
            return self._object(types, depth)
        if not known or known[0].is_scalar:
            return self._scalar(narrowest(types) or INT)
        try:
            return self._container(known, types, depth)
        except UnmakeableError:
            if not harvested:
                raise
            return pick.choice(harvested)

    def _container(self, known: list[Type], types: Types, depth: int) -> Value:
        pick, inner = self.random, part(types, 0)
        if fixed := next((each for each in known if each.name == "tuple"), None):
            return [self.draw(part(types, n), depth + 1) for n in range(len(fixed.parts))]
        if known[0].name == "record":
            return {name: self.draw(part(types, n), depth + 1) for n, name in enumerate(known[0].fields)}
        is_flat = all(not each or each.is_scalar or each.name == "any" for each in inner)
        length = self._length if is_flat and not depth else min(self._length, 8 if not depth else 4)
        if known[0].name == "map":
            return {
                str(self.draw(inner, depth + 1)): self.draw(part(types, 1), depth + 1)
                for _ in range(min(length, 8))
            }
        items = [self.draw(inner, depth + 1) for _ in range(max(length, not is_flat))][:length]
        if is_flat and any(each.name == "set" for each in known):
            return list(dict.fromkeys(items))
        return sorted(items) if is_flat and pick.random() < 0.15 else items

    def _scalar(self, kind: Type) -> Value:
        pick = self.random
        if kind.name == "string" and self._texts and pick.random() < 0.7:
            return self._varied(pick.choice(self._texts))
        if kind.name == "string" and self.harvest.get(WRITTEN) and pick.random() < 0.5:
            self._texts.append(text := pick.choice(self.harvest[WRITTEN]))
            return self._varied(text) if pick.random() < 0.3 else text
        value = self._inputs.value(kind, self._length, self._bounds, self._alphabet)
        if kind.name == "string":
            self._texts.append(value)
        elif kind.name == "int" and kind.bits == 1:
            value %= 2
        elif kind.name == "int" and kind.bits > 8:
            chance = pick.random()
            if self.reach and chance < 0.4:
                value = pick.randint(0, self.reach)
            elif self._numbers and chance < 0.55:
                value = pick.choice(self._numbers)
            elif chance > 0.98:
                value = pick.choice((-1, 0, 1))
            value = abs(value) if kind.unsigned else value
            self._numbers.append(value)
        return value

    def _varied(self, text: str) -> str:
        """A piece of it, or the same with a few edits."""
        pick = self.random
        if pick.random() < 0.3:
            start = pick.randint(0, len(text))
            return text[start : start + pick.randint(1, 8)]
        for _ in range(pick.randint(0, 2 + len(text) // 12)):
            start = pick.randint(0, len(text))
            added = "".join(pick.choices(self._alphabet, k=pick.choice((0, 1, 1, 2, 5))))
            text = text[:start] + added + text[start + pick.choice((0, 1, 1, 2, 5)) :]
        return text

    def _object(self, types: Types, depth: int) -> Value:
        """Field by field, where no constructor is shared. If only the target has a class, as a tuple."""
        side = SOURCE if (ours := types[SOURCE]) and ours.name == "object" else TARGET
        shape, interface = types[side], self._surface.interfaces[side]
        assert shape, "one side has a class"
        if shape.of in USUAL_NODES:
            flat = [self._scalar(INT) for _ in range(min(self._length, 15))]
            has_gaps = USUAL_NODES[shape.of][2:]
            return [
                None if n and has_gaps and self.random.random() < 0.2 else each for n, each in enumerate(flat)
            ]
        found, fields = interface.classes[shape.of], interface.fields_of(shape.of)
        is_shared = self._surface.class_on(1 - side, shape.of, side)
        if is_shared or found.is_abstract or not fields or depth > _DEEPEST:
            raise UnmakeableError(f"no call that both programs have makes a {shape.of}")
        values, leaves = {}, []
        for slot in fields:
            own = interface.type_of(slot)
            value = values[slot.name] = self.draw((None, own) if side else (own, None), depth + 1)
            leaves += value if own and own.name == "object" and isinstance(value, list) else [value]
        return values if side == SOURCE else leaves
