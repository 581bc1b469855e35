"""The results of `check`, in any format."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ruler.cases import Case
from ruler.errors import InputError
from ruler.reports import junit, markdown, port_text
from ruler.reports.json import to_line
from ruler.reports.terminal import Screen
from ruler.results import Result
from ruler.settings import Settings

FORMATS = ("text", "json", "markdown", "junit", "html", "sarif")


class Shown(NamedTuple):
    case: Case
    joined: Result
    """With the lines of the case."""
    saved: Result
    """With each file's own."""
    settings: Settings


def render(
    format: str, ports: Sequence[Shown], errors: Sequence[Result] = (), screen: Screen | None = None
) -> str:
    """`errors` are of the ports that could not be checked. Text and the page leave them to standard error."""
    saved, joined = [each.saved for each in ports], [(each.case, each.joined) for each in ports]
    match format:
        case "text":
            return "\n".join(
                port_text.render(x.case, x.joined, x.settings, screen or Screen()) for x in ports
            )
        case "json":
            return "".join(to_line(each.to_json()) for each in (*saved, *errors))
        case "markdown":
            return markdown.render(joined, errors)
        case "junit":
            return junit.render(joined, errors)
        case "html":
            from ruler.reports import html

            return "".join(html.render(x.case, _with_partners(x.joined), x.settings, x.joined) for x in ports)
        case "sarif":
            from ruler.reports import sarif

            logs = [json.loads(sarif.render(x.case, _with_partners(x.joined), x.settings)) for x in ports]
            runs = [run for each in logs for run in each["runs"]]
            return "".join(json.dumps(each | {"runs": runs}, indent=2) + "\n" for each in logs[:1])
    raise InputError(f"unknown format {format!r}", hint=f"the formats are {', '.join(FORMATS)}")


def _with_partners(result: Result) -> Result:
    """Without the parts that have no code in the target to show."""
    return replace(result, parts=[each for each in result.parts or () if each.target])
