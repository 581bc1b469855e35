"""One run of one program, in a process that is used for nothing else."""

from __future__ import annotations

import builtins
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, suppress
from importlib import import_module
from types import CodeType, FunctionType, ModuleType

from .snapshots import Snapshot

_CELLS = 2_000_000
_MESSAGE_LENGTH = 500
_BYTES: dict[str, type[bytes | bytearray]] = {"bytes": bytes, "bytearray": bytearray}


class Program:
    """A compiled variant, as `ruler.languages.python.preparing` describes it."""

    def __init__(
        self,
        code: CodeType,
        entry: str | None,
        supplied: dict[str, tuple[str, str]],
        preloaded: list[str],
        most_depth: int | None,
    ) -> None:
        self._most_depth = most_depth
        self._code = code
        self._entry = entry
        self._module = ModuleType("__main__" if entry is None else "program")
        for name in preloaded:
            import_module(name)
        if "fractions" in preloaded and not most_depth:  # Sources may date from before Python 3.9.
            vars(sys.modules["fractions"]).setdefault("gcd", _old_gcd)
        # As builtins, the supplied names give way to any that the program defines.
        self._supplied = {
            name: getattr(import_module(module), member) if member else import_module(module)
            for name, (module, member) in supplied.items()
        }

    def run(self, args: list[object], tracing: AbstractContextManager[None]) -> dict[str, object]:
        """The outcome, but for its time and its output, which is left in descriptor 1."""
        vars(builtins).update(self._supplied)
        sys.modules[self._module.__name__] = self._module
        if self._most_depth:
            sys.setrecursionlimit(self._most_depth)
        if "random" in sys.modules:
            sys.modules["random"].seed(0)
        try:
            if self._entry is None:
                return self._run_whole(tracing)
            return self._call(self._entry, args, tracing)
        except MemoryError:
            return {"failure": "memory", "message": "MemoryError: ran out of memory"}
        except BaseException as error:
            return {"failure": "exception", "message": _describe(error), "line": self._line_of(error)}

    def _line_of(self, error: BaseException) -> int:
        line, entry = 0, error.__traceback__
        while entry:
            line = entry.tb_lineno if entry.tb_frame.f_code.co_filename == self._code.co_filename else line
            entry = entry.tb_next
        return line or 0

    def _run_whole(self, tracing: AbstractContextManager[None]) -> dict[str, object]:
        try:
            with tracing:
                exec(self._code, vars(self._module))
        except SystemExit as leaving:
            if leaving.code:
                raise
        if threading := sys.modules.get("threading"):
            for thread in threading.enumerate():
                if not thread.daemon and thread is not threading.current_thread():
                    thread.join()
        _flush()
        return {}

    def _call(
        self, entry: str, args: list[object], tracing: AbstractContextManager[None]
    ) -> dict[str, object]:
        exec(self._code, vars(self._module))
        function = self._find(entry)
        _flush()
        os.ftruncate(1, 0)
        try:
            with tracing:
                returned = function(*_as_annotated(function, args))
                if isinstance(returned, Iterator):
                    returned = list(returned)
        except TypeError as error:
            if not _fits(function, args):
                return {"failure": "arguments", "message": _describe(error)}
            raise
        _flush()
        name = self._module.__name__
        return {"returned": Snapshot(_CELLS, name).of(returned), "args": Snapshot(_CELLS, name).of(args)}

    def _find(self, entry: str) -> Callable[..., object]:
        """A function, or a method bound to a new instance of its class."""
        names = vars(self._module)
        owner, _, name = entry.rpartition(".")
        found: Callable[..., object] | None = None if owner else names.get(name)
        if callable(found):
            return found
        for kind in [names.get(owner)] if owner else names.values():
            if isinstance(kind, type) and kind.__module__ == self._module.__name__ and hasattr(kind, name):
                declared = next(vars(base)[name] for base in kind.__mro__ if name in vars(base))
                is_static = isinstance(declared, staticmethod | classmethod) or _lacks_self(declared)
                method: Callable[..., object] = getattr(kind if is_static else kind(), name)
                return method
        raise NameError(f"no function is named {entry!r}")


def _old_gcd(a: int, b: int) -> int:
    while b:
        a, b = b, a % b
    return a


def _as_annotated(function: Callable[..., object], args: list[object]) -> list[object]:
    """A test spells bytes as a list of numbers, signed or not."""
    hints, code = getattr(function, "__annotations__", None), getattr(function, "__code__", None)
    names = code.co_varnames[hasattr(function, "__self__") :] if hints and code else ()
    for place, (name, value) in enumerate(zip(names, args, strict=False)):
        hint = hints and hints.get(name)
        if (kind := _BYTES.get(getattr(hint, "__name__", str(hint)))) and isinstance(value, list | str):
            args[place] = kind(value.encode() if isinstance(value, str) else [each & 0xFF for each in value])
    return args


def _lacks_self(method: object) -> bool:
    """Translations from Java often leave out `@staticmethod`."""
    if not isinstance(method, FunctionType) or hasattr(method, "__wrapped__"):
        return False
    return method.__code__.co_varnames[:1] not in (("self",), ("this",), ("args",))


def _fits(function: Callable[..., object], args: list[object]) -> bool:
    """Judged by where the error arose, which spares each run the import of `inspect`."""
    traceback = sys.exc_info()[2]
    if traceback and traceback.tb_next and not hasattr(function, "__wrapped__"):
        return True
    import inspect

    try:
        inspect.signature(function).bind(*args)
    except TypeError:
        return False
    return True


def _flush() -> None:
    for stream in (sys.stdout, sys.__stdout__):
        with suppress(ValueError, AttributeError):  # the program may have closed or replaced it
            stream.flush()  # type: ignore[union-attr]


def _describe(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".removesuffix(": ")[:_MESSAGE_LENGTH]
