"""What both sides of an operation can take: the types of its parameters, from either's types."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from ruler.calling.fitting import Types, documented, fit, is_complete, narrowed, part
from ruler.calling.pairing import Parameter, Reshaping, pairings
from ruler.calling.surface import SOURCE, TARGET, Operation, Surface
from ruler.syntax.interface import Member, Slot
from ruler.syntax.literals import loose_spelling
from ruler.syntax.program import Routine
from ruler.values.model import USUAL_NODES, Value
from ruler.values.types import Type

__all__ = ["EXTRAS", "Bundle", "Signature", "Types", "fit", "narrowest", "part", "signatures"]

EXTRAS = 3
"""The most arguments that a generated call gives a variadic parameter."""


class Bundle(NamedTuple):
    """Arguments that one side takes as the fields of one object."""

    start: int
    of: str
    fields: tuple[str, ...]


class Signature(NamedTuple):
    names: tuple[str, ...]
    """The source's."""
    types: tuple[Types, ...]
    split: int = 0
    """The first so many go to the constructor of the target's class, where the source has a function."""
    bundles: tuple[Sequence[Bundle], Sequence[Bundle]] = ((), ())
    slots: tuple[tuple[Slot, Slot], ...] = ()
    """Both sides' parameters, after the `split`."""
    padding: tuple[tuple[Value, Types], ...] = ()
    """What the target is passed after the arguments."""
    parameters: tuple[Sequence[Parameter], Sequence[Parameter]] = ((), ())
    """Each side's, for the arguments and the padding."""
    reshaping: Reshaping | None = None


def signatures(
    surface: Surface,
    operation: Operation,
    only_public: bool = True,
    extras: int = EXTRAS,
    has_keywords: bool = False,
) -> Iterator[Signature]:
    """Where a side has public overloads, `only_public` keeps to those. The rest is as for `pairings`."""
    overloads = (
        [each for each in side if each.is_public and only_public] or side for side in operation.overloads
    )
    for members in product(*overloads):
        (one, own), (other, twins) = (_unbundled(surface, side, members) for side in (SOURCE, TARGET))
        ours, theirs = (_parameters(surface, operation, *each) for each in enumerate((one, other)))
        for before in _receiver_shapes(surface, one, other):
            first = [Parameter(Slot(""), each) for each in before]
            for given, seen, reshaping in pairings(ours, [*first, *theirs], extras, has_keywords):
                pairs = [*zip(given, seen, strict=False)]
                types = tuple(_types(surface, *each) for each in pairs)
                if all(_serves(surface, each) for each in types):
                    names = tuple(each.slot.name for each in given)
                    slots = tuple((x.slot, y.slot) for x, y in pairs[len(before) :])
                    parameters = tuple(given), tuple(seen)
                    yield Signature(names, types, len(before), (own, twins), slots, (), parameters, reshaping)


def _unbundled(surface: Surface, side: int, members: Sequence[Member]) -> tuple[Member, list[Bundle]]:
    """With the fields of an object in its place, where the other side has parameters of those names."""
    interface, slots, bundles = surface.interfaces[side], list[Slot](), []
    names = [loose_spelling(each.name) for each in members[1 - side].parameters]
    for slot in members[side].parameters:
        shape = None if slot.is_optional or slot.is_keyword else interface.type_of(slot)
        fields = interface.fields_of(shape.of) if shape and shape.name == "object" else []
        wanted = [loose_spelling(each.name) for each in fields]
        if shape and wanted[1:] and wanted == names[len(slots) :][: len(wanted)]:
            bundles.append(Bundle(len(slots), shape.of, tuple(each.name for each in fields)))
            slots += (each._replace(is_optional=False) for each in fields)
        else:
            slots.append(slot)
    return replace(members[side], parameters=tuple(slots)), bundles


