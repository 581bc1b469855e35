"""Makes the calls of a script, as `ruler.running.wire` describes it."""

from __future__ import annotations

import sys
from collections.abc import Callable
from types import FunctionType, SimpleNamespace

from . import NODES
from .annotated import as_annotated
from .everyday import Callback, Instant, Scratch

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from typing import Any

    from .modules import Modules

_OF_ZONES = frozenset({"timezone", "UTC", "utc", "ZoneInfo"})
"""A program that uses none of these names gets times without a zone."""


class Earlier(int):
    """The result of the call at this place."""


class Listed(int):
    """The object at this place in the test's table."""


class MisfitError(Exception):
    """A call cannot be made as the script has it."""


class ScriptCalls:
    """Finds what each call of one script names, and keeps the objects that the calls share."""

    def __init__(self, objects: list[Any], modules: Modules, copy: Callable[[object], object]) -> None:
        self._objects, self._modules, self._copy = objects, modules, copy
        self._made: dict[int, object] = {}
        self.results: dict[int, object] = {}

    def prepared(self, call: dict[str, Any]) -> tuple[Callable[..., object], list[object]]:
        """What to call, and with what."""
        args = [self.value(each) for each in call["args"]]
        *path, name = call["member"].split(".")
        if call["role"] == "new":
            kind = self._named(call.get("file"), path)
            return kind, as_annotated(kind, args, call.get("keywords", ()))
        owner = self.value(call["on"]) if "on" in call else self._holder(call.get("file"), path, name)
        if call["role"] != "constant":
            owner = _receiver(owner, name, len(args))
        is_property = hasattr(getattr(type(owner), name, None), "__set_name__")
        if call["role"] == "constant" or is_property:
            return lambda: getattr(owner, name), args
        if not hasattr(owner, name):
            raise MisfitError(f"there is no {call['member']}")
        function = getattr(owner, name)
        return function, as_annotated(function, args, call.get("keywords", ()))

    def _named(self, file: str | None, path: list[str]) -> Any:
        """The class with this path."""
        found = self._holder(file, path[:-1], path[-1])
        if not hasattr(found, path[-1]):
            raise MisfitError(f"there is no {'.'.join(path)}")
        return getattr(found, path[-1])

    def _holder(self, file: str | None, path: list[str], name: str) -> object:
        """The class with this path; without one, the module or else the class that has the name."""
        if path:
            return self._named(file, path)
        for each in [file] if file else reversed(self._modules.names):
            module = self._modules.of_file(each)
            classes = (
                kind
                for kind in vars(module).values()
                if isinstance(kind, type) and kind.__module__ in self._modules.names.values()
            )
            having = [kind for kind in classes if hasattr(kind, name)]
            if hasattr(module, name) and (callable(getattr(module, name)) or not having):
                return module
            if having:
                return having[0]
        return sys.modules[NODES]

    def value(self, value: object) -> object:
        if isinstance(value, Earlier):
            if value not in self.results:
                raise MisfitError("an earlier call failed")
            return self.results[value]
        if isinstance(value, Listed):
            return self._made[value] if value in self._made else self._object(value)
        if isinstance(value, Instant):
            return value.made(self._modules.has_code(lambda code: _OF_ZONES.intersection(code.co_names)))
        if isinstance(value, Scratch):
            return value.made()
        if isinstance(value, Callback):
            return value.made(self.value, self._copy)
        if isinstance(value, SimpleNamespace):
            return SimpleNamespace(**{name: self.value(each) for name, each in vars(value).items()})
        if isinstance(value, list | set | tuple):
            return type(value)(map(self.value, value))
        if isinstance(value, dict):
            return {self.value(key): self.value(each) for key, each in value.items()}
        return value

    def _object(self, number: int) -> object:
        key, file, fields, *maker = self._objects[number]
        kind = self._named(file, key.split("."))
        if issubclass(kind, tuple):
            return kind(**{name: self.value(each) for name, each in fields})
        is_made = maker and maker[0] in self.results
        made = self._made[number] = self.results[maker[0]] if is_made else object.__new__(kind)
        for name, each in fields:
            object.__setattr__(made, name, self.value(each))
        return made


def _receiver(owner: Any, name: str, count: int) -> object:
    """What to call a method on: a new object in place of a class, or the class if it takes no `self`."""
    kind = owner if isinstance(owner, type) else type(owner)
    method = next((vars(base)[name] for base in kind.__mro__ if name in vars(base)), None)
    if _lacks_self(method, count):
        return kind
    is_static = isinstance(method, staticmethod | classmethod | type) or not callable(method)
    return owner() if owner is kind and not is_static else owner


def _lacks_self(method: object, count: int) -> bool:
    """Translations from Java often leave out `@staticmethod`."""
    if not isinstance(method, FunctionType) or hasattr(method, "__wrapped__"):
        return False
    code = method.__code__
    required = code.co_argcount - len(method.__defaults__ or ())
    return code.co_varnames[:1] not in (("self",), ("this",), ("args",)) and required <= count
