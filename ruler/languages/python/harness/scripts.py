"""Makes the calls of a script, as `ruler.running.wire` describes it."""

from __future__ import annotations

from collections.abc import Callable
from types import ModuleType

from . import nodes

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from typing import Any

_BYTES: dict[str, type[bytes | bytearray]] = {"bytes": bytes, "bytearray": bytearray}


class Earlier(int):
    """The result of the call at this place."""


class Listed(int):
    """The object at this place in the test's table."""


class MisfitError(Exception):
    """A call cannot be made as the script has it."""


class Script:
    def __init__(self, objects: list[Any], module_of: Callable[[str], ModuleType]) -> None:
        self._objects, self._module_of = objects, module_of
        self._made: dict[int, object] = {}
        self.results: dict[int, object] = {}

    def prepared(self, call: dict[str, Any]) -> tuple[Callable[..., object], list[object]]:
        """What to call, and with what."""
        args = [self._value(each) for each in call["args"]]
        *path, name = call["member"].split(".")
        if call["role"] == "new":
            kind = self._named(call["file"], path)
            return kind, as_annotated(kind, args)
        owner = self._value(call["on"]) if "on" in call else self._named(call["file"], path)
        is_property = hasattr(getattr(type(owner), name, None), "__set_name__")
        if call["role"] == "constant" or is_property:
            return lambda: getattr(owner, name), args
        if not hasattr(owner, name):
            raise MisfitError(f"there is no {call['member']}")
        function = getattr(owner, name)
        return function, as_annotated(function, args)

    def _named(self, file: str, path: list[str]) -> Any:
        try:
            found: object = self._module_of(file)
        except Exception as error:
            raise MisfitError(f"{file} cannot be loaded: {type(error).__name__}: {error}") from error
        for name in path:
            found = getattr(found, name, None) or getattr(nodes, name)
        return found

    def _value(self, value: object) -> object:
        if isinstance(value, Earlier):
            if value not in self.results:
                raise MisfitError("an earlier call failed")
            return self.results[value]
        if isinstance(value, Listed):
            return self._made[value] if value in self._made else self._object(value)
        if isinstance(value, list | set | tuple):
            return type(value)(map(self._value, value))
        return {key: self._value(each) for key, each in value.items()} if isinstance(value, dict) else value

    def _object(self, number: int) -> object:
        key, file, fields = self._objects[number]
        kind = self._named(file, key.split("."))
        if issubclass(kind, tuple):
            return kind(**{name: self._value(each) for name, each in fields})
        made = self._made[number] = object.__new__(kind)
        for name, each in fields:
            object.__setattr__(made, name, self._value(each))
        return made


def as_annotated(function: Callable[..., object], args: list[object]) -> list[object]:
    """A test spells bytes as a list of numbers, signed or not."""
    method = function.__init__ if isinstance(function, type) else function  # type: ignore[misc]
    hints, code = getattr(method, "__annotations__", None), getattr(method, "__code__", None)
    names = (
        code.co_varnames[hasattr(function, "__self__") or method is not function :] if hints and code else ()
    )
    for place, (name, value) in enumerate(zip(names, args, strict=False)):
        hint = hints and hints.get(name)
        if (kind := _BYTES.get(getattr(hint, "__name__", str(hint)))) and isinstance(value, list | str):
            args[place] = kind(value.encode() if isinstance(value, str) else [each & 0xFF for each in value])
    return args
