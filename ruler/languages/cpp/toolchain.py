"""g++ with its flags, and the precompiled header and objects that make a compile quick."""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ruler import folders
from ruler.errors import MissingToolError
from ruler.languages.cpp import COMPILER
from ruler.running.prebuilt import prebuilt
from ruler.running.sandbox import MEGABYTE, Finished, Limits, Sandbox
from ruler.running.tools import require_tool, stamp_of
from ruler.settings import SandboxMode

HARNESS = Path(__file__).resolve().parent / "harness"

# Uninitialised variables hold a pattern, so that no test passes because a zero happened to be there.
_FLAGS = ("-std=gnu++20", "-w", "-fpermissive", "-ftrivial-auto-var-init=pattern", "-fno-pie", "-pipe")
_CHECKS = ("-fsanitize=address,bounds,return", "-fno-sanitize-recover=all", "-D_GLIBCXX_ASSERTIONS")
_MESSAGES = ("-fdiagnostics-plain-output", "-ftrack-macro-expansion=0")
_LINKING = ("-no-pie", "-Wl,--build-id=none")
_FOR_LIBRARY = ("-fPIC", "-fno-semantic-interposition")
_BOUND_WITHIN = "-Wl,-Bsymbolic-functions"
_FAST_LINKERS = ("mold", "lld", "gold")
_BINUTILS = ("as", "ld", *(f"ld.{name}" for name in _FAST_LINKERS))
_RUNTIME = ("blocks.cpp", "call.cpp", "json.cpp", "output.cpp", "reuse.cpp", "serve.cpp")
_LIMITS = Limits(cpu_seconds=120, wall_seconds=1200, output_bytes=64 * MEGABYTE)


@dataclass(frozen=True, slots=True)
class Mode:
    """How a program is built."""

    sandbox: SandboxMode
    checked: bool = False
    traced: bool = False
    debugged: bool = False
    libraries: tuple[str, ...] = ()
    """Folders to include from, and files to link with."""


def compile_program(box: Sandbox, source: str, program: str, mode: Mode) -> Finished:
    """Compiles and links, in a box that can read `cache_folder()`."""
    box.write(f"{program}.cpp", source)
    box.allow(*_BINUTILS)
    return box.run(_command(program, mode), _LIMITS, {"LC_ALL": "C"})


def verify(box: Sandbox, mode: Mode) -> None:
    """Raises if even an empty program does not build, so that nobody's code takes the blame."""
    finished = compile_program(box, "", "empty", mode)
    if not finished.ok:
        said = finished.stderr.strip()[:600] or finished.exceeded
        is_sanitizer = mode.checked and "san" in finished.stderr
        hint = "install g++'s libasan and libubsan" if is_sanitizer else "`ruler doctor` tries each toolchain"
        raise MissingToolError(
            f"g++ cannot build {'a checked' if mode.checked else 'any'} program: {said}", hint=hint
        )


def cache_folder() -> Path:
    folder = folders.cache("cpp")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        hint = "set RULER_CACHE to a folder that you can write to"
        raise MissingToolError(f"cannot create the cache {folder}: {error.strerror}", hint=hint) from error
    return folder


def _command(program: str, mode: Mode) -> list[str | Path]:
    flags = (*_FLAGS, *_MESSAGES, *(_CHECKS if mode.checked else _unchecked(require_tool(COMPILER))))
    runtime = _prebuilt(_build_runtime, _FLAGS, mode)
    prelude = _prebuilt(_build_prelude, flags, mode)
    # A header precompiled without debug information would leave the library's types undescribed.
    header: list[str | Path] = (
        ["-g", "-include", HARNESS / "prelude.hpp"]
        if mode.debugged
        else ["-s", "-include", prelude / "all.hpp"]
    )
    folders = [f"-I{each}" for each in mode.libraries if Path(each).is_dir()]
    linked = [each for each in mode.libraries if each.endswith((".a", ".o", ".so"))]
    objects = [runtime / "overrides.o", *([runtime / "probes.o"] * mode.traced)]
    linker = next((name for name in _FAST_LINKERS if shutil.which(f"ld.{name}")), None)
    # GDB is kept from reading libraries. The state of a user's library is not the harness's to compare.
    if mode.debugged or linked or os.statvfs(prelude).f_flag & os.ST_NOEXEC:
        objects += [prelude / "instances.o", runtime / "runtime.o"]
        linking = [f"-fuse-ld={linker}"] if linker else []
    else:
        objects.append(prelude / "libharness.so")
        linking = ["-fno-use-linker-plugin", *([f"-specs={runtime}/{linker}.specs"] if linker else [])]
    files: list[str | Path] = [*folders, f"{program}.cpp", *objects, *linked, "-o", program]
    return [require_tool(COMPILER), *flags, *header, f"-I{HARNESS}", *files, *linking, *_LINKING]


