"""Splits a rule file into the grammar's tokens, however unfinished it is."""

from __future__ import annotations

import re
from functools import cache, lru_cache
from typing import NamedTuple

from ruler.rules.parser import grammar

_RUNS_TO_LINE_END = {"OPEN_CODE": r"`[^\n]*", "OPEN_STRING": r'"[^\n]*'}
_ENDS_AT_AN_OPENING_BACKTICK = re.compile(r"\n[ \t]*\w[^\n`]* `\Z")


class RuleToken(NamedTuple):
    kind: str
    """A terminal of the grammar, with `NAME` for any word; or `OPEN_CODE`, `OPEN_STRING` or `SIGN`."""
    text: str
    start: int

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    def encloses(self, offset: int) -> bool:
        """Whether what is typed at the offset becomes part of this comment, string or code."""
        if self.kind == "COMMENT" or self.kind in _RUNS_TO_LINE_END:
            return self.start < offset <= self.end
        return self.kind in ("CODE", "STRING") and self.start < offset < self.end


@cache
def _scanner() -> re.Pattern[str]:
    kinds = {
        name: grammar().get_terminal(name).pattern.to_regexp()
        for name in ("COMMENT", "CODE", "STRING", "HOLE", "NAME")
    }
    kinds["NAME"] += "(?<!-(?=>))"  # As in `python->cpp`.
    kinds |= _RUNS_TO_LINE_END | {"SIGN": r"[-=]>|\S"}
    return re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in kinds.items()))


@lru_cache(maxsize=64)
def tokens_of(text: str) -> list[RuleToken]:
    """The tokens of a text. A backtick that is not yet closed spoils only its own line."""
    tokens, position = [], 0
    while found := _scanner().search(text, position):
        token = RuleToken(str(found.lastgroup), found[0], found.start())
        if token.kind == "CODE" and _ENDS_AT_AN_OPENING_BACKTICK.search(token.text):
            token = RuleToken("OPEN_CODE", token.text.partition("\n")[0], token.start)
        tokens.append(token)
        position = token.end
    return tokens


def token_at(text: str, offset: int) -> RuleToken | None:
    """The token under the cursor, or else the one that ends there."""
    touching = [token for token in tokens_of(text) if token.start <= offset <= token.end]
    return next((token for token in reversed(touching) if token.kind != "SIGN"), None)
