"""Builds, calls and traces Go programs.

Each package of each variant is compiled alone, for its own errors. All that compile share one link.
"""

from __future__ import annotations

import json
import re
import shlex
import shutil
import weakref
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cached_property

from ruler import limits
from ruler.errors import MissingToolError
from ruler.languages.go.diagnostics import diagnostics_of
from ruler.languages.go.toolchain import BUILDING, archives, toolchain
from ruler.languages.go.unit import OPTIONAL, Package, module_of, packages_of
from ruler.running.contract import Build, Subject
from ruler.running.harness import HarnessBuild, wall_backstop
from ruler.running.runner import Runner
from ruler.running.sandbox import MEGABYTE, Limits, Process, Sandbox
from ruler.syntax.files import paths_of

_RUNNING = Limits(
    cpu_seconds=None,  # the harness times each run
    wall_seconds=wall_backstop(limits.TRACE_SECONDS),
    memory_bytes=1536 * MEGABYTE,
    address_space_bytes=4096 * MEGABYTE,
    output_bytes=64 * MEGABYTE,
)
_QUICK = {"GOGC": "400", "GOMAXPROCS": "1"}
_ROUNDS = 4
"""Of compiling a package, each without the optional lines that the last one refused."""
_KEPT = 2
"""Programs with probes."""


class _Binary:
    """Variants, compiled. They are linked when the first is to run."""

    def __init__(self, runner: Runner, subjects: Sequence[Subject], is_probed: bool) -> None:
        self._tools, module = toolchain(), module_of(subjects[0]) if subjects else None
        self._edition = min(module.edition, self._tools.edition) if module else self._tools.edition
        self._variants = [packages_of(each, module, is_probed) for each in subjects]
        packages = {each.key: each for variant in self._variants for each in variant}
        foreign = (path for each in packages.values() for path, own in each.imports.items() if not own)
        self._archives = archives(foreign, module, runner.libraries, runner.sandbox)
        paths = [path for first in subjects[:1] for path in paths_of(first.code, first.path)]
        self.box = Sandbox(
            runner.sandbox, [self._tools.root, *self._archives.folders], runner.furnishings(paths)
        )
        with ExitStack() as failing:
            failing.enter_context(self.box)
            said = self._compile_all(list(packages.values()))
            self.diagnostics = [
                diagnostics_of(subject, variant, said, self._archives, module)
                for subject, variant in zip(subjects, self._variants, strict=True)
            ]
            failing.pop_all()

    def start(self) -> Process:
        return self.box.start_program(self._command, _RUNNING)

    def _compile_all(self, packages: list[Package]) -> dict[str, str]:
        """What the compiler says of each that fails."""
        sources = {each.key: [code.split("\n") for code in each.sources] for each in packages}
        said: dict[str, str] = {}
        for _ in range(_ROUNDS):
            self.box.write("compile.sh", "\n".join(self._compiling(x, sources[x.key]) for x in packages))
            done = self.box.run(["/bin/sh", "compile.sh"], BUILDING, _QUICK)
            again: dict[str, Package] = {}
            for each in packages:
                said.pop(each.key, None)
                if (self.box.folder / f"{each.key}.a").exists():
                    continue
                log = self.box.folder / f"{each.key}.log"
                said[each.key] = log.read_text(errors="replace") if log.exists() else done.stderr
                places = re.findall(rf"^\S*{each.key}_(\d+)\.go:(\d+)", said[each.key], re.MULTILINE)
                for lines, number in ((sources[each.key][int(file)], int(line) - 1) for file, line in places):
                    if lines[number].endswith(OPTIONAL):
                        lines[number], again[each.key] = "", each
                if any(own and own.key in again for own in each.imports.values()):
                    again[each.key] = each
            if not (packages := list(again.values())):
                break
        return said

    def _compiling(self, package: Package, sources: list[list[str]]) -> str:
        """Writes its files, and gives the line of shell that compiles them."""
        key, known = package.key, self._archives.files
        files = [self.box.write(f"{key}_{n}.go", "\n".join(lines)).name for n, lines in enumerate(sources)]
        imports = [
            f"importmap {path}={own.path}\npackagefile {own.path}={own.key}.a"
            if own
            else f"packagefile {path}={known[path]}"
            for path, own in {**package.imports, "ruler": None}.items()
            if own or path in known
        ]
        self.box.write(f"{key}.imports", "\n".join(imports))
        flags = [
            "-p",
            package.path,
            f"-lang=go1.{self._edition}",
            "-importcfg",
            f"{key}.imports",
            "-o",
            f"{key}.a",
        ]
        if package.embedded:
            flags += ["-embedcfg", str(self.box.write(f"{key}.embedded", _embedding(package)))]
        command = [
            str(self._tools.tools / "compile"),
            "-e",
            "-complete",
            "-dwarf=false",
            "-l",
            *flags,
            *files,
        ]
        return f"{shlex.join(command)} >{key}.log 2>&1 || rm -f {key}.a"

    @cached_property
    def _command(self) -> list[str]:
        """`harness/serve.go` says what the main package and the arguments have to tell it."""
        whole = (
            variant for variant, errors in zip(self._variants, self.diagnostics, strict=True) if not errors
        )
        packages = {each.key: each for variant in whole for each in variant}.values()
        main = [
            'package main; import "ruler"; import _ "unsafe"',
            *(f'import _ "{each.path}"' for each in packages),
            *(f"//go:linkname {each.key} {each.path}..inittask\nvar {each.key} uint32" for each in packages),
            "var Packages = []struct { key string; state *uint32 }{",
            *(f'{{"{each.key}", &{each.key}}},' for each in packages),
            "}; func main() { ruler.Work() }",
        ]
        files = self._archives.files | {each.path: f"{each.key}.a" for each in packages}
        self.box.write("main.go", "\n".join(main))
        self.box.write("imports", "".join(f"packagefile {path}={file}\n" for path, file in files.items()))
        script = '"$0/compile" -p main -dwarf=false -importcfg imports main.go'
        script += ' && "$0/link" -s -w -importcfg imports -o program main.o'
        done = self.box.run(["/bin/sh", "-c", script, self._tools.tools], BUILDING, _QUICK)
        if not done.ok:
            raise MissingToolError(f"go cannot link the program: {(done.stdout + done.stderr).strip()[:600]}")
        keys = [[x for x in packages if x.is_stateless], *self._variants]
        return [str(self.box.folder / "program"), *(" ".join(x.key for x in each) for each in keys)]


