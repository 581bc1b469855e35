"""`ruler accept`."""

from typing import Any

import click

from ruler import progress
from ruler.cli import output
from ruler.cli.port_options import given_options, port_options
from ruler.cli.usage import examples
from ruler.messages import printable
from ruler.porting.commands import accept


@click.command(
    "accept",
    epilog=examples(
        'ruler accept 3f2a91c07b --why "Java callers expect -1"',
        'ruler accept --all --why "as found on the first day"',
        "ruler accept --prune",
    ),
)
@click.argument("ids", metavar="[ID]...", nargs=-1)
@click.option("--why", default="", metavar="TEXT", help="The reason, for those who read the file.")
@click.option("--all", is_flag=True, help="Every difference, pending part and unchecked part.")
@click.option("--prune", is_flag=True, help="Drop the entries that no longer apply.")
@click.option("--port", metavar="NAME", help="Only in this port.")
@port_options
def command(ids: tuple[str, ...], why: str, all: bool, prune: bool, port: str | None, **flags: Any) -> None:
    """Record in ruler.accepted.toml that what `ruler check` reports under these IDs is accepted.

    An ID is that of a difference, of a statement to review, or of a pending or unchecked part. Such a part
    may also go by its name.
    """
    if not (ids or all or prune):
        raise click.UsageError("give an ID, --all or --prune")
    chosen = given_options(flags)
    with progress.shown():
        done = accept(ids, why=why, all=all, prune=prune, port=port, project=flags["config"] or ".", **chosen)
    lines = [
        f"{verb} {each.id}: {each.part} ({each.kind})"
        for verb, entries in (("Accepted", done.added), ("Dropped", done.dropped))
        for each in entries
    ]
    output.emit(printable("\n".join(lines) or "There is nothing to change.") + "\n")
