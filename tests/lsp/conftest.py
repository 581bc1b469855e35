"""An editor, made of pygls's client, that talks to a real `ruler lsp`."""

import asyncio
import sys
from contextlib import contextmanager
from itertools import count

import pytest
from lsprotocol import types
from pygls.lsp.client import LanguageClient

PATIENCE_SECONDS = 120
CURSOR = "‸"


class Editor:
    def __init__(self, folder, runner):
        self.folder, self.client = folder, LanguageClient("editor", "1")
        self.published, self.messages, self.versions = [], [], {}
        self._runner, self._news, self._numbers = runner, asyncio.Event(), count()
        self.client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(self._keeper(self.published))
        self.client.feature(types.WINDOW_SHOW_MESSAGE)(self._keeper(self.messages))

    def _keeper(self, kept):
        def keep(params):
            kept.append(params)
            self._news.set()

        return keep

    def wait(self, work):
        """Runs the client until what `work` starts is done."""

        async def waiting():
            return await asyncio.wait_for(work(), PATIENCE_SECONDS)

        return self._runner.run(waiting())

    def send(self, method, params):
        async def sending():
            self.client.protocol.notify(method, params)

        self.wait(sending)

    def ask(self, method, params):
        return self.wait(lambda: self.client.protocol.send_request_async(method, params))

    def open(self, text, uri=None):
        uri = uri or (self.folder / f"unsaved {next(self._numbers)}.rrl").as_uri()
        self.versions[uri] = 1
        item = types.TextDocumentItem(uri, "rrl", 1, text)
        self.send(types.TEXT_DOCUMENT_DID_OPEN, types.DidOpenTextDocumentParams(item))
        return uri

    def change(self, uri, text):
        self.versions[uri] += 1
        named = types.VersionedTextDocumentIdentifier(self.versions[uri], uri)
        changes = [types.TextDocumentContentChangeWholeDocument(text)]
        self.send(types.TEXT_DOCUMENT_DID_CHANGE, types.DidChangeTextDocumentParams(named, changes))

    def close(self, uri):
        named = types.TextDocumentIdentifier(uri)
        self.send(types.TEXT_DOCUMENT_DID_CLOSE, types.DidCloseTextDocumentParams(named))

    def diagnostics(self, uri, until=lambda found: True):
        """Waits until the latest for the current version meet the condition."""

        async def arrival():
            while True:
                latest = [each for each in self.published if each.uri == uri][-1:]
                if latest and latest[0].version == self.versions[uri] and until(latest[0].diagnostics):
                    return list(latest[0].diagnostics)
                self._news.clear()
                await self._news.wait()

        return self.wait(arrival)

    def at_cursor(self, method, marked):
        """Asks at the place of the cursor in the text."""
        lines = marked.partition(CURSOR)[0].split("\n")
        position = types.Position(len(lines) - 1, len(lines[-1].encode("utf-16-le")) // 2)
        uri = self.open(marked.replace(CURSOR, ""))
        answer = self.ask(
            method, types.METHOD_TO_TYPES[method][2](types.TextDocumentIdentifier(uri), position)
        )
        self.close(uri)
        return answer


@contextmanager
def _started(folder, *flags, encodings=None):
    capabilities = types.ClientCapabilities(
        general=types.GeneralClientCapabilities(position_encodings=encodings),
        text_document=types.TextDocumentClientCapabilities(
            hover=types.HoverClientCapabilities(content_format=[types.MarkupKind.Markdown])
        ),
    )
    with asyncio.Runner(loop_factory=asyncio.new_event_loop) as runner:
        editor = Editor(folder, runner)
        client = editor.client
        editor.wait(lambda: client.start_io(sys.executable, "-m", "ruler", "lsp", *flags, cwd=folder))
        editor.ask(types.INITIALIZE, types.InitializeParams(capabilities, root_uri=folder.as_uri()))
        try:
            yield editor
        finally:
            editor.ask(types.SHUTDOWN, None)
            editor.send(types.EXIT, None)
            complaints = editor.wait(client._server.stderr.read)
            editor.wait(client.stop)
        assert (client._server.returncode, complaints) == (0, b"")


@pytest.fixture(scope="session")
def start_editor():
    return _started


@pytest.fixture(scope="module")
def editor(tmp_path_factory):
    with _started(tmp_path_factory.mktemp("project"), "--stdio") as editor:
        yield editor
