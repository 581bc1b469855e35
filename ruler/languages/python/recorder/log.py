"""Chooses the events to write, as `ruler.recording.events` lays down, and writes them."""

from __future__ import annotations

import mmap
import os
import threading
from collections import deque
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from json import dumps
from os import close, ftruncate, getpid, write  # Tests may put mocks in the place of `os.open` and these.
from os import open as open_file
from time import monotonic_ns
from typing import Any

WHOLE, PARTLY, LOSSY, UNREACHED = range(4)
"""How much was lost of the best call that reached something."""

_LOSSES = ('{"lost":', '{"unknown":', '{"float":')


def limit(name: str) -> int:
    return int(os.environ[f"RULER_RECORD_{name}"])


class Site:
    """A member. Its first `bound` arguments are the object or the class."""

    def __init__(self, key: str, role: str, function: Callable[..., Any], bound: int) -> None:
        self.key, self.role, self.function, self.bound = key, role, function, bound
        self.seen = self.next_due = self.spent = 0


class Log:
    def __init__(self, folder: str) -> None:
        self._folder = folder
        self._tests, self._patience, self._allowance = map(limit, ("TESTS", "PATIENCE", "ALLOWANCE"))
        self._held: deque[str] = deque(maxlen=limit("CALLS"))
        self.losses: dict[Hashable, int] = {}
        self._begin()
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._begin)

    def _begin(self) -> None:
        self.lock = threading.RLock()
        self._name = f"{self._folder}{os.sep}events-{getpid()}-{monotonic_ns():020}"
        self._number = 0
        self._counter: mmap.mmap | None = None
        self._held.clear()

    def is_due(self, site: Site) -> bool:
        site.seen += 1
        if site.seen < site.next_due:
            return False
        site.next_due = site.seen + (1 if site.seen < self._tests else 4 * site.seen // self._tests)
        return True

    def can_afford(self, site: Site) -> bool:
        return site.spent < self._patience + self._allowance * site.seen

    def is_new(self, goals: Iterable[Hashable], loss: int) -> bool:
        return any(loss < self.losses.get(each, UNREACHED) for each in goals)

    def count(self) -> int:
        """The number of a call that has ended."""
        self._number += 1
        with suppress(OSError, ValueError):
            if self._counter is None:
                file = open_file(f"{self._name}.count", os.O_RDWR | os.O_CREAT)
                ftruncate(file, 8)
                self._counter = mmap.mmap(file, 8)
                close(file)
            self._counter[:] = self._number.to_bytes(8, "little")
        return self._number

    def offer(self, site: Site, event: dict[str, Any], goals: list[Hashable], is_due: bool) -> None:
        line = dumps(event)
        if self._claims(event, line, goals) or is_due:
            self._write(line)
        else:
            self._held.append(line)
            site.spent += len(line)

    def offer_again(self, event: dict[str, Any], goals: list[Hashable]) -> None:
        line = dumps({"again": event})
        if self._claims(event, line, goals):
            self._write(line)

    def _claims(self, event: dict[str, Any], line: str, goals: list[Hashable]) -> bool:
        loss = PARTLY if _has_loss(line) else WHOLE
        if "late" in event or (loss and _has_loss(dumps([event["args"], event.get("kwargs")]))):
            loss = LOSSY
        if is_new := self.is_new(goals, loss):
            self.losses.update({each: min(loss, self.losses.get(each, loss)) for each in goals})
        return is_new

    def _write(self, line: str) -> None:
        text = "\n".join([*self._held, line, ""])
        self._held.clear()
        with suppress(OSError):
            file = open_file(f"{self._name}.jsonl", os.O_WRONLY | os.O_CREAT | os.O_APPEND)
            try:
                write(file, text.encode())
            finally:
                close(file)


def _has_loss(text: str) -> bool:
    return any(each in text for each in _LOSSES)
