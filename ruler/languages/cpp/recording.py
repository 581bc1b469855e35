"""Records a C++ source: whenever a compiler opens one of its files, it gets an instrumented copy."""

from __future__ import annotations

import re
import subprocess
from collections.abc import Mapping
from pathlib import Path

from ruler.errors import InputError, MissingToolError, Place
from ruler.languages.cpp.recorder.instrumenting import Instrumenter
from ruler.languages.cpp.tools import COMPILER
from ruler.running.tools import require_tool
from ruler.syntax.recording import Plan

HINT = "the command must compile the source anew, as `make -B` does, and then run the program"

_RECORDER = Path(__file__).resolve().with_name("recorder")


def prepare(plan: Plan, environment: Mapping[str, str]) -> dict[str, str]:
    instrumenter = Instrumenter(plan)
    for file, copy in plan.rewritten(instrumenter.branches(), instrumenter.splices()):
        found = Path(file.path).stat()
        heading = f'#include "{_RECORDER}/calls.hpp"\n#line 1\n'
        (plan.folder / f"copy-{found.st_dev}-{found.st_ino}").write_bytes(
            (heading + copy).encode(errors="surrogateescape")
        )
    return {
        "LD_PRELOAD": f"{environment.get('LD_PRELOAD', '')} {_redirector(plan.folder)}".strip(),
        # AddressSanitizer refuses to start after a preloaded library.
        "ASAN_OPTIONS": f"verify_asan_link_order=0:{environment.get('ASAN_OPTIONS', '')}",
        "CCACHE_DISABLE": "1",
    }


def _redirector(folder: Path) -> Path:
    if re.search(r"[\s:]", str(folder)):
        cause = "LD_PRELOAD cannot hold a path with a space or a colon"
        raise InputError(cause, Place(str(folder.parent)), "set TMPDIR to another folder")
    library = folder / "redirect.so"
    flags = ("-x", "c", "-shared", "-fPIC", "-Wl,--as-needed", "-o", str(library))
    built = subprocess.run(
        [require_tool(COMPILER), *flags, _RECORDER / "redirect.c"], capture_output=True, check=False
    )
    if built.returncode:
        said = built.stderr.decode(errors="replace").strip()[:600]
        raise MissingToolError(f"g++ cannot build the recorder: {said}", hint="it needs Linux")
    return library
