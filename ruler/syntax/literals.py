"""The values of literals, spelled one way for all languages."""

import operator
import re
from functools import lru_cache

from ruler.syntax.tree import Node

_ESCAPE = re.compile(r"\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|[0-7]{1,3}|.)", re.DOTALL)
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "**": operator.pow}
CONSTANT_OPERATIONS = [f"binary:{sign}" for sign in _OPERATORS]
"""The labels of the compound nodes that may have a `constant_value`."""
_LARGEST_EXPONENT = 64
_NAMED = {"n": "\n", "t": "\t", "r": "\r", "b": "\b", "f": "\f", "v": "\v", "a": "\a", "\n": ""}
_SPELLED = {"\n": "\\n", "\t": "\\t", "\r": "\\r", "\\": "\\\\", "\0": "\\0"}


def number_mark(text: str) -> str:
    """One spelling for a number: `16` for `0x10`, `16L` and `1_6`; `1000.0` for `1e3` and `1000.f`."""
    if text.isdigit() and text[0] != "0":
        return text
    plain = re.sub(r"[_'\s+](?<![eE]\+)", "", text.lower())
    whole = plain.rstrip("uln")
    try:
        return str(int(whole, 8 if re.fullmatch(r"-?0\d+", whole) else 0))
    except ValueError:
        pass
    try:
        return repr(float(plain.rstrip("fdl")))
    except ValueError:
        return plain


def number_value(mark: str) -> int | float | None:
    for convert in (int, float):
        try:
            return convert(mark)
        except ValueError:
            continue
    return None


def constant_value(node: Node, wraps: bool) -> int | float | None:
    """The value of a sum, product or power of numbers.

    Where integers wrap, only while they fit in 32 bits.
    """
    if node.kind == "number":
        return number_value(node.mark)
    if node.kind != "binary" or node.mark not in _OPERATORS:
        return None
    right = constant_value(node.children[1], wraps)
    left = None if right is None else constant_value(node.children[0], wraps)
    if left is None or right is None or max(abs(left), abs(right)) > 2**_LARGEST_EXPONENT:
        return None
    if node.mark == "**" and not (isinstance(left, int) and right in range(_LARGEST_EXPONENT + 1)):
        return None
    value: int | float = _OPERATORS[node.mark](left, int(right) if node.mark == "**" else right)
    return None if wraps and isinstance(value, int) and abs(value) >= 2**31 else value


def unescape(content: str) -> str:
    """The characters that the inside of a string literal stands for."""

    def character(found: re.Match[str]) -> str:
        code = found[1]
        if code[0] in "xu" and len(code) > 1:
            return chr(int(code[1:], 16))
        return chr(int(code, 8)) if code[0] in "01234567" else _NAMED.get(code, code)

    return _ESCAPE.sub(character, content) if "\\" in content else content


def quote(value: str, sign: str = '"') -> str:
    """A literal for `value`."""

    def spelled(character: str) -> str:
        if character == sign:
            return f"\\{sign}"
        return _SPELLED.get(character) or (character if character >= " " else f"\\{ord(character):03o}")

    return sign + "".join(map(spelled, value)) + sign


def loose_spelling(name: str) -> str:
    """Without case and underscores, which translators change."""
    return name.replace("_", "").lower()


_SYNONYMS = {
    word: words.partition(" ")[0]
    for words in (
        "add append enqueue insert offer push put",
        "remove delete discard erase",
        "pop dequeue poll",
        "peek front top",
        "contains has includes",
        "size count len length",
        "make create",
    )
    for word in words.split()
} | dict.fromkeys(("is", "get", "back"), "")
_NAME_WORD = re.compile(r"[A-Z]?[a-z\d]+|[A-Z]+(?![a-z])")


@lru_cache(maxsize=4096)
def gist(name: str) -> str:
    """The same for names that the libraries of different languages give to one thing."""
    words = [each.lower() for each in _NAME_WORD.findall(name)]
    return "".join(_SYNONYMS.get(each, each) for each in words) or loose_spelling(name)
