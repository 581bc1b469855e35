"""A child process under limits. `ruler.running.sandbox` is the way to start one."""

from __future__ import annotations

import contextlib
import math
import os
import select
import signal
import subprocess
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Self, TypeAlias

from ruler.running import janitor

MEGABYTE = 1 << 20
Exceeded: TypeAlias = Literal["timeout", "memory", "output", "processes"]

_PATROL_SECONDS = 0.1
_ASK_PERSONALITY, _ADDR_NO_RANDOMIZE = -1, 0x40000
_SIGNAL_LIMITS: dict[int | None, Exceeded] = {signal.SIGXCPU: "timeout", signal.SIGXFSZ: "output"}


@dataclass(frozen=True, slots=True)
class Limits:
    """What one command may use. `None` lifts a limit."""

    cpu_seconds: float | None = 60
    """For each process, rounded up to whole seconds."""
    wall_seconds: float = 300
    """A backstop on each wait: for the command's end, or for its next line."""
    memory_bytes: int = 3072 * MEGABYTE
    """Resident in all its processes together."""
    address_space_bytes: int | None = None
    """For each process. The JVM, node and AddressSanitizer cannot start under such a limit."""
    stack_bytes: int | None = None
    """Raises the stack's size, as far as the system allows. `None` leaves it as it is."""
    processes: int = 64
    file_bytes: int = 512 * MEGABYTE
    output_bytes: int = 16 * MEGABYTE
    """Of standard output not yet read. Standard error is cut off at the same size."""
    fixed_addresses: bool = False
    """Where the system allows. A read out of bounds then finds the same pointers on every run."""


@dataclass(frozen=True, slots=True)
class Finished:
    """How a command ended."""

    status: int
    """As a shell gives it: 128 plus the number of a signal."""
    stdout: str
    stderr: str
    exceeded: Exceeded | None = None

    @property
    def signal(self) -> int | None:
        return self.status - 128 if self.status - 128 in signal.valid_signals() else None

    @property
    def ok(self) -> bool:
        return self.status == 0 and self.exceeded is None


