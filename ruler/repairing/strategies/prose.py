"""A model's reply has prose around its code."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.repairing.strategy import Candidate, Situation, Strategy, candidates_of
from ruler.syntax.fixing import Fix
from ruler.syntax.program import Span
from ruler.syntax.prose import prose_around
from ruler.syntax.splices import Splice

_PROGRAMS = 4
"""Tried, of those in one reply."""


def _propose(situation: Situation) -> Iterator[Candidate]:
    code, readings = situation.target.code, []
    if situation.target.prose:
        readings = prose_around(situation.target.language, code)[:_PROGRAMS]
    return candidates_of(
        [Fix([_removal(code, each)], "it is prose, not code") for each in spans] for spans in readings
    )


def _removal(code: str, prose: Span) -> Splice:
    """With the end of its last line, if it has that to itself."""
    return Splice(prose.start, prose.end + code.startswith("\n", prose.end), "")


STRATEGY = Strategy("removed prose", _propose, is_direct=True)
