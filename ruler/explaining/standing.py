"""Why target statements are on the list to review, or off it."""

from __future__ import annotations

from collections.abc import Collection

from ruler.alignment.lines import lines_of
from ruler.alignment.model import Alignment, StatementLink
from ruler.explaining.model import Standing
from ruler.results import Result


def by_rules_alone(alignment: Alignment, lines: Collection[int], advice: str) -> list[Standing]:
    """What can be said of the statements on these lines without running. `advice` says how to learn more."""
    target = alignment.pair.target
    placed = (
        (lines_of(target, [each]), each) for each in sorted(target.statements, key=lambda x: x.head.start)
    )
    return [
        _standing(own, alignment.any_link_of.get(each), advice)
        for own, each in placed
        if any(line in lines for line in own)
    ]


def as_located(result: Result, lines: Collection[int], source_line: int | None) -> list[Standing]:
    """The entries for these lines of the target, and any that miss a statement on the source's line."""
    found = [
        Standing(each.target, True, each.message, why=each.why)
        for each in result.review or ()
        if source_line in each.source or any(line in lines for line in each.target)
    ]
    found += (
        Standing(each.target, False, each.message, by=each.by)
        for each in result.vouched or ()
        if any(line in lines for line in each.target)
    )
    if lines and not found:
        return [Standing(sorted(lines), False, "it does nothing by itself, so it needs no witness")]
    return sorted(found, key=lambda each: each.target)


def _standing(lines: list[int], link: StatementLink | None, advice: str) -> Standing:
    if not link or link.reason != "rule":
        return Standing(lines, None, f"no rule derives it, so only runs can speak for it; {advice}")
    if link.doubts:
        return Standing(lines, None, f"rules derive it under assumptions, which only runs can try; {advice}")
    return Standing(lines, False, "rules derive it with nothing assumed", by="rules")
