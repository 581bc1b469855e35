"""Go to definition."""

from __future__ import annotations

from lsprotocol import types

from ruler.lsp.concepts import ConceptIndex, names_a_concept
from ruler.lsp.document import OpenFile
from ruler.lsp.outline import outline_of
from ruler.lsp.tokens import RuleToken, token_at


def definitions(document: OpenFile, offset: int, concepts: ConceptIndex) -> list[types.Location]:
    """Where the cursor leads: from a concept's name to its other parts, from a hole to its first pattern."""
    text = document.file.text
    token, block = token_at(text, offset), outline_of(text).block_at(offset)
    if not token or not block:
        return []
    if names_a_concept(token, block):
        parts = concepts.parts_of(token.text)
        others = [part for part in parts if part.block is not block]
        return [_location(part.document, part.block.name) for part in others or parts]
    holes = list(block.holes())
    name = next((hole for hole in holes if hole.start <= offset <= hole.end), token).text.lstrip("$")
    return [_location(document, hole) for hole in holes if hole.text.lstrip("$") == name][:1]


def _location(document: OpenFile, token: RuleToken) -> types.Location:
    return types.Location(document.uri, document.range(token.start, token.end))
