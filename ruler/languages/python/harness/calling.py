"""One run of one program, in a process where no earlier run has left a trace."""

from __future__ import annotations

import builtins
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import nullcontext, suppress
from importlib import import_module
from types import CodeType, ModuleType

from . import CHOICE, DRIVER_FAILED, NODES, lacks
from .everyday import Callback, Scratch
from .modules import Modules
from .results import Results
from .scripts import MisfitError, ScriptCalls
from .snapshots import Snapshot

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from typing import Any

    from .tracer import Tracer

_CELLS = 2_000_000
_STATE_CELLS = 2_000
_MESSAGE_LENGTH = 500
_FLAGS = {"i": 2, "m": 8, "s": 16, "x": 64}
"""Of a pattern, as `re` numbers them."""
_IS_ASYNCHRONOUS = 0x280
"""The flags of a coroutine's code, and of an asynchronous generator's."""


class _Outcome(Snapshot):
    """Also shows what only an outcome has."""

    def _compound(self, value: Any, level: int) -> object:
        if isinstance(value, Callback | Scratch):
            return value.shown()
        is_pattern = (type(value).__module__, type(value).__name__) == ("re", "Pattern")
        if is_pattern and isinstance(value.pattern, str):
            flags = "".join(letter for letter, bit in _FLAGS.items() if value.flags & bit)
            is_inline = value.pattern.startswith(f"(?{flags})")
            return {"pattern": f"(?{flags})" * bool(flags and not is_inline) + value.pattern}
        return super()._compound(value, level)


class Program:
    """A compiled variant, as `ruler.languages.python.preparing` describes it."""

    def __init__(
        self,
        files: list[tuple[str, str, str, CodeType]],
        file_name: str,
        nodes: CodeType,
        supplied: dict[str, tuple[str, str]],
        preloaded: list[str],
        ahead: tuple[list[str], list[str]],
        most_depth: int | None,
    ) -> None:
        self._most_depth = most_depth
        self._files, self._file_name = files, file_name
        self._modules = Modules(files)
        self.own_modules = {*self._modules.names.values(), "__main__", NODES}
        if NODES not in sys.modules:
            exec(nodes, vars(sys.modules.setdefault(NODES, ModuleType(NODES))))
        for name in preloaded:
            import_module(name)
        _load_ahead(*ahead)
        if self._modules.has_code(lambda code: code.co_flags & _IS_ASYNCHRONOUS):
            import_module("asyncio")  # It takes longer than a run may.
        if "fractions" in preloaded and not most_depth:  # Sources may date from before Python 3.9.
            vars(sys.modules["fractions"]).setdefault("gcd", _old_gcd)
        # As builtins, the supplied names give way to any that the program defines.
        self._supplied = {
            name: getattr(import_module(module), member) if member else import_module(module)
            for name, (module, member) in supplied.items()
        }

    def run(self, test: dict[str, Any], tracer: Tracer | None) -> dict[str, object]:
        """The outcome, but for its time and its output, which is left in descriptor 1."""
        vars(builtins).update(
            self._supplied, **{DRIVER_FAILED: _driver_failed, CHOICE: test.get("choice", 0)}
        )
        lacks.unset.clear()
        self._modules.install()
        if self._most_depth:
            sys.setrecursionlimit(self._most_depth)
        if "random" in sys.modules:
            sys.modules["random"].seed(test.get("seed", 0))
        try:
            return self._run_script(test, tracer) if "script" in test else self._run_whole(tracer)
        except MemoryError:
            return {"failure": "memory", "message": "MemoryError: ran out of memory"}
        except BaseException as error:
            return self._failure(error)

    def _failure(self, error: BaseException) -> dict[str, object]:
        if isinstance(error, MisfitError):
            return {"failure": "arguments", "message": str(error)[:_MESSAGE_LENGTH]}
        if lack := lacks.lack_behind(error):
            return {"lacks": lack}
        return {"failure": "exception", "message": _describe(error), "line": self._line_of(error)}

    def _line_of(self, error: BaseException) -> int:
        line, entry = 0, error.__traceback__
        while entry:
            line = entry.tb_lineno if entry.tb_frame.f_code.co_filename == self._file_name else line
            entry = entry.tb_next
        return line or 0

    def _run_whole(self, tracer: Tracer | None) -> dict[str, object]:
        _, place, name, code = self._files[-1]
        main = sys.modules["__main__"] = ModuleType("__main__")
        main.__file__ = sys.argv[0] = place
        main.__package__ = name.rpartition(".")[0] or None
        try:
            with tracer or nullcontext():
                exec(code, vars(main))
        except SystemExit as leaving:
            if leaving.code:
                raise
        if threading := sys.modules.get("threading"):
            for thread in threading.enumerate():
                if not thread.daemon and thread is not threading.current_thread():
                    thread.join()
        _flush()
        return {}

    def _run_script(self, test: dict[str, Any], tracer: Tracer | None) -> dict[str, object]:
        script = ScriptCalls(test["objects"], self._modules, lambda value: self._shown(value, _STATE_CELLS))
        results, outcomes = Results(), []
        files = [*(call.get("file") for call in test["script"]), *(each[1] for each in test["objects"])]
        for file in dict.fromkeys(files):
            self._modules.of_file(file or self._files[-1][0])
        _forget_output()
        for place, call in enumerate(test["script"]):
            if tracer:
                tracer.mark(place)
            lacks.unset.clear()
            try:
                function, args = script.prepared(call)
                with tracer or nullcontext():
                    returned = _called(function, *_bound(args, call.get("keywords", ())))
                    returned = returned if isinstance(function, type) else results.settled(returned)
                script.results[place] = returned
            except MemoryError:
                raise
            except Exception as error:
                outcomes.append(self._failure(error))
            else:
                pairs = zip(call["args"], args, strict=True)
                args = [given if isinstance(given, Callback | Scratch) else each for given, each in pairs]
                shown = {"returned": returned, "args": args} if call["shows"] else {}
                outcomes.append({key: self._shown(value) for key, value in shown.items()})
                if "state" in call:
                    outcomes[-1]["state"] = self._shown(script.value(call["state"]), _STATE_CELLS)
        _flush()
        return {"calls": outcomes}

    def _shown(self, value: object, cells: int = _CELLS) -> object:
        return _Outcome(cells, self.own_modules).take(value)


