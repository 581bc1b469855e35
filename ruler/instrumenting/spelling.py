"""Turns sites into text, as a language spells them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby
from typing import TypeAlias

from ruler.instrumenting.captures import Captures
from ruler.instrumenting.sites import ProbeSite, sites
from ruler.syntax.splices import Splice, inserted

Around: TypeAlias = tuple[str, str]
"""What goes before a site, and what goes after it."""
Spelled: TypeAlias = Around | Callable[[ProbeSite], Around]

NOTHING: Around = ("", "")


@dataclass(frozen=True, slots=True)
class Spelling:
    """What one kind of copy puts at each kind of site. By default it adds only braces."""

    step: Spelled = NOTHING
    """Around a statement that gives a step."""
    frame: Spelled = NOTHING
    """Around the statements of a function."""
    returning: Spelled = NOTHING
    """Around a `return`, after its step."""
    last: Spelled = NOTHING
    """Around the last statement of a function and its step."""
    scope: Spelled = NOTHING
    """Around the code of any scope, within its frame."""
    braces: Spelled = ("{", "}")
    """Around a body that is no block."""
    guard: Spelled = NOTHING
    """Around the code of each function and each loop, silent ones too."""
    inner: Spelled = NOTHING
    """Around a statement of an anonymous function."""
    result: Spelled = NOTHING
    """Around an expression that is the whole body of a function."""


def insertions(captures: Captures, spelling: Spelling) -> list[Splice]:
    """What makes the copy, in order. Where sites meet, the inner closes first, and then the next opens."""
    openings: list[Splice] = []
    closings: list[Splice] = []
    for (start, end), same in groupby(sites(captures), lambda site: (site.start, site.end)):
        texts = [x(site) if callable(x := getattr(spelling, site.kind)) else x for site in same]
        before, after = "".join(x for x, _ in texts), "".join(x for _, x in reversed(texts))
        if start == end:
            before, after = before + after, ""
        openings.append(inserted(start, before))
        closings.append(inserted(end, after))
    return sorted((each for each in (*closings[::-1], *openings) if each.text), key=lambda each: each.start)
