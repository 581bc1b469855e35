"""The valid JavaScript that the grammars cannot read."""

import re

from ruler.languages.javascript.reader import JavaScriptReader
from ruler.syntax.gaps import Gaps, KnownGap

_REGULAR_EXPRESSION = (
    r"(?:(?<=[=(,:!&|?\[])|(?<=[=(,:!&|?\[] )|(?<=return ))/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n\[])+/"
)

GAPS = Gaps(
    re.compile(f"{JavaScriptReader.QUOTED.pattern}|{_REGULAR_EXPRESSION}"),
    frames=("%s\n", "class A { %s\n}", "switch (a) { %s\n}", "a = { %s\n}"),
    known=(
        # import data from "./data.json" with { type: "json" }
        KnownGap(r'\b(?:from|import)\s*"+[ \t]*(?P<blank>(?:with|assert)\s*\{[^{}]*\})', loses_nothing=True),
    ),
)
