"""Keeps translations in memory and on disk, so that a warm start imports no parser."""

from __future__ import annotations

import hashlib
import json
import time
from array import array
from contextlib import suppress
from dataclasses import asdict
from functools import lru_cache
from pathlib import Path

from ruler import folders, native
from ruler.engines.model import Relation, Stratum, Translation
from ruler.errors import RulerError
from ruler.inputs.writing import write_atomically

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
    path = folders.cache("datalog") / f"{_key(program)}.json"
    if kept := _read(path):
        return kept
    started = time.process_time()
    from ruler.engines.translator import translate

    translation = translate(program)
    if time.process_time() - started > _WORTH_KEEPING_SECONDS:
        _write(path, translation)
    return translation


def _key(program: str) -> str:
    sources = [Path(__file__).with_name(name).read_bytes() for name in _TRANSLATOR]
    return _digest(b"".join([*sources, f"{native.OPERATIONS}{program}".encode(errors="backslashreplace")]))


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


def _read(path: Path) -> Translation | None:
    """Nothing if the file is absent or damaged. Its first line is a digest of the rest."""
    try:
        digest, _, content = path.read_bytes().partition(b"\n")
    except OSError:
        return None
    if digest != _digest(content).encode():
        return None
    kept = json.loads(content)
    relations = {name: Relation(**fields) for name, fields in kept["relations"].items()}
    strata = [Stratum(names, array("i", code), plans) for names, code, plans in kept["strata"]]
    return Translation(kept["types"], relations, kept["widths"], strata)


def _write(path: Path, translation: Translation) -> None:
    content = json.dumps(asdict(translation), default=list)
    with suppress(OSError, RulerError):  # Without a cache, the next start is only slower.
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, f"{_digest(content.encode())}\n{content}")
