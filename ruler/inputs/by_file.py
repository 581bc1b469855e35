"""Turns the lines of a result, which count through all of a side's files, into those of each file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar

from ruler.cases import Case, Side
from ruler.results import (
    Caveat,
    Change,
    Difference,
    Divergence,
    Link,
    Moment,
    Part,
    Result,
    Sides,
    ToReview,
    Vouched,
)

_Placed = TypeVar("_Placed", Divergence, Moment, Caveat, Part)
_Judged = TypeVar("_Judged", Result, Part)
_Caused = TypeVar("_Caused", Result, Part, Difference)
_Listed = TypeVar("_Listed", Link, ToReview, Vouched)


def by_file(result: Result, case: Case) -> Result:
    source, target = case.source, case.target
    found = replace(
        _with_findings(result, case),
        alignment=result.alignment and [[source.own(a)[1], target.own(b)[1]] for a, b in result.alignment],
        links=result.links and [_with_lines(each, case) for each in result.links],
        unmatched=result.unmatched
        and [
            replace(each, file=source.own(each.line)[0], line=source.own(each.line)[1])
            for each in result.unmatched
        ],
        parts=result.parts and [_with_findings(_placed(each, case), case) for each in result.parts],
    )
    if unread := result.unread:
        found.unread = Sides(_lines(source, unread.source), _lines(target, unread.target))
        found.unread_files = Sides(_paths(source, unread.source), _paths(target, unread.target))
    if result.tests and (unreached := result.tests.unreached):
        lines, paths = _lines(target, unreached), _paths(target, unreached)
        found.tests = replace(result.tests, unreached=lines, unreached_files=paths)
    found.review = result.review and [_with_lines(each, case) for each in result.review]
    found.vouched = result.vouched and [_with_lines(each, case) for each in result.vouched]
    if result.patch:
        found.patch = replace(result.patch, edits=[own_change(each, target) for each in result.patch.edits])
    return found


def _lines(side: Side, lines: Sequence[int]) -> list[int]:
    return [side.own(each)[1] for each in lines]


def _paths(side: Side, lines: Sequence[int]) -> list[str]:
    return [side.own(each)[0] for each in lines]


def _with_lines(found: _Listed, case: Case) -> _Listed:
    own: dict[str, Any] = {}
    for role, side in (("source", case.source), ("target", case.target)):
        if lines := getattr(found, role, None):
            own[role], own[f"{role}_file"] = _lines(side, lines), side.own(lines[0])[0]
    return replace(found, **own)


def _placed(found: _Placed, case: Case) -> _Placed:
    own: dict[str, Any] = {}
    for role, side in (("source", case.source), ("target", case.target)):
        if line := getattr(found, f"{role}_line", None):
            own[f"{role}_file"], own[f"{role}_line"] = side.own(line)
    return replace(found, **own)


def _with_findings(whole: _Judged, case: Case) -> _Judged:
    return replace(
        _with_cause(whole, case),
        caveats=whole.caveats and [_placed(each, case) for each in whole.caveats],
        differences=whole.differences and [_with_cause(each, case) for each in whole.differences],
    )


def _with_cause(whole: _Caused, case: Case) -> _Caused:
    own: dict[str, Any] = {}
    if whole.suspects is not None:
        own["suspects"] = _lines(case.target, whole.suspects)
        own["suspect_files"] = _paths(case.target, whole.suspects)
    if found := whole.divergence:
        own["divergence"] = replace(_placed(found, case), steps=[_placed(x, case) for x in found.steps])
    return replace(whole, **own)


def own_change(change: Change, target: Side) -> Change:
    """With its file, and that file's lines."""
    return replace(change, lines=_lines(target, change.lines), file=target.own(change.lines[0])[0])
