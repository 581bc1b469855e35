"""`ruler export-tests`."""

from __future__ import annotations

from pathlib import Path
from typing import Any
from urllib.parse import quote

import click

from ruler import api, progress
from ruler.cli import options, output
from ruler.cli.port_options import chosen_ports, given_options, port_options
from ruler.cli.usage import examples
from ruler.errors import RulerError
from ruler.messages import counted, note, printable
from ruler.porting.commands import check_port


@click.command(
    "export-tests",
    epilog=examples(
        "ruler export-tests",
        "ruler export-tests shop -o tests/",
        "ruler export-tests Cart.java cart.py --tests tests.json",
    ),
)
@click.argument("given", metavar="[PORT | SOURCE TARGET]", nargs=-1, type=options.ANY_PATH)
@options.path_option("-o", "--output", "folder", metavar="FOLDER", help="[default: beside the target]")
@click.option("--overwrite", is_flag=True, help="Replace an earlier file of tests, and add no numbered one.")
@click.option("--source-entry", metavar="NAME", help="The function to compare in the source.")
@click.option("--target-entry", metavar="NAME", help="The function to compare in the target.")
@port_options
def command(given: tuple[str, ...], folder: str | None, overwrite: bool, **flags: Any) -> None:
    """Write each input on which a target differs from its source as a test in the target's own framework.

    Without SOURCE and TARGET, it is for the ports that ruler.toml names, or only PORT, and leaves out
    accepted differences. Exit status 0 means that every difference has a test, and 1 that some could not
    be written.
    """
    if given[2:]:
        raise click.UsageError("give SOURCE and TARGET, one PORT, or nothing")
    if given[1:]:
        status = _export(_located(given[0], given[1], flags), folder, overwrite)
    else:
        status = _export_ports(given[0] if given else None, flags, folder, overwrite)
    click.get_current_context().exit(status)


def _located(source: str, target: str, flags: dict[str, Any]) -> api.PairResult:
    if flags["config"] or flags["tests"][1:]:
        raise click.UsageError("--config, and --tests more than once, are for the ports of ruler.toml")
    chosen: dict[str, Any] = given_options(flags) | {"tests": next(iter(flags["tests"]), None)}
    with progress.shown():
        return api.locate(source, target, **chosen)


def _export_ports(name: str | None, flags: dict[str, Any], folder: str | None, overwrite: bool) -> int:
    """Several ports each get a subfolder. One's error does not keep the others from being exported."""
    ports, statuses = chosen_ports(name, flags), []
    for each in ports:
        own = (
            str(Path(folder, quote(each.name, safe="").replace(".", "_"))) if folder and ports[1:] else folder
        )
        try:
            with progress.shown():
                result = check_port(each)
            statuses.append(_export(result, own, overwrite))
        except RulerError as error:
            note(f"{each.name}: {error}" if ports[1:] else str(error))
            statuses.append(error.exit_status)
    return max(statuses)


def _export(result: api.PairResult, folder: str | None, overwrite: bool) -> int:
    """Gives the exit status."""
    exported = api.export_tests(result, folder, overwrite=overwrite)
    for each in exported.files:
        output.emit(printable(f"{each.path}: {counted(len(each.ids), 'test')}; run with {each.command}\n"))
    for name, path in exported.earlier.items():
        note(f"difference {name} already has a test in {path}")
    for name, caution in exported.cautions.items():
        note(f"the test of difference {name} may need an edit: {caution}")
    for name, cause in exported.unwritten.items():
        note(f"difference {name} has no test: {cause}")
    if not result.differences:
        note(f"{result.pair.case.target.path}: there is no difference to export")
    return int(bool(exported.unwritten))
