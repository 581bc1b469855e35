"""Reads the types of parameters from a docstring, in the styles of Sphinx, Google and NumPy."""

from __future__ import annotations

import re

_TYPE = r"[\w.]+(?:\[[^\n]*\])?(?:(?: of | or | ?\| ?)[\w.]+(?:\[[^\n]*\])?)*"
_STYLES = [
    re.compile(each, re.MULTILINE)
    for each in (
        rf"^\s*(?P<name>\w+) : (?P<type>{_TYPE})(?:, [^\n]*)?$",  # x : int, optional
        rf"^\s*(?P<name>\w+) \((?P<type>{_TYPE})(?:, optional)?\):",  # x (int): the size
        rf":param (?P<name>\w+) ?: ?(?P<type>{_TYPE})(?:,|\.?$)",  # :param x: int, the size
        rf":param (?P<type>{_TYPE}) (?P<name>\w+):",  # :param int x: the size
        rf":type (?P<name>\w+): ?(?P<type>{_TYPE})(?:, optional)?\s*(?:$|\"\"\")",  # :type x: int
    )
]
"""The later are the surer."""
_WORDS = {"string": "str", "integer": "int", "boolean": "bool", "dictionary": "dict", "array": "list"}
_WORDS |= {"function": "Callable", "callable": "Callable", "decimal": "Decimal"}
_PLAIN = ("str", "int", "float", "bool", "list", "dict", "set", "tuple")


def documented_types(docstring: str) -> dict[str, str]:
    """By the parameters' names, each as a hint would spell it. A word that is no type stays as it is."""
    found = (each for style in _STYLES for each in style.finditer(docstring))
    return {each["name"]: " | ".join(map(_hint, each["type"].split(" or "))) for each in found}


def _hint(prose: str) -> str:
    """`list of strings` is `list[str]`."""
    head, _, items = prose.removesuffix(".").partition(" of ")
    words = (head.lower(), head.lower().removesuffix("s"))
    head = next((_WORDS.get(each, each) for each in words if each in _WORDS or each in _PLAIN), head)
    return f"{head}[{_hint(items)}{', ...' * (head == 'tuple')}]" if items and head != "dict" else head
