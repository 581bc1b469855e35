"""The offers to run a rule's checks: a lens, and a code action for editors that have no lenses."""

from __future__ import annotations

from lsprotocol import types

from ruler.lsp.concepts import ConceptIndex
from ruler.lsp.document import OpenFile
from ruler.lsp.outline import Block, outline_of

RUN_CHECKS = "ruler.runChecks"
"""The command that a lens runs. Its arguments are a document's URI and a rule's name."""


def lenses(document: OpenFile, concepts: ConceptIndex) -> list[types.CodeLens]:
    return [
        types.CodeLens(
            document.range(block.heading.start, block.name.end), _command(document, block, "Run checks")
        )
        for block in outline_of(document.file.text).blocks
        if _is_testable(block, concepts)
    ]


def actions(document: OpenFile, offset: int, concepts: ConceptIndex) -> list[types.Command]:
    block = outline_of(document.file.text).block_at(offset)
    if not block or not _is_testable(block, concepts):
        return []
    return [_command(document, block, f"Run the checks of {block.name.text}")]


def _is_testable(block: Block, concepts: ConceptIndex) -> bool:
    """Whether a block has samples, or adds to a concept that has `check` lines elsewhere."""
    return block.has_samples or (
        block.is_concept
        and any(
            clause[0].text == "check"
            for part in concepts.parts_of(block.name.text)
            for clause in part.block.clauses
        )
    )


def _command(document: OpenFile, block: Block, title: str) -> types.Command:
    return types.Command(title=title, command=RUN_CHECKS, arguments=[document.uri, block.name.text])
