"""The one way to start programs, compilers and debuggers. docs/safety.md says what it promises.

    with Sandbox("auto", readable=[headers]) as box:
        box.write("main.cpp", code)
        compiled = box.run([require_tool(GXX), "main.cpp"], Limits(cpu_seconds=30))
        with box.start(["./a.out"]) as program:
            program.send("1 2\\n")
            answer = program.read_line()

A path means the same inside and outside. Tools start in the scratch folder, `box.folder`, and the user's
programs in a working folder inside it.
Under bubblewrap a command dies with the thread that started it.
"""

from __future__ import annotations

import math
import os
import re
import resource
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache, partial
from pathlib import Path
from typing import Self, TypeAlias

from ruler.errors import MissingToolError
from ruler.running import janitor
from ruler.running.process import MEGABYTE, Finished, Limits, Process
from ruler.running.tools import Tool, is_itself
from ruler.running.workplace import Furnishings, Workplace
from ruler.settings import SandboxMode

__all__ = [
    "BUBBLEWRAP",
    "MEGABYTE",
    "Command",
    "Finished",
    "Limits",
    "Process",
    "Sandbox",
    "Status",
    "status",
]

Command: TypeAlias = Sequence[str | Path]

BUBBLEWRAP = Tool("bwrap", "keeps programs from the network and your files", "apt-get install bubblewrap")

_PACKAGE = Path(__file__).resolve().parents[1]
_SYSTEM_FOLDERS = ("/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64", "/nix/store")
_SYSTEM_SETTINGS = ("alternatives", "ld.so.cache", "hosts", "nsswitch.conf", "java*", "crypto-policies")
_FRESH_FOLDERS = ("--proc", "/proc", "--dev", "/dev", "--dir", "/tmp")
_ISOLATION = ("--unshare-all", "--die-with-parent", "--cap-drop", "ALL", "--hostname", "localhost")
_READ_ONLY = ("--remount-ro", "/dev", "--remount-ro", "/")
_MOST_LINKS = 20
_APPARMOR = Path("/proc/sys/kernel/apparmor_restrict_unprivileged_userns")
_THREADS_PER_PROCESS = 16
_DEFAULT_LIMITS = Limits()
_BARE = Furnishings()


@dataclass(frozen=True, slots=True)
class Status:
    """Whether programs run under bubblewrap, and why or why not."""

    isolated: bool
    reason: str


def status(mode: SandboxMode) -> Status:
    """Raises if a sandbox is required, and there is none."""
    found = Status(False, "the sandbox is turned off") if mode == "off" else _bubblewrap_status()
    if mode == "require" and not found.isolated:
        hint = f"install it with `{BUBBLEWRAP.install}`, and allow unprivileged user namespaces"
        raise MissingToolError(f"a sandbox is required, but {found.reason}", hint=hint)
    return found


