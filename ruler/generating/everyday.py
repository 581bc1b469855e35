"""Draws dates, durations, decimals, files and functions, as tests spell them."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date, timedelta
from random import Random

from ruler.calling.signatures import Types
from ruler.values.everyday import CLOCK, COMPLEX, DATE, DECIMAL, DURATION, FILE, FUNCTION, TIME
from ruler.values.model import Value
from ruler.values.types import BOOL, EVERYDAY, FLOAT, STRING, Type

_NOTABLE_DAYS = (
    date(2024, 2, 29),
    date(2023, 2, 28),
    date(2024, 12, 31),
    date(2021, 1, 1),
    date(2024, 1, 31),
)
"""Ends of months and years, one of them in a week that belongs to the year before."""
_TODAY = date(2024, 3, 15)
"""As programs see it."""
_SECONDS = (0, 1, 59, 60, 90, 3_600, 5_400, 86_399, 86_400, 90_061, 604_800)


def everyday_type(types: Types) -> Type | None:
    """The one that both sides can hold: a date also serves as an instant."""
    kinds = (each for each in types if each and each.name in EVERYDAY)
    return min(kinds, key=lambda each: EVERYDAY.index(each.name), default=None)


def draw_everyday(types: Types, pick: Random, draw: Callable[[Types], Value]) -> Value:
    """`draw` gives the plain values that these hold."""
    kind = everyday_type(types)
    match kind and kind.name:
        case "date":
            return {DATE: draw_day(pick).isoformat()}
        case "time":
            return {TIME: f"{draw_day(pick)}T{draw_clock(pick)}Z"}
        case "clock":
            return {CLOCK: draw_clock(pick)}
        case "duration":
            return {DURATION: pick.choice((*_SECONDS, pick.randint(0, 200_000), pick.randint(0, 200)))}
        case "decimal":
            places = pick.choice((0, 1, 2, 2, 2, 3))
            return {DECIMAL: f"{draw((FLOAT, None)) + pick.choice((0, 0.1, 0.005, 0.99)):.{places}f}"}
        case "complex":
            return {COMPLEX: [draw((FLOAT, None)), draw((FLOAT, None))]}
        case "path":
            lines = [draw((STRING, None)) for _ in range(pick.randint(0, 4))]
            return {FILE: None if pick.random() < 0.1 else "\n".join(lines) + pick.choice(("", "\n"))}
    return {FUNCTION: _function(types, pick, draw)}


def draw_day(pick: Random) -> date:
    near = pick.choice((*_NOTABLE_DAYS, _TODAY, _TODAY))
    return near + timedelta(pick.choice((0, pick.randint(-7, 7), pick.randint(-400, 400))))


def draw_clock(pick: Random) -> str:
    hour = pick.choice((0, 12, 23, pick.randrange(24), pick.randrange(24)))
    minute, second = pick.choice((0, 30, pick.randrange(60))), pick.choice((0, 0, pick.randrange(60)))
    return f"{hour:02}:{minute:02}:{second:02}"


def _function(types: Types, pick: Random, draw: Callable[[Types], Value]) -> Value:
    ours, theirs = (each if each and each.name == "function" else None for each in types)
    known = [each for each in (ours, theirs) if each]
    if any(each.variant == "compares" for each in known):
        return {"takes": 2, "compares": True}
    takes = len(known[0].parts)
    if any(each.variant == "void" for each in known):
        return {"takes": takes, "gives": [None]}
    results = ours and ours.item, theirs and theirs.item
    if BOOL in results:
        return {"takes": takes, "gives": pick.sample([True, False, pick.random() < 0.5], 3)}
    return {"takes": takes, "gives": [draw(results) for _ in range(pick.choice((2, 3, 5)))]}
