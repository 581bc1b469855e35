"""A result for a person to read."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import Enum
from typing import Any

from ruler.cases import Case, Side
from ruler.messages import counted, printable
from ruler.reports.diff import unified_diff
from ruler.reports.edits import limit_reached, origin
from ruler.reports.json import jsonable
from ruler.reports.omissions import omissions
from ruler.reports.side_by_side import MARKS, assumptions, side_by_side
from ruler.reports.terminal import Screen, Style, padded, width_of
from ruler.results import Caveat, Change, Divergence, Link, Moment, Part, Patch, Result, Tried
from ruler.settings import Settings

_LINK_REASONS = {"rule": "by rule", "partial": "by a rule in part", "neighbours": "by neighbours"}
_DIFF_STYLES: dict[str, Style] = {"-": "red", "+": "green", "@": "cyan"}
_LONGEST_VALUE = 200
_MOST_LISTED = 5


def render(case: Case, result: Result, settings: Settings, screen: Screen | None = None) -> str:
    """The programs side by side, then the findings."""
    screen = screen or Screen()
    if result.error is not None:
        return screen.paint(result.error) + "\n"
    left_out = list(omissions(result))
    summary = [
        _link_counts(result.links or [], screen),
        *(screen.paint(short, "yellow") for short, _ in left_out),
    ]
    table = [
        *side_by_side(case, result, screen),
        "",
        *_overview(result.parts or [], screen),
        "; ".join(summary),
    ]
    table += (screen.paint(f"  {sentence}", "yellow") for _, sentence in left_out)
    table += (
        screen.paint(f"  [{nth}] {text}", "dim")
        for nth, text in enumerate(assumptions(result.links or []), 1)
    )
    return _paragraphs([table, *_findings(case, result, screen)])


def findings(case: Case, result: Result, screen: Screen) -> str:
    """What running the programs showed, and the edits: what `repair` says beside its diff."""
    return _paragraphs(_findings(case, result, screen))


def painted_diff(before: str, after: str, name: str, screen: Screen) -> str:
    """A diff to look at, not to apply."""
    lines = unified_diff(before.encode(), after.encode(), printable(name)).decode().split("\n")[:-1]
    return "".join(screen.paint(line, _DIFF_STYLES.get(line[:1], "plain")) + "\n" for line in lines)


def _paragraphs(paragraphs: Iterable[Iterable[str]]) -> str:
    return "\n\n".join(filter(None, map("\n".join, paragraphs))) + "\n"


def _findings(case: Case, result: Result, screen: Screen) -> Iterator[Iterable[str]]:
    if result.divergence:
        yield _divergence(case, result.divergence, screen)
        yield _steps(result.divergence.steps, screen)
    if result.suspects and result.status != "repaired":
        yield _suspects(case.target, result.suspects, screen)
    if result.tests:
        yield _set_aside(result.tests, screen)
    yield from (_caveat(case.target, caveat, screen) for caveat in result.caveats or ())
    if patch := result.patch:
        yield from (_edit(case.target, edit, screen) for edit in patch.edits)
        if patch.partial:
            diff = painted_diff(case.target.code, patch.code, case.target.path, screen)
            yield [screen.paint("Partial patch, not a repair:", "yellow"), diff.removesuffix("\n")]
    if result.status != "aligned":
        yield filter(None, [_verdict(result, screen), limit_reached(result)])


def _overview(parts: Sequence[Part], screen: Screen) -> Iterator[str]:
    if len(parts) > 1:
        rows = [
            (
                f"{each.source}:{each.source_line}",
                f"{each.target}:{each.target_line}",
                f"{each.aligned} of {each.statements}",
            )
            for each in parts
        ]
        yield screen.paint("Functions, with their partners and the statements aligned:", "bold")
        yield from _table(rows, screen)
        yield ""


def _link_counts(links: Sequence[Link], screen: Screen) -> str:
    counts = Counter(link.reason for link in links)
    shares = ", ".join(
        screen.paint(f"{counts[reason]:,} {_LINK_REASONS[reason]} ({mark})", style)
        for reason, (mark, style) in MARKS.items()
        if counts[reason]
    )
    if assuming := sum(bool(link.assumes) for link in links):
        shares += f"; {assuming:,} with assumptions"
    return f"{counted(len(links), 'link')}: {shares}" if links else "No statements align"


def _divergence(case: Case, found: Divergence, screen: Screen) -> Iterator[str]:
    yield f"{screen.paint(f'First divergence ({found.kind}):', 'red')} {screen.paint(found.message)}"
    rows = [("test", _test(found.test))] if found.test else []
    for role, side, line in (
        ("source", case.source, found.source_line),
        ("target", case.target, found.target_line),
    ):
        rows += [(role, _quoted(side, line))] if line else []
    if found.variable or found.source_value is not None or found.target_value is not None:
        values = f"{_value(found.source_value)} in the source, {_value(found.target_value)} in the target"
        rows.append((found.variable or "value", values))
    yield from _table(rows, screen)


def _steps(steps: Sequence[Moment], screen: Screen) -> Iterator[str]:
    if steps:
        most = max((screen.width - 26) // 2, 20)
        rows = [
            (
                f"source:{step.source_line}",
                _variables(step.source_values, most),
                f"target:{step.target_line}",
                _variables(step.target_values, most),
            )
            for step in steps
        ]
        yield screen.paint("Last steps:", "bold")
        yield from _table(rows, screen)


def _suspects(target: Side, suspects: Sequence[int], screen: Screen) -> Iterator[str]:
    yield screen.paint("Suspects, likeliest first:", "bold")
    yield from _table(
        [(f"{nth}.", _quoted(target, line)) for nth, line in enumerate(suspects[:_MOST_LISTED], 1)], screen
    )


def _set_aside(tried: Tried, screen: Screen) -> Iterator[str]:
    if tried.set_aside:
        yield screen.paint(f"{counted(len(tried.set_aside), 'test')} set aside, as the source fails:", "bold")
        for each in tried.set_aside[:_MOST_LISTED]:
            yield screen.paint(f"  {_test(each.test)}: {each.cause}")
        if more := tried.set_aside[_MOST_LISTED:]:
            yield f"  and {len(more):,} more; --format json lists them all"


def _caveat(target: Side, caveat: Caveat, screen: Screen) -> Iterator[str]:
    yield f"{screen.paint(f'Caveat ({caveat.kind}):', 'yellow')} {screen.paint(caveat.message)}"
    line = [("target", _quoted(target, caveat.target_line))] if caveat.target_line else []
    yield from _table([("test", _test(caveat.test)), *line], screen)


def _edit(target: Side, edit: Change, screen: Screen) -> Iterator[str]:
    place = f"{target.path}:{edit.lines[0]}" if edit.lines and edit.lines[0] else target.path
    yield f"{screen.paint(f'Edit at {place}:', 'bold')} {screen.paint(edit.why)}"
    for sign, text in (("-", edit.before), ("+", edit.after)):
        yield from (screen.paint(f"  {sign} {line}", _DIFF_STYLES[sign]) for line in text.split("\n") if line)
    if edit.strategy:
        yield screen.paint(f"  strategy {origin(edit)}", "dim")
    if edit.rules:
        yield screen.paint(f"  rules: {', '.join(edit.rules)}", "dim")


def _verdict(result: Result, screen: Screen) -> str:
    tried, patch = result.tests, result.patch
    inputs = _inputs(tried) if tried else "the inputs tried"
    caveats = f", with {counted(len(result.caveats), 'caveat')}" if result.caveats else ""
    if result.status == "agrees":
        lines = ", ".join(map(str, tried.unreached or ())) if tried else ""
        unreached = f" None ran the target's line{'s' * (',' in lines)} {lines}." if lines else ""
        return (
            f"{screen.paint('Agrees', 'green')} on {inputs}{caveats}. Other inputs were not tried.{unreached}"
        )
    if result.status == "repaired":
        how = screen.paint(" by a guess", "yellow") if patch and patch.guessed else ""
        return (
            screen.paint("Repaired", "green")
            + how
            + (f": the patched target {_score(patch)}" if patch else "")
            + f"{caveats}."
        )
    failing = f" on {tried.failing:,} of {inputs}" if tried and tried.failing else ""
    if result.status == "diverges":
        return f"{screen.paint('Diverges', 'red')}{failing}."
    best = f" The best partial patch {_score(patch)}." if patch else ""
    return f"{screen.paint('Not repaired', 'red')}: the target diverges{failing}.{best}"


def _inputs(tried: Tried) -> str:
    kinds = ((tried.given, "given test"), (tried.generated, "generated input"))
    inputs = " and ".join(counted(number, noun) for number, noun in kinds if number) or "no inputs"
    return f"{inputs} ({len(tried.set_aside):,} more set aside)" if tried.set_aside else inputs


def _score(patch: Patch) -> str:
    tests = f"passes {patch.tests_passed:,} of {counted(patch.tests_run, 'test')}"
    probes = f" and {patch.probes_passed:,} of {counted(patch.probes_run, 'further input')}"
    return tests + probes if patch.probes_run else tests


def _table(rows: Sequence[Sequence[str]], screen: Screen) -> Iterator[str]:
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
    code = "".join(side.code.split("\n")[line - 1 : line]).strip()
    return f"{side.path}:{line}  {_cut(code, _LONGEST_VALUE)}"


def _test(test: Mapping[str, Any]) -> str:
    return _value(test, 2 * _LONGEST_VALUE)


def _variables(values: Mapping[str, Any], most: int) -> str:
    each = max(most // max(len(values), 1), 16)
    return _cut(", ".join(f"{name} = {_value(value, each)}" for name, value in values.items()), most)


def _value(value: Any, most: int = _LONGEST_VALUE) -> str:
    plain = jsonable(value)
    return _cut(plain if isinstance(value, Enum) else json.dumps(plain, ensure_ascii=False), most)


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."
