"""Go's regular expressions, replacement texts and date layouts."""

import re
from typing import ClassVar

from ruler.syntax.notations import Notations, Use
from ruler.syntax.regexes import Dialect

_FIELDS = dict(
    zip(
        "January Monday 000000 -0700 2006 Jan Mon 002 01 02 03 04 05 06 15 PM 1 2 3".split(),
        "%B %A %f %z %Y %b %a %j %m %d %I %M %S %y %H %p %-m %-d %-I".split(),
        strict=True,
    )
)
"""The longest first."""
_LAYOUTS = {directive: sample for sample, directive in _FIELDS.items()}


class GoNotations(Notations):
    DIALECT = Dialect(
        frozenset({"."}),
        {".": r"[^\r\n]", r"\d": r"\p{Nd}", r"\w": r"[\p{L}\p{N}_]", r"\s": r"[\s\p{Z}]", "$": r"\n?$"}
        | {r"\D": r"\P{Nd}", r"\W": r"[^\p{L}\p{N}_]", r"\S": r"[^\s\p{Z}]", r"\b": r"\b"},
        anchors={r"\Z": r"\z"},
        named_group="(?P<{}>",
    )
    USES: ClassVar = {
        **dict.fromkeys(["MustCompile", "regexp.Compile", "regexp.MatchString"], Use(pattern=0)),
        "ReplaceAllString": Use(replacement=1),
        **dict.fromkeys(["Format/1", "time.Parse"], Use(date=0)),
    }
    LETTER = r"\p{L}"
    REFERENCE = re.compile(r"\$(\w+)|\$\{(\w+)\}|\$(?P<plain>\$)")
    REFERENCES = ("${0}", "${{{}}}", "${{{}}}")

    def literal(self, value: str) -> str:
        is_raw = "\\" in value and not set(value) & set("`\r\n")
        return f"`{value}`" if is_raw else super().literal(value)

    def shared_date(self, text: str) -> str:
        return re.sub("|".join(_FIELDS), lambda found: _FIELDS[found[0]], text)

    def own_date(self, shared: str) -> str:
        return re.sub(r"%-?.", lambda found: _LAYOUTS.get(found[0], found[0]), shared)
