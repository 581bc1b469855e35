"""Which of a package's files are built on this platform."""

import re
from pathlib import PurePath

from ruler.languages.go.toolchain import toolchain

_PLATFORMS = frozenset(
    """aix android darwin dragonfly freebsd illumos ios js linux netbsd openbsd plan9 solaris wasip1 windows
    386 amd64 arm arm64 loong64 mips mips64 mips64le mipsle ppc64 ppc64le riscv64 s390x wasm""".split()
)
_CONSTRAINT = re.compile(r"(?:\s*//.*\n)*?\s*//go:build (.+)")
_REDUCTIONS = {r"\((.)\)": r"\1", "!0": "1", "!1": "0", "1&&1": "1", "[01]&&[01]": "0"}
_REDUCTIONS |= {r"(?<![&!])0\|\|0(?!&)": "0", r"(?<![&!])[01]\|\|[01](?!&)": "1"}
"""Each is made only where none before it can be."""


def is_built(path: str, code: str) -> bool:
    """By the end of its name, and by its `//go:build` line."""
    tools = toolchain()
    tags = {*tools.platform, "unix", "gc", *(f"go1.{each}" for each in range(tools.edition + 1))}
    *_, before, last = "", "", *PurePath(path).stem.split("_")[1:]
    if last in _PLATFORMS and not tags >= _PLATFORMS & {before, last}:
        return False
    written = found[1] if (found := _CONSTRAINT.match(code)) else "gc"
    value = "".join(re.sub(r"[\w.]+", lambda tag: str(int(tag[0] in tags)), written).split())
    while pattern := next((each for each in _REDUCTIONS if re.search(each, value)), None):
        value = re.sub(pattern, _REDUCTIONS[pattern], value, count=1)
    return value != "0"
