"""The requests and notifications that the server answers. pygls passes the server as `ls`."""

from __future__ import annotations

import asyncio
import logging
import os
import sys
from collections.abc import Callable
from typing import Any

from lsprotocol import types

from ruler.errors import RuleError, RulerError
from ruler.inputs.decoding import MARK
from ruler.lsp.completion import completions
from ruler.lsp.definitions import definitions
from ruler.lsp.diagnostics import message
from ruler.lsp.hover import hover
from ruler.lsp.lenses import RUN_CHECKS, actions, lenses
from ruler.lsp.project import Workspace
from ruler.lsp.server import RuleServer
from ruler.messages import counted
from ruler.rules.formatting import reformatted


def serve(project: Workspace, cpu_seconds: float) -> int:
    """Answers the editor until it leaves. Gives the exit status: 1 if no shutdown was asked for."""
    if not os.environ.get("RULER_DEBUG"):
        logging.getLogger("pygls").addHandler(logging.NullHandler())  # The editor is told of errors.
    server = RuleServer(project, cpu_seconds)
    for method, handler in _HANDLERS.items():
        server.feature(method, _OPTIONS.get(method))(handler)
    server.command(RUN_CHECKS)(_run_checks)
    try:
        # pygls closes the stream that it is given.
        with open(sys.stdout.fileno(), "wb", closefd=False) as replies:
            server.start_io(stdout=replies)
    finally:
        server.dismiss_workers()
    return 0 if server.was_shut_down else 1


def _changed(
    ls: RuleServer, params: types.DidOpenTextDocumentParams | types.DidChangeTextDocumentParams
) -> None:
    ls.changed(params.text_document.uri)


def _closed(ls: RuleServer, params: types.DidCloseTextDocumentParams) -> None:
    ls.closed(params.text_document.uri)


def _shut_down(ls: RuleServer, params: None) -> None:
    ls.was_shut_down = True


def _complete(ls: RuleServer, params: types.CompletionParams) -> list[types.CompletionItem] | None:
    if not (document := ls.document(params.text_document.uri)):
        return None
    return completions(document, document.offset_at(params.position), ls.concepts(document))


def _hover(ls: RuleServer, params: types.HoverParams) -> types.Hover | None:
    if not (document := ls.document(params.text_document.uri)):
        return None
    client = ls.client_capabilities.text_document
    formats = (client and client.hover and client.hover.content_format) or ()
    markdown = types.MarkupKind.Markdown in formats
    return hover(document, document.offset_at(params.position), ls.concepts(document), markdown)


def _define(ls: RuleServer, params: types.DefinitionParams) -> list[types.Location] | None:
    if not (document := ls.document(params.text_document.uri)):
        return None
    return definitions(document, document.offset_at(params.position), ls.concepts(document))


def _lenses(ls: RuleServer, params: types.CodeLensParams) -> list[types.CodeLens] | None:
    if not (document := ls.document(params.text_document.uri)):
        return None
    return lenses(document, ls.concepts(document))


def _actions(ls: RuleServer, params: types.CodeActionParams) -> list[types.Command] | None:
    if params.context.only or not (document := ls.document(params.text_document.uri)):
        return None
    return actions(document, document.offset_at(params.range.start), ls.concepts(document))


async def _format(ls: RuleServer, params: types.DocumentFormattingParams) -> list[types.TextEdit] | None:
    """A syntax error is among the diagnostics already, so formatting on save raises no dialogue."""
    if not (document := ls.document(params.text_document.uri)):
        return None
    source = document.source.removeprefix(MARK)
    try:
        formatted = await asyncio.to_thread(reformatted, document.file.path, source)
    except RuleError:
        return None
    if formatted is None or document is not ls.document(document.uri):
        return None
    return [
        types.TextEdit(document.range(len(document.source) - len(source), len(document.file.text)), formatted)
    ]


async def _run_checks(ls: RuleServer, uri: str, name: str) -> None:
    kind, verdict = types.MessageType.Warning, "the text changed, so run the checks again"
    try:
        findings = await ls.run_checks(uri, name)
    except RulerError as error:
        kind, verdict = types.MessageType.Error, f"the checks cannot run: {message(error, with_place=True)}"
    else:
        if findings and findings.errors:
            verdict = counted(len(findings.errors), "failure")
        elif findings:
            kind, verdict = types.MessageType.Info, "all checks pass"
    ls.window_show_message(types.ShowMessageParams(kind, f"{name}: {verdict}"))


_HANDLERS: dict[str, Callable[..., Any]] = {
    types.TEXT_DOCUMENT_DID_OPEN: _changed,
    types.TEXT_DOCUMENT_DID_CHANGE: _changed,
    types.TEXT_DOCUMENT_DID_CLOSE: _closed,
    types.SHUTDOWN: _shut_down,
    types.TEXT_DOCUMENT_COMPLETION: _complete,
    types.TEXT_DOCUMENT_HOVER: _hover,
    types.TEXT_DOCUMENT_DEFINITION: _define,
    types.TEXT_DOCUMENT_CODE_LENS: _lenses,
    types.TEXT_DOCUMENT_CODE_ACTION: _actions,
    types.TEXT_DOCUMENT_FORMATTING: _format,
}
_OPTIONS = {types.TEXT_DOCUMENT_COMPLETION: types.CompletionOptions(trigger_characters=["$"])}
