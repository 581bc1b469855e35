"""The JVM's command, and the compiled harness with the class archive that makes it start quickly."""

from __future__ import annotations

import json
import shutil
import zipfile
from pathlib import Path
from typing import NamedTuple

from ruler.errors import MissingToolError
from ruler.languages.java.tools import MACHINE
from ruler.running import wire
from ruler.running.prebuilt import prebuilt
from ruler.running.sandbox import Limits, Process, Sandbox
from ruler.running.tools import require_tool, stamp_of
from ruler.running.workplace import Furnishings
from ruler.settings import SandboxMode

HINT = f"a JDK, 17 or later, is needed: `{MACHINE.install}`"

_SOURCES = sorted((Path(__file__).resolve().parent / "harness").glob("*.java"))
_JAR, _ARCHIVE = "harness.jar", "classes.jsa"
_HARNESS = f"../{_JAR}"
"""From the working folder."""
_FLAGS = (
    "-XX:+UseSerialGC",
    "-XX:TieredStopAtLevel=1",  # the optimising compiler costs more CPU time than short runs win back
    "-XX:-UsePerfData",
    "-XX:+DisplayVMOutputToStderr",
    "-Xlog:disable",
    "-Xms96m",
    "-Xmx512m",
    "-Xss16m",
    "-Dfile.encoding=UTF-8",
    "-Djava.awt.headless=true",
    "-Djava.io.tmpdir=.",
    "-Duser.timezone=UTC",
    "-Djava.util.concurrent.ForkJoinPool.common.parallelism=1",  # so a future leaves no worker behind
)
_BUILD_LIMITS = Limits(cpu_seconds=120, wall_seconds=1200)

# The classes that compiling and calling this load are the ones that go into the archive.
_REHEARSAL = """
import static ruler.Hooks.*;
import java.util.*;
import java.util.function.*;
import java.util.stream.*;
class Rehearsal {
    static <T> String f(List<T> items, int[] counts) throws Exception {
        Map<Integer, Long> seen = new HashMap<>();
        for (int i = 0; i < counts.length; i++) { $tick(); seen.merge(counts[i], 1L, Long::sum); }
        try { switch (counts[0]) { case 1: break; } } finally { while (seen.isEmpty()) continue; }
        return items.stream().map(item -> "" + item).collect(Collectors.joining());
    }
    static Object f(String text, IntPredicate test) { return java.time.LocalDate.now(); }
}"""
_REHEARSED_ARGUMENTS = [["a", 1.5], [0]], ["a", {"function": {"takes": 1, "gives": [True]}}]


class Setup(NamedTuple):
    """What a JVM is started with."""

    sandbox: SandboxMode
    libraries: tuple[str, ...] = ()
    furnishings: Furnishings = Furnishings()


def open_box(setup: Setup) -> Sandbox:
    """A box in which `command` works, if it is started as a program."""
    box = Sandbox(setup.sandbox, [folder := _harness(setup.sandbox), *setup.libraries], setup.furnishings)
    # The archive holds only for a jar with the same relative path and the same date.
    shutil.copy2(folder / _JAR, box.folder)
    return box


def command(setup: Setup, main_class: str) -> list[str]:
    """A folder among the libraries brings its classes and its jars."""
    jars = (str(jar) for each in setup.libraries for jar in sorted(Path(each).glob("*.jar")))
    own = [each for each in setup.libraries if each.endswith(".jar") or Path(each).is_dir()]
    archive = f"-XX:SharedArchiveFile={_harness(setup.sandbox) / _ARCHIVE}"
    return _java(archive, "-cp", ":".join([_HARNESS, *own, *jars]), f"ruler.{main_class}")


def _java(*arguments: str) -> list[str]:
    return [require_tool(MACHINE), *_FLAGS, *arguments]


def _harness(sandbox: SandboxMode) -> Path:
    texts = (path.read_text(encoding="utf-8") for path in [Path(__file__), *_SOURCES])
    return prebuilt("java", stamp_of(require_tool(MACHINE)) + "".join(texts), _build, sandbox)


def _build(box: Sandbox) -> list[str]:
    javac = ("-m", "jdk.compiler/com.sun.tools.javac.Main", "-XDstringConcat=inline", "-d", ".")
    compiled = box.run(_java(*javac, *map(str, _SOURCES)), _BUILD_LIMITS)
    if not compiled.ok:
        cause = (compiled.stderr + compiled.stdout).strip()[:600] or compiled.exceeded
        raise MissingToolError(f"java cannot build the Java harness: {cause}", hint=HINT)
    with zipfile.ZipFile(box.folder / _JAR, "w") as jar:
        for path in sorted(box.folder.glob("ruler/*.class")):
            jar.write(path, path.relative_to(box.folder))
    archiving = _java(f"-XX:ArchiveClassesAtExit={box.folder / _ARCHIVE}", "-cp", _HARNESS, "ruler.Server")
    with box.start_program(archiving, _BUILD_LIMITS) as rehearsal:
        _rehearse(rehearsal)
        rehearsal.finish()
    # Some JVMs cannot write an archive, and all run without one.
    return [name for name in (_JAR, _ARCHIVE) if (box.folder / name).exists()]


def _rehearse(server: Process) -> None:
    server.send(wire.line({"compile": [_REHEARSAL, "class Wrong { int x = y; }"]}))
    if (answer := server.read_line()) is None:
        return
    flags = dict.fromkeys(("source", "logs", "spoils"), False)
    program = {"classes": json.loads(answer)[0][1], "files": [""], "resources": [], **flags}
    calls = [{"member": "f", "role": "function", "args": x, "shows": True} for x in _REHEARSED_ARGUMENTS]
    server.send(wire.line({"programs": {0: program}, "probed": False}))
    server.send(wire.line({"tests": [{"script": calls, "objects": []}], "seconds": 10}))
    server.send(wire.line({"variant": 0, "test": 0}))
