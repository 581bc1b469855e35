"""A result as one web page. The markup is in assets/pair.html."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Sequence
from typing import Any

from ruler.cases import Case, Side
from ruler.explaining.explainer import explain_all
from ruler.explaining.model import Explanation
from ruler.pipeline import align_case
from ruler.reports import pages, review, standing
from ruler.reports.columns import Listing, columns_of
from ruler.reports.diff import changed_in, readable_diff
from ruler.reports.edits import limit_reached, origin
from ruler.reports.findings import ReportedFault, findings_of, is_unchecked, status_counts
from ruler.reports.highlighting import contrasted
from ruler.reports.json import jsonable
from ruler.reports.omissions import omissions
from ruler.reports.passing import why_it_fails
from ruler.reports.places import place, short_place
from ruler.reports.sections import LineGroup, is_by_part, sections
from ruler.reports.shading import SHADES, Shading
from ruler.reports.values import calls_of, cut, first_difference
from ruler.results import Patch, Result
from ruler.settings import Settings
from ruler.values.model import Unknown

_LONGEST_VALUE = 400
_UNSET = json.dumps(jsonable(Unknown.UNDEFINED))


def render(case: Case, result: Result, settings: Settings, port: Result | None = None) -> str:
    """The page, with how a `port` stands. A result holds no derivations, so the pair is aligned again."""
    if result.error is not None:
        return pages.fill("pair", case=case, result=result, omissions=list(omissions(case, result, None)))
    alignment, table = align_case(case, settings, result.observed)
    [explanations] = explain_all([alignment], table, settings)
    sides = {"source": case.source, "target": case.target}
    listings = {role: Listing(side, role, explanations) for role, side in sides.items()}
    found = findings_of(result)
    shown = sorted(sections(case, result), key=lambda each: not _differs(each, found))
    lengths = [side.code.count("\n", file.start, file.end) for side in sides.values() for file in side.files]
    return pages.fill(
        "pair",
        case=case,
        result=result,
        port=port,
        standing=standing,
        explanations=explanations,
        by_part=is_by_part(case, result),
        listings=listings,
        sections=[columns_of(each, listings["source"], listings["target"], explanations) for each in shown],
        unfolded={each for each in shown if _is_unfolded(each, result, found)},
        statuses=status_counts(result),
        found=found,
        **_flags(found),
        digits=len(str(max(lengths))),
        counts=Counter(each.link.reason if each.link else "unaligned" for each in explanations),
        opened=_first_to_show(explanations, result.suspects or []),
        **(_edits(case.target, result.patch) if result.patch else {}),
        places={each.rule: f"{each.path}:{each.line}" for each in reversed(table.alternatives)},
        omissions=list(omissions(case, result, None)),
        label=lambda role, line, lead="": short_place(sides[role], line, lead),
        place=place,
        calls_of=calls_of,
        first_difference=first_difference,
        value=_value,
        origin=origin,
        limit_reached=limit_reached(result),
        is_unchecked=is_unchecked(result),
        strict_failure=why_it_fails(result.to_json(), settings.strict),
        shading=Shading(result),
        SHADES=SHADES,
        review_heading=review.heading(result),
        pinning_limit=review.pinning_limit(result),
    )


def _differs(section: LineGroup, found: Sequence[ReportedFault]) -> bool:
    return any(section.part and each.part is section.part for each in found)


def _is_unfolded(section: LineGroup, result: Result, found: Sequence[ReportedFault]) -> bool:
    """Whether a section starts open: it has a finding, or it has links and no part has a status."""
    if _differs(section, found) or any(each.target_lines.intersection(section.target) for each in found):
        return True
    return not status_counts(result) and bool(section.part or any(map(section.holds, result.links or ())))


def _flags(found: Sequence[ReportedFault]) -> dict[str, Any]:
    """Each suspect's best rank, and the lines where the programs part."""
    ranks = {line: rank for rank in (3, 2, 1) for each in found for line in each.suspects[rank - 1 : rank]}
    divergent = {
        "source": {each.divergence.source_line for each in found},
        "target": {each.divergence.target_line for each in found},
    }
    return {"ranks": ranks, "divergent": divergent}


def _edits(target: Side, patch: Patch) -> dict[str, Any]:
    edits = [(edit, *contrasted(edit.before, edit.after, target.language)) for edit in patch.edits]
    return {"edits": edits, "diff": readable_diff(changed_in(target, patch.code))}


def _first_to_show(explanations: Sequence[Explanation], suspects: Sequence[int]) -> int:
    """The explanation to open on: the likeliest suspect's, else the first that is not by rule."""

    def interest(nth: int) -> tuple[bool, bool]:
        link = explanations[nth].link
        return bool(link and suspects and suspects[0] in link.target), not link or link.reason != "rule"

    return max(range(len(explanations)), key=interest, default=0)


def _value(value: Any, most: int | None = _LONGEST_VALUE) -> str:
    """A traced value as text. Inside a collection, memory without a value is a question mark."""
    text = json.dumps(jsonable(value), ensure_ascii=False)
    text = Unknown.UNDEFINED.value if text == _UNSET else text.replace(_UNSET, "?")
    return text if most is None else cut(text, most, "…")
