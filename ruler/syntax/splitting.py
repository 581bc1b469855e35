"""Splits a text into statements by its brackets alone, for where the grammar's tree cannot be trusted."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ruler import limits
from ruler.syntax.brackets import is_pair

_TOKEN = re.compile(r'\w*"+\w*|[\w$]+|->|=>|::|\.\.\.|\\\r?\n|\n|\S')
_COMMENT_SIGNS = ("//", "/*", "#")
_GOES_ON = frozenset("else catch finally ; , . = ? :".split())
"""After a closing brace, these show that the statement has not ended."""


class Item(NamedTuple):
    """A token, or a pair of brackets with what is inside. The text of such a group is its opening bracket."""

    text: str
    start: int
    end: int
    inside: Sequence[Item] = ()
    is_block: bool = False
    """It holds statements."""


def plain_text(code: str, quoted: re.Pattern[str]) -> str:
    """The code with blanks for its comments and directives, and quotes for all of each literal."""

    def stand_in(found: re.Match[str]) -> str:
        letter = " " if found[0].startswith(_COMMENT_SIGNS) else "0" if found[0][0].isdigit() else '"'
        return letter * len(found[0])

    return quoted.sub(stand_in, code)


def items_of(plain: str, terminator: str) -> list[Item] | None:
    """None if the brackets do not pair, or nest past the limit."""
    levels: list[list[Item]] = [[]]
    for found in _TOKEN.finditer(plain):
        text = found[0]
        if text in (")", "]", "}"):
            inside = levels.pop()
            if not levels or not is_pair((opener := levels[-1].pop()).text, text):
                return None
            has_statements = any(each.text == terminator or each.is_block for each in inside)
            is_body = terminator == ";" and any(each.text in ("(", "=>") for each in levels[-1][-1:])
            is_block = text == "}" and (has_statements or is_body)
            levels[-1].append(Item(opener.text, opener.start, found.end(), inside, is_block))
        elif not text.endswith("\n") or (text == terminator and not levels[1:]):
            levels[-1].append(Item(text, *found.span()))
            levels += [[]] if text in ("(", "[", "{") else []
            if len(levels) > limits.NESTING_DEPTH:
                return None
    return None if levels[1:] else levels[0]


def statements_of(items: Sequence[Item], terminator: str) -> Iterator[Sequence[Item]]:
    """Each with the blocks that belong to it, and followed by the statements in those."""
    start = 0
    for end, item in enumerate(items, 1):
        following = items[end].text if end < len(items) else ""
        goes_on = following in _GOES_ON or (following, items[start].text) == ("while", "do")
        if item.text == terminator:
            has_ended = terminator != ";" or not (goes_on and following.isalpha())
        else:
            has_ended = item.is_block and not goes_on
        if has_ended or not following:
            if statement := items[start : end - (item.text == "\n")]:
                yield statement
            for block in blocks_in(statement):
                yield from statements_of(block.inside, terminator)
            start = end


def blocks_in(items: Sequence[Item]) -> Iterator[Item]:
    """The outermost."""
    for item in items:
        yield from [item] if item.is_block else blocks_in(item.inside)
