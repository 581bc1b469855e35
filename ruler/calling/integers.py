"""How an integer is passed where a side's numbers are doubles, as JavaScript's are."""

from __future__ import annotations

import re
import sys

from ruler.calling.signatures import Types
from ruler.calling.surface import SOURCE, Operation, Surface
from ruler.values import wire
from ruler.values.model import Value
from ruler.values.types import BIG

_EXACT = 2**53


class Integers:
    """Those that one side's calls of one operation get."""

    def __init__(self, surface: Surface, operation: Operation, side: int) -> None:
        self._surface, self._operation, self._side = surface, operation, side

    def passed(self, number: int, types: Types) -> Value:
        """A source that rounds its argument is compared with a target that gets the rounded one.

        A target that rounds gets the exact one, since it then loses what the source keeps.
        """
        own = types[self._side]
        is_declared = own and own.variant == BIG.variant
        if abs(number) <= _EXACT and not is_declared:
            return number
        is_large = _EXACT < abs(number) < sys.float_info.max
        if is_large and self._has_doubles(SOURCE) and not self._has_big_integers(SOURCE):
            number = int(float(number))
        if self._has_doubles(self._side) and (is_declared or self._has_big_integers(self._side)):
            return {"bigint": hex(number)}
        return wire.encode(number)

    def _has_doubles(self, side: int) -> bool:
        return bool(self._surface.interfaces[side].types.big_integers)

    def _has_big_integers(self, side: int) -> bool:
        program = self._surface.programs[side]
        routines = self._surface.reach(side, self._operation.routines[side]).routines
        texts = [program.parsed[slice(*each.span)] for each in routines]
        texts += (slot.type for each in self._operation.overloads[side] for slot in each.parameters)
        return any(re.search(program.interface.types.big_integers, each) for each in texts)
