"""Go's compiler and linker, and the packages that are compiled once and kept in the cache."""

from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ruler.errors import MissingToolError
from ruler.languages.go.packages import USUAL
from ruler.languages.go.tools import GO
from ruler.running.prebuilt import prebuilt
from ruler.running.sandbox import Limits, Sandbox
from ruler.running.tools import require_tool, stamp_of
from ruler.settings import SandboxMode

HARNESS = Path(__file__).resolve().with_name("harness")
BUILDING = Limits(cpu_seconds=120, wall_seconds=900)

_OLDEST = 19
_OFFLINE = {"GOTOOLCHAIN": "local", "GOPROXY": "off", "CGO_ENABLED": "0"}
_OF_HARNESS = ("context", "runtime/debug")
_CACHE, _LISTING = "cache", "archives.json"


class Toolchain(NamedTuple):
    command: str
    edition: int
    """19 for Go 1.19."""
    root: Path
    tools: Path
    modules: Path
    """Where it keeps those that it has downloaded."""
    platform: tuple[str, str]

    def has(self, package: str) -> bool:
        return bool(re.fullmatch(r"\w+(/\w+)*", package)) and (self.root / "src" / package).is_dir()


class Module(NamedTuple):
    folder: Path
    path: str
    edition: int


class Archives(NamedTuple):
    """Compiled packages."""

    files: dict[str, str]
    """By their import paths."""
    errors: dict[str, str]
    """Why a package is not among them, though it is there."""
    folders: tuple[Path, ...]


def toolchain() -> Toolchain:
    command = require_tool(GO)
    return _examined(command, stamp_of(command))


@cache
def _examined(command: str, _stamp: str) -> Toolchain:
    asked = [command, "env", "GOVERSION", "GOROOT", "GOTOOLDIR", "GOMODCACHE", "GOHOSTOS", "GOHOSTARCH"]
    said = "it does not run"
    with suppress(OSError, subprocess.SubprocessError, ValueError):
        answer = subprocess.check_output(
            asked, cwd="/", env={**os.environ, **_OFFLINE}, text=True, timeout=60
        )
        said, root, tools, modules, system, processor = answer.splitlines()
        if (version := re.search(r"go1\.(\d+)", said)) and int(version[1]) >= _OLDEST:
            return Toolchain(
                command, int(version[1]), Path(root), Path(tools), Path(modules), (system, processor)
            )
    raise MissingToolError(f"{command} will not do ({said})", hint=f"RulER needs Go 1.{_OLDEST} or later")


def module_around(folder: Path) -> Module | None:
    for each in (folder, *folder.parents):
        with suppress(OSError, ValueError):
            written = (each / "go.mod").read_text(errors="replace")
            path, edition = (
                re.search(x, written, re.MULTILINE) for x in (r'^module\s+"?([^\s"]+)', r"^go\s+1\.(\d+)")
            )
            return Module(each, path[1] if path else "", int(edition[1]) if edition else 16)
    return None


def archives(
    imports: Iterable[str], module: Module | None, libraries: Sequence[str], mode: SandboxMode
) -> Archives:
    """The harness, the usual packages, and those of the `imports` that are there, with all that they need."""
    tools = toolchain()
    if not all(each.is_dir() for each in _with_harness(tools, mode).folders):  # The cache was emptied.
        _with_harness.cache_clear()
    known, folders = _with_harness(tools, mode), [module.folder] if module else []
    folders += (Path(each) for each in libraries if Path(each, "go.mod").is_file())
    others = {
        x for x in imports if x not in known.files and x != "unsafe" and re.fullmatch(r"\w[\w.~/-]*", x)
    }
    if not (wanted := sorted(x for x in others if folders or tools.has(x))):
        return known
    folders = [] if all(map(tools.has, wanted)) else folders
    own = (x for folder in folders for pattern in ("*.go", "go.mod") for x in sorted(folder.rglob(pattern)))
    stamps = [stamp_of(each) for each in own if each.is_file() and not each.name.endswith("_test.go")]
    uses = "".join(f"use {json.dumps(str(each))}\n" for each in folders)
    workspace = {"go.work": f"go 1.{tools.edition}{'.0' * (tools.edition > 20)}\n{uses}"}
    needs_workspace = len(folders) > bool(module)
    return _extended(known, mode, wanted, workspace if needs_workspace else {}, folders, stamps)


@cache
def _with_harness(tools: Toolchain, mode: SandboxMode) -> Archives:
    usual = [x for x in (*USUAL.values(), *_OF_HARNESS) if tools.has(x) and not x.startswith("crypto")]
    library = _extended(Archives({}, {}, ()), mode, usual, {}, stamps=[stamp_of(tools.tools / "compile")])
    sources = {each.name: each.read_text("utf-8") for each in sorted(HARNESS.glob("*.go"))}
    found = _extended(library, mode, ["ruler"], sources | {"go.mod": f"module ruler\ngo 1.{_OLDEST}\n"})
    if "ruler" not in found.files:
        raise MissingToolError(f"go cannot build RulER's harness: {found.errors.get('ruler', '')}")
    return found


def _extended(
    known: Archives,
    mode: SandboxMode,
    wanted: Sequence[str],
    files: Mapping[str, str],
    modules: Sequence[Path] = (),
    stamps: Sequence[str] = (),
) -> Archives:
    """Has `go` compile further packages: among these `files`, or else in the first of the `modules`."""
    tools = toolchain()

    def build(box: Sandbox) -> list[str]:
        for seed in known.folders[:1]:
            notes = shutil.ignore_patterns("*.txt")
            shutil.copytree(seed / _CACHE, box.folder / _CACHE, ignore=notes, copy_function=os.symlink)
        paths = {name: box.write(f"own/{name}", code) for name, code in files.items()}
        folder = box.folder / "own" if files else next(iter(modules), box.folder)
        places = {"GOCACHE": box.folder / _CACHE, "GOROOT": tools.root, "GOMODCACHE": tools.modules}
        settings = {
            name: str(each) for name, each in (places | {"GOWORK": paths.get("go.work", "off")}).items()
        }
        form = "{{if .Export}}{{.ImportPath}}={{.Export}}{{end}}"
        listing = [tools.command, "list", "-e", "-export", "-deps", "-buildvcs=false", "-f", form, *wanted]
        box.allow(tools.command)
        done = box.run(
            ["/bin/sh", "-c", 'cd "$0" && exec "$@"', folder, *listing], BUILDING, _OFFLINE | settings
        )
        if done.exceeded or done.signal:
            raise MissingToolError(f"go was stopped while it compiled {', '.join(wanted)}")
        made = dict(re.findall(r"^(\S+?)=(.+)", done.stdout.replace(f"={box.folder}/", "="), re.MULTILINE))
        said = " ".join(line for line in done.stderr.splitlines() if not line.startswith("#"))[:600]
        box.write(_LISTING, json.dumps([made, {each: said for each in wanted if said and each not in made}]))
        return [_CACHE, _LISTING]

    written = ((each, (each / "go.mod").read_text(errors="replace")) for each in modules)
    replacements = (
        (each / x).resolve() for each, code in written for x in re.findall(r"=>\s*([./]\S*)", code)
    )
    readable = [tools.root, tools.modules, *known.folders, *modules, *replacements]
    folder = prebuilt("go", repr([known.folders, wanted, files, stamps]), build, mode, readable)
    made, errors = json.loads((folder / _LISTING).read_text())
    return Archives(
        {x: str(folder / each) for x, each in made.items()} | known.files, errors, (*known.folders, folder)
    )
