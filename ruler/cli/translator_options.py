"""The flags that choose a translator, for `mine` and for `--llm`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click
from click.core import ParameterSource

from ruler.cli.options import POSITIVE, together, typed_option
from ruler.messages import note
from ruler.translators import Command, MessagesApi, Translator
from ruler.translators.messages_api import DEFAULT_MAX_TOKENS, DEFAULT_MODEL, api_key
from ruler.translators.translator import DEFAULT_MAX_REQUESTS

_API_FLAGS = ("translator", "model", "base_url", "max_tokens")
_FLAGS = (*_API_FLAGS, "translator_command", "max_requests", "reply_cache")

translator_options = together(
    click.option("--translator", type=click.Choice(["anthropic"]), help="Ask Anthropic's API."),
    click.option("--translator-command", metavar="CMD", help="Ask this shell command: code in, code out."),
    typed_option("--model", click.STRING, "The API's model.", "NAME", DEFAULT_MODEL),
    click.option("--base-url", envvar="ANTHROPIC_BASE_URL", metavar="URL", help="Where the API is."),
    typed_option("--max-tokens", POSITIVE, "Of one reply of the API.", "N", DEFAULT_MAX_TOKENS),
    typed_option(
        "--max-requests", click.IntRange(min=0), "To the translator, in this run.", "N", DEFAULT_MAX_REQUESTS
    ),
    click.option("--reply-cache/--no-reply-cache", default=True, help="Whether earlier replies are reused."),
)

llm_options = together(
    click.option("--llm", is_flag=True, help="Ask a translator for the patches that the rules cannot give."),
    translator_options,
)


@contextmanager
def chosen_translator(flags: dict[str, Any]) -> Iterator[Translator | None]:
    """Takes the flags of `translator_options` or `llm_options` out of `flags`.

    Gives nothing unless they ask for a translator. However the block ends, the usage is reported.
    """
    translator = _translator(flags.pop("llm", None), {name: flags.pop(name) for name in _FLAGS})
    try:
        yield translator
    finally:
        if translator:
            note(f"translator: {translator.usage}")


def _translator(llm: bool | None, chosen: dict[str, Any]) -> Translator | None:
    """The translator that the flags ask for, if any. `llm` is `None` for a command without that flag."""
    line = chosen["translator_command"]
    if not (llm or (llm is None and (chosen["translator"] or line))):
        _refuse(_FLAGS, "needs --translator or --translator-command" if llm is None else "needs --llm")
        return None
    if line:
        _refuse(_API_FLAGS, "and --translator-command cannot be used together")
    else:
        api_key()  # Its absence should be told before the work, not after it.
    backend = (
        Command(line) if line else MessagesApi(chosen["model"], chosen["base_url"], chosen["max_tokens"])
    )
    return Translator(backend, chosen["max_requests"], chosen["reply_cache"])


def _refuse(names: tuple[str, ...], why: str) -> None:
    context = click.get_current_context()
    for name in names:
        if context.get_parameter_source(name) is ParameterSource.COMMANDLINE:
            raise click.UsageError(f"--{name.replace('_', '-')} {why}")
