"""Keeps values on disk that can be computed again."""

import hashlib
import pickle
from contextlib import suppress
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any

_CHECKSUM_BYTES = 32


def digest(*texts: str) -> str:
    """A file's name, made of all that its content depends on."""
    return hashlib.sha256("\0".join(texts).encode(errors="surrogatepass")).hexdigest()[:32]


def restored(path: Path) -> Any:
    """The value that `store` left in a file. None if the file is absent or fails its checksum."""
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
    return pickle.loads(content) if hashlib.sha256(content).digest() == checksum else None


def store(path: Path, value: object) -> None:
    """A cache that cannot be written only costs time."""
    content = pickle.dumps(value)
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with NamedTemporaryFile(dir=path.parent, delete=False) as partial:
            partial.write(hashlib.sha256(content).digest() + content)
        Path(partial.name).replace(path)
