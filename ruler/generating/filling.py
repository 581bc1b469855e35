"""Objects with the public fields that their users set, as in `player.current_song = "a"`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from ruler.calling.signatures import Types
from ruler.calling.surface import SOURCE, TARGET, Surface
from ruler.calling.uses import Uses
from ruler.generating.drawing import Drawer, UnmakeableError
from ruler.running.contract import Outcome, Test
from ruler.syntax.literals import loose_spelling
from ruler.syntax.program import Variable
from ruler.values.model import Instance, Value

_OBJECTS = 12


def filled_objects(
    surface: Surface, owner: str, accepted: Sequence[tuple[Test, Outcome]], drawer: Drawer
) -> Iterator[dict[str, Value]]:
    """New ones, by their fields. Only a field that no call has filled is drawn, so no invariant breaks."""
    own = [(test, got) for test, got in accepted if test.entry == owner and not test.is_on and got.calls]
    states = [call.state for _, got in own for call in got.calls if isinstance(call.state, Instance)]
    new = [got.calls[0].state for test, got in own if all(map(_is_scalar, test.args or ()))]
    new = [each for each in new if isinstance(each, Instance)]
    blank = [x for x in (new[0] if new else ()) if all(each.get(x) in (None, [], {}) for each in states)]
    fields = {name: found for name in blank if (found := _field(surface, owner, name))}
    for _ in range(_OBJECTS if fields else 0):
        drawer.begin(is_small=True)
        drawer.follow([])
        kept = {name: each for name, each in drawer.random.choice(new).items() if _is_scalar(each)}
        with suppress(UnmakeableError):
            yield kept | {name: drawer.argument(*each) for name, each in fields.items()}


def _field(surface: Surface, owner: str, name: str) -> tuple[Types, Uses] | None:
    """If the source's code reads it, its name does not say that it is private, and the target has it too."""
    slots = [
        next((x for x in interface.fields_of(own) if loose_spelling(x.name) == loose_spelling(name)), None)
        for interface, own in zip(surface.interfaces, (owner, surface.classes[owner]), strict=True)
    ]
    ours, theirs = slots
    methods = (routine for each in surface.methods(owner) for routine in each.routines[SOURCE])
    statements = surface.reach(SOURCE, methods).statements
    used = (
        Variable.seen_from(x.routine, each)
        for x in statements
        if not x.routine.is_constructor
        for each in x.node.names()
    )
    is_read = Variable(surface.programs[SOURCE].routines[0], name) in used
    # Where the source declares a field's type, it may as well have declared it private.
    if not (ours and theirs and is_read) or name[0] in "_#" or ours.type:
        return None
    uses = Uses(usage.of_field(each.name) for usage, each in zip(surface.usages, (ours, theirs), strict=True))
    types = None, surface.interfaces[TARGET].type_of(theirs)
    return (types, uses) if types[TARGET] or uses.type else None


def _is_scalar(value: Value) -> bool:
    return type(value) in (int, float, bool, str)
