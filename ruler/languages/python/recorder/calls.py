"""Watches the calls from outside, and makes their events."""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Callable, Coroutine, Hashable
from contextlib import suppress
from json import dumps
from types import CodeType, CoroutineType, FrameType, GeneratorType
from typing import Any
from weakref import WeakKeyDictionary

from .branches import swap, telling_codes
from .log import LOSSY, WHOLE, Log, Site, limit
from .recorded import Recorded, lost, text_in

_SIZED = (str, bytes, list, tuple, dict, set)


class _Call:
    def __init__(self, site: Site, args: tuple[Any, ...], keywords: dict[str, Any], is_due: bool) -> None:
        self.site, self.args, self.keywords, self.is_due = site, args, keywords, is_due
        self.copied: dict[str, Any] = {}
        """The values of its event. Empty if it was not watched."""
        self.ending: dict[str, Any] = {}
        self.reached: set[int] = set()

    @property
    def goals(self) -> list[Hashable]:
        return [*self.reached, (self.site.key, self.ending["raised"], self.ending["outcome"])]

    @property
    def event(self) -> dict[str, Any]:
        return {"call": self.site.key, **self.ending, "reached": [*self.reached], **self.copied}


class _Thread(threading.local):
    is_inside = False
    call: _Call | None = None

    def __init__(self, between_calls: Recorder) -> None:
        self.reached: set[int] | Recorder = between_calls

    def took(self, number: int, value: object) -> object:
        self.reached.add(number + (value is True))
        return value


class Recorder:
    def __init__(self, folder: str, plan: dict[str, Any]) -> None:
        self.thread = _Thread(self)
        self.has_new_functions = False
        self._log, self._plan, self._values = Log(folder), plan, limit("VALUES")
        self._files: dict[str, Any] = {}
        self._codes: dict[str, dict[CodeType, CodeType]] = {}
        self._suspended: WeakKeyDictionary[Any, _Call] = WeakKeyDictionary()
        """By the generator or the coroutine that each gave."""

    def file_of(self, name: str) -> Any:
        """What the plan says of it, if it is one of the source's."""
        if name not in self._files:
            self._files[name] = self._plan["files"].get(os.path.realpath(name))
        return self._files[name]

    def loads(self, name: str) -> None:
        """A file of the source is about to run."""
        if name not in self._codes:
            self._codes[name] = telling_codes(name, self.file_of(name)["first"], self.thread)
        self.has_new_functions = True

    def call(self, site: Site, args: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        if self._is_called_by_source(sys._getframe(1)):
            return site.function(*args, **keywords)
        if self.has_new_functions:
            self.has_new_functions = False
            swap(self._codes)
        call = _Call(site, args, keywords, self._log.is_due(site))
        if call.is_due or self._log.can_afford(site):
            call.copied = self._given(call)
        self.thread.reached, self.thread.call = call.reached, call
        try:
            result = site.function(*args, **keywords)
        except BaseException as error:
            self._end(call, error, has_raised=True)
            raise
        if type(result) in (GeneratorType, CoroutineType):
            self._suspended[result] = call
        if type(result) is CoroutineType:
            self.thread.reached, self.thread.call = self, None
            return self._awaited(call, result)
        self._end(call, result, has_raised=False)
        return result

    def opens(self, name: object) -> None:
        """Notes what a file holds, if the running call was given its name."""
        call = self.thread.call
        if not (call and call.copied and isinstance(name, (str, os.PathLike))):
            return
        name, files = str(name), call.copied.get("files", [])
        if all(name != each for each, _ in files) and dumps(name) in dumps(call.copied):
            self.thread.call = None  # The file is opened here too.
            with suppress(OSError, ValueError):
                call.copied["files"] = [*files, [name, text_in(name, self._values)]]
            self.thread.call = call

    def add(self, number: int) -> None:
        """What is reached between two calls counts for the call whose generator or coroutine is running."""
        if not self._suspended or self._log.losses.get(number) == WHOLE:
            return
        with self._log.lock, suppress(RuntimeError):
            for each, call in [*self._suspended.items()]:
                is_running = each.gi_running if type(each) is GeneratorType else each.cr_running
                if is_running and number not in call.reached:
                    call.reached.add(number)
                    if call.ending and self._is_copied(call):
                        self._log.offer_again(call.event, call.goals)

    async def _awaited(self, call: _Call, coroutine: Coroutine[Any, Any, Any]) -> Any:
        try:
            result = await coroutine
        except BaseException as error:
            self._end(call, error, has_raised=True)
            raise
        self._end(call, result, has_raised=False)
        return result

    def _end(self, call: _Call, result: object, has_raised: bool) -> None:
        self.thread.reached, self.thread.call = self, None
        with self._log.lock, suppress(RecursionError):
            call.ending = {"number": self._log.count(), "raised": has_raised, "outcome": _kind(result)}
            if not self._is_copied(call):
                return
            if call.args and call.site.role != "function":
                call.copied["after"] = self._snapshot(call.args[0])
            if not has_raised and type(result).__name__ in self._plan["classes"]:
                call.copied["result"] = self._snapshot(result)
            self._log.offer(call.site, call.event, call.goals, call.is_due)

    def _is_copied(self, call: _Call) -> bool:
        """Copies one that was not watched, if it proves new."""
        if not call.copied and self._log.is_new(call.goals, LOSSY):
            call.copied = {**self._given(call), "late": True}
        return bool(call.copied)

    def _given(self, call: _Call) -> dict[str, Any]:
        site = call.site
        args, keywords = _by_position(site.function, call.args, call.keywords)
        given = {"args": self._snapshot([*args[site.bound :]])}
        if keywords:
            given["kwargs"] = self._snapshot(keywords)
        if args and site.role == "method":
            given["on"] = self._snapshot(args[0])
        return given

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


def _kind(result: Any) -> str:
    kind = type(result)
    if kind is bool:
        return str(result)
    return f"empty {kind.__name__}" if kind in _SIZED and not result else kind.__name__


def _by_position(
    function: Callable[..., Any], args: tuple[Any, ...], keywords: dict[str, Any]
) -> tuple[tuple[Any, ...], dict[str, Any]]:
    """The keywords that name the next parameters in turn join `args`."""
    while hasattr(function, "__wrapped__"):
        function = function.__wrapped__
    code, keywords = getattr(function, "__code__", None), dict(keywords)
    while code and code.co_posonlyargcount <= len(args) < code.co_argcount:
        if (name := code.co_varnames[len(args)]) not in keywords:
            break
        args = (*args, keywords.pop(name))
    return args, keywords
