"""Chooses the constructor that gives an object the fields which a test leaves out."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from ruler.calling.surface import Surface
from ruler.syntax.interface import Interface, Member, Slot
from ruler.syntax.literals import loose_spelling
from ruler.values.model import Value

_EMPTY: dict[str, Value] = {
    **{"int": 0, "float": 0.0, "bool": False, "char": " ", "string": ""},
    **{"list": [], "set": {"set": []}, "map": {"dict": []}},
}


def construction(
    surface: Surface, side: int, owner: str, given: Mapping[str, Value]
) -> tuple[Member, list[Value]] | None:
    """The one that takes the most of the `given` fields and the fewest other values, with its arguments.

    None where all fields are given, or no constructor will do.
    """
    interface, loose = surface.interfaces[side], {loose_spelling(name): x for name, x in given.items()}
    if all(loose_spelling(each.name) in loose for each in interface.fields_of(owner)):
        return None
    found = []
    for member in surface.constructors(side, owner):
        matches = [loose_spelling(each.name) in loose for each in member.parameters]
        count = member.arities[0]
        while matches[count : count + 1] == [True]:
            count += 1
        args = [*_arguments(interface, member.parameters[:count], loose)]
        own = interface.classes[owner]
        others = matches[:count].count(False)
        overrules = others and member.start == own.start and own.has_initialisers
        if len(args) == count and not overrules:
            found.append(((others, -count), member, args))
    return min(found, key=lambda each: each[0])[1:] if found else None


def _arguments(
    interface: Interface, parameters: tuple[Slot, ...], given: Mapping[str, Value]
) -> Iterator[Value]:
    """An empty value stands for one that is not given, where its type has one."""
    for each in parameters:
        kind = interface.type_of(each)
        if loose_spelling(each.name) in given:
            yield given[loose_spelling(each.name)]
        elif not kind or kind.name in _EMPTY:
            yield kind and _EMPTY[kind.name]


def makers_of_arguments(surface: Surface, side: int, members: list[Member]) -> list[Member]:
    """The constructors of the classes that the members take, and that those hold."""
    interface, classes = surface.interfaces[side], dict[str, None]()
    slots = [slot for each in members for slot in each.parameters]
    for slot in slots:
        for name in sorted(kind.classes() - classes.keys()) if (kind := interface.type_of(slot)) else ():
            classes[name] = None
            slots += interface.fields_of(name)
    return [each for name in classes for each in surface.constructors(side, name)]
