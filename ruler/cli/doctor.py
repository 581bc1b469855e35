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

from ruler import __version__
from ruler.cli import options, output
from ruler.cli.usage import examples
from ruler.languages import all_languages
from ruler.reports.terminal import Screen, Style
from ruler.running import sandbox
from ruler.running.tools import Tool

_SOUFFLE = Tool("souffle", "runs the Datalog faster; optional", "see https://souffle-lang.github.io/install")
_PACKAGES = (
    Tool("clingo", "runs the Datalog without Souffle", "pip install clingo"),
    Tool("distributed", "runs batches on a cluster; optional", "pip install 'dask[distributed]'"),
)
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
def command(format: str) -> None:
    """List the tools that were found, and how to install each missing one.

    `ruler align` needs no compiler or debugger; `locate` and `repair` need those of the two languages.
    """
    tools = [*(tool for language in all_languages() for tool in language.tools), _SOUFFLE, sandbox.BUBBLEWRAP]
    findings = [*map(_examine_program, tools), *map(_examine_package, _PACKAGES)]
    if format == "json":
        versions = {"ruler": __version__, "python": platform.python_version()}
        report = versions | {"tools": list(map(asdict, findings)), "sandbox": asdict(sandbox.status("auto"))}
        output.emit(json.dumps(report) + "\n")
    else:
        output.emit("\n".join(_lines(findings, Screen.of(sys.stdout))) + "\n")


def _examine_program(tool: Tool) -> ToolStatus:
    path = shutil.which(tool.command)
    if not path:
        return ToolStatus(tool.command, "missing", tool.purpose, install=tool.install)
    with suppress(OSError, subprocess.SubprocessError):
        said = subprocess.check_output(
            [path, "--version"], stdin=subprocess.DEVNULL, stderr=subprocess.STDOUT, timeout=60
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


def _lines(findings: list[ToolStatus], screen: Screen) -> Iterator[str]:
    yield f"RulER {__version__} on Python {platform.python_version()}, which also runs Python programs\n"
    for each in findings:
        state = screen.paint(f"{each.state:7}", _STATE_STYLES[each.state])
        yield f"{state}  {each.name:12} {each.version or '':10} {each.purpose}"
        if each.install:
            yield f"{'':9}to install: {each.install}"
    status = sandbox.status("auto")
    unguarded = f"No sandbox: {status.reason}, so programs can reach the network and your files"
    yield "\n" + (f"Sandbox: {status.reason}" if status.isolated else screen.paint(unguarded, "yellow"))
