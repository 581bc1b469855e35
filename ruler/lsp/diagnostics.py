"""RulER's errors as the protocol's diagnostics."""

from __future__ import annotations

import re

from lsprotocol import types

from ruler.errors import RulerError
from ruler.lsp.document import OpenFile
from ruler.lsp.jobs import Problems
from ruler.messages import printable

_UNDERLINED = re.compile(r"\$\$?\w+|\w+(?:-\w+)*|.?")


def diagnostics(
    document: OpenFile, findings: Problems, source: str, fallback: int = 0
) -> list[types.Diagnostic]:
    """A diagnostic for each problem. One with no place in this document stands at the offset `fallback`."""
    severities = (types.DiagnosticSeverity.Error, types.DiagnosticSeverity.Warning)
    found = []
    for errors, severity in zip(findings, severities, strict=True):
        for error in errors:
            is_here = error.place is not None and error.place.path == document.file.path
            start = document.offset_of(error.place) if error.place and is_here else fallback
            word = _UNDERLINED.match(document.file.text, start)
            extent = document.range(start, word.end() if word else start)
            found.append(types.Diagnostic(extent, message(error, not is_here), severity, source=source))
    return found


def message(error: RulerError, with_place: bool) -> str:
    place = f"{error.place}: " if error.place and with_place else ""
    return printable(place + error.cause + (error.hint and f"\nhint: {error.hint}"))
