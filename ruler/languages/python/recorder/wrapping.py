"""Puts a recording wrapper in the place of a member."""

from __future__ import annotations

import functools
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from .calls import Recorder
from .log import Site

_IS_COROUTINE = 0x80


def wrap(recorder: Recorder, module: dict[str, Any], key: str, role: str) -> None:
    recorder.has_new_functions = True
    first, *rest = key.rpartition(":")[2].split(".")
    if not rest:
        if callable(module.get(first)):
            module[first] = _wrapper(recorder, Site(key, role, module[first], 0))
        return
    with suppress(KeyError, AttributeError, TypeError):  # The definition failed, or the class is sealed.
        owner = functools.reduce(getattr, rest[:-1], module[first])
        name = "__init__" if role == "new" else rest[-1]
        member = vars(owner)[name]

        def wrapped(function: Callable[..., Any], bound: int = 1) -> Callable[..., Any]:
            return _wrapper(recorder, Site(key, role, function, bound))

        if isinstance(member, staticmethod):
            setattr(owner, name, staticmethod(wrapped(member.__func__, 0)))
        elif isinstance(member, classmethod):
            setattr(owner, name, classmethod(wrapped(member.__func__)))
        elif isinstance(member, property) and member.fget:
            setattr(owner, name, member.getter(wrapped(member.fget)))
        elif isinstance(member, functools.cached_property):
            member.func = wrapped(member.func)
        elif callable(member):
            setattr(owner, name, wrapped(member, int(role != "function")))


def _wrapper(recorder: Recorder, site: Site) -> Callable[..., Any]:
    function, thread = site.function, recorder.thread

    @functools.wraps(function)
    def wrapper(*args: Any, **keywords: Any) -> Any:
        if thread.is_inside:
            return function(*args, **keywords)
        thread.is_inside = True
        try:
            return recorder.call(site, args, keywords)
        finally:
            thread.is_inside = False

    @functools.wraps(function)
    async def waiting(*args: Any, **keywords: Any) -> Any:
        return await wrapper(*args, **keywords)

    if getattr(getattr(function, "__code__", None), "co_flags", 0) & _IS_COROUTINE:
        return waiting  # Frameworks ask whether a function is one.
    for name in dir(function):  # Such as `cache_clear`.
        if not name.startswith("_"):
            setattr(wrapper, name, getattr(function, name))
    return wrapper
