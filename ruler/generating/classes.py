"""What the code of a class says about the calls that are worth making."""

from __future__ import annotations

from ruler.calling.signatures import signatures
from ruler.calling.surface import SOURCE, Operation, Surface
from ruler.generating.objects import Harvest
from ruler.syntax.flow import principal_writes
from ruler.syntax.program import Variable
from ruler.syntax.tree import callee_name


def has_state(surface: Surface, owner: str) -> bool:
    """Otherwise the class only gathers functions, and each is called on a new object of it."""
    methods, made = surface.methods(owner), surface.named(owner)
    if not made or made.role != "new" or not surface.is_public(made) or surface.is_set_up(owner):
        return bool(methods)
    has_factory = any(each.through for side in made.overloads for each in side)
    return any(has_factory or each.owner != owner or changes(surface, each) for each in methods)


def is_inner_constructor(surface: Surface, operation: Operation) -> bool:
    """A nested class is made only where a public member asks for one, and it has no constants."""
    if operation.role != "new" or not any(side[0].path[1:] for side in operation.overloads):
        return False
    others = [each for each in surface.operations if each.owner != operation.owner]
    slots = (
        slot
        for each in others
        if surface.is_public(each)
        for m in each.overloads[SOURCE]
        for slot in m.parameters
    )
    types = filter(None, map(surface.interfaces[SOURCE].type_of, slots))
    has_constants = any(
        each.role == "constant" and each.owner == operation.owner for each in surface.operations
    )
    return has_constants or not any(operation.owner in each.classes() for each in types)


def changes(surface: Surface, method: Operation) -> bool:
    """It assigns a field, itself or through what it calls."""
    routines, source = list(method.routines[SOURCE]), surface.programs[SOURCE]
    for routine in routines:
        for statement in routine.statements:
            is_write = statement.role == "simple" and not statement.declares
            if is_write and any(
                not Variable.seen_from(routine, name).routine.outer
                for name in principal_writes(statement.node)
            ):
                return True
            called = (callee_name(node) for node in statement.nodes if node.kind == "call")
            routines += (
                each for name in called if (each := source.routine_named(name)) and each not in routines
            )
    return False


def never_changes(surface: Surface, owner: str) -> bool:
    """Its objects only hold settings for its methods."""
    return not any(changes(surface, each) for each in surface.methods(owner))


def changed_peers(harvest: Harvest, method: Operation, owner: str) -> list[int]:
    """The places of the parameters that take an object of its own class, and that it changes."""
    routines = method.routines[SOURCE]
    changed = {
        name
        for routine in routines
        for each in routine.statements
        if each.role == "simple"
        for name in principal_writes(each.node)
    }
    slots = method.overloads[SOURCE][0].parameters
    found = (
        place
        for signature in signatures(harvest.surface, method)
        for place, types in enumerate(signature.types[: len(slots)])
        if slots[place].name in changed and owner in harvest.keys(types)
    )
    return [*dict.fromkeys(found)]