def _load_ahead(modules: list[str], patterns: list[str]) -> None:
    """What fails here fails again in the program, which has to answer for it."""
    for name in modules:
        with suppress(ImportError):
            import_module(name)
    for each in patterns:
        with suppress(Exception):
            import_module("re").compile(each)


def _bound(args: list[Any], names: Sequence[str]) -> tuple[list[object], dict[str, object]]:
    count, keywords = len(args) - len(names), dict[str, object]()
    for name, each in zip(names, args[count:], strict=True):
        keywords |= each if name == "**" else {name: each}
    return args[:count], keywords


def _called(function: Callable[..., object], args: list[object], keywords: dict[str, object]) -> object:
    try:
        return function(*args, **keywords)
    except TypeError as error:
        if not _fits(function, args, keywords):
            raise MisfitError(_describe(error)) from error
        raise


def _driver_failed() -> None:
    """Lets a statement of a driver fail, unless it lacks an import or something around the program."""
    error = sys.exception()
    is_unimported = isinstance(error, NameError) and error.name in sys.stdlib_module_names
    if error and (is_unimported or lacks.lack_behind(error)):
        raise error


def _forget_output() -> None:
    _flush()
    os.ftruncate(1, 0)


def _old_gcd(a: int, b: int) -> int:
    while b:
        a, b = b, a % b
    return a


def _fits(function: Callable[..., object], args: list[object], keywords: dict[str, object]) -> bool:
    """Judged by where the error arose, which spares each run the import of `inspect`."""
    traceback = sys.exc_info()[2]
    if traceback and traceback.tb_next and not hasattr(function, "__wrapped__"):
        return True
    import inspect

    try:
        inspect.signature(function).bind(*args, **keywords)
    except TypeError:
        return False
    return True


def _flush() -> None:
    for stream in (sys.stdout, sys.__stdout__):
        with suppress(ValueError, AttributeError):  # the program may have closed or replaced it
            stream.flush()  # type: ignore[union-attr]


def _describe(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".removesuffix(": ")[:_MESSAGE_LENGTH]
