"""Converts a script's arguments to the types that a function's hints ask for."""

from __future__ import annotations

from collections.abc import Callable, Sequence

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from typing import Any


def as_annotated(
    function: Callable[..., object], args: list[object], keywords: Sequence[str]
) -> list[object]:
    """`keywords` are the names of the last arguments."""
    method = function.__init__ if isinstance(function, type) else function  # type: ignore[misc]
    hints, code = getattr(method, "__annotations__", None), getattr(method, "__code__", None)
    if not (hints and code):
        return args
    placed = code.co_varnames[hasattr(function, "__self__") or method is not function : code.co_argcount]
    count = len(args) - len(keywords)
    for place, name in (*enumerate(placed[:count]), *enumerate(keywords, count)):
        if name in hints:
            args[place] = _converted(args[place], _names_in(hints[name]))
    return args


def _names_in(hint: object) -> set[str]:
    """Of its alternatives, without their modules and arguments."""
    text = hint.__name__ if type(hint) is type else str(hint)
    heads = (each.partition("[")[0] for each in text.replace("Optional[", "").split("|"))
    return {each.rpartition(".")[2].strip(" ]") for each in heads}


def _converted(value: Any, names: set[str]) -> object:
    """A test may spell bytes as a list of numbers, signed or not."""
    if names & {"Awaitable", "Coroutine"}:
        return _ready(value)
    if isinstance(value, str) and "str" in names:
        return value
    if isinstance(value, list | str | bytes) and names & {"bytes", "bytearray"} and "list" not in names:
        kind = bytes if "bytes" in names else bytearray
        return kind(value.encode() if isinstance(value, str) else [each & 0xFF for each in value])
    if isinstance(value, str) and names & {"Path", "PurePath", "PathLike"}:
        from pathlib import Path

        return Path(value)
    if isinstance(value, list) and names & {"AsyncIterator", "AsyncIterable", "AsyncGenerator"}:
        return _each(value)
    return (
        (each for each in value) if isinstance(value, list) and names & {"Iterator", "Generator"} else value
    )


async def _ready(value: object) -> object:
    return value


async def _each(values: list[object]) -> Any:
    for each in values:
        yield each
