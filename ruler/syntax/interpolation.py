"""How a language writes values into a string literal."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from ruler.syntax.literals import quote


class Interpolation(NamedTuple):
    literal: re.Pattern[str]
    """Matches the whole of one, with the groups `quote` and `inside`."""
    converter: str
    """The function that gives a value's text."""
    slot: str
    """Stands for a value, which takes the place of `%s`."""
    escapes: Mapping[str, str]
    """For what would begin or end a slot."""
    other_quotes: Mapping[str, str]
    """For each quote that a slot cannot hold, the one that it can."""
    forbidden: str = ""
    """The characters that no slot can hold."""

    def text(self, value: str, sign: str) -> str:
        text = quote(value, sign[0])[1:-1]
        for plain, escaped in self.escapes.items():
            text = text.replace(plain, escaped)
        return text

    def requoted(self, code: str, sign: str) -> str | None:
        """The code as it can stand in a slot of a literal with this quote. None if it cannot."""
        other = self.other_quotes.get(sign, sign)
        is_trapped = other != sign and sign in code and other in code
        return None if is_trapped or set(self.forbidden) & set(code) else code.replace(sign, other)
