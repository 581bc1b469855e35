"""`ruler completion`."""

import click
from click.shell_completion import BashComplete, FishComplete, ZshComplete

from ruler.cli.usage import examples

_SHELLS = {shell.name: shell for shell in (BashComplete, ZshComplete, FishComplete)}


@click.command(
    "completion",
    epilog=examples(
        'eval "$(ruler completion bash)"',
        "ruler completion fish > ~/.config/fish/completions/ruler.fish",
    ),
)
@click.argument("shell", type=click.Choice(_SHELLS))
@click.pass_context
def command(context: click.Context, shell: str) -> None:
    """Print the script that makes a shell complete RulER's commands, flags and files."""
    click.echo(_SHELLS[shell](context.find_root().command, {}, "ruler", "_RULER_COMPLETE").source())
