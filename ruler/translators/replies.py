"""Finds the code in a reply."""

from __future__ import annotations

import re
import textwrap

from ruler.inputs.decoding import plain_lines
from ruler.inputs.markdown import code_block
from ruler.languages import Language

_PROSE = re.compile(r"(?:[A-Z][a-z',]*(?: (?:[^;{}=`]|`[^`]*`)*)?[.:!])?\s*")
"""A sentence or a blank line."""
_INLINE_CODE = re.compile(r"`([^`\n]+)`")


def code_in(reply: str, language: Language) -> str | None:
    """The fenced block, or else what remains without the sentences before and after it."""
    lines = plain_lines(reply).split("\n")
    block = code_block(lines, language, "the translator's reply")
    if len(block.lines) < len(lines):
        code = block.alone(lines)
    else:
        kept = [number for number, line in enumerate(lines) if not _PROSE.fullmatch(line)]
        code = "\n".join(lines[kept[0] : kept[-1] + 1]) if kept else ""
        if quoted := _INLINE_CODE.fullmatch(code.strip()) if code else _INLINE_CODE.search(reply):
            code = quoted[1]
    return textwrap.dedent(code).strip("\n") + "\n" if code.strip() else None


def filling_in(code: str, before: str, after: str) -> str:
    """Takes off what a model repeats: the whole program around the mask, or the brace after a header."""
    start, end = (r"\s*".join(map(re.escape, re.findall(r"\w+|\S", text))) for text in (before, after))
    if whole := re.fullmatch(rf"\s*{start}(.*?){end}\s*", code, re.DOTALL):
        code = whole[1]
    return code.strip().removesuffix("{" * after.lstrip().startswith("{")).rstrip()
