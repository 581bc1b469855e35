"""Turns the lines of a result, which count through all of a side's files, into those of each file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from ruler.cases import Case, Side
from ruler.results import Caveat, Change, Divergence, Link, Moment, Part, Result, Sides

_Placed = TypeVar("_Placed", Divergence, Moment)


def by_file(result: Result, case: Case) -> Result:
    source, target = case.source, case.target
    found = replace(
        result,
        alignment=result.alignment and [[source.own(a)[1], target.own(b)[1]] for a, b in result.alignment],
        links=result.links and [_link(each, case) for each in result.links],
        unmatched=result.unmatched
        and [
            replace(each, file=source.own(each.line)[0], line=source.own(each.line)[1])
            for each in result.unmatched
        ],
        suspects=result.suspects and _lines(target, result.suspects),
        suspect_files=None if result.suspects is None else _paths(target, result.suspects),
        divergence=result.divergence and _divergence(result.divergence, case),
        caveats=result.caveats and [_caveat(each, target) for each in result.caveats],
        parts=result.parts and [_part(each, case) for each in result.parts],
    )
    if unread := result.unread:
        found.unread = Sides(_lines(source, unread.source), _lines(target, unread.target))
        found.unread_files = Sides(_paths(source, unread.source), _paths(target, unread.target))
    if result.tests and (unreached := result.tests.unreached):
        lines, paths = _lines(target, unreached), _paths(target, unreached)
        found.tests = replace(result.tests, unreached=lines, unreached_files=paths)
    if result.patch:
        found.patch = replace(result.patch, edits=[_change(each, target) for each in result.patch.edits])
    return found


def _lines(side: Side, lines: Sequence[int]) -> list[int]:
    return [side.own(each)[1] for each in lines]


def _paths(side: Side, lines: Sequence[int]) -> list[str]:
    return [side.own(each)[0] for each in lines]


def _link(link: Link, case: Case) -> Link:
    return replace(
        link,
        source=_lines(case.source, link.source),
        target=_lines(case.target, link.target),
        source_file=next(iter(_paths(case.source, link.source)), None),
        target_file=next(iter(_paths(case.target, link.target)), None),
    )


def _placed(found: _Placed, case: Case) -> _Placed:
    if found.source_line:
        path, line = case.source.own(found.source_line)
        found = replace(found, source_file=path, source_line=line)
    if found.target_line:
        path, line = case.target.own(found.target_line)
        found = replace(found, target_file=path, target_line=line)
    return found


def _divergence(found: Divergence, case: Case) -> Divergence:
    return replace(_placed(found, case), steps=[_placed(each, case) for each in found.steps])


def _caveat(caveat: Caveat, target: Side) -> Caveat:
    if not caveat.target_line:
        return caveat
    path, line = target.own(caveat.target_line)
    return replace(caveat, target_file=path, target_line=line)


def _change(change: Change, target: Side) -> Change:
    return replace(change, lines=_lines(target, change.lines), file=target.own(change.lines[0])[0])


def _part(part: Part, case: Case) -> Part:
    return replace(
        part,
        source_line=case.source.own(part.source_line)[1],
        target_line=case.target.own(part.target_line)[1],
        suspects=part.suspects and _lines(case.target, part.suspects),
        suspect_files=None if part.suspects is None else _paths(case.target, part.suspects),
        divergence=part.divergence and _divergence(part.divergence, case),
        caveats=part.caveats and [_caveat(each, case.target) for each in part.caveats],
    )
