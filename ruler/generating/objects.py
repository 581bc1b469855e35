"""Draws objects. They come from calls that the source has accepted, or else are made field by field."""

from __future__ import annotations

import json
from collections import Counter, defaultdict
from collections.abc import Sequence
from random import Random

from ruler.calling.converting import paired_names
from ruler.calling.signatures import Types
from ruler.calling.surface import SOURCE, TARGET, Surface
from ruler.calling.uses import Uses
from ruler.generating.drawing import Drawer, UnmakeableError
from ruler.generating.everyday import everyday_type
from ruler.values.model import USUAL_NODES, Value
from ruler.values.types import INT, MAPPINGS, Type

HARVESTED = 24
"""Values that are kept under one key."""
_LONGEST_HARVESTED = 1_500
"""Characters of JSON."""
_DEEPEST = 5
_MOST_NODES = 15


class Harvest:
    """Values that make an object or a list of objects, by class; and lists, by the name of their variable."""

    def __init__(self, surface: Surface) -> None:
        self.surface = surface
        self.kept: defaultdict[object, list[Value]] = defaultdict(list)
        self._shares: Counter[object] = Counter()

    def keys(self, types: Types) -> list[object]:
        """Those under which values of these types are kept."""
        return [key for side, kind in enumerate(types) if (key := self._key(side, kind))]

    def _key(self, side: int, kind: Type | None) -> object:
        if kind and kind.name == "object":
            return self.surface.class_on(SOURCE, kind.of, side) or (side, kind.of)
        inner = self._key(side, kind.item) if kind and kind.name == "list" else None
        return inner and ("list", inner)

    def keep(self, key: object, value: Value, most: int = HARVESTED, share: object = None) -> None:
        """Each operation that gives such values has a share for each shape of them."""
        kept = self.kept[key]
        has_room = self._shares[key, share] < most // 4 if share else len(kept) < most
        if has_room and value not in kept and len(json.dumps(value)) < _LONGEST_HARVESTED:
            kept.append(value)
            self._shares[key, share] += 1


class ObjectDrawer(Drawer):
    def __init__(self, harvest: Harvest, pick: Random, constants: Sequence[Value]) -> None:
        super().__init__(pick, constants)
        self._harvest, self._surface = harvest, harvest.surface

    def of_types(self, types: Types, depth: int, uses: Uses) -> Value:
        names = [each.name for each in types if each and each.name != "any"]
        if "foreign" in names or everyday_type(types):
            return super().of_types(types, depth, uses)
        kept = [each for key in self._harvest.keys(types) for each in self._harvest.kept[key]]
        if kept and (names[0] == "object" or self.random.random() < 0.7):
            return self.random.choice(kept)
        try:
            return (self._object if "object" in names else super().of_types)(types, depth, uses)
        except UnmakeableError:
            if not kept:
                raise
            return self.random.choice(kept)

    def _object(self, types: Types, depth: int, uses: Uses) -> Value:
        """Field by field, where no constructor is shared.

        If only the target has a class, it has the keys that the source reads, or without any is a tuple.
        """
        side = SOURCE if (ours := types[SOURCE]) and ours.name == "object" else TARGET
        kind, interface = types[side], self._surface.interfaces[side]
        assert kind, "one side has a class"
        if kind.of in USUAL_NODES:
            flat = [self.scalar(INT) for _ in range(min(self.length, _MOST_NODES))]
            has_gaps = USUAL_NODES[kind.of][2:]
            return [None if n and has_gaps and self.random.random() < 0.2 else x for n, x in enumerate(flat)]
        found, fields = interface.classes[kind.of], interface.fields_of(kind.of)
        is_shared = self._surface.class_on(1 - side, kind.of, side)
        if is_shared or found.is_abstract or not fields or depth > _DEEPEST:
            raise UnmakeableError(f"no call that both programs have makes a {kind.of}")
        declared = types[SOURCE] if side == TARGET else None
        keys = (
            [*declared.fields] if declared and declared.fields else Uses(uses[:1]).fields * (side == TARGET)
        )
        only = None if fields[1:] or keys or side == SOURCE else interface.type_of(fields[0])
        if only and only.name == "list":  # The class only wraps the source's list.
            return self.draw((None, only), depth, uses)
        values, leaves = {}, []
        key_of = {name: key for key, name in paired_names(keys, [each.name for each in fields]).items()}
        for slot in fields:
            name, own = key_of.get(slot.name, slot.name), interface.type_of(slot)
            value = values[name] = self.draw((None, own) if side else (own, None), depth + 1, uses.part(name))
            leaves += value if own and own.name == "object" and isinstance(value, list) else [value]
        is_record = keys or (declared and declared.name in MAPPINGS) or Uses(uses[:1]).has("map")
        return values if side == SOURCE or is_record else leaves
