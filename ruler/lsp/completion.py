"""What may be typed next. The parser says which tokens it would accept there."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

import lark
from lsprotocol import types
from lsprotocol.types import CompletionItemKind as Kind

from ruler.languages import all_languages
from ruler.lsp.concepts import ConceptIndex
from ruler.lsp.document import OpenFile
from ruler.lsp.outline import Block, outline_of
from ruler.lsp.tokens import tokens_of
from ruler.rules.conditions import DOMAINS, QUALITIES, SORTS
from ruler.rules.parser import grammar, keywords

_BEGUN_WORD = re.compile(r"(?:\$\$?\w*|\w[\w.+-]*)?\Z")
_BEGUN_HOLE = re.compile(r"\$\$?\w*\Z")
_LONGEST_WORD = 200
_SOME_SECTION = "translate source -> target only "
_WORDS_AFTER = {"WHERE": SORTS, "WHEN": QUALITIES, "UNLESS": QUALITIES, "GIVEN": DOMAINS}

_Offer = tuple[str, Kind, str | None]
"""A word, its icon, and what is shown beside it."""


def completions(document: OpenFile, offset: int, concepts: ConceptIndex) -> list[types.CompletionItem]:
    text = document.file.text
    around = next((token for token in tokens_of(text) if token.encloses(offset)), None)
    begun = (_BEGUN_HOLE if around else _BEGUN_WORD).search(text, max(0, offset - _LONGEST_WORD), offset)
    if not begun or (around and around.kind not in ("CODE", "OPEN_CODE")):
        return []
    start = begun.start()
    block = outline_of(text).block_at(start)
    block = block if block and start > block.name.end else None
    holes = [hole.text for hole in block.holes() if hole.start != start] if block else []
    if around:
        offers = _offered(holes, Kind.Variable)
    else:
        offers = _offers(*_parsed_up_to(text, start, block), block, holes, concepts)
    replaced = document.range(start, offset)
    return [
        types.CompletionItem(word, kind=kind, detail=detail, text_edit=types.TextEdit(replaced, word))
        for word, kind, detail in {offer[0]: offer for offer in offers}.values()
    ]


def _parsed_up_to(text: str, offset: int, block: Block | None) -> tuple[list[lark.Token], set[str]]:
    """The tokens that lead up to the offset, and the terminals that may follow.

    Where the lines above do not parse, the current one is taken alone.
    """
    first_section = outline_of(text).first_section
    line = text[text.rfind("\n", 0, offset) + 1 : offset]
    section = _SOME_SECTION if first_section is not None and first_section < offset else ""
    leads = [line]
    if block:
        leads = [text[block.heading.start : offset], f"{block.level} {block.name.text} {{ {line}", line]
    for lead in leads:
        with suppress(lark.UnexpectedInput):
            parser: Any = grammar().parse_interactive(section + lead)
            return parser.exhaust_lexer(), parser.accepts()
    return [], set()


def _offers(
    before: Sequence[lark.Token],
    accepted: set[str],
    block: Block | None,
    holes: Sequence[str],
    concepts: ConceptIndex,
) -> Iterator[_Offer]:
    kinds = [token.type for token in before]
    for terminal in sorted(accepted):
        yield from _offered(keywords().get(terminal, ()), Kind.Keyword)
    if accepted & {"LANGUAGE", "SPELLER"}:
        yield from ((each.name, Kind.Module, each.title) for each in all_languages())
    if "WORD" in accepted and kinds[-1] in ("IS", "OR"):
        guard = next(kind for kind in reversed(kinds) if kind in _WORDS_AFTER)
        yield from _offered(_WORDS_AFTER[guard], Kind.EnumMember)
    elif "WORD" in accepted:
        yield from _offered((hole.lstrip("$") for hole in holes), Kind.Variable)
    elif "HOLE" in accepted:
        yield from _offered(holes, Kind.Variable)
    if "NAME" in accepted and kinds[-1] in ("LIKE", "LEVEL") and "TRANSLATE" not in kinds:
        level = next(token for token in reversed(before) if token.type == "LEVEL")
        own = concepts.current_name(block.name.text) if block and kinds[-1] == "LIKE" else None
        for part in concepts.parts:
            name = concepts.current_name(part.block.name.text)
            if part.block.level == level and name != own:
                yield name, Kind.Class, part.document.file.path


def _offered(words: Iterable[str], kind: Kind) -> Iterator[_Offer]:
    return ((word, kind, None) for word in words)
