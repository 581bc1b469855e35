"""A batch's results as one web page. The markup is in assets/batch.html."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, get_args

from markupsafe import Markup

from ruler.errors import InputError, Place
from ruler.inputs.records import CaseRecord
from ruler.messages import counted, printable
from ruler.reports import pages
from ruler.reports.review import share_to_review
from ruler.reports.values import cut
from ruler.results import SCHEMA, Status

_LONGEST_TEXT = 200
_NOT_A_RESULT = (ValueError, TypeError, KeyError, AttributeError, RecursionError, OverflowError)


class _Row(NamedTuple):
    """What the table of cases shows. assets/batch.js reads it by position."""

    id: str
    status: str
    links: int
    by_rule: int
    suspect: int | str | None
    edits: int | None
    to_review: int | None
    seconds: float
    finding: str


@dataclass(slots=True)
class Summary:
    """Keeps the totals and one short row for each result, and nothing else of it."""

    statuses: Counter[str] = field(default_factory=Counter)
    reasons: Counter[str] = field(default_factory=Counter)
    kinds: Counter[str] = field(default_factory=Counter)
    rules: Counter[str] = field(default_factory=Counter)
    shapes: Counter[str] = field(default_factory=Counter)
    examples: dict[str, str] = field(default_factory=dict)
    """For each shape, the first case and line that has it."""
    seconds: float = 0.0
    to_review: int = 0
    vouched: int = 0
    rows: list[str] = field(default_factory=list)
    """Each `_Row` as JSON, which is the smallest form to hold it in."""
    skipped: list[int] = field(default_factory=list)
    """The lines that hold no result."""

    def add(self, result: Any) -> None:
        """Counts one result. A malformed one raises, and changes nothing."""
        row, links = _row(result), result.get("links") or []
        reasons = [str(link["reason"]) for link in links]
        rules = [str(rule) for link in links for rule in link["rules"]]
        shapes = [
            (_cut(each["shape"]), _place(each.get("file"), each["line"]))
            for each in result.get("unmatched") or []
        ]
        kinds = [str(result["divergence"]["kind"])] if result.get("divergence") else []
        vouched = len(result.get("vouched") or [])
        self.rows.append(json.dumps(row, allow_nan=False, separators=(",", ":")))
        self.statuses[row.status] += 1
        self.seconds += row.seconds
        self.to_review += row.to_review or 0
        self.vouched += vouched
        self.reasons.update(reasons)
        self.rules.update(rules)
        self.kinds.update(kinds)
        for shape, line in shapes:
            self.shapes[shape] += 1
            self.examples.setdefault(shape, f"{row.id}:{line}")


def summarise(records: Iterable[CaseRecord]) -> Summary:
    """Sums up the records that are results. Raises if none is."""
    summary, origin = Summary(), ""
    for record in records:
        origin = record.origin
        try:
            summary.add(json.loads(record.text))
        except _NOT_A_RESULT:
            summary.skipped.append(record.line)
    if not summary.rows:
        raise InputError("there are no results in it", Place(origin), "give a file that `ruler batch` wrote")
    return summary


def render(summary: Summary, title: str) -> str:
    rows = ",\n".join(summary.rows).replace("<", "\\u003c")
    statuses = {status: summary.statuses[status] for status in get_args(Status) if summary.statuses[status]}
    listed, vouched = summary.to_review, summary.vouched
    review = share_to_review(listed, vouched) if listed or vouched else ""
    return pages.fill(
        "batch", summary=summary, title=title, review=review, statuses=statuses, rows=Markup(f"[{rows}]")
    )


def _row(result: Any) -> _Row:
    if result["schema"] != SCHEMA or result["status"] not in get_args(Status):
        raise ValueError("not a result of this version")
    links, suspects, patch = result.get("links") or [], result.get("suspects"), result.get("patch")
    return _Row(
        _cut(result["id"]),
        result["status"],
        len(links),
        sum(link["reason"] == "rule" for link in links),
        _place((result.get("suspect_files") or [None])[0], suspects[0]) if suspects else None,
        len(patch["edits"]) if patch else None,
        None if result.get("review") is None else len(result["review"]),
        float(result.get("seconds") or 0),
        _cut(_finding(result)),
    )


def _finding(result: Any) -> str:
    unchecked = sum(each.get("status") == "unchecked" for each in result.get("parts") or [])
    unported, left_out, differences = (
        len(result.get(key) or []) for key in ("unported", "left_out", "differences")
    )
    counts = (
        (unchecked, "part", "unchecked"),
        (unported, "public function", "not ported"),
        (left_out, "file", "left out"),
    )
    words = [f"{counted(number, noun)} {state}" for number, noun, state in counts if number]
    words += [counted(differences, "difference")] * (differences > 1)
    words.append(str(result.get("error") or (result.get("divergence") or {}).get("message", "")))
    return "; ".join(filter(None, words))


def _place(file: Any, line: Any) -> int | str:
    return f"{_cut(file)}:{int(line)}" if file else int(line)


def _cut(value: object) -> str:
    return cut(printable(str(value).partition("\n")[0]), _LONGEST_TEXT, "…")
