"""Wraps the source's members as their definitions run, whether it is imported or is the script."""

from __future__ import annotations

import importlib.machinery
import importlib.util
import json
import os
import sys
from pathlib import Path
from types import CodeType, FrameType
from typing import Any

from .calls import Recorder
from .wrapping import wrap


def start() -> None:
    folder = os.environ.get("RULER_RECORD")
    if folder:
        recorder = Recorder(folder, json.loads(Path(folder, "plan.json").read_text()))

        def audit(event: str, arguments: tuple[Any, ...]) -> None:
            if event == "open":
                recorder.opens(arguments[0])
            is_module = event == "exec" and getattr(arguments[0], "co_name", "") == "<module>"
            if is_module and (file := recorder.file_of(arguments[0].co_filename)):
                recorder.loads(arguments[0].co_filename)
                if file["definitions"]:
                    _Module(recorder, arguments[0], file["definitions"])

        sys.modules.pop("ast", None)  # A parser's source may have a module of this name.
        sys.addaudithook(audit)
        sys.setrecursionlimit(2 * sys.getrecursionlimit())  # A wrapper is a frame too.
    _run_shadowed_customization()


def _run_shadowed_customization() -> None:
    site = Path(__file__).parents[2]
    others = [each for each in sys.path if Path(each) != site]
    found = importlib.machinery.PathFinder.find_spec("sitecustomize", others)
    if found and found.loader:
        module = sys.modules["sitecustomize"] = importlib.util.module_from_spec(found)
        found.loader.exec_module(module)


class _Module:
    """Traces the top level of a module that is about to run, only until its last definition."""

    def __init__(self, recorder: Recorder, code: CodeType, definitions: list[Any]) -> None:
        self._recorder, self._code, self._waiting = recorder, code, definitions[::-1]
        self._former_tracer = sys.gettrace()
        sys.settrace(self._entered)

    def _entered(self, frame: FrameType, event: str, argument: object) -> Any:
        return self._stepped if frame.f_code is self._code else None

    def _stepped(self, frame: FrameType, event: str, argument: object) -> Any:
        while self._waiting and (event == "return" or frame.f_lineno > self._waiting[-1][0]):
            for key, role in self._waiting.pop()[1]:
                wrap(self._recorder, frame.f_globals, key, role)
        if self._waiting:
            return self._stepped
        frame.f_trace = None
        sys.settrace(self._former_tracer)
        return None
