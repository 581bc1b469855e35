"""Runs the tree-sitter queries that each language keeps in its folder `queries`."""

from __future__ import annotations

import re
from functools import cache
from importlib import resources
from typing import TypeAlias

from tree_sitter import Node, Query, QueryCursor

from ruler.syntax import grammars

Match: TypeAlias = dict[str, list[Node]]
"""The nodes that one match of a pattern captured, by the capture's name."""


def matches(language: str, query: str, root: Node, only: tuple[str, ...] = ()) -> list[Match]:
    """The matches of `queries/<query>.scm` under a node, in the order in which they end.

    With `only`, it runs just the patterns that hold one of those captures, which is faster.
    """
    cursor = QueryCursor(_compiled(language, query, only))
    return [captures for _, captures in cursor.matches(root) if captures]


@cache
def _compiled(language: str, query: str, only: tuple[str, ...]) -> Query:
    """A query names only nodes that its grammar has, so a line that ends in `; newer` or `; older` is kept
    for that generation of the grammars alone."""
    text = _text(language, query)
    other = "; newer" if grammars.is_older(language) else "; older"
    kept = "\n".join(line for line in text.splitlines() if not line.endswith(other))
    if only:
        patterns = re.split(r"\n(?=[(\[;])", kept)  # Only a pattern's first line is not indented.
        kept = "\n".join(each for each in patterns if set(re.findall(r"@([\w.]+)", each)) & set(only))
    return Query(grammars.loaded(language), kept)


def _text(language: str, query: str) -> str:
    """A first line `; inherits: BASE` stands for that language's query, less lines that end in `; own`."""
    text = (resources.files(f"ruler.languages.{language}") / "queries" / f"{query}.scm").read_text("utf-8")
    base = re.match(r"; inherits: (\w+)", text)
    inherited = _text(base[1], query).splitlines() if base else []
    return "\n".join([*(line for line in inherited if not line.endswith("; own")), text])
