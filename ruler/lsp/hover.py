"""What is shown of the pattern or the concept under the cursor."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, takewhile
from typing import NamedTuple

from lsprotocol import types

from ruler.authoring.showing import tree_lines
from ruler.languages import Language
from ruler.lsp.concepts import ConceptIndex, names_a_concept
from ruler.lsp.document import OpenFile
from ruler.lsp.outline import Quoted, outline_of
from ruler.lsp.tokens import token_at
from ruler.rules.model import Level
from ruler.rules.parser import unfenced
from ruler.rules.patterns import BadPattern, read_pattern

_TREE_LINES = 60


class _Panel(NamedTuple):
    title: str
    code: str
    syntax: str


def hover(document: OpenFile, offset: int, concepts: ConceptIndex, markdown: bool) -> types.Hover | None:
    text = document.file.text
    token, block = token_at(text, offset), outline_of(text).block_at(offset)
    if not token or not block:
        return None
    panels: list[_Panel] = []
    if names_a_concept(token, block):
        panels += _spellings(concepts, token.text)
    elif quoted := next((each for each in block.quotations() if each.code == token), None):
        panels += _trees(quoted, block.level)
        if block.is_concept and not quoted.is_sample:
            panels += _spellings(concepts, block.name.text, but=quoted)
    if not panels:
        return None
    kind = types.MarkupKind.Markdown if markdown else types.MarkupKind.PlainText
    shown = "\n\n".join(_as_markdown(each) if markdown else f"{each.title}\n{each.code}" for each in panels)
    return types.Hover(types.MarkupContent(kind, shown), document.range(token.start, token.end))


def _trees(quoted: Quoted, level: Level) -> Iterator[_Panel]:
    """Panels with the code's marked AST. Languages that read the code alike share one."""
    readers = defaultdict(list)
    for language in quoted.languages:
        code = unfenced(quoted.code.text)
        tree = _tree(language, code, level) or (quoted.is_sample and _tree(language, code, "statement"))
        if tree:
            readers[tree].append(language.title)
    return (_Panel(", ".join(titles), tree, "text") for tree, titles in readers.items())


def _tree(language: Language, code: str, level: Level) -> str:
    pattern = read_pattern(language, code, level)
    lines = (
        [] if isinstance(pattern, BadPattern) else list(islice(tree_lines(pattern.snippet), _TREE_LINES + 1))
    )
    return "\n".join([*lines[:_TREE_LINES], *["(and more)"] * (len(lines) > _TREE_LINES)])


def _spellings(concepts: ConceptIndex, name: str, but: Quoted | None = None) -> Iterator[_Panel]:
    """A panel for each file's spellings of a concept, with guards but without imports and helpers."""
    for part in concepts.parts_of(name):
        lines = []
        for quoted in part.block.quotations():
            if not quoted.is_sample and not (but and quoted.code is but.code):
                *_, last = takewhile(lambda token: token.text not in ("import", "helper"), quoted.clause)
                lines.append(part.document.file.text[quoted.clause[0].start : last.end])
        if lines:
            yield _Panel(f"{part.block.level} {part.block.name.text}, {part.place}", "\n".join(lines), "rrl")


def _as_markdown(panel: _Panel) -> str:
    fence = "`" + max(["``", *re.findall("`+", panel.code)], key=len)
    title = re.sub(r"[\\`*_\[<]", r"\\\g<0>", panel.title)
    return f"{title}\n{fence}{panel.syntax}\n{panel.code}\n{fence}"