@cache
def _unchecked(compiler: str) -> tuple[str, ...]:
    """Without optimising, g++ 13 traps at a missing return, and g++ 15 turns on the library's assertions."""
    said = subprocess.run(
        [compiler, "-dumpversion"], capture_output=True, text=True, stdin=subprocess.DEVNULL
    ).stdout
    major = said.strip().partition(".")[0]
    is_recent = major.isdigit() and int(major) >= 13
    return ("-fno-unreachable-traps", "-D_GLIBCXX_NO_ASSERTIONS") if is_recent else ()


def _build_prelude(box: Sandbox, flags: Sequence[str]) -> list[str]:
    """The header, and the instances that it declares: as an object, and with the runtime as a library."""
    box.write("all.hpp", "#include <prelude.hpp>\n#include <rehearsal.hpp>\n")
    precompiling = (*flags, f"-I{HARNESS}", "-x", "c++-header", "all.hpp")
    try:
        _run_compiler(box, "-shared", "-fPIC", HARNESS / "instantiating.cpp", "-o", "instantiating.so")
        _run_compiler(box, "-fplugin=./instantiating.so", *precompiling)
    except MissingToolError:  # This g++ takes no plugins. Its programs only compile more slowly.
        box.write("all.hpp", "#include <prelude.hpp>\n")
        _run_compiler(box, *precompiling)
    _run_compiler(box, *flags, *_FOR_LIBRARY, "-c", HARNESS / "instances.cpp")
    shutil.copy(_prebuilt(_build_runtime, _FLAGS, Mode(box.mode)) / "runtime.o", box.folder)
    _run_compiler(box, "-shared", "-s", _BOUND_WITHIN, "runtime.o", "instances.o", "-o", "libharness.so")
    return ["all.hpp", "all.hpp.gch", "instances.o", "libharness.so"]


def _build_runtime(box: Sandbox, flags: Sequence[str]) -> list[str]:
    """With the specs by which g++ calls each linker itself, and not through `collect2`."""
    box.write("runtime.cpp", "".join(f"#include <{name}>\n" for name in _RUNTIME))
    sources = ("runtime.cpp", HARNESS / "overrides.cpp", HARNESS / "probes.cpp")
    _run_compiler(box, *flags, *_FOR_LIBRARY, "-O1", f"-I{HARNESS}", "-c", *sources)
    specs = [box.write(f"{name}.specs", f"*linker:\nld.{name}\n\n").name for name in _FAST_LINKERS]
    return ["runtime.o", "overrides.o", "probes.o", *specs]


def _run_compiler(box: Sandbox, *arguments: str | Path) -> None:
    box.allow(*_BINUTILS)
    finished = box.run([require_tool(COMPILER), *arguments], _LIMITS)
    if not finished.ok:
        cause = f"g++ cannot build the C++ harness: {finished.stderr.strip()[:600] or finished.exceeded}"
        raise MissingToolError(cause, hint="g++ 12 or later is needed")


@cache
def _fingerprint(compiler: str) -> str:
    """Changes with the compiler, the harness, and the way that this module builds it."""
    digest = hashlib.sha256(stamp_of(compiler).encode())
    for path in [Path(__file__), *sorted(HARNESS.glob("*.?pp"))]:
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _prebuilt(build: Callable[[Sandbox, Sequence[str]], list[str]], flags: Sequence[str], mode: Mode) -> Path:
    key = f"{_fingerprint(require_tool(COMPILER))} {build.__name__} {flags}"
    return prebuilt("cpp", key, lambda box: build(box, flags), mode.sandbox)
