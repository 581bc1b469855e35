"""A result for a person to read."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from ruler.cases import Case, Side
from ruler.messages import counted, printable
from ruler.reports.conclusion import conclusion
from ruler.reports.diff import Changed, changed_in, readable_diff
from ruler.reports.edits import origin
from ruler.reports.findings import ReportedFault, findings_of, status_counts
from ruler.reports.overview import STATUS_STYLES, overview, summary
from ruler.reports.places import place, short_place, text_at
from ruler.reports.review import review_list
from ruler.reports.sections import LineGroup, is_by_part, sections
from ruler.reports.side_by_side import assumptions, side_by_side
from ruler.reports.terminal import Screen, Style, padded, paragraphed, width_of
from ruler.reports.values import LONGEST_VALUE, MOST_CALLS, calls_of, cut, first_difference, value_text
from ruler.results import Caveat, Change, Link, Moment, Result, Tried
from ruler.settings import Settings

_DIFF_STYLES: dict[str, Style] = {"-": "red", "+": "green", "@": "cyan"}
_MOST_LISTED = 5
_MOST_LINES_IN_FULL = 200
"""The longest target that is shown whole after a run. Of a longer one, only what differs is shown."""


def render(case: Case, result: Result, settings: Settings, screen: Screen | None = None) -> str:
    """The programs side by side, then the findings."""
    screen = screen or Screen()
    if result.error is not None:
        return findings(case, result, screen)
    closing = conclusion(case.target, result, settings.strict, screen)
    is_long = is_by_part(case, result) and case.target.code.count("\n") > _MOST_LINES_IN_FULL
    if status_counts(result) or (is_long and result.status != "aligned"):
        return paragraphed([*_by_part(case, result, screen), closing])
    links, suspects = result.links or [], _first_suspects(findings_of(result))
    shown = [each for each in sections(case, result) if each.kind != "licence"]
    return paragraphed(
        [
            *(_section(case, each, links, suspects, screen) for each in shown),
            overview(case, result, screen),
            [*summary(case, result, screen), *_assumed(links, shown, screen)],
            *_findings(case, result, screen),
            closing,
        ]
    )


def findings(case: Case, result: Result, screen: Screen, strict: bool = False) -> str:
    """What running the programs showed, and the edits: what `repair` says beside its diff."""
    if result.error is not None:
        return paragraphed(
            [summary(case, result, screen) if result.parts else [], [screen.paint(result.error)]]
        )
    closing = conclusion(case.target, result, strict, screen)
    if status_counts(result):
        return paragraphed([*_by_part(case, result, screen), closing])
    left_out = summary(case, result, screen) if result.left_out else []
    return paragraphed([left_out, *_findings(case, result, screen), closing])


def painted_diff(changed: Changed, screen: Screen) -> str:
    return "".join(f"{line}\n" for line in painted(readable_diff(changed), screen))


def painted(diff: str, screen: Screen) -> list[str]:
    return [screen.paint(line, _DIFF_STYLES.get(line[:1], "plain")) for line in diff.split("\n")[:-1]]


def _by_part(case: Case, result: Result, screen: Screen) -> Iterator[Iterable[str]]:
    """The overview, and then only the code that a finding concerns."""
    yield overview(case, result, screen)
    links, found = result.links or [], findings_of(result)
    unshown = sections(case, result) if found else []
    for nth, finding in enumerate(found):
        twin = next((each.part for each in found[:nth] if finding.repeats(each)), None)
        if twin and finding.part:
            named = f" (difference {finding.id})" if finding.id else ""
            yield [screen.paint(f"{finding.part.source} differs just as {twin.source} does{named}.")]
            continue
        own = [each for each in unshown if each.part and each.part is finding.part]
        others = [
            each
            for each in unshown
            if finding.target_lines.intersection(each.target) and not (each.part and each.part.divergence)
        ]
        shown = list(dict.fromkeys([*own, *others]))
        unshown = [each for each in unshown if each not in shown]
        yield from (_section(case, each, links, _first_suspects(found), screen) for each in shown)
        yield _assumed(links, shown, screen)
        yield from _finding(case, finding, screen)
    yield from consequences(case, result, screen)
    yield summary(case, result, screen)


def _first_suspects(found: Sequence[ReportedFault]) -> list[int]:
    return [line for each in found for line in each.suspects[:1]]


def _section(
    case: Case, section: LineGroup, links: Sequence[Link], suspects: Sequence[int], screen: Screen
) -> Iterator[str]:
    source, target = section.names
    if part := section.part:
        status = f": {screen.paint(part.status, STATUS_STYLES[part.status])}" if part.status else ""
        yield screen.paint(f"{source} => {target}", "bold") + status
    elif section.kind == "unpaired":
        yield screen.paint(f"{source or target}, only in the {'source' if source else 'target'}", "bold")
    elif section.kind == "outside":
        yield screen.paint("Top level", "bold")
    yield from side_by_side(case, section, links, suspects, screen)


def _assumed(links: Sequence[Link], shown: Sequence[LineGroup], screen: Screen) -> Iterator[str]:
    used = assumptions([link for link in links if link.assumes and any(each.holds(link) for each in shown)])
    for nth, text in enumerate(assumptions(links), 1):
        if text in used:
            yield screen.paint(f"  [{nth}] {text}", "dim")


def _findings(case: Case, result: Result, screen: Screen) -> Iterator[Iterable[str]]:
    for finding in findings_of(result):
        yield from _finding(case, finding, screen)
    yield from consequences(case, result, screen)


def _finding(case: Case, finding: ReportedFault, screen: Screen) -> Iterator[Iterable[str]]:
    yield _divergence(case, finding, screen)
    yield _steps(case, finding.divergence.steps, screen)
    if finding.suspects and not finding.is_repaired:
        yield _suspects(case.target, finding.suspects, screen)


def consequences(case: Case, result: Result, screen: Screen) -> Iterator[Iterable[str]]:
    """The paragraphs that follow the differences."""
    if result.tests:
        yield _set_aside(result.tests, screen)
    yield from (_caveat(case.target, caveat, screen) for caveat in result.caveats or ())
    if patch := result.patch:
        yield from (_edit(case.target, edit, screen) for edit in patch.edits)
        if patch.partial:
            diff = painted_diff(changed_in(case.target, patch.code), screen)
            yield [screen.paint("Partial patch, not a repair:", "yellow"), diff.removesuffix("\n")]
    yield review_list(case.target, result, screen)


def _divergence(case: Case, finding: ReportedFault, screen: Screen) -> Iterator[str]:
    found, title = finding.divergence, f"Difference {finding.id}" if finding.id else "First divergence"
    yield f"{screen.paint(f'{title} ({found.kind}):', 'red')} {screen.paint(found.message)}"
    rows = _test_rows(found.test) if found.test else []
    for role, side, line in (
        ("source", case.source, found.source_line),
        ("target", case.target, found.target_line),
    ):
        rows += [(role, _quoted(side, line))] if line else []
    if found.variable or found.source_value is not None or found.target_value is not None:
        rows.append((found.variable or "value", _contrast(found.source_value, found.target_value)))
    if inside := first_difference(found.source_value, found.target_value):
        rows.append(("first at", f"{cut(inside[0], LONGEST_VALUE)}: {_contrast(*inside[1:])}"))
    yield from table(rows, screen)


def _contrast(source: Any, target: Any) -> str:
    return f"{value_text(source)} in the source, {value_text(target)} in the target"


def _steps(case: Case, steps: Sequence[Moment], screen: Screen) -> Iterator[str]:
    if steps:
        most = max((screen.width - 26) // 2, 20)
        rows = [
            (
                short_place(case.source, step.source_line, "source:"),
                _variables(step.source_values, most),
                short_place(case.target, step.target_line, "target:"),
                _variables(step.target_values, most),
            )
            for step in steps
        ]
        yield screen.paint("Last steps:", "bold")
        yield from table(rows, screen)


def _suspects(target: Side, suspects: Sequence[int], screen: Screen) -> Iterator[str]:
    yield screen.paint("Suspects, likeliest first:", "bold")
    yield from table(
        [(f"{nth}.", _quoted(target, line)) for nth, line in enumerate(suspects[:_MOST_LISTED], 1)], screen
    )


def _set_aside(tried: Tried, screen: Screen) -> Iterator[str]:
    if tried.set_aside:
        yield screen.paint(f"{counted(len(tried.set_aside), 'test')} set aside:", "bold")
        for each in tried.set_aside[:_MOST_LISTED]:
            yield screen.paint(f"  {_test(each.test)}: {each.cause}")
        if more := tried.set_aside[_MOST_LISTED:]:
            yield f"  and {len(more):,} more; --format json lists them all"


def _caveat(target: Side, caveat: Caveat, screen: Screen) -> Iterator[str]:
    yield f"{screen.paint(f'Caveat ({caveat.kind}):', 'yellow')} {screen.paint(caveat.message)}"
    line = [("target", _quoted(target, caveat.target_line))] if caveat.target_line else []
    yield from table([*_test_rows(caveat.test), *line], screen)


def _edit(target: Side, edit: Change, screen: Screen) -> Iterator[str]:
    where = place(target, edit.lines[0]) if edit.lines and edit.lines[0] else target.path
    yield f"{screen.paint(f'Edit at {where}:', 'bold')} {screen.paint(edit.why)}"
    for sign, text in (("-", edit.before), ("+", edit.after)):
        yield from (screen.paint(f"  {sign} {line}", _DIFF_STYLES[sign]) for line in text.split("\n") if line)
    if edit.strategy:
        yield screen.paint(f"  strategy {origin(edit)}", "dim")
    if edit.rules:
        yield screen.paint(f"  rules: {', '.join(edit.rules)}", "dim")


def table(rows: Sequence[Sequence[str]], screen: Screen) -> Iterator[str]:
    """Rows of labels, each followed by its text."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(width_of, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        painted = (
            screen.paint(padded(cell, widths[nth]), "plain" if nth % 2 else "dim")
            for nth, cell in enumerate(row)
        )
        yield ("  " + "  ".join(painted)).rstrip()


def _quoted(side: Side, line: int) -> str:
    return f"{place(side, line)}  {cut(text_at(side, line).strip(), LONGEST_VALUE)}"


def _test(test: Mapping[str, Any]) -> str:
    return "".join(calls_of(test, _MOST_LISTED)) or value_text(test, 2 * LONGEST_VALUE)


def _test_rows(test: Mapping[str, Any]) -> list[tuple[str, str]]:
    first, *calls = calls_of(test, MOST_CALLS) or [_test(test)]
    return [("test", first), *(("", f"  {each}") for each in calls)]


def _variables(values: Mapping[str, Any], most: int) -> str:
    each = max(most // max(len(values), 1), 16)
    return cut(", ".join(f"{name} = {value_text(value, each)}" for name, value in values.items()), most)
