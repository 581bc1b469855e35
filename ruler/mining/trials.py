"""Runs two small functions on the same values, on any number of workers. Results are kept."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

from ruler.authoring.running import ENTRY
from ruler.batch.ordered import Schedule, map_chunks
from ruler.batch.progress import progress
from ruler.languages import Language
from ruler.mining.store import Store, digest
from ruler.running.contract import UNMADE, Outcome, Subject, Test
from ruler.settings import Settings
from ruler.values.comparing import EXACT, same, same_words
from ruler.values.model import Unordered, Value

_FORMAT = 1
_CHUNK = 48
"""Trials that share a compiler run."""
_SECONDS = 2.0
_UNTRIED = (*UNMADE, "skipped")


class Function(NamedTuple):
    language: Language
    code: str
    """It defines `ENTRY`."""
    arguments: Sequence[list[Value]]
    """For each row of values."""


Trial: TypeAlias = tuple[Function, Function]


class Ran(NamedTuple):
    """A row on which the source succeeded."""

    row: int
    source: Outcome
    target: Outcome

    @property
    def agrees(self) -> bool:
        ours, theirs = self.source, self.target
        is_same = same(ours.returned, theirs.returned, EXACT) or _same_but_for_sets(
            ours.returned, theirs.returned
        )
        return not theirs.failure and is_same and same_words(ours.stdout, theirs.stdout)


_RESULTS: Store[list[Ran]] = Store("trials")


@dataclass(frozen=True, slots=True)
class Laboratory:
    settings: Settings
    schedule: Schedule | None = None
    """None to work in this process."""

    def run(self, trials: Sequence[Trial], title: str) -> list[list[Ran]]:
        """No rows for a trial of which a side does not compile, or cannot take the values."""
        keys = [*map(self._key, trials)]
        found = {key: kept for key in keys if (kept := self._kept(key)) is not None}
        waiting = {key: each for key, each in zip(keys, trials, strict=True) if key not in found}
        if not (waiting and self.schedule):
            found.update(zip(waiting, self([*waiting.values()]), strict=True))
        else:
            schedule = replace(self.schedule, chunk_size=_CHUNK)
            results = map_chunks(self, waiting.values(), lambda *_: [], schedule)
            with closing(results), progress(title, waiting.__len__) as advance:
                for key, result in zip(waiting, results, strict=True):
                    found[key] = result
                    advance()
        return [found[key] for key in keys]

    def __call__(self, trials: list[Trial]) -> list[list[Ran]]:
        sources = self._outcomes([(each[0], range(len(each[0].arguments))) for each in trials])
        targets = self._outcomes(
            [
                (
                    trial[1],
                    [row for row, got in ours.items() if not got.failure and _is_ordinary(got.returned)],
                )
                for trial, ours in zip(trials, sources, strict=True)
            ]
        )
        results = [
            [Ran(row, ours[row], got) for row, got in theirs.items() if got.failure not in _UNTRIED]
            for ours, theirs in zip(sources, targets, strict=True)
        ]
        return [_RESULTS.put(self._key(trial), each) for trial, each in zip(trials, results, strict=True)]

    def _kept(self, key: str) -> list[Ran] | None:
        """A library may have changed since, and a timeout may have come of a busy machine."""
        kept = None if self.settings.has_surroundings else _RESULTS.get(key)
        return None if any(each.target.failure == "timeout" for each in kept or ()) else kept

    def _key(self, trial: Trial) -> str:
        sides = [(each.language.name, each.code, each.arguments) for each in trial]
        return digest(_FORMAT, sides, self.settings.has_surroundings)

    def _outcomes(self, runs: Sequence[tuple[Function, Sequence[int]]]) -> list[dict[int, Outcome]]:
        """For each function, by row."""
        found: list[dict[int, Outcome]] = [{} for _ in runs]
        codes: defaultdict[Language, dict[str, list[int]]] = defaultdict(dict)
        for place, (function, rows) in enumerate(runs):
            if rows:
                codes[function.language].setdefault(function.code, []).append(place)
        for language, users in codes.items():
            runner = language.runner_for(self.settings)
            with runner.build(
                [Subject(code, ENTRY, is_source=True) for code in users], runner.HAS_CHECKS
            ) as build:
                for variant, places in enumerate(users.values()):
                    for place in () if build.diagnostics[variant] else places:
                        function, rows = runs[place]
                        tests = [Test(function.arguments[row]) for row in rows]
                        found[place] = dict(
                            zip(rows, build.run([variant], tests, _SECONDS, 1)[0], strict=True)
                        )
        return found


def _is_ordinary(value: Value) -> bool:
    """No pattern can see an overflow, so a row that has one says nothing of a rule."""
    if isinstance(value, list):
        return all(map(_is_ordinary, value))
    return not isinstance(value, int) or abs(value) < 2**31


def _same_but_for_sets(ours: Value, theirs: Value) -> bool:
    """The target holds a set or a heap, where the source has a list in the same role."""
    if isinstance(theirs, Unordered):
        return same(theirs, ours, EXACT)
    are_lists = isinstance(ours, list) and isinstance(theirs, list) and len(ours) == len(theirs)
    return are_lists and all(
        same(a, b, EXACT) or _same_but_for_sets(a, b) for a, b in zip(ours, theirs, strict=True)
    )
