"""The values that JSON lacks. A test spells each as an object with one of these keys alone."""

from __future__ import annotations

from dataclasses import dataclass

from ruler.values.model import Value

DATE = "$date"
"""`"2024-01-06"`. It equals the instant at its midnight, UTC."""
TIME = "$time"
"""An instant: `"2024-01-06T10:00:00Z"`. For a type without a zone, it is that reading in UTC."""
CLOCK = "$clock"
"""A time of day: `"10:30:00"`."""
DURATION = "$duration"
"""In seconds: `90.5`."""
DECIMAL = "$decimal"
"""`"1.10"`."""
COMPLEX = "$complex"
"""`[1.5, -2]`."""
BYTES = "$bytes"
"""`"00ff"`."""
SET = "$set"
"""`[1, 2]`."""
FILE = "$file"
"""The path of a file in the scratch folder that holds this text; or with `null`, of one that is not there."""
FUNCTION = "$function"
"""A pure function of its first few arguments: `{"takes": 1, "gives": [true, false]}`.

It gives the item at their *weight*, modulo the length. With `{"takes": 2, "compares": true}` it gives the
sign of the first's weight less the second's. A number weighs its whole part without the sign, modulo 1,000;
`true` weighs 1, a text the sum of its code points, a list or several arguments the sum of theirs, and all
else 0.
"""


@dataclass(frozen=True, slots=True)
class Called:
    """A test's function, after the call that it was passed to."""

    calls: list[list[Value]]
    """The arguments that it took, each time."""


@dataclass(frozen=True, slots=True)
class File:
    """A test's file, after the call that it was passed to."""

    text: str | None


@dataclass(frozen=True, slots=True)
class Pattern:
    """A regular expression that a call gave."""

    text: str
