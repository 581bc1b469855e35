"""Mixes a value that reached something new with one that was just drawn."""

from __future__ import annotations

from ruler.generating.drawing import Drawer
from ruler.generating.editing import is_spelling
from ruler.values.model import Value


def mutated(args: list[Value], drawn: list[Value], drawer: Drawer) -> list[Value]:
    """With one argument changed."""
    if len(args) != len(drawn) or not args:
        return drawn
    place = drawer.random.randrange(len(args))
    return [*args[:place], _crossed(args[place], drawn[place], drawer), *args[place + 1 :]]


def _crossed(kept: Value, drawn: Value, drawer: Drawer) -> Value:
    """A length changes only where the two show that it may, as it may not for a tuple or a character."""
    pick = drawer.random
    if type(kept) is not type(drawn) or is_spelling(kept) or is_spelling(drawn) or pick.random() < 0.25:
        return drawn
    if isinstance(kept, dict) and (shared := [x for x in kept if type(kept[x]) is type(drawn.get(x))]):
        key = pick.choice(shared)
        return kept | {key: _crossed(kept[key], drawn.get(key), drawer)}
    if isinstance(kept, list) and kept and drawn:
        place = pick.randrange(len(kept))
        if len(kept) == len(drawn):
            return [*kept[:place], _crossed(kept[place], drawn[place], drawer), *kept[place + 1 :]]
        if isinstance(kept[0], list):  # Its rows may have to be of one length.
            return pick.sample(kept, len(kept))
        items = pick.choice(([], [kept[place]] * 2, [pick.choice(drawn)], [kept[place], pick.choice(drawn)]))
        return [*kept[:place], *items, *kept[place + 1 :]]
    if isinstance(kept, str) and (len(kept), len(drawn)) != (1, 1):
        cut = pick.randint(0, len(kept))
        return pick.choice((drawer.varied(kept), kept + drawn, drawn + kept, kept[:cut] + drawn + kept[cut:]))
    return drawn
