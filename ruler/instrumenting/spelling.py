"""Turns sites into text, as a language spells them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from ruler.instrumenting.captures import Captures
from ruler.instrumenting.sites import Site, sites
from ruler.syntax.splices import Splice

Around: TypeAlias = tuple[str, str]
"""What goes before a site, and what goes after it."""

NOTHING: Around = ("", "")


@dataclass(frozen=True, slots=True)
class Spelling:
    """What one kind of copy puts at each kind of site. By default it adds only braces."""

    step: Callable[[Site], str] = lambda _: ""
    """Before a statement."""
    frame: Callable[[Site], Around] = lambda _: NOTHING
    """Around the statements of a function."""
    returning: Callable[[Site], Around] = lambda _: NOTHING
    """Around a `return`, after its step."""
    last: Callable[[Site], Around] = lambda _: NOTHING
    """Around the last statement of a function and its step."""
    scope: Callable[[Site], Around] = lambda _: NOTHING
    """Around the code of any scope, within its frame."""
    braces: Around = ("{", "}")
    """Around a body that is no block."""
    guard: str = ""
    """First in each function and each round of a loop, silent ones too."""

    def at(self, site: Site) -> Around:
        match site.kind:
            case "step":
                return self.step(site), ""
            case "frame":
                return self.frame(site)
            case "return":
                return self.returning(site)
            case "last":
                return self.last(site)
            case "scope":
                return self.scope(site)
            case "braces":
                return self.braces
            case "guard":
                return self.guard, ""


def insertions(captures: Captures, spelling: Spelling) -> list[Splice]:
    """What makes the copy, in order. Where sites meet, the inner closes first, and then the next opens."""
    openings: list[Splice] = []
    closings: list[Splice] = []
    for site in sites(captures):
        before, after = spelling.at(site)
        if site.start == site.end:
            before, after = before + after, ""
        openings.append(Splice(site.start, site.start, before))
        closings.append(Splice(site.end, site.end, after))
    return sorted((each for each in (*closings[::-1], *openings) if each.text), key=lambda each: each.start)