def _receiver_shapes(surface: Surface, one: Member, other: Member) -> list[list[Type | None]]:
    """Of the target's constructors, shortest first, if it needs an object and the source has none."""
    if one.role == "method" or other.role != "method":
        return [[]]
    interface = surface.interfaces[TARGET]
    makers = (each for each in interface.members if each.role == "new" and each.path == other.path)
    return sorted(
        ([interface.type_of(p) for p in each.parameters[: each.arities[0]]] for each in makers), key=len
    )


def _parameters(surface: Surface, operation: Operation, side: int, member: Member) -> list[Parameter]:
    interface, found = surface.interfaces[side], []
    for slot in member.parameters:
        kind = interface.type_of(slot) or _by_use(surface, side, slot, operation.routines[side])
        used = None if is_complete(kind) else surface.use_of(side, operation, slot.name)
        fields = interface.fields_of(kind.of) if kind and kind.name == "object" else ()
        keys = tuple(each.name for each in fields) or (kind and kind.fields) or (used and used.fields) or ()
        found.append(Parameter(slot, kind, used, keys))
    return found


def _types(surface: Surface, one: Parameter, other: Parameter) -> Types:
    """A side without a type has the one that its prose gives, if that spoils nothing."""
    ours, theirs = (
        own.type or documented(interface.type_of(Slot("", own.slot.documented)), own.used, twin.type)
        for interface, own, twin in zip(surface.interfaces, (one, other), (other, one), strict=True)
    )
    return narrowed((ours, theirs) if _serves(surface, (ours, theirs)) else (one.type, other.type))


def _by_use(surface: Surface, side: int, parameter: Slot, routines: list[Routine]) -> Type | None:
    """Without a type: the one class with all the members asked of it, or that it is named after."""
    interface, name = surface.interfaces[side], loose_spelling(parameter.name)
    asked = {
        node.children[1].mark
        for routine in routines
        for statement in routine.statements
        for node in statement.nodes
        if node.kind == "field" and node.children[0].label == f"name:{parameter.name}"
    }
    own = [
        (key, {each.name for each in found.fields})
        for key, found in interface.classes.items()
        if found.is_public
    ]
    own += ((key, set(fields)) for key, fields in USUAL_NODES.items() if key not in interface.classes)
    having = [
        (len(fields), key)
        for key, fields in own
        if asked & fields and asked - fields <= _methods(surface, side, key)
    ]
    if having and not (asked == {"val"} and len(having) > 1):
        return Type("object", of=min(having)[1])
    for key, fields in own:
        is_being_made = any(each.is_constructor and each.owner == key for each in routines)
        if (
            fields
            and key in interface.classes
            and not is_being_made
            and name in (loose_spelling(key), f"{loose_spelling(key)}s")
        ):
            return (
                Type("object", of=key)
                if name == loose_spelling(key)
                else Type("list", Type("object", of=key))
            )
    return None


def _methods(surface: Surface, side: int, owner: str) -> set[str]:
    return {each.name for each in surface.interfaces[side].members if each.owner == owner}


def _serves(surface: Surface, types: Types) -> bool:
    """A container may stand for an object only where its side lacks that class."""
    for side, (own, other) in enumerate((types, types[::-1])):
        is_against_container = own and other and own.name == "object" and other.inner and not other.fields
        if own and is_against_container and surface.class_on(1 - side, own.of, side):
            return False
    return fit(*types)


def narrowest(types: Types) -> Type | None:
    """The source's scalar, within what the target's can hold."""
    kinds = [each for each in types if each and each.is_scalar]
    kinds = [each for each in kinds if each.variant != "number"] or kinds
    if kinds and kinds[0].name == "int" and kinds[-1].name == "bool":
        return Type("int", bits=1, unsigned=True)
    if not kinds or any(each.name != "int" for each in kinds):
        return next(
            (each for each in kinds if each.name == "char" and kinds[0].name == "string"),
            next(iter(kinds), None),
        )
    return replace(min(kinds, key=lambda each: each.bits), unsigned=any(each.unsigned for each in kinds))
