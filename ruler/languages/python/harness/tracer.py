"""Follows a shadow program with `sys.settrace`. Each of its marked lines stands for one statement."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from opcode import opname
from types import CodeType, FrameType, ModuleType

from .snapshots import Snapshot, fields_of

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from typing import Any

LEAVING, CALLING = -1, -2
INNER, INNER_VISITS = -1, 100
CELLS = 2000


class _Call:
    """One open frame of the user's code."""

    def __init__(self, frame: FrameType, caller: _Call | None) -> None:
        self.frame = frame
        self.last: dict[str, object] | None = None
        outer_name = frame.f_code.co_qualname.rpartition(".<locals>.")[0]
        while caller and caller.frame.f_code.co_qualname != outer_name:
            caller = caller.enclosing
        self.enclosing: _Call | None = caller

    def variables(self) -> dict[str, object]:
        """Enclosing variables, then the fields of `self`, then locals: the later hide the earlier."""
        code = self.frame.f_code
        if code.co_name == "<module>":
            return {}
        found = self.enclosing.variables() if self.enclosing else {}
        for name in (*code.co_varnames, *code.co_cellvars):
            found.pop(name, None)
        own = dict(self.frame.f_locals)
        if "self" in own:
            found.update(fields_of(own.pop("self")))
        return found | own


class _Lines(io.RawIOBase):
    """The standard input, a line at a time, so that its position tells what the program has taken."""

    def readable(self) -> bool:
        return True

    def fileno(self) -> int:
        return 0

    def readinto(self, buffer: Any) -> int:
        ahead = os.pread(0, len(buffer), os.lseek(0, 0, os.SEEK_CUR))
        line = os.read(0, ahead.find(b"\n") + 1 or len(ahead))
        buffer[: len(line)] = line
        return len(line)


def _streams() -> tuple[int, int]:
    with suppress(ValueError, AttributeError):  # the program may have closed or replaced it
        sys.stdout.flush()
    try:
        return os.lseek(0, 0, os.SEEK_CUR), os.lseek(1, 0, os.SEEK_END)
    except OSError:  # `open(0)` closes the descriptor when it is done.
        return sys.maxsize, os.lseek(1, 0, os.SEEK_END)


class Tracer:
    """Reports steps inside a `with` block."""

    def __init__(
        self,
        file: str,
        offsets: dict[int, tuple[int, list[str] | None]],
        assigned: list[str],
        emit: Callable[[object], None],
    ) -> None:
        self._file = file
        self._offsets = {line: offset for line, (offset, names) in offsets.items() if names is None}
        self._inner = {
            line: (offset, names) for line, (offset, names) in offsets.items() if names is not None
        }
        """The lines of the inner steps that are still to be reported."""
        self._inner_visits = dict.fromkeys(self._inner, 0)
        self._lines: dict[CodeType, set[int | None]] = {}
        self._assigned = assigned
        """Names that the program assigns. Its other globals are imports."""
        self._emit = emit
        self._calls: list[_Call] = []
        self._depth = 0
        self._visits = dict.fromkeys([*self._offsets.values(), LEAVING], 0)

    def prepare(self, test: dict[str, Any], modules: set[str]) -> None:
        self._modules = modules
        self._start, self._awaited, self._stride, self._has_values = test.get("window", (0, 0, 1, True))
        self._is_whole = "stdin" in test
        if self._is_whole:
            sys.stdin = io.TextIOWrapper(io.BufferedReader(_Lines()), errors="replace")

    def mark(self, place: int) -> None:
        self._emit((CALLING, place, []))

    def __enter__(self) -> None:
        sys.settrace(self._enter)

    def __exit__(self, *_: object) -> None:
        sys.settrace(None)

    def _enter(self, frame: FrameType, event: str, argument: object) -> Follower | None:
        code = frame.f_code
        is_function = code.co_flags & 1 and not code.co_name.startswith("<")  # 1 is CO_OPTIMIZED
        if code.co_filename != self._file:
            return None
        if not (is_function or code.co_name == "<module>"):
            return self._follow_inner if self._has_inner_steps(code) else None
        self._calls.append(_Call(frame, self._calls[-1] if self._calls else None))
        self._depth += code.co_name != "<module>"
        return self._follow

    def _follow(self, frame: FrameType, event: str, argument: object) -> Follower:
        if event == "line":
            if (offset := self._offsets.get(frame.f_lineno)) is not None:
                self._step(offset)
            elif frame.f_lineno in self._inner:  # From Python 3.12 on, a comprehension has no frame.
                self._inner_step(frame)
        elif event == "return":
            # An exception that unwinds a frame, or closes a generator, also comes as a return.
            instruction = opname[frame.f_code.co_code[frame.f_lasti]]
            yields = "YIELD" in instruction or instruction == "RESUME"
            if "RETURN" in instruction or (yields and self._calls[-1].last is not None):
                self._step(LEAVING)
            self._calls.pop()
            self._depth -= frame.f_code.co_name != "<module>"
        return self._follow

    def _has_inner_steps(self, code: CodeType) -> bool:
        if code not in self._lines:
            self._lines[code] = {line for _, _, line in code.co_lines()}
        return not self._inner.keys().isdisjoint(self._lines[code])

    def _follow_inner(self, frame: FrameType, event: str, argument: object) -> Follower:
        if event == "line" and frame.f_lineno in self._inner:
            self._inner_step(frame)
            frame.f_trace_lines = self._has_inner_steps(frame.f_code)
        return self._follow_inner

    def _inner_step(self, frame: FrameType) -> None:
        line = frame.f_lineno
        offset, names = self._inner[line]
        self._inner_visits[line] += 1
        if self._stride > 1 or self._inner_visits[line] == INNER_VISITS:
            del self._inner[line]
        if not self._awaited:
            own = frame.f_locals if self._has_values else {}
            shown = (name for name in names if name in own and not callable(own[name]))
            self._emit((offset, INNER, [(x, Snapshot(CELLS, self._modules).take(own[x])) for x in shown]))

    def _step(self, offset: int) -> None:
        visit = self._visits[offset] = self._visits[offset] + 1
        if offset == self._start and visit == self._awaited:
            self._awaited = 0
        if not self._awaited and (self._stride == 1 or (visit % self._stride == 1 and offset != LEAVING)):
            self._report(offset)

    def _report(self, offset: int) -> None:
        if not self._has_values:
            self._emit((offset, self._depth, []))
            return
        call = self._calls[-1]
        module, code = call.frame.f_globals, call.frame.f_code
        hidden = () if code.co_name == "<module>" else (*code.co_varnames, *code.co_cellvars)
        visible = {name: module[name] for name in self._assigned if name in module and name not in hidden}
        before = call.last or {}
        call.last, changed = {}, []
        for name, value in (visible | call.variables()).items():
            if callable(value) or isinstance(value, ModuleType):
                continue
            if name in before and _is_unchanged_list(value, before[name]):
                call.last[name] = before[name]
                continue
            copy = call.last[name] = Snapshot(CELLS, self._modules).take(value)
            if name not in before or type(copy) is not type(before[name]) or copy != before[name]:
                changed.append((name, copy))
        self._emit((offset, self._depth, changed, *(_streams() if self._is_whole else ())))


def _is_unchanged_list(value: object, copy: object) -> bool:
    """Comparing a list with its last copy is far cheaper than copying it again."""
    try:
        return type(value) is list and value == copy
    except Exception:
        return False


Follower = Callable[[FrameType, str, object], "Follower | None"]
