"""Keeps the open documents, and their diagnostics up to date."""

from __future__ import annotations

import asyncio
from dataclasses import dataclass, field
from functools import partial

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from ruler.errors import InputError, RulerError
from ruler.lsp.background import Background
from ruler.lsp.concepts import ConceptIndex
from ruler.lsp.diagnostics import diagnostics
from ruler.lsp.document import OpenFile
from ruler.lsp.jobs import Problems, check_file, run_checks
from ruler.lsp.outline import outline_of
from ruler.lsp.project import Workspace
from ruler.version import __version__

_PAUSE_SECONDS = 0.15
"""How long typing must pause before a check starts."""


@dataclass(eq=False)
class _Review:
    """What is known of one document. A new one replaces it when that or a file in force changes."""

    document: OpenFile
    problems: list[types.Diagnostic] = field(default_factory=list)
    failures: dict[str, list[types.Diagnostic]] = field(default_factory=dict)
    """What running checks found, by the name of their rule."""


class RuleServer(LanguageServer):
    def __init__(self, project: Workspace, cpu_seconds: float) -> None:
        # Whole texts, as pygls misplaces an edit after a character that only Python takes for a line's end.
        super().__init__("ruler", __version__, types.TextDocumentSyncKind.Full)
        self.was_shut_down = False
        self._project = project
        self._reviews: dict[str, _Review] = {}
        self._tasks: set[asyncio.Task[None]] = set()
        self._quick, self._thorough, self._tester = (Background(cpu_seconds) for _ in range(3))

    def document(self, uri: str) -> OpenFile | None:
        return self._reviews[uri].document if uri in self._reviews else None

    def concepts(self, document: OpenFile) -> ConceptIndex:
        return ConceptIndex([document, *self._beside(document)])

    def changed(self, uri: str) -> None:
        buffer = self.workspace.get_text_document(uri)
        document = OpenFile(uri, buffer.source, self.workspace.position_codec, buffer.version)
        self._review(document)
        self._review_dependants(document)

    def closed(self, uri: str) -> None:
        if review := self._reviews.pop(uri, None):
            self._publish(_Review(review.document))
            self._review_dependants(review.document)

    async def run_checks(self, uri: str, name: str) -> Problems | None:
        """Publishes the failures. Nothing if the text changed meanwhile; `RulerError` if they cannot run."""
        review = self._reviews.get(uri)
        blocks = outline_of(review.document.file.text).blocks if review else []
        block = next((each for each in blocks if each.name.text == name), None)
        if not review or not block:
            raise InputError("no open file has this rule")
        beside = [each.file for each in self._beside(review.document)]
        job = partial(run_checks, review.document.file, beside, self._project.settings, name)
        if findings := await self._tester.run(job, partial(self._is_current, review)):
            review.failures[name] = diagnostics(review.document, findings, "ruler test", block.name.start)
            self._publish(review)
        return findings

    def dismiss_workers(self) -> None:
        for background in (self._quick, self._thorough, self._tester):
            background.close()

    def _beside(self, document: OpenFile) -> list[OpenFile]:
        opened = (review.document for review in self._reviews.values())
        return self._project.beside(document, opened, self.workspace.position_codec)

    def _review_dependants(self, document: OpenFile) -> None:
        if self._project.has_in_force(document):
            for uri, review in list(self._reviews.items()):
                if uri != document.uri:
                    self._review(review.document)

    def _review(self, document: OpenFile) -> None:
        review = self._reviews[document.uri] = _Review(document)
        task = asyncio.create_task(self._check(review))
        self._tasks.add(task)  # The loop alone would not keep it alive.
        task.add_done_callback(self._tasks.discard)

    def _is_current(self, review: _Review) -> bool:
        return self._reviews.get(review.document.uri) is review and not self.was_shut_down

    async def _check(self, review: _Review) -> None:
        """The search for redundant rules can take seconds, so all else is published before it."""
        await asyncio.sleep(_PAUSE_SECONDS)
        if not self._is_current(review):
            return
        document = review.document
        beside = [each.file for each in self._beside(document)]
        stages = [(self._quick, False)]
        if not all(block.is_concept for block in outline_of(document.file.text).blocks):
            stages.append((self._thorough, True))
        for background, redundancy in stages:
            job = partial(check_file, document.file, beside, self._project.settings, redundancy)
            try:
                findings = await background.run(job, partial(self._is_current, review))
            except RulerError as error:
                review.problems += diagnostics(document, Problems([error]), "ruler")
                self._publish(review)
                return
            if not findings:
                return
            review.problems = diagnostics(document, findings, "ruler")
            self._publish(review)

    def _publish(self, review: _Review) -> None:
        found = [*review.problems, *(each for failures in review.failures.values() for each in failures)]
        document = review.document
        self.text_document_publish_diagnostics(
            types.PublishDiagnosticsParams(uri=document.uri, diagnostics=found, version=document.version)
        )
