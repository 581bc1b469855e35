"""The streams of bytes that a script passes."""

from __future__ import annotations

import io


class Output(io.RawIOBase):
    """Prints each byte as a number."""

    def writable(self) -> bool:
        return True

    def write(self, data: bytes) -> int:  # type: ignore[override]
        print(*bytes(data))
        return len(data)

    def close(self) -> None:
        """A stream in memory stays open in the other languages too."""


class Input(io.BytesIO):
    def close(self) -> None:
        """As for `Output`."""
