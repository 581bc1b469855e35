"""What a language says of the valid code that its grammars cannot read. Its `gaps.py` defines `GAPS`."""

from __future__ import annotations

import importlib
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from ruler.syntax.splices import Splice

NAME_LETTER = "X"


@dataclass(frozen=True, eq=False)
class Gaps:
    quoted: re.Pattern[str]
    """Finds the literals, the comments and the directives."""
    frames: tuple[str, ...]
    """Programs with a `%s`, one for each kind of place where a statement or a definition may stand."""
    known: tuple[KnownGap, ...] = ()
    terminator: str = ";"
    """What ends a statement outside brackets."""
    compiles: Callable[[str], bool] | None = None
    """Asks the language's own parser, where that takes no process."""
    search: Callable[[Callable[[str], Any], str], Iterable[Splice]] | None = None
    """Given a parser and a text, finds the masks, where brackets do not tell statements apart."""


class KnownGap(NamedTuple):
    """A valid form, in a text whose literals are all quotes and whose comments are blank."""

    pattern: str
    """Its named groups are masked. They become a name, or blanks if they are called `blank...`."""
    loses_nothing: bool = False
    """The code means the same with the masks."""
    sees_directives: bool = False
    """The pattern is for the text as it is."""

    def masks(self, plain: str) -> Iterator[tuple[re.Match[str], list[Splice]]]:
        for found in re.finditer(self.pattern, plain, re.MULTILINE):
            groups = [name for name, text in found.groupdict().items() if text]
            yield found, [mask(*found.span(x), " " if x.startswith("blank") else NAME_LETTER) for x in groups]


def mask(start: int, end: int, letter: str) -> Splice:
    return Splice(start, end, letter * (end - start))


def gaps_of(grammar: str) -> Gaps:
    gaps: Gaps = importlib.import_module(f"ruler.languages.{grammar}.gaps").GAPS
    return gaps
