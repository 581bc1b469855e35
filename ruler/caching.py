"""Keeps values on disk that can be computed again."""

import hashlib
import os
import pickle
import time
from contextlib import suppress
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any

from ruler import cache_limit
from ruler.cache_limit import CHECKSUM_BYTES, UNFINISHED


def digest(*texts: str) -> str:
    """A file's name, made of all that its content depends on."""
    return hashlib.sha256("\0".join(texts).encode(errors="surrogatepass")).hexdigest()[:32]


def restored(path: Path) -> Any:
    """The value that `store` left in a file. None if the file is absent or fails its checksum."""
    cache_limit.limit()  # A wrong one is reported on every run, and not only on one that writes.
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    with suppress(OSError):
        os.utime(path, ns=(time.time_ns(), path.stat().st_mtime_ns))
    checksum, content = stored[:CHECKSUM_BYTES], stored[CHECKSUM_BYTES:]
    return pickle.loads(content) if hashlib.sha256(content).digest() == checksum else None


def store(path: Path, value: object) -> None:
    """A cache that cannot be written only costs time."""
    content = pickle.dumps(value)
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with NamedTemporaryFile(dir=path.parent, prefix=UNFINISHED, delete=False) as partial:
            partial.write(hashlib.sha256(content).digest() + content)
        Path(partial.name).replace(path)
        cache_limit.note_growth(path)
