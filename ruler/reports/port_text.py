"""A port's result for a person to read: what stands in its way, and how far it has come."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ruler.cases import Case
from ruler.messages import counted
from ruler.reports import standing, text
from ruler.reports.omissions import listed
from ruler.reports.passing import why_it_fails
from ruler.reports.terminal import Screen, paragraphed
from ruler.results import Difference, Result
from ruler.settings import Settings


def render(case: Case, result: Result, settings: Settings, screen: Screen) -> str:
    return paragraphed(
        [
            [screen.paint(f"{result.id}: {case.source.path} => {case.target.path}", "bold")],
            *(
                [screen.paint("Fixed:", "green"), *text.painted(each.diff, screen)]
                for each in result.fixed or ()
            ),
            *(_difference(case, each, screen) for each in result.differences or ()),
            *text.consequences(case, result, screen),
            _changes(case, result, screen),
            *_lists(result, screen),
            _closing(result, settings, screen),
        ]
    )


def _difference(case: Case, found: Difference, screen: Screen) -> Iterator[str]:
    title = screen.paint(f"Difference {found.id} in {found.part}:", "red")
    yield f"{title} {screen.paint(found.divergence.message)}"
    yield from text.table([*standing.facts_of(case, found), ("replay", found.replay or "")], screen)
    if found.patch:
        yield screen.paint(
            f"  A verified {'guess' if found.patch.guessed else 'patch'}; --fix applies it:", "bold"
        )
        yield from (f"    {line}" for line in text.painted(found.patch.diff, screen))


def _changes(case: Case, result: Result, screen: Screen) -> Iterator[str]:
    if result.source_changes is None:
        return
    yield (
        screen.paint(f"{counted(len(result.source_changes), 'source statement')} changed", "bold")
        + ":."[not result.source_changes]
    )
    for each in result.source_changes:
        ours, theirs = standing.change_places(each)
        yield screen.paint(f"  {ours}  {each.kind} in {each.part} => {theirs}")
        yield from [screen.paint(f"    - {each.before}", "red")] * bool(each.before)
        yield from [screen.paint(f"    + {each.after}", "green")] * bool(each.after)


def _lists(result: Result, screen: Screen) -> Iterator[Iterable[str]]:
    parts = {
        each.capitalize(): [
            (x.id or "", f"{x.source}: {x.cause}") for x in standing.parts_that_are(result, each)
        ]
        for each in ("unchecked", "pending")
    }
    accepted = [each for each in result.accepted or () if each.kind != "review"]
    entries = {
        "Accepted": [(each.id, standing.entry_in_words(each)) for each in accepted],
        "No longer applies; `ruler accept --prune` drops it": [
            (each.id, standing.entry_in_words(each)) for each in result.lapsed or ()
        ],
        "Left out": [
            (each.file, each.cause) for each in result.left_out or () if "no part" not in each.cause
        ],
    }
    for title, rows in (entries | parts).items():
        yield [screen.paint(f"{title}:", "bold"), *text.table(rows, screen)] if rows else []


def _closing(result: Result, settings: Settings, screen: Screen) -> Iterator[str]:
    if (found := result.progress) and found.ready:
        yield screen.paint(f"Ready to port, since all that they call is ported: {listed(found.ready, 30)}")
    if found and found.reused:
        yield screen.paint(f"{counted(found.reused, 'verdict')} kept from an earlier run.", "dim")
    yield from filter(None, [screen.paint(why_it_fails(result.to_json(), settings.strict), "red")])
    verdict = screen.paint(f"{result.id} {standing.verdict(result)}.", "green" if result.passes else "red")
    yield f"{verdict} {standing.progress_line(result)}".rstrip()
