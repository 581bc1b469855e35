"""`ruler check`."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import click

from ruler import folders, progress
from ruler.cli import options, output
from ruler.cli.port_options import chosen_ports, port_options
from ruler.cli.usage import examples
from ruler.errors import InputError, Place, RulerError
from ruler.inputs.writing import check_writable, is_same_file, write_atomically
from ruler.languages import language_of_file
from ruler.messages import note
from ruler.porting import accepted
from ruler.porting.commands import PortResult, check_port
from ruler.porting.project import Port
from ruler.reports import ports as reports
from ruler.reports.terminal import Screen
from ruler.results import result_of_error

_FIRST_LOOK = 200
"""Milliseconds."""


@click.command(
    "check",
    epilog=examples(
        "ruler check",
        "ruler check shop --fix",
        "ruler check --since origin/main --format markdown",
        "ruler check --format junit -o ruler.xml",
    ),
)
@click.argument("port", required=False)
@click.option("--fix", is_flag=True, help="Apply the verified patches to the target's files.")
@click.option("--since", metavar="REV", help="List the source's statements that changed since this commit.")
@click.option("--replay", metavar="TEST|ID", help="Run only this test, or that of this difference.")
@click.option("--watch", is_flag=True, help="Check again whenever a file is saved.")
@click.option("--cache/--no-cache", default=True, help="Whether to use what earlier runs have found.")
@options.format_option(*reports.FORMATS)
@options.path_option("-o", "--output", "destination", metavar="FILE", help="Write the report to this file.")
@port_options
def command(
    port: str | None,
    fix: bool,
    since: str | None,
    replay: str | None,
    watch: bool,
    cache: bool,
    format: str,
    destination: str | None,
    **flags: Any,
) -> None:
    """Check the ports that ruler.toml names, or only PORT.

    Exit status 0 means that every difference, pending part and unchecked part is accepted or skipped.
    """
    if replay and (fix or since):
        raise click.UsageError("--replay cannot be used with --fix or --since")
    checked = partial(check_port, fix=fix, since=since, cache=cache, replay=replay)

    def run() -> int:
        with output.errors_as_results(format, port or "ruler"):
            ports = chosen_ports(port, flags)
            if ports[1:] and (replay or format == "html"):
                what, names = "--replay" if replay else "a page", ", ".join(each.name for each in ports)
                raise InputError(f"{what} is for one port", hint=f"name one of {names}")
            if destination:
                _check_destination(destination, ports)
        return _report(ports, checked, format, destination)

    for _ in _saves(chosen_ports(port, flags), destination) if watch else ():
        try:
            run()
        except RulerError as error:
            note(str(error))
        note("watching for changes; Ctrl-C ends it")
    click.get_current_context().exit(run())


def _report(
    ports: Sequence[Port], checked: Callable[[Port], PortResult], format: str, path: str | None
) -> int:
    """One port's error does not keep the others from being checked."""
    results, errors, statuses = [], [], [0]
    for each in ports:
        try:
            with progress.shown():
                results.append(checked(each))
        except RulerError as error:
            note(f"{each.name}: {error}" if ports[1:] else str(error))
            errors.append(result_of_error(each.name, error))
            statuses.append(error.exit_status)
    screen = Screen() if path else Screen.of(sys.stdout)
    text = reports.render(format, [each.shown() for each in results], errors, screen)
    if path:
        write_atomically(path, text)
    else:
        output.emit(text)
    return max([*statuses, *(each.exit_status for each in results)])


def _check_destination(path: str, ports: Sequence[Port]) -> None:
    own = (x for each in ports for x in (each.file.path, str(each.root / accepted.FILE_NAME), *each.tests))
    if language_of_file(path) or any(is_same_file(path, each) for each in own):
        raise InputError("the report would overwrite code, tests or settings", Place(path))
    check_writable(path)


def _saves(ports: Sequence[Port], report: str | None) -> Iterator[None]:
    """Yields once the watching has begun, and then after each change."""
    from watchfiles import DefaultFilter, watch

    roots = {x.resolve() for each in ports for x in (each.root, Path(each.source), Path(each.target))}
    outer = [each for each in roots if each.exists() and roots.isdisjoint(each.parents)]
    ignored = [folders.cache("").resolve(), *([Path(report).resolve()] if report else [])]
    usual, printed = DefaultFilter(ignore_paths=ignored), _printed_to()

    def matters(change: Any, path: str) -> bool:
        return usual(change, path) and not Path(path).name.startswith(".") and Path(path) not in printed

    looks = watch(*outer, watch_filter=matters, rust_timeout=_FIRST_LOOK, yield_on_timeout=True)
    yield from (None for nth, changes in enumerate(looks) if changes or not nth)


def _printed_to() -> set[Path]:
    """The files into which the shell sends the output."""
    return {Path(f"/dev/fd/{each}").resolve() for each in (1, 2)}
