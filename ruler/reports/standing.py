"""How a port stands, in the words that all formats share."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ruler.cases import Case
from ruler.messages import counted
from ruler.reports.places import place, text_at
from ruler.reports.values import LONGEST_VALUE, MOST_CALLS, calls_of, cut, value_text
from ruler.results import Accepted, Difference, Part, Result, SourceChange

_OPEN = ("pending", "unchecked")


def verdict(result: Result) -> str:
    """Whether the port passes, and what stands in the way."""
    counts = [(len(result.differences or ()), "difference")]
    counts += ((len(parts_that_are(result, each)), f"{each} part") for each in _OPEN)
    if result.passes:
        return "passes"
    reasons = ", ".join(counted(*each) for each in counts if each[0])
    return f"fails: {reasons}" if reasons else "fails --strict"


def progress_line(result: Result) -> str:
    if not (found := result.progress):
        return ""
    counts = {"checked": found.checked, "accepted": found.accepted, "pending": found.pending}
    counts |= {name: n for name, n in (("unchecked", found.unchecked), ("skipped", found.skipped)) if n}
    shares = ", ".join(f"{count:,} {name}" for name, count in counts.items())
    return f"{found.ported:,} of {counted(found.parts, 'part')} ported: {shares}."


def parts_that_are(result: Result, *statuses: str) -> list[Part]:
    return [each for each in result.parts or () if each.status in statuses]


def facts_of(case: Case, found: Difference) -> Iterator[tuple[str, str]]:
    """Labelled lines: the input, both outcomes, and both places."""
    divergence = found.divergence
    if test := divergence.test:
        yield "input", " ".join(calls_of(test, MOST_CALLS)) or value_text(test, 2 * LONGEST_VALUE)
    for role, outcome in (found.outcomes or {}).items():
        yield f"the {role}", outcome_in_words(outcome)
    lines = divergence.source_line, next(iter(found.suspects), divergence.target_line)
    for role, side, line in zip(("source", "target"), (case.source, case.target), lines, strict=True):
        if line:
            yield role, f"{place(side, line)}  {cut(text_at(side, line).strip(), LONGEST_VALUE)}"
    if found.note:
        yield "note", found.note


def outcome_in_words(outcome: dict[str, Any]) -> str:
    [(aspect, value)] = outcome.items()
    if aspect == "error":
        return f"fails with {cut(value, LONGEST_VALUE)}"
    verbs = {
        "returned": "returns",
        "stdout": "prints",
        "args": "leaves the arguments",
        "state": "leaves a field",
    }
    return f"{verbs[aspect]} {value_text(value)}"


def entry_in_words(entry: Accepted) -> str:
    return f"{entry.part} ({entry.kind}): {entry.why}"


def change_places(change: SourceChange) -> tuple[str, str]:
    """In the source and in the target."""
    ours = ":".join([change.source_file, *map(str, change.source[:1])])
    if not change.target:
        return ours, "nothing stands for it" + " any more" * change.followed
    return ours, f"{change.target_file}:{change.target[0]}" + " (follows it)" * change.followed