class Process:
    """A running command with pipes that cannot deadlock. Use it in a `with` block."""

    def __init__(self, command: Sequence[str], folder: Path, env: Mapping[str, str], limits: Limits) -> None:
        self._limits = limits
        self._exceeded: Exceeded | None = None
        self._unsent, self._stdout, self._stderr = bytearray(), bytearray(), bytearray()
        self._last_input = False
        self._cpu_before = math.inf
        self.closed = False
        self.before_sending: Callable[[], None] = lambda: None
        self.after_finishing: Callable[[Finished], None] = lambda _: None
        self._owner = os.getpid()
        pipe = subprocess.PIPE
        with _fixed_addresses() if limits.fixed_addresses else contextlib.nullcontext():
            self._child = subprocess.Popen(
                command, 0, stdin=pipe, stdout=pipe, stderr=pipe, cwd=folder, env=env, start_new_session=True
            )
        self._record = janitor.watch(self._child.pid)
        assert self._child.stdin and self._child.stdout and self._child.stderr
        self._input = self._child.stdin
        self._pipes = (self._child.stdin, self._child.stdout, self._child.stderr)
        self._open = {self._pipes[1].fileno(): self._stdout, self._pipes[2].fileno(): self._stderr}
        os.set_blocking(self._input.fileno(), False)
        self._next_patrol = time.monotonic() + _PATROL_SECONDS

    def send(self, text: str) -> None:
        """Queues text for the command's standard input."""
        self.before_sending()
        self._unsent += text.encode(errors="replace")
        self._write()

    def read_line(self, wall_seconds: float | None = None, cpu_seconds: float = math.inf) -> str | None:
        """The next line without its end, or `None` once the command has ended or passed a limit.

        `cpu_seconds` is a rough limit on what all its processes use during this wait.
        """
        if b"\n" not in self._stdout:
            self._pump(lambda: b"\n" in self._stdout, wall_seconds or self._limits.wall_seconds, cpu_seconds)
        end = self._stdout.find(b"\n")
        if end < 0:
            return None
        line = _text(self._stdout[:end])
        del self._stdout[: end + 1]
        return line

    def skip_past_line(self, start: str) -> bool:
        """Drops the output up to the end of a line that starts so, if one has come. It does not wait."""
        if self._open:
            self._transfer(0)
        begun = (b"\n" + self._stdout).find(b"\n" + start.encode())
        end = self._stdout.find(b"\n", begun) if begun >= 0 else -1
        del self._stdout[: end + 1]
        return end >= 0

    def finish(self) -> Finished:
        """Closes the command's input and waits for its end. The result holds the output not yet read."""
        self._last_input = True
        self._write()
        self._pump(lambda: False, self._limits.wall_seconds)
        self.close()
        code = self._child.returncode
        status = code if code >= 0 else 128 - code
        stdout, stderr = map(_text, (self._stdout, self._stderr))
        finished = Finished(status, stdout, stderr, self._exceeded or _SIGNAL_LIMITS.get(status - 128))
        self.after_finishing(finished)
        return finished

    def close(self) -> None:
        """Kills the command and all that it started."""
        if self.closed or self._owner != os.getpid():
            return
        for pid in _family(self._child.pid):
            with contextlib.suppress(OSError):
                os.kill(pid, signal.SIGKILL)
        with contextlib.suppress(OSError):
            os.killpg(self._child.pid, signal.SIGKILL)
        self._record.unlink(missing_ok=True)
        self._child.wait()
        self.closed = True
        self._open.clear()
        for pipe in self._pipes:
            pipe.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _pump(self, enough: Callable[[], bool], wall_seconds: float, cpu_seconds: float = math.inf) -> None:
        """Moves data until there is `enough`, the command has ended, or it passes a limit."""
        deadline = time.monotonic() + wall_seconds
        self._cpu_before = math.inf
        while not (self.closed or enough()):
            if not self._transfer() and self._has_exited():
                while self._open and self._transfer(0) and len(self._stdout) <= self._limits.output_bytes:
                    pass
                self.close()
            elif exceeded := self._passed_limit(deadline, cpu_seconds):
                self._exceeded = exceeded
                self.close()

    def _transfer(self, patience: float = _PATROL_SECONDS) -> bool:
        """Serves the pipes that are ready, and says whether any was."""
        poll = select.poll()
        for descriptor in self._open:
            poll.register(descriptor, select.POLLIN)
        if self._unsent:
            poll.register(self._input, select.POLLOUT)
        ready = poll.poll(patience * 1000 if self._open else 1)
        for descriptor, _ in ready:
            if descriptor not in self._open:
                self._write()
            elif data := os.read(descriptor, 1 << 16):
                self._open[descriptor] += data
            else:
                del self._open[descriptor]
        del self._stderr[self._limits.output_bytes :]
        return bool(ready)

    def _write(self) -> None:
        try:
            if self._unsent:
                del self._unsent[: os.write(self._input.fileno(), self._unsent)]
        except BlockingIOError:
            pass
        except (BrokenPipeError, ValueError):
            self._unsent.clear()
        if self._last_input and not self._unsent:
            self._input.close()

    def _has_exited(self) -> bool:
        """Leaves the child unreaped, so that its number cannot be reused before its group is killed."""
        if not hasattr(os, "waitid"):  # macOS before Python 3.13
            return self._child.poll() is not None
        return os.waitid(os.P_PID, self._child.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT) is not None

    def _passed_limit(self, deadline: float, cpu_seconds: float) -> Exceeded | None:
        now = time.monotonic()
        if len(self._stdout) > self._limits.output_bytes:
            return "output"
        if now > deadline:
            return "timeout"
        if now < self._next_patrol:
            return None
        self._next_patrol = now + _PATROL_SECONDS
        family = _family(self._child.pid, self._limits.processes)
        if len(family) > self._limits.processes:
            return "processes"
        cpu, resident = map(sum, zip(*map(_usage, family), strict=True))
        self._cpu_before = min(self._cpu_before, cpu)
        if cpu - self._cpu_before > cpu_seconds:
            return "timeout"
        return "memory" if resident > self._limits.memory_bytes else None


@contextlib.contextmanager
def _fixed_addresses() -> Iterator[None]:
    """For the programs that this thread starts meanwhile."""
    import ctypes

    personality = getattr(ctypes.pythonapi, "personality", lambda _: -1)
    before = personality(_ASK_PERSONALITY)
    is_set = before >= 0 and personality(before | _ADDR_NO_RANDOMIZE) >= 0
    try:
        yield
    finally:
        if is_set:
            personality(before)


def _family(pid: int, most: float = math.inf) -> list[int]:
    """A process and its descendants, parents first; the search stops once it has more than `most`."""
    found = [pid]
    for member in found:
        with contextlib.suppress(OSError):
            for task in Path(f"/proc/{member}/task").iterdir():
                found += map(int, (task / "children").read_bytes().split())
        if len(found) > most:
            break
    return found


def _usage(pid: int) -> tuple[float, float]:
    """A process's CPU seconds and resident bytes; nothing where it is gone."""
    try:
        fields = Path(f"/proc/{pid}/stat").read_bytes().rpartition(b")")[2].split()
        user, system, pages = (int(fields[index]) for index in (11, 12, 21))
    except (OSError, IndexError):
        return 0, 0
    return (user + system) / os.sysconf("SC_CLK_TCK"), pages * os.sysconf("SC_PAGE_SIZE")


def _text(output: bytes | bytearray) -> str:
    """UTF-8. A byte that is no part of that stands for the character of its number, as a `char` does."""
    try:
        return output.decode()
    except UnicodeDecodeError:
        return output.decode(errors="surrogateescape").translate({0xDC00 + n: n for n in range(128, 256)})
