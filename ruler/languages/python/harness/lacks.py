"""Tells a failure that comes from the surroundings from one of the program's own."""

from __future__ import annotations

import errno
import os
import sys

_OF_ERRNO = {errno.ENOENT: "file", errno.EACCES: "file", errno.EROFS: "writing"}
_OF_ERRNO |= dict.fromkeys([errno.ENETUNREACH, errno.ECONNREFUSED], "network")
_MOST_CAUSES = 5

unset: list[str] = []
"""The environment variables that this call, or the loading, has looked for in vain."""


class _WatchedVariables(dict[bytes, bytes]):
    def __missing__(self, name: bytes) -> bytes:
        unset.append(os.fsdecode(name))
        raise KeyError(name)


def watch_variables() -> None:
    os.environ._data = _WatchedVariables(os.environ._data)  # type: ignore[attr-defined]


def lack_behind(error: BaseException) -> tuple[str, str] | None:
    """What was missing, as `ruler.running.wire` names it. The program may have wrapped the first error."""
    each: BaseException | None = error
    for _ in range(_MOST_CAUSES):
        if each is None:
            break
        if found := _lack_of(each):
            return found
        each = each.__cause__ or (each.__context__ if _is_raised_anew(each) else None)
    is_of_none = "None" in str(error) or isinstance(error, SystemExit)
    return next((("variable", name) for name in reversed(unset) if is_of_none or name in str(error)), None)


def _is_raised_anew(error: BaseException) -> bool:
    """An accident in a handler, such as an undefined name, is the program's own."""
    return not isinstance(error, NameError | TypeError | AttributeError | LookupError | ArithmeticError)


def _lack_of(error: BaseException) -> tuple[str, str] | None:
    if isinstance(error, ModuleNotFoundError) and error.name:
        package = error.name.partition(".")[0]
        if package in sys.stdlib_module_names:
            return None
        is_part = package != error.name and package in sys.modules
        return ("file", f"{error.name.replace('.', '/')}.py") if is_part else ("package", package)
    if isinstance(error, OSError):
        kind = "network" if type(error).__name__ == "gaierror" else _OF_ERRNO.get(error.errno or 0)
        return (kind, str(error.filename or "")) if kind else None
    return None
