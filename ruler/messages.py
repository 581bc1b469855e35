"""Words for the person at the terminal."""

import re
import sys
from collections import Counter

from ruler import progress

_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufeff]")


def printable(text: str) -> str:
    """Spells out the characters that a terminal would obey, all but tabs and line feeds."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def note(message: str) -> None:
    progress.erase()
    print(printable(f"ruler: {message}"), file=sys.stderr)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def tallied(counts: Counter[str], noun: str) -> str:
    """The total and its shares, largest first: `3 cases: 2 agree, 1 differ`."""
    shares = ", ".join(f"{count:,} {kind}" for kind, count in counts.most_common())
    return f"{counted(counts.total(), noun)}: {shares}"
