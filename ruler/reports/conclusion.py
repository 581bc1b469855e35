"""The closing words of a text report."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ruler.cases import Side
from ruler.messages import counted, printable
from ruler.reports.edits import limit_reached
from ruler.reports.findings import is_unchecked, status_counts
from ruler.reports.omissions import listed
from ruler.reports.overview import STATUS_STYLES
from ruler.reports.passing import why_it_fails
from ruler.reports.places import ranges
from ruler.reports.terminal import Screen
from ruler.results import Patch, Result, Tried

_MOST_LINES = 20


def conclusion(target: Side, result: Result, strict: bool, screen: Screen) -> Iterator[str]:
    """Its last line has the verdict, and how many parts that covers."""
    if result.status != "aligned":
        failure = screen.paint(why_it_fails(result.to_json(), strict), "red")
        yield from filter(None, [limit_reached(result), failure])
        yield f"{_verdict(target, result, screen)} {_coverage(result, screen)}"


def _coverage(result: Result, screen: Screen) -> str:
    """A lone entry or a whole program counts as one part."""
    counts = status_counts(result)
    checked = {status: count for status, count in counts.items() if status != "unchecked"}
    shares = ", ".join(
        screen.paint(f"{count:,} {status.removesuffix('s' * (count > 1))}", STATUS_STYLES[status])
        for status, count in checked.items()
    )
    unpaired = len(result.unpaired.source) + len(result.unpaired.target) if result.unpaired else 0
    words = [f"{sum(checked.values()) if counts else 1:,} checked" + f" ({shares})" * (len(checked) > 1)]
    words += (
        screen.paint(f"{count:,} {state}", "yellow" if count else "plain")
        for count, state in ((counts.get("unchecked", 0), "unchecked"), (unpaired, "unpaired"))
    )
    return f"Parts: {', '.join(words)}."


def _verdict(target: Side, result: Result, screen: Screen) -> str:
    tried, patch = result.tests, result.patch
    inputs = _inputs(tried) if tried else "the inputs tried"
    caveats = f", with {counted(len(result.caveats), 'caveat')}" if result.caveats else ""
    if result.status == "agrees":
        unreached = _unreached(target, tried.unreached) if tried and tried.unreached else ""
        if is_unchecked(result):
            seen = f"no difference showed on {inputs}{caveats}, but that is too little for a verdict"
            return f"{screen.paint('Unchecked', 'yellow')}: {seen}.{unreached}"
        word = screen.paint("Agrees", "green")
        return f"{word} on {inputs}{caveats}. Other inputs were not tried.{unreached}"
    if result.status == "repaired":
        how = screen.paint(" by a guess", "yellow") if patch and patch.guessed else ""
        score = f": the patched target {_score(patch)}" if patch else ""
        return f"{screen.paint('Repaired', 'green')}{how}{score}{caveats}."
    failing = f" on {tried.failing:,} of {inputs}" if tried and tried.failing else ""
    if result.status == "diverges":
        causes = f", with {counted(len(result.differences), 'difference')}" if result.differences else ""
        return f"{screen.paint('Diverges', 'red')}{failing}{causes}."
    best = f" The best partial patch {_score(patch)}." if patch else ""
    return f"{screen.paint('Not repaired', 'red')}: the target diverges{failing}.{best}"


def _unreached(target: Side, lines: Sequence[int]) -> str:
    if target.files[1:] or lines[_MOST_LINES:]:
        return printable(f" None ran {len(lines):,} of the target's lines: {listed(ranges(target, lines))}.")
    return f" None ran the target's line{'s' * (len(lines) > 1)} {', '.join(map(str, lines))}."


def _inputs(tried: Tried) -> str:
    kinds = ((tried.given, "given test"), (tried.generated, "generated input"))
    inputs = " and ".join(counted(number, noun) for number, noun in kinds if number) or "no inputs"
    return f"{inputs} ({len(tried.set_aside):,} more set aside)" if tried.set_aside else inputs


def _score(patch: Patch) -> str:
    tests = f"passes {patch.tests_passed:,} of {counted(patch.tests_run, 'test')}"
    probes = f" and {patch.probes_passed:,} of {counted(patch.probes_run, 'further input')}"
    return tests + probes if patch.probes_run else tests
