"""The flags with which a command overrides what `ruler.toml` says of a port."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import click
from click.core import ParameterSource

from ruler.cli import options
from ruler.porting.project import Port, find_project

port_options = options.together(
    options.path_option("--config", metavar="PATH", help="The settings, or a folder to seek them from."),
    options.path_option("--tests", multiple=True, metavar="FILE", help="In place of the port's. Repeatable."),
    options.language_options,
    click.option("--entry", metavar="NAME", help="Only this function or class."),
    options.encoding_option,
    options.rule_options,
    options.run_options,
    click.option("--no-strict", is_flag=True, help="Not --strict, whatever the settings say."),
    options.search_options,
)

_NOT_REPLAYED = ("tests", "seed", "generate", "effort", "budget")


def chosen_ports(name: str | None, flags: Mapping[str, Any]) -> list[Port]:
    """The port of that name, or all, with the flags that the command line has."""
    ports = find_project(flags["config"] or ".").named(name)
    return [each.overridden(given_options(flags), (*_words(flags),)) for each in ports]


def given_options(flags: Mapping[str, Any]) -> dict[str, Any]:
    found = {name: each for name, each in _given(flags).items() if name not in ("config", "no_strict")}
    return found | {"strict": False} if flags["no_strict"] else found


def _given(flags: Mapping[str, Any]) -> dict[str, Any]:
    source_of = click.get_current_context().get_parameter_source
    return {name: each for name, each in flags.items() if source_of(name) is ParameterSource.COMMANDLINE}


def _words(flags: Mapping[str, Any]) -> Iterator[str]:
    """What a command that replays a difference has to say again."""
    given = _given(flags)
    for each in click.get_current_context().command.params:
        if each.name in given and each.name not in _NOT_REPLAYED:
            if isinstance(value := given[each.name], bool):
                yield (each.opts if value else each.secondary_opts)[0]
            else:
                yield from (f"{each.opts[0]}={x}" for x in (value if each.multiple else [value]))
