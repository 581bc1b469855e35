"""`ruler doctor`."""

from __future__ import annotations

import importlib.metadata
import json
import platform
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass

import click

from ruler import limits
from ruler.cli import options, output
from ruler.cli.usage import examples
from ruler.errors import RulerError
from ruler.languages import Language, all_languages
from ruler.reports.terminal import Screen, Style
from ruler.running import sandbox
from ruler.running.contract import Subject, Test
from ruler.running.tools import Tool
from ruler.settings import SandboxMode
from ruler.version import __version__

_SOUFFLE = Tool(
    "souffle", "a second engine for the Datalog; optional", "see https://souffle-lang.github.io/install"
)
_DASK = Tool("distributed", "runs batches on a cluster; optional", "pip install 'dask[distributed]'")
_WORKS = "builds and runs a program"
_VERSION = re.compile(r"\d+(?:\.\d+)+")
_STATE_STYLES: dict[str, Style] = {"found": "green", "missing": "yellow", "broken": "red"}


@dataclass(frozen=True, slots=True)
class ToolStatus:
    name: str
    state: str
    """`found`, `missing` or `broken`."""
    purpose: str
    version: str | None = None
    path: str | None = None
    install: str | None = None


@click.command("doctor", epilog=examples("ruler doctor", "ruler doctor --format json"))
@options.format_option("text", "json")
@options.sandbox_option
def command(format: str, **chosen: SandboxMode) -> None:
    """List the tools that were found, and build and run a program in each language, in the sandbox.

    `ruler align` needs no compiler or debugger; `locate` and `repair` need those of the two languages.
    """
    tools = [*(tool for language in all_languages() for tool in language.tools), _SOUFFLE, sandbox.BUBBLEWRAP]
    findings = [*map(_examine_program, tools), _examine_package(_DASK)]
    found = {each.name for each in findings if each.state == "found"}
    needs = {each: {tool.command for x in each.lineage for tool in x.tools[:1]} for each in all_languages()}
    ready = [each for each in all_languages() if needs[each] <= found]
    mode, status = chosen["sandbox"], sandbox.status(chosen["sandbox"])
    trials = {language.name: _trial(language, mode) for language in ready}
    if format == "json":
        versions = {"ruler": __version__, "python": platform.python_version()}
        report = versions | {
            "tools": list(map(asdict, findings)),
            "sandbox": asdict(status),
            "languages": trials,
        }
        output.emit(json.dumps(report) + "\n")
    else:
        output.emit("\n".join(_lines(findings, trials, status, Screen.of(sys.stdout))) + "\n")


def _trial(language: Language, mode: SandboxMode) -> str:
    """Builds and runs a program of the language. Gives what went wrong, or else `_WORKS`."""
    try:
        runner, subject = language.runner(mode), Subject(language.samples.PRINTS_42, None)
        for checked in (False, True)[: 1 + runner.HAS_CHECKS]:
            with runner.build([subject], checked) as build:
                for error in build.diagnostics[0][:1]:
                    return f"a trial program does not compile: {error.message}"
                [[outcome]] = build.run([0], [Test()], limits.TRACE_SECONDS)
            if outcome.stdout.strip() != "42":
                return f"a trial program fails: {outcome.message}"
    except RulerError as error:
        return " ".join(str(error).split())
    return _WORKS


def _examine_program(tool: Tool) -> ToolStatus:
    path = shutil.which(tool.command)
    if not path:
        return ToolStatus(tool.command, "missing", tool.purpose, install=tool.install)
    with suppress(OSError, subprocess.SubprocessError):
        said = subprocess.check_output(
            [path, tool.version], stdin=subprocess.DEVNULL, stderr=subprocess.STDOUT, timeout=60
        )
        version = _VERSION.search(said.decode(errors="replace"))
        return ToolStatus(tool.command, "found", tool.purpose, version[0] if version else None, path)
    return ToolStatus(tool.command, "broken", tool.purpose, path=path, install=tool.install)


def _examine_package(package: Tool) -> ToolStatus:
    try:
        return ToolStatus(
            package.command, "found", package.purpose, importlib.metadata.version(package.command)
        )
    except importlib.metadata.PackageNotFoundError:
        return ToolStatus(package.command, "missing", package.purpose, install=package.install)


def _lines(
    findings: list[ToolStatus], trials: dict[str, str], status: sandbox.Status, screen: Screen
) -> Iterator[str]:
    yield f"RulER {__version__} on Python {platform.python_version()}, which also runs Python programs\n"
    for each in findings:
        state = screen.paint(f"{each.state:7}", _STATE_STYLES[each.state])
        yield f"{state}  {each.name:12} {each.version or '':10} {each.purpose}"
        if each.install:
            yield f"{'':9}to install: {each.install}"
    yield ""
    for name, fault in trials.items():
        state = screen.paint("works  ", "green") if fault == _WORKS else screen.paint("broken ", "red")
        yield f"{state}  {name:12} {screen.paint(fault)}"
    unguarded = f"No sandbox: {status.reason}, so programs can reach the network and your files"
    yield "\n" + (f"Sandbox: {status.reason}" if status.isolated else screen.paint(unguarded, "yellow"))
