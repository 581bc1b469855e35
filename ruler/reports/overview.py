"""The table of parts and the summary line, for the terminal."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from ruler.cases import Case
from ruler.messages import counted, printable
from ruler.reports.findings import REASONS, status_counts
from ruler.reports.omissions import omissions
from ruler.reports.places import short_place
from ruler.reports.side_by_side import MARKS
from ruler.reports.terminal import Screen, Style, padded, width_of
from ruler.results import Link, PartStatus, Result

STATUS_STYLES: dict[PartStatus | None, Style] = {
    "agrees": "green",
    "repaired": "green",
    "diverges": "red",
    "unrepaired": "red",
    "unchecked": "yellow",
    None: "dim",
}


def overview(case: Case, result: Result, screen: Screen) -> Iterator[str]:
    """The lines of the table of parts. A narrow screen gets it without files and line numbers."""
    parts = result.parts or []
    if not parts[1:] and not status_counts(result):
        return
    columns: list[tuple[list[str], Style]] = [
        ([each.source for each in parts], "plain"),
        ([short_place(case.source, each.source_line, "line ") for each in parts], "dim"),
        ([each.target for each in parts], "plain"),
        ([short_place(case.target, each.target_line, "line ") for each in parts], "dim"),
        ([f"{each.aligned} of {each.statements}" for each in parts], "plain"),
    ]
    columns = [(_levelled(cells), style) for cells, style in columns]
    statuses = _levelled([each.status or "" for each in parts])
    if sum(width_of(cells[0]) + 2 for cells, _ in columns) + len(statuses[0]) + 2 > screen.width:
        columns = columns[::2]
    yield screen.paint("Functions, with their partners and the statements aligned:", "bold")
    for nth, part in enumerate(parts):
        row = [screen.paint(statuses[nth], STATUS_STYLES[part.status])]
        row += (screen.paint(cells[nth], style) for cells, style in columns)
        yield ("  " + "  ".join(filter(None, row))).rstrip()


def summary(case: Case, result: Result, screen: Screen) -> Iterator[str]:
    """The summary line, and below it a sentence on each thing that was left out."""
    left_out = list(omissions(case, result))
    shorts = (screen.paint(each.short, "yellow") for each in left_out)
    yield "; ".join([_link_counts(result.links or [], screen), *shorts])
    yield from (screen.paint(f"  {sentence}", "yellow") for each in left_out for sentence in each.sentences)


def _levelled(cells: Sequence[str]) -> list[str]:
    shown = list(map(printable, cells))
    width = max(map(width_of, shown))
    return [padded(each, width) for each in shown]


def _link_counts(links: Sequence[Link], screen: Screen) -> str:
    counts = Counter(link.reason for link in links)
    shares = ", ".join(
        screen.paint(f"{counts[reason]:,} {REASONS[reason]} ({mark})", style)
        for reason, (mark, style) in MARKS.items()
        if counts[reason]
    )
    if assuming := sum(bool(link.assumes) for link in links):
        shares += f"; {assuming:,} with assumptions"
    return f"{counted(len(links), 'link')}: {shares}" if links else "No statements align"
