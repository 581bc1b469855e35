"""Fills the templates in assets/, each to one file that needs nothing else."""

from __future__ import annotations

import base64
import hashlib
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup, escape

from ruler.messages import counted, printable
from ruler.reports.findings import REASONS
from ruler.version import __version__

_ASSETS = Path(__file__).with_name("assets")


def fill(name: str, **values: Any) -> str:
    """The page `name`.html with its style and script. Its policy lets it run no other, and load nothing."""
    style = "".join(_asset(f"{each}.css") for each in ("common", name))
    script = "".join(_asset(f"{each}.js") for each in ("common", name))
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    template = _environment().get_template(f"{name}.html")
    return template.render(values, style=Markup(style), script=Markup(script), digest=Markup(digest)) + "\n"


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")


def _shown(value: object) -> object:
    return printable(value) if type(value) is str else value


def _prose(text: str) -> Markup:
    """A message as HTML, in which what stands between backticks is set as code."""
    pieces = printable(text).split("`")
    if len(pieces) % 2 == 0:
        return escape(printable(text))
    code = Markup("<code>%s</code>")
    return Markup().join(code % piece if nth % 2 else piece for nth, piece in enumerate(pieces))


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_ASSETS),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_shown,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(prose=_prose, counted=counted, grouped="{:,}".format)
    environment.globals.update(version=__version__, REASONS=REASONS)
    return environment
