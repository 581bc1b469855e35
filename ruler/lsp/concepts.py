"""The concepts that a document can see: its own, and those of the files in force beside it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ruler.lsp.document import OpenFile
from ruler.lsp.outline import Block, outline_of
from ruler.lsp.tokens import RuleToken


class Contribution(NamedTuple):
    """What one file says of a concept."""

    document: OpenFile
    block: Block

    @property
    def place(self) -> str:
        file = self.document.file
        line = file.text.count("\n", 0, self.block.name.start) + 1
        return f"{file.path}:{line}"


class ConceptIndex:
    def __init__(self, documents: Iterable[OpenFile]) -> None:
        self.parts = [
            Contribution(document, block)
            for document in documents
            for block in outline_of(document.file.text).blocks
            if block.is_concept
        ]
        self._current = {
            former.text: block.name.text
            for _, block in self.parts
            for former in block.names_after("formerly")
        }

    def current_name(self, name: str) -> str:
        return self._current.get(name, name)

    def parts_of(self, name: str) -> list[Contribution]:
        """What each file says of the concept that has, or formerly had, this name."""
        wanted = self.current_name(name)
        return [part for part in self.parts if self.current_name(part.block.name.text) == wanted]


def names_a_concept(token: RuleToken, block: Block) -> bool:
    return block.is_concept and token in (
        block.name,
        *block.names_after("like"),
        *block.names_after("formerly"),
    )
