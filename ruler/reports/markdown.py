"""The results of `check` as Markdown, for a pull request."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from ruler.cases import Case
from ruler.messages import counted, printable
from ruler.reports import review, standing
from ruler.reports.places import place
from ruler.results import Difference, Result

_MARKUP = re.compile(r"[\\`*_{}\[\]<>()#+!|&~$@]")
_MOST_ROWS = 50
"""A comment on a pull request has room for about 65,000 characters."""


def render(ports: Sequence[tuple[Case, Result]], errors: Sequence[Result]) -> str:
    blocks = [block for each in ports for block in _port(*each)]
    blocks += (
        x for each in errors for x in (f"## {_text(each.id)} could not be checked", _fenced(each.error or ""))
    )
    return "\n\n".join(filter(None, blocks)) + "\n"


def _port(case: Case, result: Result) -> Iterator[str]:
    yield f"## {_text(result.id)} {standing.verdict(result)}"
    yield f"{_code(case.source.path)} → {_code(case.target.path)}. {standing.progress_line(result)}"
    if result.progress and result.progress.ready:
        yield f"Ready to port: {', '.join(map(_code, result.progress.ready))}"
    for fix in result.fixed or ():
        yield from ("### Fixed", _fenced(fix.diff, "diff"))
    for each in result.differences or ():
        yield from _difference(case, each)
    parts = standing.parts_that_are(result, "unchecked", "pending")
    rows = [[_code(x.id or ""), _code(x.source), x.status or "", _text(x.cause or "")] for x in parts]
    yield _table("Unchecked and pending", ["id", "part", "status", "cause"], rows)
    rows = [
        [_code(x.part), _code(x.after or x.before), x.kind, *map(_text, standing.change_places(x))]
        for x in result.source_changes or ()
    ]
    yield _table("Changed in the source", ["part", "statement", "change", "source", "target"], rows)
    for title, entries in (("No longer applies", result.lapsed), ("Accepted", result.accepted)):
        rows = [[_code(x.id), _code(x.part), x.kind, _text(x.why)] for x in entries or ()]
        yield _table(title, ["id", "part", "kind", "why"], rows)
    rows = [
        [x.kind, _code(place(case.target, x.target_line or 1)), _text(x.message)]
        for x in result.caveats or ()
    ]
    yield _folded(counted(len(rows), "caveat"), _table("", ["kind", "place", "what"], rows))
    rows = [
        [
            _code(x.id or ""),
            _code(place(case.target, x.target[0])),
            _code(review.statement_at(case.target, x.target)),
            x.why,
        ]
        for x in result.review or ()
    ]
    yield _folded(review.heading(result), _table("", ["id", "place", "statement", "why"], rows))


def _difference(case: Case, found: Difference) -> Iterator[str]:
    yield f"### Difference {_code(found.id)} in {_code(found.part or '')}"
    yield _text(found.divergence.message)
    yield "\n".join(f"- {label}: {_code(said)}" for label, said in standing.facts_of(case, found))
    yield _fenced(found.patch.diff, "diff") if found.patch else ""
    yield _fenced(found.replay or "", "sh")


def _table(title: str, heads: list[str], rows: list[list[str]]) -> str:
    shown = [heads, ["---"] * len(heads), *rows[:_MOST_ROWS]]
    lines = ["| " + " | ".join(re.sub(r"(?<!\\)\|", r"\|", cell) for cell in row) + " |" for row in shown]
    more = [f"\nAnd {len(rows) - _MOST_ROWS:,} more."] * (len(rows) > _MOST_ROWS)
    return "\n".join([*[f"### {title}\n"] * bool(title), *lines, *more]) if rows else ""


def _folded(summary: str, content: str) -> str:
    return content and f"<details><summary>{summary}</summary>\n\n{content}\n\n</details>"


def _text(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", " ".join(printable(text).split()))


def _code(text: str) -> str:
    line = printable(text).replace("\n", " ")
    ticks, padding = _ticks(line, 1), " " * ("`" in line)
    return line and f"{ticks}{padding}{line}{padding}{ticks}"


def _fenced(text: str, language: str = "") -> str:
    return f"{_ticks(text, 3)}{language}\n{printable(text).rstrip()}\n{_ticks(text, 3)}"


def _ticks(text: str, least: int) -> str:
    """More backticks than the text has in a row."""
    return "`" * max([least, *(len(each) + 1 for each in re.findall("`+", text))])
