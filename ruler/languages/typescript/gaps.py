"""The valid TypeScript that the grammar cannot read."""

from dataclasses import replace

from ruler.languages.javascript.gaps import GAPS as JAVASCRIPT_GAPS
from ruler.syntax.gaps import KnownGap

GAPS = replace(
    JAVASCRIPT_GAPS,
    frames=(*JAVASCRIPT_GAPS.frames, "interface A { %s\n}"),
    known=(
        *JAVASCRIPT_GAPS.known,
        # interface Box<in out T>
        KnownGap(r"[<,]\s*(?P<blank>(?:in\s+)?out|in)\s+\w+\s*(?=[,>=]|extends\b)", loses_nothing=True),
        # export type * from "./shapes"
        KnownGap(r"\bexport\s+(?P<blank>type)\s*\*", loses_nothing=True),
    ),
)
