"""g++, and its flags for each way to build."""

from __future__ import annotations

import subprocess
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ruler.errors import MissingToolError
from ruler.languages.cpp.tools import COMPILER
from ruler.running.sandbox import MEGABYTE, Finished, Limits, Sandbox
from ruler.running.tools import require_tool
from ruler.settings import SandboxMode

HARNESS = Path(__file__).resolve().parent / "harness"

STANDARD = "-std=gnu++20"
# Uninitialised variables hold a pattern, so that no test passes because a zero happened to be there.
UNSET_PATTERN = "-ftrivial-auto-var-init=pattern"
FLAGS = (
    *(STANDARD, "-w", "-fpermissive", UNSET_PATTERN),
    *("-fPIC", "-fno-semantic-interposition", "-pipe"),
)
CHECKS = ("-fsanitize=address,bounds,return", "-fno-sanitize-recover=all", "-D_GLIBCXX_ASSERTIONS")
_MESSAGES = ("-fdiagnostics-plain-output", "-ftrack-macro-expansion=0")
PLAIN_FLAGS = (STANDARD, "-w", "-fsyntax-only", *_MESSAGES)
FAST_LINKERS = ("mold", "lld", "gold")
_BINUTILS = ("as", "ld", *(f"ld.{name}" for name in FAST_LINKERS))
LIMITS = Limits(cpu_seconds=120, wall_seconds=1200, output_bytes=64 * MEGABYTE)


@dataclass(frozen=True, slots=True)
class Mode:
    """How a program is built."""

    sandbox: SandboxMode
    checked: bool = False
    traced: bool = False
    debugged: bool = False
    libraries: tuple[str, ...] = ()
    """Folders to include from, and files to link with."""
    whole: bool = False
    """Linked into a program of its own, even where a module would do."""

    @property
    def linked(self) -> list[str]:
        return [each for each in self.libraries if each.endswith((".a", ".o", ".so"))]

    @property
    def is_module(self) -> bool:
        return not (self.whole or self.debugged or self.linked)


def flags_of(mode: Mode) -> tuple[str, ...]:
    return (*FLAGS, *_MESSAGES, *(CHECKS if mode.checked else _unchecked(require_tool(COMPILER))))


@cache
def _unchecked(compiler: str) -> tuple[str, ...]:
    """Without optimising, g++ 13 traps at a missing return, and g++ 15 turns on the library's assertions."""
    said = subprocess.run(
        [compiler, "-dumpversion"], capture_output=True, text=True, stdin=subprocess.DEVNULL
    ).stdout
    major = said.strip().partition(".")[0]
    is_recent = major.isdigit() and int(major) >= 13
    return ("-fno-unreachable-traps", "-D_GLIBCXX_NO_ASSERTIONS") if is_recent else ()


def allow_tools(box: Sandbox) -> None:
    """With the compiler's installation, a program can read its libraries."""
    box.allow(require_tool(COMPILER), *_BINUTILS)


def require_built(finished: Finished, mode: Mode) -> None:
    if not finished.ok:
        said = finished.stderr.strip()[:600] or finished.exceeded
        is_sanitizer = mode.checked and "san" in finished.stderr
        hint = "install g++'s libasan and libubsan" if is_sanitizer else "`ruler doctor` tries each toolchain"
        raise MissingToolError(
            f"g++ cannot build {'a checked' if mode.checked else 'any'} program: {said}", hint=hint
        )
