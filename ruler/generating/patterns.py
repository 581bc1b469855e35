"""Texts that match a regular expression or a date format of the programs."""

from __future__ import annotations

import re
import warnings
from collections.abc import Sequence
from datetime import datetime, time
from functools import lru_cache
from random import Random
from typing import Any

from rstr.xeger import Xeger

from ruler.generating.everyday import draw_clock, draw_day

_DIALECTS = {
    r"\(\?<(?![=!])": "(?P<",
    r"\\[pP]\{\w+\}": r"\\w",
    r"\\z": r"\\Z",
    r"\[\[:digit:\]\]": r"\\d",
    r"\[\[:\w+:\]\]": r"\\w",
}
"""What other languages' patterns have, in the words of the library that reads them here."""
_LETTERS = {"yyyy": "%Y", "uuuu": "%Y", "yy": "%y", "MMM": "%b", "MM": "%m", "dd": "%d"}
_LETTERS |= {"HH": "%H", "hh": "%I", "mm": "%M", "ss": "%S", "'": ""}
_COUNTS = (0, 0, 1, 2, 4, 4)
"""For a number that is put into a pattern as it runs."""
_LONGEST = 200


class _Leaning(Random):
    """Chooses alike in every process: its `edge` where that is on offer, and else mostly plain letters."""

    edge: str | None = None

    def choice(self, options: Any) -> Any:
        if not all(isinstance(each, str) for each in options):
            return super().choice(options)
        if self.edge in [*options]:
            return self.edge
        ordered = sorted(each for each in options if each.isascii() and each.isprintable()) or sorted(options)
        plain = [each for each in ordered if each.isalnum() or each == " "]
        return super().choice(plain if plain and self.random() < 0.8 else ordered)


def matching(pattern: str, pick: Random) -> str | None:
    """None if the pattern cannot be read."""
    leaning = _Leaning(pick.getrandbits(32))
    leaning.edge = pick.choice((None, None, None, None, None, "0", "1", "9"))
    pattern = re.sub(r"(?<=\{)%d(?=[,}])", lambda _: str(pick.choice(_COUNTS)), pattern)
    try:
        with warnings.catch_warnings(action="ignore"):
            text = Xeger(leaning, star_plus_limit=pick.choice((1, 3, 3, 6))).xeger(_in_our_dialect(pattern))
    except (re.error, LookupError, ValueError, OverflowError, RecursionError):
        return None
    return text[:_LONGEST]


@lru_cache(maxsize=1024)
def _in_our_dialect(pattern: str) -> str:
    for theirs, ours in _DIALECTS.items():
        pattern = re.sub(theirs, ours, pattern)
    return pattern


def dated(formats: Sequence[str], pick: Random) -> str:
    """A date in one of the formats, which have `%Y` or `yyyy` for the year. Without any, as in ISO 8601."""
    written = pick.choice(formats or ("%Y-%m-%d", "%Y-%m-%d", "%Y-%m-%dT%H:%M:%S"))
    if "%" not in written:
        written = re.sub("|".join(_LETTERS), lambda found: _LETTERS[found[0]], written)
    moment = datetime.combine(draw_day(pick), time.fromisoformat(draw_clock(pick)))
    return moment.strftime(written.encode("ascii", "ignore").decode().replace("\0", ""))
