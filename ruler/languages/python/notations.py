"""Python's regular expressions, replacement texts and date formats."""

import re
from typing import ClassVar

from ruler.syntax.literals import quote, unescape
from ruler.syntax.notations import Notations, Use
from ruler.syntax.regexes import SIGNS, Dialect

_SEEKING = ("findall", "finditer", "fullmatch", "match", "search")


class PythonNotations(Notations):
    DIALECT = Dialect(
        SIGNS,
        {"$": r"\Z", ".": r"[^\r\n]", r"\d": "[0-9]", r"\w": "[A-Za-z0-9_]", r"\s": r"[ \t\n\r\f\v]"}
        | {r"\b": r"(?a:\b)", r"\D": "[^0-9]", r"\W": "[^A-Za-z0-9_]", r"\S": r"[^ \t\n\r\f\v]"},
        switch="a",
        named_group="(?P<{}>",
        named_reference="(?P={})",
    )
    USES: ClassVar = (
        {f"re.{name}": Use(pattern=0, flags=2) for name in _SEEKING}
        | {"re.compile": Use(pattern=0, flags=1), "re.split": Use(pattern=0, flags=3)}
        | dict.fromkeys(["re.sub", "re.subn"], Use(pattern=0, replacement=1, flags=4))
        | dict.fromkeys(["sub", "subn"], Use(replacement=0))
        | {"strftime": Use(date=0), "strptime": Use(date=1)}
    )
    FLAGS: ClassVar = {
        each: letter
        for name, letter in zip(
            "ASCII IGNORECASE MULTILINE DOTALL UNICODE VERBOSE".split(), "aimsux", strict=True
        )
        for each in (name, letter.upper())
    }
    FLAG_OWNER = "re."
    FLAG_KEYWORD = "flags"
    REACH: ClassVar = {"search": (False, False), "match": (True, False), "fullmatch": (True, True)}
    LETTER = r"[^\W\d_]"
    REFERENCE = re.compile(r"\\(?:(\d\d?)|g<(\w+)>|(?P<plain>[\\nrt]))")
    ESCAPES: ClassVar = {"\\": "\\\\"}

    def unescaped(self, character: str) -> str:
        return unescape(f"\\{character}")

    def reference(self, group: str, following: str) -> str:
        is_short = group.isdigit() and group != "0" and not following[:1].isdigit()
        return f"\\{group}" if is_short else rf"\g<{group}>"

    def literal(self, value: str) -> str:
        sign = "'" if '"' in value else '"'
        is_raw = "\\" in value and value.isprintable() and sign not in value and not value.endswith("\\")
        return f"r{sign}{value}{sign}" if is_raw else quote(value)
