"""The loop of align, locate and repair, with backtracking."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import pairwise

from ruler.alignment.aligner import align_pairs
from ruler.alignment.model import Pair
from ruler.alignment.pairs import named_routine
from ruler.locating.locator import Diagnosis, Locator
from ruler.locating.oracle import Check
from ruler.repairing import proposals
from ruler.repairing.edits import Edit, Edits, compose
from ruler.repairing.trials import Attempt, Trials
from ruler.repairing.trimming import CHECKED_SLACK, trim
from ruler.running.kinds import common, kind_of
from ruler.syntax.parsing import read_program
from ruler.syntax.program import Routine

_ROUNDS = 7
_POLISHING_ROUNDS = 2
"""Spent on the probes, once the tests pass."""
_WAVE = 160
"""Candidates in one build."""
_GUESSES = (0, 24, 80, 240, 480)
"""Where each build of guesses begins, and the last ends. The likeliest wait for few others to compile."""
_GUESSING_TIME = 0.3
"""The share of the budget that the rules leave over."""
_GUESSED_SHARE = 0.75
"""Of the probes, that a guess must pass."""
_FINALISTS = 6
_FOLLOWED = 2
"""Candidates of a round from which a later one may start."""


class Search:
    """`entries` are the source's function and the name of the target's; none for whole programs."""

    def __init__(
        self,
        locator: Locator,
        trials: Trials,
        entries: tuple[Routine, str] | None,
        tests: Sequence[Check],
        make_probes: Callable[[], list[Check]],
    ) -> None:
        self._locator, self._trials, self._entries, self._tests = locator, trials, entries, tests
        self._make_probes = make_probes
        self.renew_budget()
        self._seen = {trials.target.code}
        self._frontier: list[Attempt] = []
        self.best: Attempt | None = None
        """The one that fared best, whether or not it is a repair."""
        self.winner: Attempt | None = None

    @cached_property
    def probes(self) -> list[Check]:
        return self._make_probes()

    def run(self, start: Attempt, diagnosis: Diagnosis | None) -> None:
        self._frontier, polishing = [start], 0
        reserve = _GUESSING_TIME * self._locator.settings.budget
        self._deadline -= reserve
        for _ in range(_ROUNDS):
            if not self._frontier or self._is_over() or polishing == _POLISHING_ROUNDS:
                break
            base, earlier = self._frontier.pop(), self.winner
            self._round(base, diagnosis or self.diagnose(base))
            diagnosis = None
            if self.winner:
                polishing = _POLISHING_ROUNDS if self.winner is earlier else polishing + bool(earlier)
                self._frontier = [self.winner]
        self._deadline += reserve

    def guess(self, given: Attempt, edits: Sequence[Edit]) -> None:
        """A guess must pass all tests, most probes, and more probes than the target as given.

        It takes the place of a winner that does no better. It is never a partial patch.
        """
        trials = self._trials
        passing: list[Attempt] = []
        sieve = sorted(given.failed, key=lambda check: check.size)[:1]
        for start, end in pairwise(_GUESSES):
            if (
                start >= len(edits)
                or time.monotonic() > self._deadline
                or any(not each.failed for each in passing)
            ):
                break
            attempts = [trials.attempt((edit,)) for edit in edits[start:end]]
            with trials.built(attempts) as build:
                for variant, attempt in enumerate(attempts):
                    if time.monotonic() > self._deadline:
                        break
                    if all(trials.run(build, variant, attempt, group) for group in (sieve, self._tests)):
                        passing.append(attempt)
                        if trials.run(build, variant, attempt, self.probes):
                            break
        if not passing:
            return
        unchanged = trials.attempt(())
        with trials.built([unchanged]) as build:
            trials.run(build, 0, unchanged, self.probes)
        least = max(
            len(self._tests) + min(len(unchanged.passed) + 1, len(self.probes)),
            len(self._tests) + _GUESSED_SHARE * len(self.probes),
            len(self.winner.passed) if self.winner else 0,
        )
        finalists = sorted(
            (each for each in passing if len(each.passed) >= least), key=self._merit, reverse=True
        )
        earlier, self.winner = self.winner, None
        self._confirm(finalists[:_FINALISTS])
        self.winner = self.winner or earlier

    def renew_budget(self) -> None:
        self._deadline = time.monotonic() + self._locator.settings.budget

    def trimmed(self, attempt: Attempt) -> Attempt:
        checks = [
            check
            for check in (*self._tests, *(self.probes if self.winner else ()))
            if check in attempt.passed
        ]
        return trim(self._trials, attempt, checks)

    def _is_over(self) -> bool:
        return time.monotonic() > self._deadline or (self.winner is not None and not self.winner.failed)

    def diagnose(self, attempt: Attempt) -> Diagnosis:
        locator = self._locator
        target = read_program(self._trials.target.language, attempt.code, self._trials.target.path)
        entry = named_routine(target, self._entries[1]) if self._entries else None
        entries = (self._entries[0], entry) if self._entries and entry else None
        pair = Pair(locator.source, target, entries, locator.observer.observed)
        alignment = align_pairs([pair], locator.table, locator.settings)[0]
        if attempt.errors:
            return locator.diagnose_unbuilt(alignment, entry, attempt.errors)
        locator.observer.watch(list(attempt.failed))
        return locator.diagnose(alignment, entry, attempt.failed)

    def _round(self, base: Attempt, diagnosis: Diagnosis) -> None:
        target = diagnosis.judgement.view.alignment.pair.target
        entry = named_routine(target, self._entries[1]) if self._entries else None
        returned = common(kind_of(check.expected.returned) for check in self._tests)
        tried: list[Attempt] = []
        for wave in proposals.waves(diagnosis, entry, returned):
            earlier = self.winner
            tried += self.try_all(base, wave)
            if self.winner is not earlier or self._is_over():
                return
        # The first is the one that mends all that the rules find wrong: progress, even if no more tests pass.
        built = [attempt for attempt in tried if not attempt.errors]
        ahead = sorted(
            (each for each in built if len(each.passed) > len(base.passed) or base.errors), key=self._merit
        )
        level = [each for each in tried[:1] if each not in ahead[-_FOLLOWED:]]
        self._frontier += level + ahead[-_FOLLOWED:]
        self._frontier.sort(key=lambda each: len(each.passed))

    def try_all(self, base: Attempt, wave: Iterable[Edits]) -> list[Attempt]:
        """Runs the new ones among the candidates, whose edits apply to the base's text."""
        trials = self._trials
        attempts: list[Attempt] = []
        for edits in wave:
            if edits and len(attempts) < _WAVE:
                attempt = trials.attempt(compose(trials.target.code, base.complete, edits))
                if attempt.code not in self._seen and not trials.is_rewrite(attempt):
                    self._seen.add(attempt.code)
                    attempts.append(attempt)
        if not attempts:
            return []
        passing: list[Attempt] = []
        with trials.built(attempts) as build:
            for variant, attempt in sorted(enumerate(attempts), key=lambda found: found[1].size):
                if (
                    time.monotonic() > self._deadline
                    or sum(not each.failed for each in passing) >= _FINALISTS // 2
                ):
                    break
                if trials.run(build, variant, attempt, self._tests):
                    trials.run(build, variant, attempt, self.probes)
                    passing.append(attempt)
        self._confirm(sorted(passing, key=self._merit, reverse=True)[:_FINALISTS])
        self.best = max([*attempts, *([self.best] if self.best else [])], key=self._merit)
        return attempts

    def _confirm(self, finalists: Sequence[Attempt]) -> None:
        """A checked build shows those that pass by luck."""
        finalists = [
            each for each in finalists if not self.winner or len(each.passed) > len(self.winner.passed)
        ]
        if not finalists:
            return
        with self._trials.built(finalists, checked=True) as build:
            for variant, attempt in enumerate(finalists):
                if self.winner and not self.winner.failed:
                    break
                if self._trials.run(build, variant, attempt, self._tests, CHECKED_SLACK):
                    self._trials.run(
                        build,
                        variant,
                        attempt,
                        [each for each in self.probes if each in attempt.passed],
                        CHECKED_SLACK,
                    )
                    self.winner = max(attempt, self.winner or attempt, key=self._merit)

    def _merit(self, attempt: Attempt) -> tuple[bool, int, int, int]:
        return (
            not attempt.errors,
            len(attempt.passed.intersection(self._tests)),
            len(attempt.passed),
            -attempt.size,
        )
