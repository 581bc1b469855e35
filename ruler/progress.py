"""One line on the terminal that says how far a command has come."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_ERASE = "\r\x1b[K"
_is_on = False
_is_drawn = False


@contextmanager
def shown() -> Iterator[None]:
    """Lets `report` draw, if standard error is a terminal that can erase the line again."""
    global _is_on
    _is_on = bool(sys.stderr) and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
    try:
        yield
    finally:
        _is_on = False
        erase()


def report(done: int, total: int, name: str) -> None:
    """`done` of `total` steps are finished, and the part `name` is at hand."""
    if _is_on:
        plain = name.encode("ascii", "backslashreplace").decode()
        line = "".join(filter(str.isprintable, f"{done:,} of {total:,}  {plain}"))
        _draw(line[: shutil.get_terminal_size().columns - 1])


def erase() -> None:
    """Makes room for a message."""
    if _is_drawn:
        _draw("")


def _draw(line: str) -> None:
    global _is_drawn
    _is_drawn = bool(line)
    with suppress(OSError):
        print(_ERASE + line, end="", file=sys.stderr, flush=True)
