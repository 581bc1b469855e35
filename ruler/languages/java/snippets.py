"""Tells a snippet, which gets the usual imports, from a file that must bring its own.

These read text whose comments and literals are masked, and no more of it than braces and keywords.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from ruler.syntax.brackets import signs

USUAL_IMPORTS = ("java.io", "java.math", "java.util", "java.util.function", "java.util.stream")

PACKAGE_LINE = re.compile(r"\s*(package\s+([\w$.\s]+);)")
IMPORT = re.compile(r"(?:^|(?<=[;}]))\s*(import\s[\w$.*\s]+;)", re.MULTILINE)
TYPE_HEAD = re.compile(r"(?<![\w$.])(?:class|interface|enum|record)\s+([\w$]+)")
_MAIN = re.compile(r"\bvoid\s+main\s*\(")
_PUBLIC = re.compile(r"\bpublic\b")


def package_of(plain: str) -> str:
    declared = PACKAGE_LINE.match(plain)
    return "".join(declared[2].split()) if declared else ""


def end_of_imports(plain: str) -> int:
    return max(
        (found.end() for found in (PACKAGE_LINE.match(plain), *IMPORT.finditer(plain)) if found), default=0
    )


def outermost_heads(plain: str) -> Iterator[tuple[int, str]]:
    """The text before each outermost brace, back to the previous declaration, with its offset."""
    start = end_of_imports(plain)
    for sign, offset, around in signs(plain, "{}();", start):
        if sign == "}" and not around:
            return
        if sign == "{" and not around:
            yield start, plain[start:offset]
        closes_body = sign == "}" and "".join(plain[each] for each in around).rstrip("(") == "{"
        if closes_body or (sign == ";" and not around):
            start = offset + 1


def is_bare(plain: str) -> bool:
    """Whether it has methods outside any class."""
    return not all(TYPE_HEAD.search(head) for _, head in outermost_heads(plain))


def is_snippet(plain: str, is_alone: bool) -> bool:
    """Bare methods, or what a judge takes: no package, import or `main`, and a class called `Solution`.

    A judge names other classes too, such as `LRUCache`. Those are not public, and have no files beside them.
    """
    if is_bare(plain):
        return True
    if end_of_imports(plain) or _MAIN.search(plain):
        return False
    heads = " ".join(head for _, head in outermost_heads(plain))
    return "Solution" in TYPE_HEAD.findall(heads) or (is_alone and not _PUBLIC.search(heads))


def admits_usual_imports(plain: str) -> bool:
    """False where they could make a name ambiguous, as they would `List` beside `java.awt.*`."""
    opened = re.findall(r"\bimport\s+([\w$.]+)\.\*", plain)
    return all(each.startswith(USUAL_IMPORTS) for each in opened)
