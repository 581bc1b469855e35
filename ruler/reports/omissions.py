"""What a result leaves out, in words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ruler.cases import Case
from ruler.grouping import grouped
from ruler.messages import counted
from ruler.reports.findings import unchecked_by_cause
from ruler.reports.places import ranges
from ruler.results import Result

_MOST_LISTED = 8


class Omission(NamedTuple):
    short: str
    """A few words for the summary line."""
    sentences: list[str]


def omissions(case: Case, result: Result, most: int | None = _MOST_LISTED) -> Iterator[Omission]:
    """What was unchecked, unpaired, not read or left out. A sentence lists at most `most` names."""
    if causes := unchecked_by_cause(result):
        yield Omission(
            f"{counted(sum(map(len, causes.values())), 'part')} unchecked",
            [f"Unchecked ({cause}): {listed(names, most)}" for cause, names in causes.items()],
        )
    for role, other in (("source", "target"), ("target", "source")):
        if names := getattr(result.unpaired, role, None):
            yield Omission(
                f"{counted(len(names), f'{role} function')} unpaired",
                [f"No partner in the {other}: {listed(names, most)}"],
            )
    if result.unported:
        yield Omission(
            f"{counted(len(result.unported), 'public function')} not ported",
            [f"Public, and not ported: {listed(result.unported, most)}"],
        )
    for role, side in (("source", case.source), ("target", case.target)):
        if lines := getattr(result.unread, role, None):
            cause = "code that the grammar cannot read, or the body of an anonymous function or class"
            yield Omission(
                f"{counted(len(lines), f'{role} line')} not read as statements",
                [f"In the {role}, {cause}: {listed(ranges(side, lines), most)}"],
            )
    if result.left_out:
        files = grouped((each.cause, each.file) for each in result.left_out)
        yield Omission(
            f"{counted(len(result.left_out), 'file')} left out",
            [f"Left out ({cause}): {listed(paths, most)}" for cause, paths in files.items()],
        )


def listed(items: Sequence[str], most: int | None = _MOST_LISTED) -> str:
    more = len(items) - len(items[:most])
    return ", ".join(items[:most]) + f" and {more:,} more" * (more > 0)
