"""Compiles the units of a program, and says how to start it.

Most units become modules for a prebuilt host, since to read the C++ library takes the linker longer than
the compiler needs for a small unit.
"""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from ruler import folders
from ruler.errors import MissingToolError
from ruler.languages.cpp import prebuilding
from ruler.languages.cpp.compiler import HARNESS, LIMITS, Mode, allow_tools, flags_of, require_built
from ruler.languages.cpp.tools import COMPILER
from ruler.running.sandbox import Finished, Sandbox
from ruler.running.tools import require_tool

# Without these two libraries, a module would be given the oldest version of each of their functions.
_AS_MODULE = (
    "-shared",
    "-Wl,-Bsymbolic,--build-id=none",
    "-fno-use-linker-plugin",
    "-nodefaultlibs",
    "-lm",
    "-lc",
)


def compile_program(box: Sandbox, units: Sequence[str], program: str, mode: Mode) -> Finished:
    """Compiles and links, in a box that can read `cache_folder()`. A module may still lack symbols."""
    sources = [box.write(f"{program}_{n}.cpp", each).name for n, each in enumerate(units)]
    allow_tools(box)
    return box.run(_command(sources, program, mode), LIMITS, {"LC_ALL": "C"})


def start_command(program: Path, mode: Mode) -> list[str | Path]:
    return [prebuilding.host(mode) / "host", program] if mode.is_module else [program]


def verify(box: Sandbox, mode: Mode) -> None:
    """Raises if even an empty program does not build, so that nobody's code takes the blame."""
    require_built(compile_program(box, [""], "empty", mode), mode)


def cache_folder() -> Path:
    folder = folders.cache("cpp")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        hint = "set RULER_CACHE to a folder that you can write to"
        raise MissingToolError(f"cannot create the cache {folder}: {error.strerror}", hint=hint) from error
    return folder


def _command(sources: Sequence[str], program: str, mode: Mode) -> list[str | Path]:
    # A header precompiled without debug information would leave the library's types undescribed.
    header: list[str | Path] = (
        ["-g", "-include", HARNESS / "prelude.hpp"]
        if mode.debugged
        else ["-s", "-include", prebuilding.prelude(mode) / "all.hpp"]
    )
    folders = [f"-I{each}" for each in mode.libraries if Path(each).is_dir()]
    linking: list[str | Path] = (
        [*_AS_MODULE, f"-specs={prebuilding.linker(mode) / 'specs'}"]
        if mode.is_module
        else [*prebuilding.harness_objects(mode), *mode.linked, *prebuilding.as_program(mode)]
    )
    files = [f"-I{HARNESS}", *folders, *sources, "-o", program]
    return [require_tool(COMPILER), *flags_of(mode), *header, *files, *linking]
