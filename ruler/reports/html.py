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
from ruler.reports import pages
from ruler.reports.columns import Columns
from ruler.reports.diff import unified_diff
from ruler.reports.edits import limit_reached, origin
from ruler.reports.highlighting import contrasted
from ruler.reports.json import jsonable
from ruler.reports.omissions import omissions
from ruler.results import Patch, Result
from ruler.running.values import Unknown
from ruler.settings import Settings

_LONGEST_VALUE = 400
_UNSET = json.dumps(jsonable(Unknown.UNDEFINED))


def render(case: Case, result: Result, settings: Settings) -> str:
    """A result holds no derivations, so the pair is aligned again, with the same outcome."""
    if result.error is not None:
        return pages.fill("pair", case=case, result=result)
    alignment, table = align_case(case, settings, result.observed)
    [explanations] = explain_all([alignment], table, settings)
    return pages.fill(
        "pair",
        case=case,
        result=result,
        explanations=explanations,
        columns=Columns(case.source, case.target, explanations),
        counts=Counter(each.link.reason if each.link else "unaligned" for each in explanations),
        opened=_first_to_show(explanations, result.suspects or []),
        **(_edits(case.target, result.patch) if result.patch else {}),
        places={each.rule: f"{each.path}:{each.line}" for each in reversed(table.alternatives)},
        omissions=list(omissions(result)),
        value=_value,
        origin=origin,
        limit_reached=limit_reached(result),
    )


def _edits(target: Side, patch: Patch) -> dict[str, Any]:
    diff = unified_diff(target.code.encode(), patch.code.encode(), target.path)
    edits = [(edit, *contrasted(edit.before, edit.after, target.language)) for edit in patch.edits]
    return {"edits": edits, "diff": diff.decode(errors="replace")}


def _first_to_show(explanations: Sequence[Explanation], suspects: Sequence[int]) -> int:
    """The likeliest suspect's, else the first that is not aligned by rule, else the first."""

    def interest(nth: int) -> tuple[bool, bool]:
        link = explanations[nth].link
        return bool(link and suspects and suspects[0] in link.target), not link or link.reason != "rule"

    return max(range(len(explanations)), key=interest, default=0)


def _value(value: Any) -> str:
    """In a collection, memory without a value is a question mark, so that the rest stays readable."""
    text = json.dumps(jsonable(value), ensure_ascii=False)
    text = Unknown.UNDEFINED.value if text == _UNSET else text.replace(_UNSET, "?")
    return text if len(text) <= _LONGEST_VALUE else text[: _LONGEST_VALUE - 1] + "…"
