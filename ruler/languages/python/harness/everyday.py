"""The dates, decimals, files and functions that a script passes."""

from __future__ import annotations

import os
from collections.abc import Callable

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from datetime import datetime
    from typing import Any

_HEAVIEST = 1_000
_MOST_CALLS = 200


class Instant(str):
    """In UTC. Whether it is passed with its zone depends on the program."""

    def made(self, has_zone: bool) -> datetime:
        from datetime import datetime

        return datetime.fromisoformat(self if has_zone else self.removesuffix("Z"))


class Scratch:
    """A file that a call gets by its path."""

    def __init__(self, content: list[Any]) -> None:
        self._name, self._text = content
        self._place = ""

    def made(self) -> str:
        self._place = os.path.abspath(self._name)  # noqa: PTH100 - pathlib is slow to import
        if os.path.lexists(self._place):  # It may be a link to one of the user's files.
            os.remove(self._place)  # noqa: PTH107
        if self._text is not None:
            with open(self._place, "wb") as file:  # noqa: PTH123
                file.write(self._text.encode(errors="replace"))
        return str(self._name)

    def shown(self) -> object:
        try:
            with open(self._place, "rb") as file:  # noqa: PTH123
                return {"written": file.read().decode(errors="replace")}
        except OSError:
            return {"written": None}


class Callback:
    """A pure function, as `ruler.values.everyday` describes it."""

    def __init__(self, content: dict[str, Any]) -> None:
        self._takes, self._gives = content["takes"], content.get("gives")
        self._calls: list[object] = []

    def made(self, make: Callable[[object], object], copy: Callable[[object], object]) -> object:
        def callback(*args: object, **keywords: object) -> object:
            taken = [*args, *keywords.values()][: self._takes]
            if len(self._calls) < _MOST_CALLS:
                self._calls.append(copy(taken))
            if self._gives:
                return make(self._gives[_weight(taken) % len(self._gives)])
            difference = _weight(taken[:1]) - _weight(taken[1:])
            return (difference > 0) - (difference < 0)

        return callback

    def shown(self) -> object:
        return {"called": self._calls}


def _weight(value: Any) -> int:
    if isinstance(value, str):
        return sum(map(ord, value))
    if isinstance(value, list | tuple | bytes | bytearray):
        return sum(map(_weight, value))
    try:
        return abs(int(value)) % _HEAVIEST
    except (TypeError, ValueError, OverflowError):
        return 0


def _of(module: str) -> Any:
    return __import__(module)


TAGS: dict[str, Callable[..., object]] = {
    "time": Instant,
    "date": lambda text: _of("datetime").date.fromisoformat(text),
    "clock": lambda text: _of("datetime").time.fromisoformat(text),
    "duration": lambda seconds: _of("datetime").timedelta(seconds=seconds),
    "decimal": lambda digits: _of("decimal").Decimal(digits),
    "complex": lambda parts: complex(*parts),
    "bytes": bytes.fromhex,
    "file": Scratch,
    "function": Callback,
}