class Sandbox:
    """A scratch folder and the commands that run in it. Use it in a `with` block.

    Commands can read the system's folders, this package, their own installation, `readable`, and what the
    `furnishings` of a program name.
    """

    def __init__(
        self, mode: SandboxMode, readable: Iterable[str | Path] = (), furnishings: Furnishings = _BARE
    ) -> None:
        self.mode, self._isolated = mode, status(mode).isolated
        self._readable = [_PACKAGE, *(Path(path).absolute() for path in readable), *furnishings.readable]
        self._furnishings = furnishings
        self._helpers: list[Path] = []
        self._processes: list[Process] = []
        self._owner = os.getpid()
        self.folder = Path(tempfile.mkdtemp(prefix="", dir=janitor.folder()))

    def allow(self, *commands: str) -> None:
        """Lets its commands start these too, wherever on PATH they are installed."""
        self._helpers += (Path(found).absolute() for each in commands if (found := shutil.which(each)))

    def write(self, name: str, text: str) -> Path:
        """Puts a file in the scratch folder, never through a link that a program left there."""
        path = self.folder / name
        if not path.parent.resolve().is_relative_to(self.folder):
            raise ValueError(f"{name} is outside the scratch folder")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.unlink(missing_ok=True)
        with path.open("xb") as file:
            file.write(text.encode(errors="replace"))
        return path

    def start(
        self, command: Command, limits: Limits = _DEFAULT_LIMITS, env: Mapping[str, str] | None = None
    ) -> Process:
        """Starts a command to talk to. Its environment is a fixed minimum and `env`."""
        return self._start(command, limits, env or {}, self.folder)

    def start_program(
        self, command: Command, limits: Limits, env: Mapping[str, str] | None = None
    ) -> Process:
        """Starts a harness in the working folder, which is tidied whenever the harness is sent something."""
        place = self._workplace
        env = {"TMPDIR": str(place.folder), **dict(self._furnishings.variables), **(env or {})}
        place.tidy()
        process = self._start(command, limits, env, place.folder)
        process.before_sending = place.tidy
        return process

    @cached_property
    def _workplace(self) -> Workplace:
        return Workplace(self.folder / "work", self._furnishings.beside)

    def _start(self, command: Command, limits: Limits, env: Mapping[str, str], place: Path) -> Process:
        program, *arguments = map(str, command)
        if "/" not in program:
            program = shutil.which(program) or program
        given = self.folder / program
        if not given.is_relative_to(self.folder) and is_itself(given):
            program = str(given.resolve())  # It finds its libraries from where it is.
        line = ["/bin/sh", "-c", _limiting_script(limits, self._isolated), "sh", program, *arguments]
        bubblewrap = self._bubblewrap(given, place) if self._isolated else []
        if not bubblewrap and self.mode == "auto":
            _warn_once()
        scratch = str(self.folder)
        path = os.environ.get("PATH", os.defpath)
        minimum = {"PATH": path, "HOME": scratch, "TMPDIR": scratch, "LC_ALL": "C.UTF-8", "TZ": "UTC"}
        process = Process([*bubblewrap, *line], place, {**minimum, **env}, limits)
        if bubblewrap:
            process.after_finishing = partial(_raise_if_bubblewrap_failed, bubblewrap)
        self._processes = [*(other for other in self._processes if not other.closed), process]
        return process

    def run(
        self,
        command: Command,
        limits: Limits = _DEFAULT_LIMITS,
        env: Mapping[str, str] | None = None,
        stdin: str = "",
    ) -> Finished:
        """Runs a command to its end."""
        with self.start(command, limits, env) as process:
            process.send(stdin)
            return process.finish()

    def close(self) -> None:
        """Removes every process and file."""
        for process in self._processes:
            process.close()
        if self._owner == os.getpid():
            shutil.rmtree(self.folder, ignore_errors=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _bubblewrap(self, program: Path, place: Path) -> list[str]:
        programs = [each for each in (program, *self._helpers) if not each.is_relative_to(self.folder)]
        installed = tuple((each, os.path.realpath(each)) for each in dict.fromkeys(programs))
        view, scratch = _own_view(tuple(self._readable), installed, self.folder.parent), str(self.folder)
        return [*_system_view(), *view, "--bind", scratch, scratch, "--chdir", str(place), *_READ_ONLY]


@lru_cache(maxsize=32)
def _own_view(
    readable: tuple[Path, ...], programs: tuple[tuple[Path, str], ...], scratch: Path
) -> tuple[str, ...]:
    """What one kind of command may read besides. Each program comes with where it leads, which may change.

    Nothing is placed under what is already there: some releases of bubblewrap refuse that.
    """
    line, present = list[str](), [*_system_paths(), Path("/proc")]

    def is_absent(path: Path) -> bool:
        return path != Path("/dev") and not any(map(path.is_relative_to, present))

    def place(option: str, origin: Path, path: Path) -> None:
        if is_absent(path):
            line.extend((option, str(origin), str(path)))
            present.append(path)

    commands = [each for each, _ in programs]
    wanted = sorted({*readable, *(home for each in commands for home in _installation(each, scratch))})
    # One that lies within another is there as it is outside, so if it is a link, it needs its other end.
    around = {*_system_paths(), *wanted}
    inner = [each for each in wanted if not around.isdisjoint(each.parents)]
    for path in sorted({*wanted, *map(_real, inner)}):
        place("--ro-bind-try", path, path)
    for link in (hop for each in (*commands, *inner) for hop in _hops(each)):
        if link != _real(link):
            place("--symlink", _real(link), link)
    return tuple(line)


def _real(path: Path) -> Path:
    """Unlike `resolve`, it does not raise on a loop of links."""
    return Path(os.path.realpath(path))


def _hops(program: Path) -> list[Path]:
    """The path, and each that its links lead through."""
    hops = [program]
    while hops[-1].is_symlink() and len(hops) < _MOST_LINKS:
        hops.append(Path(os.path.normpath(hops[-1].parent.resolve() / hops[-1].readlink())))
    return hops


def _installation(program: Path, scratch: Path) -> list[Path]:
    """What a tool outside the system's folders needs: the folder above its `bin`, unless that is personal.

    Where a link leads to it from a folder around that, as in a conda environment, it needs all of that.
    """
    real = program.resolve()
    homes = [each.parent.resolve().parent for each in (*_hops(program), real) if each.parent.name == "bin"]
    shared = [
        home
        for home in homes
        if real.is_relative_to(home)
        and not ((Path.home().resolve() / ".local").is_relative_to(home) or scratch.is_relative_to(home))
    ]
    return shared or [real]


@cache
def _system_paths() -> tuple[Path, ...]:
    settings = (each for pattern in _SYSTEM_SETTINGS for each in Path("/etc").glob(pattern))
    return tuple(filter(Path.exists, (*map(Path, _SYSTEM_FOLDERS), *settings)))


@cache
def _system_view() -> tuple[str, ...]:
    """The start of every bubblewrap command: no network, and only the system's own files."""
    line = [shutil.which(BUBBLEWRAP.command) or BUBBLEWRAP.command, *_ISOLATION]
    for path in _system_paths():
        if path.is_symlink() and str(path) in _SYSTEM_FOLDERS:
            line += ["--symlink", str(path.readlink()), str(path)]
        else:
            line += ["--ro-bind-try", str(path), str(path)]
    return (*line, *_FRESH_FOLDERS)


@cache
def _bubblewrap_status() -> Status:
    if not shutil.which(BUBBLEWRAP.command):
        return Status(False, "bubblewrap is not installed")
    complaint = _complaint_of([*_system_view(), *_READ_ONLY])
    if complaint is None:
        return Status(True, "bubblewrap: no network, no home folder, nothing writable but a scratch folder")
    if _APPARMOR.is_file() and _APPARMOR.read_text().strip() == "1":
        remedy = "give bwrap a profile with `userns`, as docs/safety.md shows"
        return Status(False, f"AppArmor keeps bubblewrap from making a user namespace ({remedy})")
    return Status(False, f"bubblewrap does not work here ({complaint})")


def _complaint_of(bubblewrap: Sequence[str]) -> str | None:
    """Why it cannot run even an empty command. None if it can."""
    try:
        trial = subprocess.run(
            [*bubblewrap, "/bin/sh", "-c", ":"],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=60,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return str(error)
    return trial.stderr.strip() if trial.returncode else None


def _raise_if_bubblewrap_failed(bubblewrap: Sequence[str], finished: Finished) -> None:
    """A program can end with the same status and words, so an empty command has to fail as well."""
    if finished.status == 1 and finished.stderr.startswith("bwrap: ") and (said := _complaint_of(bubblewrap)):
        hint = "if you trust both programs, `--sandbox off` runs them without it"
        raise MissingToolError(f"bubblewrap cannot set up the sandbox ({said})", hint=hint)


@cache
def _warn_once() -> None:
    print(
        f"ruler: {_bubblewrap_status().reason}, so programs can reach the network and your files",
        file=sys.stderr,
    )


def _limiting_script(limits: Limits, isolated: bool) -> str:
    """Sets the kernel's limits from a shell: `preexec_fn` is slow, and unsafe beside threads.

    A setting fails only where a stricter one already holds.
    """
    settings = ["-c 0", f"-f {limits.file_bytes // 512}"]
    if limits.cpu_seconds is not None:
        seconds = math.ceil(limits.cpu_seconds)
        settings += [f"-t {seconds + 1}", f"-S -t {seconds}"]
    if limits.address_space_bytes:
        settings.append(f"-v {limits.address_space_bytes // 1024}")
    if limits.stack_bytes:
        most = resource.getrlimit(resource.RLIMIT_STACK)[1]
        allowed = limits.stack_bytes if most == resource.RLIM_INFINITY else min(limits.stack_bytes, most)
        settings.append(f"-s {allowed // 1024}")
    if isolated and _counts_processes_by_namespace():
        tasks = limits.processes * _THREADS_PER_PROCESS
        settings.append(f"-u {tasks} || ulimit -p {tasks}")  # bash's spelling, then dash's
    return "{ " + "".join(f"ulimit {setting}; " for setting in settings) + '} 2>/dev/null; exec "$@"'


def _counts_processes_by_namespace() -> bool:
    """Before Linux 5.14, all the user's other processes would count against the limit."""
    return tuple(map(int, re.findall(r"\d+", os.uname().release)[:2])) >= (5, 14)
