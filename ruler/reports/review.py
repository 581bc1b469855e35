"""The list to review, in the words that all formats share, and as text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ruler.cases import Side
from ruler.messages import counted
from ruler.reports.places import place, text_at
from ruler.reports.terminal import Screen
from ruler.reports.values import cut
from ruler.results import Doubt, Result

DOUBTS: dict[Doubt, str] = {
    "unrun": "No rule derives this statement, and no input reached it",
    "unpinned": "No rule derives this statement, and the inputs do not tell it from its near misses",
    "assumes": "This statement rests on a caveat or a condition that no input tried",
    "unchecked": "No rule derives this statement, and its part is unchecked",
}
_MOST_ENTRIES = 30
_LONGEST_STATEMENT = 100


def share_to_review(listed: int, vouched: int) -> str:
    return f"{listed:,} of {counted(listed + vouched, 'statement')} to review"


def heading(result: Result) -> str:
    """Empty for a result that has no list."""
    return "" if result.review is None else share_to_review(len(result.review), len(result.vouched or ()))


def pinning_limit(result: Result) -> str:
    """A sentence on the limit that left statements unpinned. Empty if none did."""
    pinning = result.pinning
    if not pinning or not pinning.cut_short:
        return ""
    limit, count = pinning.cut_short, pinning.near_misses
    misses = f"{count:,} near miss{'es' * (count != 1)}"
    what = f"was cut short after {misses}" if count else "was skipped"
    return f"The pinning {what}, so the list may be longer than it need be; --{limit} gives it more."


def statement_at(target: Side, lines: Sequence[int]) -> str:
    """The text of a statement's lines, on one line."""
    return cut(" ".join(text_at(target, line).strip() for line in lines), _LONGEST_STATEMENT)


def review_list(target: Side, result: Result, screen: Screen) -> Iterator[str]:
    if result.review is None:
        return
    yield screen.paint(heading(result) + (":" if result.review else "."), "bold")
    for each in result.review[:_MOST_ENTRIES]:
        where, statement = place(target, each.target[0]), statement_at(target, each.target)
        named = f"{screen.paint(each.id, 'dim')}  " if each.id else ""
        yield f"  {named}{screen.paint(where)}  {screen.paint(each.why, 'yellow')}  {screen.paint(statement)}"
        yield f"    {screen.paint(each.message, 'dim')}"
    if more := result.review[_MOST_ENTRIES:]:
        yield f"  and {len(more):,} more; --format json lists them all"
    if limit := pinning_limit(result):
        yield screen.paint(limit, "yellow")
