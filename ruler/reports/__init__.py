"""One module for each output format, each with `render(case, result, settings) -> str`."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from ruler.errors import InputError

if TYPE_CHECKING:
    from ruler.cases import Case
    from ruler.results import Result
    from ruler.settings import Settings

RENDERERS = ("text", "json", "html", "sarif")


def render(format: str, case: Case, result: Result, settings: Settings) -> str:
    if format not in RENDERERS:
        raise InputError(f"unknown format {format!r}", hint=f"the formats are {', '.join(RENDERERS)}")
    text: str = importlib.import_module(f"{__name__}.{format}").render(case, result, settings)
    return text
