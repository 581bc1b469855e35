"""The `ruler` command. Each subcommand is a module here that exports `command`, loaded when it is called."""

from __future__ import annotations

import gc
import importlib
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NoReturn

import click

from ruler.cli.usage import examples
from ruler.errors import LimitError, RulerError
from ruler.messages import note
from ruler.version import __version__

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

COMMANDS = {
    "init": ("ruler.cli.init", "Write ruler.toml for a port."),
    "check": ("ruler.cli.check", "Check the ports of ruler.toml."),
    "accept": ("ruler.cli.accept", "Record a difference as accepted, with the reason."),
    "align": ("ruler.cli.align", "Show which statements stand for which."),
    "explain": ("ruler.cli.explain", "Show why a statement aligned, or why not."),
    "locate": ("ruler.cli.locate", "Find where a translation first goes wrong."),
    "repair": ("ruler.cli.repair", "Mend a translation, and print the diff."),
    "record": ("ruler.cli.record", "Turn the source's own test suite into tests."),
    "export-tests": ("ruler.cli.export_tests", "Write the failing inputs as tests of the target."),
    "batch": ("ruler.cli.batch", "Align, locate or repair many pairs."),
    "report": ("ruler.cli.report", "Sum up a batch's results as a web page."),
    "mine": ("ruler.cli.mine", "Learn rules from correct translations."),
    "rules": ("ruler.cli.rules", "Check, test, format and show rule files."),
    "lsp": ("ruler.cli.lsp", "Serve rule files to an editor, as a language server."),
    "doctor": ("ruler.cli.doctor", "List the tools found, and how to install the rest."),
    "completion": ("ruler.cli.completion", "Print the script for a shell's tab completion."),
}
"""The module and the summary of each."""

_OBJECTS_BETWEEN_COLLECTIONS = 100_000
"""The collector's threshold. It is above what starting up makes, since nearly all of that lasts."""
_INTERRUPTED = 128 + signal.SIGINT
_PIPE_CLOSED = 128 + signal.SIGPIPE


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return importlib.import_module(COMMANDS[cmd_name][0]).command if cmd_name in COMMANDS else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (_, summary) in COMMANDS.items()])

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list[CompletionItem]:
        from click.shell_completion import CompletionItem

        names = [
            CompletionItem(name, help=COMMANDS[name][1]) for name in COMMANDS if name.startswith(incomplete)
        ]
        return names + click.Command.shell_complete(self, ctx, incomplete)

    def invoke(self, ctx: click.Context) -> Any:
        """Runs the subcommand. A closed pipe gets its own status, since click's 1 means a difference here."""
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            ctx.exit(_PIPE_CLOSED)


@click.group(
    cls=_LazyGroup,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog=examples(
        "ruler align sum.py sum.cpp",
        "ruler repair sum.py sum.cpp --tests tests.json --in-place",
        "ruler batch locate cases.jsonl -o results.jsonl",
    ),
)
@click.version_option(__version__, message="ruler %(version)s")
def cli() -> None:
    """Aligns a program with its translation, finds where they part, and repairs it.

    Exit status: 0 done, 1 a difference remains, 2 bad input or usage, 3 a tool is missing or a limit was hit.
    """


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    status = run(arguments)
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:  # Python would try again as it exits, and complain.
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    gc.freeze()  # What is left goes with the process.
    sys.exit(status)


def run(arguments: Sequence[str] | None = None) -> int:
    """Runs a command line and gives its exit status. A subcommand sets that with `Context.exit`."""
    try:
        return int(cli.main(arguments, "ruler", standalone_mode=False) or 0)
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except (click.Abort, KeyboardInterrupt):
        message, status = "interrupted", _INTERRUPTED
    except RulerError as error:
        message, status = str(error), error.exit_status
    except Exception as error:
        if os.environ.get("RULER_DEBUG"):
            raise
        message, status = _unforeseen(error), LimitError.exit_status
    with suppress(OSError):
        note(message)
    return status


def _unforeseen(error: Exception) -> str:
    if isinstance(error, OSError):
        return ": ".join(str(part) for part in (error.filename, error.strerror or error) if part)
    if isinstance(error, MemoryError):
        return "out of memory"
    return (
        f"internal error: {type(error).__name__}: {error}\nhint: RULER_DEBUG=1 shows where, for a bug report"
    )
