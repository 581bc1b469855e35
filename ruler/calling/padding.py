"""Lets a call leave out arguments that only the source can do without. The target gets their values."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from ruler.calling.constants import NOT_CONSTANT, default_of
from ruler.calling.signatures import Signature
from ruler.calling.surface import SOURCE, TARGET, Operation, Surface
from ruler.syntax.interface import Interface, Slot


def with_padded(
    surface: Surface, operation: Operation, whole: Sequence[Signature], only_declared: bool = False
) -> list[Signature]:
    """The signatures, and after them shorter ones for the numbers of arguments that the target lacks.

    With `only_declared`, an argument is left out only where the source says that it may be.
    """
    found = list(whole)
    if surface.interfaces[TARGET].types.lets_any_be_omitted:
        return found
    taken = {len(each.types) for each in whole}
    taken.update(count for each in operation.overloads[TARGET] for count in each.arities)
    for signature in sorted(whole, key=lambda each: len(each.types)):
        shorter = [x for x in _shorter(surface, signature, only_declared) if len(x.types) not in taken]
        taken.update(len(each.types) for each in shorter)
        found += shorter
    return found


def _shorter(surface: Surface, signature: Signature, only_declared: bool) -> Iterator[Signature]:
    for ours, theirs in () if signature.reshaping else reversed(signature.slots):
        value = default_of(ours, surface.programs[SOURCE])
        is_declared = ours.default or (ours.is_optional and signature.types[1:])
        if (
            value is NOT_CONSTANT
            or (only_declared and not is_declared)
            or ours.is_variadic
            or "..." in theirs.type
        ):
            return
        if value is None and not _holds_null(surface.interfaces[TARGET], theirs):
            return
        *types, last = signature.types
        padding = ((value, last), *signature.padding)
        signature = signature._replace(names=signature.names[:-1], types=tuple(types), padding=padding)
        yield signature


def _holds_null(interface: Interface, parameter: Slot) -> bool:
    kind = interface.type_of(parameter)
    return not kind or kind.is_optional or bool(re.search(interface.types.nullable, parameter.type))
