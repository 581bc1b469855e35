"""Which functions were paired, and what an alignment leaves out."""

from __future__ import annotations

from ruler.alignment.model import Alignment, Pair
from ruler.results import Part, Sides
from ruler.syntax.program import Program, Routine

_TOP_LEVEL = "(top level)"


def has_parts(pair: Pair) -> bool:
    """Whether either program has several functions."""
    return bool(pair.source.routines[2:] or pair.target.routines[2:])


def parts(alignment: Alignment) -> list[Part] | None:
    return [part_of(alignment, each) for each in paired(alignment)] if has_parts(alignment.pair) else None


def paired(alignment: Alignment) -> list[Routine]:
    """The source's, in its order. Two top levels are no part."""
    partners = alignment.partners
    return [
        one
        for one in alignment.pair.source.routines
        if one in partners and (one.outer or partners[one].outer)
    ]


def part_of(alignment: Alignment, one: Routine) -> Part:
    source, target, other = alignment.pair.source, alignment.pair.target, alignment.partners[one]
    needing = [each for each in one.statements if each.role != "else" and not each.needs_no_partner]
    starts = start_of(one), start_of(other)
    paths = source.file_at(starts[0]).path, target.file_at(starts[1]).path
    places = *paths, source.line(starts[0]), target.line(starts[1])
    counts = len(needing), sum(each in alignment.any_link_of for each in needing)
    return Part(name_of(one), name_of(other), *places, alignment.grounds[one], *counts)


def start_of(routine: Routine) -> int:
    """The offset of a routine; for a top level, that of its first statement."""
    return routine.span.start if routine.outer or not routine.body else routine.body[0].span.start


def name_of(routine: Routine) -> str:
    return routine.full_name or _TOP_LEVEL


def unpaired(alignment: Alignment) -> Sides[str] | None:
    paired = {*alignment.partners, *alignment.partners.values()}
    ours, theirs = (
        [each.full_name for each in program.routines[1:] if each not in paired]
        for program in (alignment.pair.source, alignment.pair.target)
    )
    return Sides(ours, theirs) if ours or theirs else None


def unread(alignment: Alignment) -> Sides[int] | None:
    ours, theirs = _unread_lines(alignment.pair.source), _unread_lines(alignment.pair.target)
    return Sides(ours, theirs) if ours or theirs else None


def _unread_lines(program: Program) -> list[int]:
    enclosed = (line for span in program.enclosed for line in program.lines(span)[1:-1])
    return sorted(
        {*map(program.line, program.faults), *(program.line(x.start) for x in program.spots), *enclosed}
    )
