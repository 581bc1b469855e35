"""Java's regular expressions, replacement texts and date formats."""

import re
from typing import ClassVar

from ruler.syntax.notations import Notations, Use
from ruler.syntax.regexes import Dialect

_FIELDS = dict(
    zip(
        "uuuu yyyy YYYY yy MMMM MMM MM M dd d DDD EEEE EEE HH H hh h mm ss SSSSSS a Z".split(),
        "%Y %Y %G %y %B %b %m %-m %d %-d %j %A %a %H %-H %I %-I %M %S %f %p %z".split(),
        strict=True,
    )
)
_LETTERS = {directive: letters for letters, directive in _FIELDS.items()}


class JavaNotations(Notations):
    DIALECT = Dialect(
        frozenset({"$"}),
        {"$": r"\z", ".": r"[^\n]", r"\d": r"\p{Nd}", r"\w": r"[\p{L}\p{N}_]", r"\s": r"[\s\p{Z}]"}
        | {r"\D": r"\P{Nd}", r"\W": r"[^\p{L}\p{N}_]", r"\S": r"[^\s\p{Z}]"},
        switch="U",
        anchors={r"\Z": r"\z"},
    )
    USES: ClassVar = (
        {"Pattern.compile": Use(pattern=0, flags=1), "matches": Use(pattern=0), "split": Use(pattern=0)}
        | dict.fromkeys(["replaceAll/2", "replaceFirst/2"], Use(pattern=0, replacement=1))
        | dict.fromkeys(["replaceAll/1", "replaceFirst/1"], Use(replacement=0))
        | dict.fromkeys(["ofPattern", "SimpleDateFormat"], Use(date=0))
    )
    FLAGS: ClassVar = {"CASE_INSENSITIVE": "i", "MULTILINE": "m", "DOTALL": "s", "COMMENTS": "x"} | {
        "UNICODE_CASE": "u",
        "UNICODE_CHARACTER_CLASS": "U",
    }
    FLAG_OWNER = "Pattern."
    REACH: ClassVar = {"find": (False, False), "lookingAt": (True, False), "matches": (True, True)}
    LETTER = r"\p{L}"
    REFERENCE = re.compile(r"\$(\d)|\$\{(\w+)\}|\\(?P<plain>.)")
    REFERENCES = ("$0", "${}", "${{{}}}")
    ESCAPES: ClassVar = {"$": "\\$", "\\": "\\\\"}

    def shared_date(self, text: str) -> str:
        def shared(found: re.Match[str]) -> str:
            return _FIELDS.get(found[0], f"%{{{found[0]}}}") if found[2] else found[1]

        return re.sub(r"'([^']*)'|([A-Za-z])\2*", shared, text)

    def own_date(self, shared: str) -> str:
        def own(found: re.Match[str]) -> str:
            return f"'{found[0]}'" if found[0].isalpha() else found[1] or _LETTERS.get(found[0], found[0])

        return re.sub(r"%\{(\w+)\}|%-?.|[A-Za-z]+", own, shared)
