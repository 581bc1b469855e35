"""Takes the types off texts, with esbuild or `tsc`. A source map leads back to the lines of each."""

from __future__ import annotations

import json
import re
import shutil
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ruler.errors import MissingToolError
from ruler.languages.javascript.tools import NODE
from ruler.languages.typescript.compiler import Compiler
from ruler.languages.typescript.tools import ESBUILD
from ruler.running.harness import outcome_of_death
from ruler.running.sandbox import Sandbox
from ruler.running.tools import require_tool
from ruler.syntax.grammars import parses

_ESBUILD_FLAGS = (
    *("--target=es2022", "--keep-names", "--charset=utf8", "--sourcemap=external", "--sources-content=false"),
    *("--log-level=error", "--log-limit=0", "--color=false", "--tsconfig=tsconfig.json", "--outdir=."),
)
_ESBUILD_ERROR = re.compile(r"\[ERROR\] (.*)\n\s+(\d+)\.ts:(\d+):(\d+):")
_OLD_TARGET = re.compile(r"es(?:[356]|201\d|202[01])", re.IGNORECASE)


class Stripped(NamedTuple):
    code: str = ""
    map: str = ""
    error: tuple[int, int, str] | None = None
    """The line, column and message of the first syntax error."""


def strip(
    box: Sandbox, texts: Sequence[str], as_modules: bool, options: Mapping[str, Any], tsc: Compiler | None
) -> list[Stripped]:
    """esbuild is far faster. `tsc` takes its place where it is missing, or too old for a text."""
    for number, text in enumerate(texts):
        box.write(f"{number}.ts", text)
    waiting, errors = [*range(len(texts))], {}
    if not tsc or shutil.which(ESBUILD.command):
        errors = _by_esbuild(box, waiting, as_modules, _meaning(options))
        waiting = [number for number in errors if parses("typescript", texts[number])]
    if tsc and waiting:
        errors = {number: each for number, each in errors.items() if number not in waiting}
        errors |= _by_tsc(box, waiting, as_modules, _meaning(options), tsc)

    def written(name: str) -> str:
        return (box.folder / name).read_text("utf-8", "replace")

    return [
        Stripped(error=errors[n]) if n in errors else Stripped(written(f"{n}.js"), written(f"{n}.js.map"))
        for n in range(len(texts))
    ]


def _meaning(options: Mapping[str, Any]) -> dict[str, bool]:
    """The options that change what a program does."""
    defines = not _OLD_TARGET.fullmatch(str(options.get("target", "es5")))
    return {
        "experimentalDecorators": bool(options.get("experimentalDecorators")),
        "useDefineForClassFields": bool(options.get("useDefineForClassFields", defines)),
    }


def _by_esbuild(
    box: Sandbox, numbers: Sequence[int], as_modules: bool, options: Mapping[str, bool]
) -> dict[int, tuple[int, int, str]]:
    """One error keeps it from writing any file, so it runs again without those that have one."""
    box.write("tsconfig.json", json.dumps({"compilerOptions": options}))
    box.allow(NODE.command)
    command = [require_tool(ESBUILD), *_ESBUILD_FLAGS, f"--format={'esm' if as_modules else 'cjs'}"]
    errors: dict[int, tuple[int, int, str]] = {}
    while names := [f"{each}.ts" for each in numbers if each not in errors]:
        if (done := box.run([*command, *names])).ok:
            break
        if not (found := _ESBUILD_ERROR.findall(done.stderr)):
            cause = f"esbuild does not work ({outcome_of_death(done).message})"
            raise MissingToolError(cause, hint="RulER needs esbuild 0.17 or later")
        for message, number, line, column in found:
            errors.setdefault(int(number), (int(line), int(column) + 1, f"SyntaxError: {message}"))
    return errors


def _by_tsc(
    box: Sandbox, numbers: Sequence[int], as_modules: bool, options: Mapping[str, bool], tsc: Compiler
) -> dict[int, tuple[int, int, str]]:
    """Without its library it checks no types, and still writes the files."""
    own = {"noLib": True, "noResolve": True, "types": [], "sourceMap": True, "esModuleInterop": True}
    form = {"target": "es2022", "module": "es2022" if as_modules else "commonjs"}
    settings = {"compilerOptions": {**options, **own, **form}, "files": [f"{each}.ts" for each in numbers]}
    found = [each for each in tsc.errors(box, ".", settings) if each.is_syntax]
    return {int(x.path.stem): (x.line, x.column, f"SyntaxError: {x.message}") for x in reversed(found)}
