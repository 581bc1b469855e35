"""What an alignment leaves out, in words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from ruler.messages import counted
from ruler.results import Result

_MOST_LISTED = 8


def omissions(result: Result) -> Iterator[tuple[str, str]]:
    """Each as a few words for the summary line, and a sentence that lists it."""
    for role in ("source", "target"):
        if names := getattr(result.unpaired, role, None):
            yield (
                f"{counted(len(names), f'{role} function')} unpaired",
                f"No partner in the {_other(role)}: {_listed(names)}",
            )
    for role in ("source", "target"):
        if lines := getattr(result.unread, role, None):
            cause = "a syntax error, or the body of an anonymous function or class"
            yield (
                f"{counted(len(lines), f'{role} line')} not read as statements",
                f"In the {role}, {cause}: {_listed(_ranges(lines))}",
            )


def _other(role: str) -> str:
    return "target" if role == "source" else "source"


def _ranges(lines: Sequence[int]) -> list[str]:
    runs = ([line for _, line in run] for _, run in groupby(enumerate(lines), lambda each: each[1] - each[0]))
    return [f"lines {run[0]}-{run[-1]}" if run[1:] else f"line {run[0]}" for run in runs]


def _listed(items: Sequence[str]) -> str:
    more = len(items) - _MOST_LISTED
    return ", ".join(items[:_MOST_LISTED]) + f" and {more:,} more" * (more > 0)
