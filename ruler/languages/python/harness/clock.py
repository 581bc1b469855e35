"""Stops the clock at the time that `ruler.running.wire` names."""

from __future__ import annotations

import gc
import sys
import time
from datetime import UTC, date, datetime
from itertools import count

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from typing import Any

_NOW = 1_710_504_000
_STILL_READINGS = 10_000
"""After so many, each takes a millisecond, so that a loop that waits for the clock ends."""


def stop_clock() -> None:
    """The functions are static so that, like the built-in ones, they take no `self` in a class."""
    readings, local, universal, formatted = (
        count(-_STILL_READINGS),
        time.localtime,
        time.gmtime,
        time.strftime,
    )

    def now() -> float:
        return _NOW + max(next(readings), 0) / 1000

    vars(time).update(
        time=staticmethod(now),
        time_ns=staticmethod(lambda: round(now() * 1000) * 10**6),
        localtime=staticmethod(lambda seconds=None: local(now() if seconds is None else seconds)),
        gmtime=staticmethod(lambda seconds=None: universal(now() if seconds is None else seconds)),
        ctime=staticmethod(lambda seconds=None: time.asctime(time.localtime(seconds))),
        strftime=staticmethod(lambda form, moment=None: formatted(form, moment or local(now()))),
    )
    _set(date, today=lambda kind: kind.fromtimestamp(now()))
    _set(
        datetime,
        now=lambda kind, tz=None: kind.fromtimestamp(now(), tz),
        utcnow=lambda kind: kind.fromtimestamp(now(), UTC).replace(tzinfo=None),
    )


def _set(kind: type, **methods: Any) -> None:
    """Changes a built-in class itself, since a subclass in its place would change what `isinstance` says."""
    [members] = gc.get_referents(vars(kind))
    members.update({name: classmethod(each) for name, each in methods.items()})
    (getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache)()
