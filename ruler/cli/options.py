"""The flags that commands share. Most are keys of `ruler.api.Options`, to be passed on as they come."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, get_args

import click

from ruler.running.contract import Tracer
from ruler.settings import Engine, SandboxMode, Settings

_Function = TypeVar("_Function", bound=Callable[..., Any])
Decorator: TypeAlias = Callable[[_Function], _Function]

ANY_PATH = click.Path(readable=False)
"""The type of a path that click does not check. The code that reads the file says what is wrong."""
POSITIVE = click.IntRange(min=1)

_DEFAULTS = Settings()


def together(*decorators: Decorator[Any]) -> Callable[[_Function], _Function]:
    def decorate(function: _Function) -> _Function:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def path_option(*names: str, **more: Any) -> Callable[[_Function], _Function]:
    return click.option(*names, type=ANY_PATH, **more)


def typed_option(
    name: str, kind: click.ParamType[Any], text: str, metavar: str | None = None, default: object = None
) -> Callable[[_Function], _Function]:
    """A flag with a value, whose default the help shows."""
    return click.option(name, type=kind, default=default, show_default=True, metavar=metavar, help=text)


def _setting(name: str, kind: click.ParamType[Any], text: str, metavar: str | None = None) -> Decorator[Any]:
    return typed_option(f"--{name}", kind, text, metavar, getattr(_DEFAULTS, name))


def format_option(*formats: str) -> Callable[[_Function], _Function]:
    """The flag `--format`, with the first of the formats as its default."""
    choice = click.Choice(formats, case_sensitive=False)
    return typed_option("--format", choice, "The form of the result.", default=formats[0])


encoding_option = click.option(
    "--encoding", metavar="NAME", help="The code page of files that are not Unicode and name none."
)

source_language_option = click.option(
    "--source-language", metavar="NAME", help="Instead of what the source's ending says."
)

language_options = together(
    source_language_option,
    click.option("--target-language", metavar="NAME", help="Instead of what the target's ending says."),
)

pair_options = together(
    click.argument("source", type=ANY_PATH),
    click.argument("target", type=ANY_PATH),
    language_options,
    click.option(
        "--entry", metavar="NAME", help="The function to compare, where both programs call it that."
    ),
    click.option("--source-entry", metavar="NAME", help="The function to compare in the source."),
    click.option("--target-entry", metavar="NAME", help="The function to compare in the target."),
    encoding_option,
)

tests_option = path_option(
    "--tests",
    metavar="FILE",
    help='A JSON list, or JSON Lines, of calls or of {"stdin": "..."}.  [default: generated]',
)

rule_options = together(
    path_option("--rules", multiple=True, help="An .rrl file, or a folder of them. Repeatable."),
    click.option(
        "--default-rules/--no-default-rules", default=True, help="Whether the shipped rules apply too."
    ),
    _setting("engine", click.Choice(get_args(Engine)), "What runs the Datalog; auto is the embedded engine."),
    _setting("threads", POSITIVE, "Threads for Souffle.", "N"),
)

sandbox_option = together(
    _setting("sandbox", click.Choice(get_args(SandboxMode)), "Whether programs run under bubblewrap.")
)

run_options = together(
    sandbox_option,
    _setting("tracer", click.Choice(get_args(Tracer)), "Trace with a debugger, or with compiled-in probes."),
    _setting("seed", click.INT, "For generated inputs.", "N"),
    click.option("--generate", is_flag=True, help="Add generated inputs to the tests, starting from them."),
    path_option("--library", "libraries", multiple=True, help="Third-party code to run with. Repeatable."),
    path_option("--data", multiple=True, help="A file or folder that the programs read. Repeatable."),
    click.option(
        "--env", multiple=True, metavar="NAME[=VALUE]", help="A variable for the programs. Repeatable."
    ),
    click.option(
        "--strict", is_flag=True, help="Fail on a caveat, and on a public part unchecked or not ported."
    ),
    _setting(
        "tolerance", click.FloatRange(0, 1, max_open=True), "How far floats may differ, relatively.", "X"
    ),
)

search_options = together(
    _setting("effort", click.IntRange(min=0), "The work for one fault's search, in candidates built.", "N"),
    _setting("budget", click.FloatRange(min=0), "A limit on the time of that search.", "SECONDS"),
)

worker_options = together(
    click.option("-j", "--jobs", type=POSITIVE, metavar="N", help="Workers.  [default: one a core]"),
    click.option("--scheduler", metavar="ADDRESS", help="Use the workers of this Dask cluster instead."),
)
"""The flags that choose workers. They are fields of `ruler.batch.ordered.Schedule`, not of `Options`."""
