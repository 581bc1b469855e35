"""Tells a function that only holds the place of one that is yet to be written."""

from __future__ import annotations

import re

from ruler.syntax.parsed import ParsedCode, Routine

UNWRITTEN = re.compile(
    r"not[ _]?(?:yet[ _]?)?(?:implemented|ported)|unimplemented|UnsupportedOperation|\btodo\b", re.IGNORECASE
)
"""Finds what a stub fails with, in its code and in the message."""


def is_stub(program: ParsedCode, routine: Routine) -> bool:
    """Whether it fails with such words before it has decided or returned anything."""
    for each in routine.body:
        if each.node.kind == "throw":
            return bool(UNWRITTEN.search(program.uncommented(each.head)))
        if each.role != "simple":
            break
    return False
