"""`ruler lsp`."""

from __future__ import annotations

import sys
from typing import Any

import click

from ruler import api
from ruler.cli import options
from ruler.cli.usage import examples
from ruler.errors import MissingToolError
from ruler.inputs.rule_files import read_rule_files
from ruler.messages import note


@click.command("lsp", epilog=examples("ruler lsp", "ruler lsp --rules my-rules/"))
@options.encoding_option
@options.rule_options
@options.sandbox_option
@options.typed_option(
    "--timeout", click.IntRange(1, 86_400), "The processor time for one check or test.", "SECONDS", 120
)
@click.option("--stdio", is_flag=True, hidden=True, expose_value=False)  # Some clients add it unasked.
@click.pass_context
def command(context: click.Context, /, rules: tuple[str, ...], timeout: int, **chosen: Any) -> None:
    """Serve rule files to an editor, as a language server on standard input and output."""
    try:
        from ruler.lsp.features import serve
    except ImportError as error:
        if not (error.name or "").startswith(("pygls", "lsprotocol")):
            raise
        hint = "install RulER with its extra `lsp`, or `pip install 'pygls>=2,<4'`"
        raise MissingToolError("the language server needs pygls", hint=hint) from None
    from ruler.lsp.project import Workspace

    read_rule_files(rules, chosen["encoding"])  # They must be there, but may be in need of mending.
    if sys.stdin.isatty():
        note("waiting for an editor on standard input; Ctrl-D ends this")
    context.exit(serve(Workspace(rules, chosen["encoding"], api.settings_from(**chosen)), timeout))
