"""Which of the source's functions still wait for their port."""

from __future__ import annotations

from collections.abc import Collection

from ruler.alignment.model import Alignment
from ruler.calling.surface import SOURCE, Surface
from ruler.syntax.program import Routine
from ruler.syntax.stubs import is_stub


def stubbed(alignment: Alignment) -> list[Routine]:
    """Those whose partner is a stub, where they are none themselves."""
    source, target, pairs = alignment.pair.source, alignment.pair.target, alignment.partners.items()
    return [one for one, other in pairs if is_stub(target, other) and not is_stub(source, one)]


def without_a_port(surface: Surface, skipped: Collection[Routine]) -> list[Routine]:
    """The public ones, and the private ones that only those need. Any other has been inlined."""
    source, stubs = surface.programs[SOURCE], stubbed(surface.alignment)
    paired = {*surface.alignment.partners, *(x for each in surface.operations for x in each.routines[SOURCE])}
    alone = [
        each
        for each in source.routines[1:]
        if not (each in paired or each in skipped or each.nested or is_stub(source, each))
        and not (each.is_constructor and each.full_owner in surface.classes)
    ]
    public = [each for each in alone if surface.offers(SOURCE, each)]
    ported = [each for each in paired if each.outer and each not in stubs and each not in skipped]
    private = [each for each in alone if each not in public]
    for each in ported:
        names = {name for statement in each.statements for name in statement.node.names()}
        ported += (x for x in private if x.name in names and x not in ported)
    needed = {*surface.reach(SOURCE, [*public, *stubs]).routines} - {*ported}
    return [each for each in alone if each in public or each in needed]


def ready(surface: Surface, pending: Collection[Routine]) -> list[Routine]:
    """Those that call no other pending one, unless that calls them in turn."""
    reach = {each: {*surface.reach(SOURCE, [each]).routines} for each in pending}
    return [one for one in pending if all(one in reach[other] for other in pending if other in reach[one])]
