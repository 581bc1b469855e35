"""Describes the extension `ruler._native` to cffi. setup.py runs this from the project's root."""

import re
from pathlib import Path

from cffi import FFI

_FOLDER = Path("native")

builder = FFI()
builder.cdef(re.sub(r"(?m)^#.*", "", (_FOLDER / "ruler.h").read_text(encoding="utf-8")))
builder.set_source(
    "ruler._native",
    '#include "ruler.h"',
    sources=sorted(map(str, _FOLDER.glob("*.c"))),
    depends=sorted(map(str, _FOLDER.glob("*.h"))),
    include_dirs=[str(_FOLDER)],
    extra_compile_args=["-std=c11", "-O2"],
)
