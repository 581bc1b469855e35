"""A back end with a cache, a cap and a count of what it has spent."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from ruler import caching, folders
from ruler.errors import RulerError
from ruler.inputs.writing import write_atomically
from ruler.languages import Language, language_named
from ruler.translators.replies import code_in, filling_in
from ruler.translators.requests import MASK, Backend, Request
from ruler.translators.usage import Ledger, Usage

DEFAULT_MAX_REQUESTS = 1000


@dataclass(frozen=True, slots=True)
class Translator:
    """Translates code and fills gaps through a back end.

    It is picklable, and gives None where there is no usable reply, or the cap is reached.
    """

    backend: Backend
    max_requests: int = DEFAULT_MAX_REQUESTS
    use_cache: bool = True
    """Whether cached replies are used. If not, they are asked for again, and replace those on the disk."""
    _ledger: Ledger = field(default_factory=Ledger, init=False, repr=False, compare=False)

    def translate(self, source_language: Language, code: str, target_language: Language) -> str | None:
        return self._code(Request(source_language, code, target_language))

    def fill(self, source: str, source_code: str, target: str, before: str, after: str) -> str | None:
        """The statement or header that belongs between `before` and `after`, with the languages by name."""
        code = self._code(
            Request(language_named(source), source_code, language_named(target), before + MASK + after)
        )
        return code and (filling_in(code, before, after) or None)

    @property
    def usage(self) -> Usage:
        """What this translator and its copies on this machine have spent so far."""
        with self._ledger.open() as usage:
            return usage

    def _code(self, request: Request) -> str | None:
        path = folders.cache("replies") / f"{caching.digest(ascii((self.backend, request.prompt)))}.json"
        text = _kept(path) if self.use_cache else None
        with self._ledger.open() as usage:
            if text is not None:
                usage.cached += 1
            elif usage.requests < self.max_requests:
                usage.requests += 1
            else:
                usage.denied += 1
                return None
        code = code_in(self._ask(request, path) if text is None else text, request.target_language)
        if code is None:
            with self._ledger.open() as usage:
                usage.unusable += 1
        return code

    def _ask(self, request: Request, path: Path) -> str:
        reply = self.backend.ask(request)
        if reply.lasting:
            with suppress(OSError, RulerError):  # A cache that cannot be written only costs requests.
                path.parent.mkdir(parents=True, exist_ok=True)
                write_atomically(path, json.dumps(reply.text or ""))
        with self._ledger.open() as usage:
            usage.input_tokens += reply.input_tokens
            usage.output_tokens += reply.output_tokens
        return reply.text or ""


def _kept(path: Path) -> str | None:
    """The reply that a file caches. None if the file is absent or damaged."""
    try:
        text = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None
    return text if isinstance(text, str) else None