def _embedding(package: Package) -> str:
    """The files that each `//go:embed` pattern stands for, as the compiler wants to be told."""
    folder, found = package.folder, dict[str, list[str]]()
    for pattern in package.embedded:
        own = pattern.removeprefix("all:")
        matches = folder.glob(own) if re.fullmatch(r"(?!.*\.\.|.*\*\*)[\w*][^\0]*", own) else ()
        files = (x for each in matches for x in (each, *each.rglob("[!._]*")) if x.is_file())
        found[pattern] = sorted(str(each.relative_to(folder)) for each in files)
    places = {name: str(folder / name) for names in found.values() for name in names}
    return json.dumps({"Patterns": found, "Files": places})


class GoRunner(Runner):
    def _build(self, variants: Sequence[Subject], checked: bool) -> Build:
        binary = _Binary(self, variants, is_probed=False)
        return HarnessBuild(binary.box, binary.start, binary.diagnostics)

    @cached_property
    def _with_probes(self) -> dict[Subject, _Binary]:
        return {}

    @contextmanager
    def _probed(self, subject: Subject) -> Iterator[Process | None]:
        """A binary that is no longer kept lasts until its last trace ends."""
        if not (binary := self._with_probes.pop(subject, None)):
            binary = _Binary(self, [subject], is_probed=True)
            weakref.finalize(binary, binary.box.close)
        self._with_probes[subject] = binary
        for each in list(self._with_probes)[:-_KEPT]:
            del self._with_probes[each]
        with ExitStack() as running:
            yield None if binary.diagnostics[0] else running.enter_context(binary.start())

    def formatted(self, code: str) -> str | None:
        root = toolchain().root
        if not (gofmt := shutil.which("gofmt", path=root / "bin")):
            return None
        with Sandbox(self.sandbox, [root]) as box:
            done = box.run([gofmt], BUILDING, stdin=code)
        return done.stdout if done.ok else None

    def close(self) -> None:
        self._with_probes.clear()
