"""Runs two small functions on the same values, on any number of workers. Results are kept."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

from ruler.authoring.batches import Batches, Function
from ruler.batch.ordered import Schedule, map_chunks
from ruler.batch.progress import progress
from ruler.mining.store import Store, digest, toolchain
from ruler.running.contract import UNMADE, Outcome
from ruler.settings import Settings
from ruler.values.comparing import EXACT, same, same_words
from ruler.values.model import Unordered, Value

_FORMAT = 2
_CHUNK = 48
"""Trials that share a compiler run."""
_UNTRIED = (*UNMADE, "skipped")


class Calls(NamedTuple):
    function: Function
    arguments: Sequence[list[Value]]
    """For each row of values."""


Trial: TypeAlias = tuple[Calls, Calls]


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
        is_same = is_same and not _keeps_keys(ours.returned, theirs.returned)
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
        with Batches(self.settings, checked=True) as batches:
            batches.build(source.function for source, _ in trials)
            expected = [
                {row: each for row, each in enumerate(batches.call(*source)) if _is_a_result(each)}
                for source, _ in trials
            ]
            batches.build(target.function for (_, target), rows in zip(trials, expected, strict=True) if rows)
            return [
                _RESULTS.put(self._key(trial), _ran(batches, trial[1], ours))
                for trial, ours in zip(trials, expected, strict=True)
            ]

    def _kept(self, key: str) -> list[Ran] | None:
        """A library may have changed since, and a timeout may have come of a busy machine."""
        kept = None if self.settings.has_surroundings else _RESULTS.get(key)
        return None if any(each.target.failure == "timeout" for each in kept or ()) else kept

    def _key(self, trial: Trial) -> str:
        sides = [(toolchain(function.language), function.code, arguments) for function, arguments in trial]
        return digest(_FORMAT, sides, self.settings.has_surroundings)


def _ran(batches: Batches, target: Calls, expected: Mapping[int, Outcome]) -> list[Ran]:
    outcomes = batches.call(target.function, [target.arguments[row] for row in expected]) if expected else []
    return [
        Ran(*ours, got)
        for ours, got in zip(expected.items(), outcomes, strict=True)
        if got.failure not in _UNTRIED
    ]


def _is_a_result(outcome: Outcome) -> bool:
    return not outcome.failure and _is_ordinary(outcome.returned)


def _is_ordinary(value: Value) -> bool:
    """No pattern can see an overflow, so a row that has one says nothing of a rule."""
    if isinstance(value, list):
        return all(map(_is_ordinary, value))
    return not isinstance(value, int) or abs(value) < 2**31


def _keeps_keys(ours: Value, theirs: Value) -> bool:
    """A map to truth values equals the set of its true keys, but a loop over it also meets the others."""
    if isinstance(ours, Unordered) and isinstance(theirs, dict):
        return len(theirs) > len(ours)
    return isinstance(ours, list) and isinstance(theirs, list) and any(map(_keeps_keys, ours, theirs))


def _same_but_for_sets(ours: Value, theirs: Value) -> bool:
    """The target holds a set or a heap, where the source has a list in the same role."""
    if isinstance(theirs, Unordered):
        return same(theirs, ours, EXACT)
    are_lists = isinstance(ours, list) and isinstance(theirs, list) and len(ours) == len(theirs)
    return are_lists and all(
        same(a, b, EXACT) or _same_but_for_sets(a, b) for a, b in zip(ours, theirs, strict=True)
    )
