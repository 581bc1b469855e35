"""Keeps translations in memory and on disk, so that a warm start imports no parser."""

from __future__ import annotations

import time
from functools import lru_cache
from pathlib import Path

from ruler import caching, folders, native
from ruler.engines.model import Translation

_WORTH_KEEPING_SECONDS = 0.02
_TRANSLATOR = (
    "subset.lark",
    "constants.py",
    "parsing.py",
    "clauses.py",
    "planning.py",
    "translator.py",
    "model.py",
)


@lru_cache(maxsize=16)
def translation_of(program: str) -> Translation:
    sources = (Path(__file__).with_name(name).read_text("utf-8") for name in _TRANSLATOR)
    path = folders.cache("datalog") / caching.digest(*sources, str(native.OPERATIONS), program)
    kept: Translation | None = caching.restored(path)
    if kept:
        return kept
    started = time.process_time()
    from ruler.engines.translator import translate

    translation = translate(program)
    if time.process_time() - started > _WORTH_KEEPING_SECONDS:
        caching.store(path, translation)
    return translation
