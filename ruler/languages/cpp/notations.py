"""The regular expressions, replacement texts and date formats of C++."""

from typing import ClassVar

from ruler.syntax.notations import Notations, Use
from ruler.syntax.regexes import Dialect


class CppNotations(Notations):
    DIALECT = Dialect(
        frozenset(), {"$": r"(?=\n?$)", ".": r"[^\n]"}, anchors={r"\A": "^", r"\Z": "$"}, named_group="("
    )
    USES: ClassVar = {
        "regex": Use(pattern=0, flags=1),
        "regex_replace": Use(replacement=2),
        "strftime": Use(date=2),
    } | dict.fromkeys(["get_time", "put_time"], Use(date=1))
    FLAGS: ClassVar = {"icase": "i", "multiline": "m", "ECMAScript": ""}
    FLAG_OWNER = "std::regex::"
    REACH: ClassVar = {"regex_search": (False, False), "regex_match": (True, True)}
