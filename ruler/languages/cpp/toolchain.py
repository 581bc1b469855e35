"""g++ with its flags, and what is built once to make a compile quick.

Most units become modules for a prebuilt host, since to read the C++ library takes the linker longer than
the compiler needs for a small unit.
"""

from __future__ import annotations

import hashlib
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
_FLAGS = (
    *("-std=gnu++20", "-w", "-fpermissive", "-ftrivial-auto-var-init=pattern"),
    *("-fPIC", "-fno-semantic-interposition", "-pipe"),
)
_CHECKS = ("-fsanitize=address,bounds,return", "-fno-sanitize-recover=all", "-D_GLIBCXX_ASSERTIONS")
_MESSAGES = ("-fdiagnostics-plain-output", "-ftrack-macro-expansion=0")
_AS_PROGRAM = ("-no-pie", "-Wl,--build-id=none")
# Without these two libraries, a module would be given the oldest version of each of their functions.
_AS_MODULE = (
    "-shared",
    "-Wl,-Bsymbolic,--build-id=none",
    "-fno-use-linker-plugin",
    "-nodefaultlibs",
    "-lm",
    "-lc",
)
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
    whole: bool = False
    """Linked into a program of its own, even where a module would do."""

    @property
    def linked(self) -> list[str]:
        return [each for each in self.libraries if each.endswith((".a", ".o", ".so"))]

    @property
    def is_module(self) -> bool:
        return not (self.whole or self.debugged or self.linked)


def compile_program(box: Sandbox, source: str, program: str, mode: Mode) -> Finished:
    """Compiles and links, in a box that can read `cache_folder()`. A module may still lack symbols."""
    box.write(f"{program}.cpp", source)
    box.allow(*_BINUTILS)
    return box.run(_command(program, mode), _LIMITS, {"LC_ALL": "C"})


def start_command(program: str, mode: Mode) -> list[str | Path]:
    if not mode.is_module:
        return [f"./{program}"]
    linker = shutil.which(f"ld.{_fast_linker()}")
    host = _prebuilt(_build_host, (_flags(mode), mode.traced, linker and stamp_of(linker)), mode)
    return [host / "host", f"./{program}"]


def verify(box: Sandbox, mode: Mode) -> None:
    """Raises if even an empty program does not build, so that nobody's code takes the blame."""
    _require_built(compile_program(box, "", "empty", mode), mode)


def _require_built(finished: Finished, mode: Mode) -> None:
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
    # A header precompiled without debug information would leave the library's types undescribed.
    header: list[str | Path] = (
        ["-g", "-include", HARNESS / "prelude.hpp"]
        if mode.debugged
        else ["-s", "-include", _prelude(mode) / "all.hpp"]
    )
    folders = [f"-I{each}" for each in mode.libraries if Path(each).is_dir()]
    linking: Sequence[str | Path]
    if mode.is_module:
        linker, runtime = _fast_linker(), _runtime(mode)
        specs = [f"-specs={runtime}/{linker}.specs"] if linker else []
        linking = [runtime / "module.o", *_AS_MODULE, *specs]
    else:
        linking = [*_harness_objects(mode), *mode.linked, *_program_flags()]
    files = [f"-I{HARNESS}", *folders, f"{program}.cpp", "-o", program]
    return [require_tool(COMPILER), *_flags(mode), *header, *files, *linking]


def _flags(mode: Mode) -> tuple[str, ...]:
    return (*_FLAGS, *_MESSAGES, *(_CHECKS if mode.checked else _unchecked(require_tool(COMPILER))))


def _program_flags() -> list[str]:
    return [*_AS_PROGRAM, *([f"-fuse-ld={linker}"] if (linker := _fast_linker()) else [])]


def _fast_linker() -> str | None:
    return next((name for name in _FAST_LINKERS if shutil.which(f"ld.{name}")), None)


def _harness_objects(mode: Mode) -> list[Path]:
    runtime = _runtime(mode)
    return [_prelude(mode) / "instances.o", runtime / "runtime.o", *([runtime / "probes.o"] * mode.traced)]


@cache
def _unchecked(compiler: str) -> tuple[str, ...]:
    """Without optimising, g++ 13 traps at a missing return, and g++ 15 turns on the library's assertions."""
    said = subprocess.run(
        [compiler, "-dumpversion"], capture_output=True, text=True, stdin=subprocess.DEVNULL
    ).stdout
    major = said.strip().partition(".")[0]
    is_recent = major.isdigit() and int(major) >= 13
    return ("-fno-unreachable-traps", "-D_GLIBCXX_NO_ASSERTIONS") if is_recent else ()


def _prelude(mode: Mode) -> Path:
    return _prebuilt(_build_prelude, _flags(mode), mode)


def _runtime(mode: Mode) -> Path:
    return _prebuilt(_build_runtime, _FLAGS, mode)


def _build_prelude(box: Sandbox, mode: Mode) -> list[str]:
    box.write("all.hpp", "#include <prelude.hpp>\n#include <rehearsal.hpp>\n")
    precompiling = (*_flags(mode), f"-I{HARNESS}", "-x", "c++-header", "all.hpp")
    try:
        _run_compiler(box, "-shared", "-fPIC", HARNESS / "instantiating.cpp", "-o", "instantiating.so")
        _run_compiler(box, "-fplugin=./instantiating.so", *precompiling)
    except MissingToolError:  # This g++ takes no plugins. Its programs only compile more slowly.
        box.write("all.hpp", "#include <prelude.hpp>\n")
        _run_compiler(box, *precompiling)
    _run_compiler(box, *_flags(mode), "-c", HARNESS / "instances.cpp")
    return ["all.hpp", "all.hpp.gch", "instances.o"]


def _build_runtime(box: Sandbox, _: Mode) -> list[str]:
    """With the specs by which g++ calls each linker itself, and not through `collect2`."""
    box.write("runtime.cpp", "".join(f"#include <{name}>\n" for name in _RUNTIME))
    sources = ("runtime.cpp", HARNESS / "probes.cpp", HARNESS / "module.cpp")
    _run_compiler(box, *_FLAGS, "-O1", f"-I{HARNESS}", "-c", *sources)
    specs = [box.write(f"{name}.specs", f"*linker:\nld.{name}\n\n").name for name in _FAST_LINKERS]
    return ["runtime.o", "probes.o", "module.o", *specs]


def _build_host(box: Sandbox, mode: Mode) -> list[str]:
    objects = [shutil.copy(each, box.folder) for each in _harness_objects(mode)]
    box.allow(*_BINUTILS)
    linking = ["-s", "-rdynamic", "-Wl,--no-as-needed", *_program_flags(), "-o", "host"]
    _require_built(box.run([require_tool(COMPILER), *_flags(mode), *objects, *linking], _LIMITS), mode)
    return ["host"]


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


def _prebuilt(build: Callable[[Sandbox, Mode], list[str]], settings: object, mode: Mode) -> Path:
    """`settings` are all that `build` takes from the mode and the machine."""
    key = f"{_fingerprint(require_tool(COMPILER))} {build.__name__} {settings}"
    return prebuilt("cpp", key, lambda box: build(box, mode), mode.sandbox)
