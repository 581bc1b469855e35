"""Chooses the calls to record, and writes their events."""

from __future__ import annotations

import json
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import FrameType
from typing import Any

from .recorded import Recorded, lost


class Site:
    """A member. Its first `bound` arguments are the object or the class."""

    def __init__(self, key: str, role: str, function: Callable[..., Any], bound: int) -> None:
        self.key, self.role, self.function, self.bound = key, role, function, bound
        self.seen = self.next_due = 0


class _Thread(threading.local):
    is_inside = False


class Recorder:
    def __init__(self, folder: str, plan: dict[str, Any]) -> None:
        self.thread = _Thread()
        self._folder, self._plan = folder, plan
        self._tests, self._calls, self._values = (
            int(os.environ[f"RULER_RECORD_{name}"]) for name in ("TESTS", "CALLS", "VALUES")
        )
        self._files: dict[str, Any] = {}
        self._calls_left: dict[int, int] = {}
        # Tests may put mocks in the place of these.
        self._open, self._write, self._close, self._process = os.open, os.write, os.close, os.getpid

    def file_of(self, name: str) -> Any:
        """What the plan says of it, if it is one of the source's."""
        if name not in self._files:
            self._files[name] = self._plan["files"].get(os.path.realpath(name))
        return self._files[name]

    def wants(self, site: Site, args: tuple[Any, ...]) -> bool:
        site.seen += 1
        is_due = site.seen >= site.next_due
        identity = id(args[0]) if args and site.role != "function" else 0
        if site.role == "new":
            self._calls_left.pop(identity, None)
        if not (is_due or self._calls_left.get(identity)) or self._is_called_by_source(sys._getframe(2)):
            return False
        is_early = site.seen < self._tests
        if is_due:
            site.next_due = site.seen + (1 if is_early else 4 * site.seen // self._tests)
        if site.role == "method":
            left = self._calls_left.get(identity, self._calls if is_early else 0)
            self._calls_left[identity] = max(left - 1, 0)
        return True

    def call(self, site: Site, args: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        listed = _by_position(site.function, args, keywords) if keywords else args
        if listed is None or len(args) < site.bound:
            self._emit({"call": site.key, "args": lost("a keyword-only argument"), **self._on(site, args)})
            return site.function(*args, **keywords)
        event = {"call": site.key, "args": self._snapshot(listed[site.bound :]), **self._on(site, args)}
        try:
            result = site.function(*args, **keywords)
            if type(result).__name__ in self._plan["classes"]:
                event["result"] = self._snapshot(result)
                self._calls_left.setdefault(id(result), self._calls)
            return result
        except BaseException:
            event["raised"] = True
            raise
        finally:
            if site.role != "function":
                event["after"] = self._snapshot(args[0])
            if site.role == "new":
                self._calls_left[id(args[0])] = self._calls
            self._emit(event)

    def _on(self, site: Site, args: tuple[Any, ...]) -> dict[str, Any]:
        return {"on": self._snapshot(args[0])} if args and site.role == "method" else {}

    def _is_called_by_source(self, frame: FrameType | None) -> bool:
        """As from a private function, a generator, or the top level of a module that is being imported."""
        while frame:
            file, code = self.file_of(frame.f_code.co_filename), frame.f_code
            if file and code.co_name == "<module>":
                if frame.f_globals.get("__name__") not in ("__main__", "__mp_main__"):
                    return True
            elif file and not any(first <= frame.f_lineno <= last for first, last in file["tests"]):
                caller = frame.f_back
                is_inline = code.co_name.startswith("<") and caller
                if not (is_inline and caller and caller.f_code.co_filename == code.co_filename):
                    return True
            frame = frame.f_back
        return False

    def _snapshot(self, value: object) -> Any:
        try:
            return Recorded(self._values, self._plan["classes"]).take(value)
        except Exception:
            return lost("a value that cannot be read")

    def _emit(self, event: dict[str, Any]) -> None:
        with suppress(OSError, RecursionError):
            line = json.dumps(event).encode() + b"\n"
            path = Path(self._folder, f"events-{self._process()}.jsonl")
            file = self._open(path, os.O_WRONLY | os.O_CREAT | os.O_APPEND)
            try:
                self._write(file, line)
            finally:
                self._close(file)


def _by_position(
    function: Callable[..., Any], args: tuple[Any, ...], keywords: dict[str, Any]
) -> tuple[Any, ...] | None:
    """With the defaults of those that were left out before the last keyword."""
    import inspect  # It is slow to load, and most processes never need it.

    try:
        bound = inspect.signature(function).bind(*args, **keywords)
    except (TypeError, ValueError):
        return None
    bound.apply_defaults()
    if keywords.keys() & bound.kwargs.keys():
        return None
    return bound.args[: 1 + max(map(list(bound.arguments).index, keywords))]
