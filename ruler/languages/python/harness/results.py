"""Awaits and drains what a call returns."""

from __future__ import annotations

import sys
from collections.abc import AsyncIterator, Awaitable, Iterator
from itertools import islice

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from asyncio import AbstractEventLoop
    from typing import Any

_MOST_ITEMS = 200
_MORE = object()
"""Ends a list that was cut off."""


class Results:
    """Those of one script, whose calls share an event loop."""

    def __init__(self) -> None:
        self._loop = _instant_loop() if "asyncio" in sys.modules else None

    def settled(self, returned: Any) -> object:
        if isinstance(returned, Awaitable | AsyncIterator):
            self._loop = self._loop or _instant_loop()
            returned = self._loop.run_until_complete(_awaited(returned))
        if (futures := sys.modules.get("concurrent.futures")) and isinstance(returned, futures.Future):
            returned = returned.result()
        return _cut(list(islice(returned, _MOST_ITEMS + 1))) if isinstance(returned, Iterator) else returned


def _cut(items: list[object]) -> list[object]:
    return [*items[:_MOST_ITEMS], _MORE] if items[_MOST_ITEMS:] else items


async def _awaited(value: object) -> object:
    while isinstance(value, Awaitable):
        value = await value
    if not isinstance(value, AsyncIterator):
        return value
    items = []
    async for each in value:
        items.append(each)
        if items[_MOST_ITEMS:]:
            break
    return _cut(items)


def _instant_loop() -> AbstractEventLoop:
    """Its timers keep their order but take no time."""
    import asyncio
    import selectors

    class Selector(selectors.SelectSelector):
        now = 0.0

        def select(self, timeout: float | None = None) -> Any:
            ready = super().select(timeout and 0)
            self.now += 0 if ready else timeout or 0
            return ready

    class Loop(asyncio.SelectorEventLoop):
        def time(self) -> float:
            return selector.now

    selector = Selector()
    asyncio.set_event_loop(loop := Loop(selector))
    return loop
