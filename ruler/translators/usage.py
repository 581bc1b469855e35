"""What a run has spent. It is kept in a file, so that all workers on a machine share one cap."""

from __future__ import annotations

import fcntl
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass

from ruler.inputs.writing import unwritable
from ruler.messages import counted
from ruler.running import janitor


@dataclass(slots=True)
class Usage:
    requests: int = 0
    cached: int = 0
    """Replies read from the disk, which are no requests."""
    unusable: int = 0
    """Replies that were cut off, refused or without code."""
    denied: int = 0
    """Requests that were not sent, because of the cap."""
    input_tokens: int = 0
    output_tokens: int = 0

    def __str__(self) -> str:
        parts = {
            f"{self.input_tokens:,} tokens in and {self.output_tokens:,} out": self.input_tokens,
            f"{self.cached:,} answered from the cache": self.cached,
            f"{self.unusable:,} without a usable reply": self.unusable,
            f"{self.denied:,} not sent because of --max-requests": self.denied,
        }
        return ", ".join([counted(self.requests, "request"), *(part for part in parts if parts[part])])


class Ledger:
    """Pickled copies write to the same file, which goes when the process that made the original ends."""

    def __init__(self) -> None:
        self._path = janitor.folder() / f"usage-{os.urandom(8).hex()}"

    @contextmanager
    def open(self) -> Iterator[Usage]:
        """The usage so far, to read or change while no other process can."""
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._path.touch(mode=0o600)
            with self._path.open("r+", encoding="ascii") as file:
                fcntl.flock(file, fcntl.LOCK_EX)
                usage = Usage(**json.loads(file.read() or "{}"))
                yield usage
                file.seek(0)
                file.write(json.dumps(asdict(usage)))  # Counts only grow, so nothing old is left.
        except OSError as error:
            raise unwritable(self._path, error) from None
