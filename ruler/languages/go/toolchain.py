"""Go's compiler and linker, and the packages that are compiled once and kept in the cache."""

from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
from collections.abc import Iterable, Sequence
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
    usual = _usual(tools, mode)
    if not (usual.folders[0] / _LISTING).exists():  # The cache was emptied meanwhile.
        _usual.cache_clear()
        usual = _usual(tools, mode)
    folders = [module.folder] if module else []
    folders += (Path(each) for each in libraries if Path(each, "go.mod").is_file())
    others = {
        x for x in imports if x not in usual.files and re.fullmatch(r"\w[\w.~/-]*", x) and x != "unsafe"
    }
    if not (wanted := sorted(x for x in others if folders or tools.has(x))):
        return usual
    folders = [] if all(map(tools.has, wanted)) else folders
    own = (x for folder in folders for pattern in ("*.go", "go.mod") for x in sorted(folder.rglob(pattern)))
    stamps = [stamp_of(each) for each in own if each.is_file() and not each.name.endswith("_test.go")]

    def build(box: Sandbox) -> list[str]:
        seed = usual.folders[0] / _CACHE
        shutil.copytree(
            seed, box.folder / _CACHE, ignore=shutil.ignore_patterns("*.txt"), copy_function=os.symlink
        )
        workspace = "off"
        if folders[1:] or (folders and not module):
            uses = "".join(f"use {json.dumps(str(each))}\n" for each in folders)
            workspace = str(
                box.write("go.work", f"go 1.{tools.edition}{'.0' * (tools.edition > 20)}\n{uses}")
            )
        return _export(box, tools, folders[0] if folders else box.folder, wanted, workspace)

    replaced = (x for each in folders for x in _replacements(each))
    readable = [tools.root, tools.modules, *usual.folders, *folders, *replaced]
    more = _read(prebuilt("go", f"{usual.folders} {wanted} {stamps}", build, mode, readable))
    return Archives(more.files | usual.files, more.errors, usual.folders + more.folders)


def _replacements(module: Path) -> list[Path]:
    """The folders that its `replace` lines name."""
    written = (module / "go.mod").read_text(errors="replace")
    return [(module / each).resolve() for each in re.findall(r"=>\s*([./]\S*)", written)]


@cache
def _usual(tools: Toolchain, mode: SandboxMode) -> Archives:
    sources = {each.name: each.read_text("utf-8") for each in sorted(HARNESS.glob("*.go"))}
    wanted = ["ruler", *(x for x in USUAL.values() if tools.has(x) and not x.startswith("crypto"))]

    def build(box: Sandbox) -> list[str]:
        for name, code in (sources | {"go.mod": f"module ruler\ngo 1.{_OLDEST}\n"}).items():
            box.write(f"ruler/{name}", code)
        names = _export(box, tools, box.folder / "ruler", wanted, "off")
        if "ruler" not in (found := _read(box.folder)).files:
            raise MissingToolError(
                f"go cannot build RulER's harness: {' '.join(found.errors.values())[:600]}"
            )
        return names

    return _read(
        prebuilt("go", f"{stamp_of(tools.tools / 'compile')} {wanted} {sources}", build, mode, [tools.root])
    )


def _export(box: Sandbox, tools: Toolchain, folder: Path, wanted: Sequence[str], workspace: str) -> list[str]:
    """Has `go` compile the packages into a cache in the box, and notes where they are."""
    places = {
        "GOCACHE": box.folder / _CACHE,
        "GOROOT": tools.root,
        "GOMODCACHE": tools.modules,
        "GOWORK": workspace,
    }
    form = "{{if .Export}}{{.ImportPath}}={{.Export}}{{end}}"
    listing = [tools.command, "list", "-e", "-export", "-deps", "-buildvcs=false", "-f", form, *wanted]
    box.allow(tools.command)
    command = ["/bin/sh", "-c", 'cd "$0" && exec "$@"', str(folder), *listing]
    done = box.run(command, BUILDING, _OFFLINE | {name: str(each) for name, each in places.items()})
    if done.exceeded or done.signal:
        raise MissingToolError(f"go was stopped while it compiled {', '.join(wanted)}")
    files = dict(
        each.replace(f"={box.folder}/", "=").split("=", 1) for each in done.stdout.splitlines() if "=" in each
    )
    said = " ".join(line for line in done.stderr.splitlines() if not line.startswith("#"))[:600]
    box.write(_LISTING, json.dumps([files, {each: said for each in wanted if said and each not in files}]))
    return [_CACHE, _LISTING]


def _read(folder: Path) -> Archives:
    files, errors = json.loads((folder / _LISTING).read_text())
    return Archives({path: str(folder / each) for path, each in files.items()}, errors, (folder,))
