"""`ruler init`."""

import click

from ruler.cli import options, output
from ruler.cli.usage import examples
from ruler.messages import printable
from ruler.porting.starting import start


@click.command(
    "init",
    epilog=examples("ruler init python/shop java/src/main/java", "ruler init ms.js ms.py --name ms"),
)
@click.argument("source", type=options.ANY_PATH)
@click.argument("target", type=options.ANY_PATH)
@click.option("--name", help="What to call the port.  [default: as its source]")
@options.path_option("--tests", multiple=True, metavar="FILE", help="A tests file for it. Repeatable.")
@options.language_options
@options.encoding_option
def command(source: str, target: str, name: str | None, tests: tuple[str, ...], **flags: str | None) -> None:
    """Write ruler.toml here, for the port of SOURCE to TARGET. If there is one, add the port to it."""
    chosen = {key.replace("_", "-"): each for key, each in flags.items() if each}
    output.emit(printable("\n".join(start(source, target, name, [*tests], chosen))) + "\n")
