"""What is built once to make a compile quick. Each is a folder in the cache."""

from __future__ import annotations

import hashlib
import shutil
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

from ruler.errors import MissingToolError
from ruler.languages.cpp.compiler import (
    FAST_LINKERS,
    FLAGS,
    HARNESS,
    LIMITS,
    Mode,
    allow_tools,
    flags_of,
    require_built,
)
from ruler.languages.cpp.tools import COMPILER
from ruler.running.prebuilt import prebuilt
from ruler.running.sandbox import Sandbox
from ruler.running.tools import require_tool, stamp_of

_AS_PROGRAM = ("-no-pie", "-Wl,--build-id=none")
_RUNTIME = (
    *("alternatives.cpp", "blocks.cpp", "call.cpp", "callbacks.cpp", "clock.cpp", "dates.cpp"),
    *("files.cpp", "fitting.cpp", "json.cpp", "lacks.cpp", "output.cpp", "serve.cpp"),
)


def prelude(mode: Mode) -> Path:
    return _prebuilt(_build_prelude, flags_of(mode), mode)


def runtime(mode: Mode) -> Path:
    return _prebuilt(_build_runtime, FLAGS, mode)


def linker(mode: Mode) -> Path:
    return _prebuilt(_choose_linker, _linker_stamps(), mode)


def host(mode: Mode) -> Path:
    return _prebuilt(_build_host, (flags_of(mode), mode.traced, _linker_stamps()), mode)


def harness_objects(mode: Mode) -> list[Path]:
    folder = runtime(mode)
    tracing = [folder / "probes.o", folder / "tasks.o"] * mode.traced
    return [prelude(mode) / "instances.o", folder / "runtime.o", *tracing]


def as_program(mode: Mode) -> list[str]:
    return [*_AS_PROGRAM, *(linker(mode) / "flags").read_text().splitlines()]


def _linker_stamps() -> dict[str, str]:
    return {name: stamp_of(found) for name in FAST_LINKERS if (found := shutil.which(f"ld.{name}"))}


def _choose_linker(box: Sandbox, _: Mode) -> list[str]:
    """The fastest that works with this g++, or else its own. The specs have it called without `collect2`."""
    box.write("empty.cpp", "int main() {}")
    allow_tools(box)
    linking = [require_tool(COMPILER), "empty.cpp"]
    name = next(
        (each for each in _linker_stamps() if box.run([*linking, f"-fuse-ld={each}"], LIMITS).ok), None
    )
    # A g++ outside the system's folders has a newer library than the system's.
    library = Path(box.run([require_tool(COMPILER), "-print-file-name=libstdc++.so"]).stdout.strip())
    flags = ["-Xlinker", f"-rpath={library.resolve().parent}"] if library.is_absolute() else []
    box.write("flags", "\n".join([*flags, f"-fuse-ld={name}"] if name else flags))
    box.write("specs", f"*linker:\n{f'ld.{name}' if name else 'collect2'}\n\n")
    return ["flags", "specs"]


def _build_prelude(box: Sandbox, mode: Mode) -> list[str]:
    box.write("all.hpp", "#include <prelude.hpp>\n#include <rehearsal.hpp>\n")
    precompiling = (*flags_of(mode), f"-I{HARNESS}", "-x", "c++-header", "all.hpp")
    try:
        _run_compiler(box, "-shared", "-fPIC", HARNESS / "instantiating.cpp", "-o", "instantiating.so")
        _run_compiler(box, "-fplugin=./instantiating.so", *precompiling)
    except MissingToolError:  # This g++ takes no plugins. Its programs only compile more slowly.
        box.write("all.hpp", "#include <prelude.hpp>\n")
        _run_compiler(box, *precompiling)
    _run_compiler(box, *flags_of(mode), "-c", HARNESS / "instances.cpp")
    return ["all.hpp", "all.hpp.gch", "instances.o"]


def _build_runtime(box: Sandbox, _: Mode) -> list[str]:
    box.write("runtime.cpp", "".join(f"#include <{name}>\n" for name in _RUNTIME))
    sources = ("runtime.cpp", HARNESS / "probes.cpp", HARNESS / "tasks.cpp")
    _run_compiler(box, *FLAGS, "-O1", f"-I{HARNESS}", "-c", *sources)
    return ["runtime.o", "probes.o", "tasks.o"]


def _build_host(box: Sandbox, mode: Mode) -> list[str]:
    objects = [shutil.copy(each, box.folder) for each in harness_objects(mode)]
    allow_tools(box)
    linking = ["-s", "-rdynamic", "-Wl,--no-as-needed", *as_program(mode), "-o", "host"]
    require_built(box.run([require_tool(COMPILER), *flags_of(mode), *objects, *linking], LIMITS), mode)
    if (started := box.run(["./host", "./no-module"])).stderr:  # Only the system's loader can say anything.
        require_built(replace(started, status=1), mode)
    return ["host"]


def _run_compiler(box: Sandbox, *arguments: str | Path) -> None:
    allow_tools(box)
    finished = box.run([require_tool(COMPILER), *arguments], LIMITS)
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
