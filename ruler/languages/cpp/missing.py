"""Tells a header that the machine lacks from one whose name the code has wrong."""

from __future__ import annotations

from difflib import get_close_matches
from pathlib import PurePosixPath

from ruler.languages.cpp.names import STANDARD_HEADERS
from ruler.syntax.files import files_of

NO_HEADER = r"^(\S+): No such file or directory"
_LIKENESS = 0.8


def header_meant(name: str, code: str) -> str | None:
    """The standard header, or the program's own, that a name is a slip for."""
    if name in STANDARD_HEADERS:
        return None  # It is newer than the compiler.
    path = PurePosixPath(name)
    own = {
        PurePosixPath(each.path).stem.lower(): PurePosixPath(each.path).name
        for each in reversed(files_of(code))
    }
    standard = {each.removesuffix(".h"): each for each in STANDARD_HEADERS}
    bare = name.removesuffix(path.suffix).lower()
    for known in (own, standard):
        for found in get_close_matches(bare, known, 1, _LIKENESS):
            if known is standard or PurePosixPath(known[found]).suffix[:2] == path.suffix[:2]:
                return known[found]
    return None


def is_third_party(name: str, code: str) -> bool:
    """Only the standard library has headers in lower case with neither a folder nor an ending."""
    looks_standard = name.replace("_", "").isalpha() and name.islower()
    return name in STANDARD_HEADERS or not (looks_standard or header_meant(name, code))
