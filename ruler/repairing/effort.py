"""Counts the work of one search, so that where it ends does not depend on how busy the machine is."""

from __future__ import annotations

import time
from collections import Counter

from ruler.results import Limit, Searched
from ruler.settings import Settings
from ruler.syntax.program import Program

CANDIDATE = 1
TIMEOUT = 4
"""More, for a candidate that used up its time."""
DIAGNOSIS = 30
"""For aligning and tracing a version of the target."""
COVERAGE = 5
"""For finding the statements that a candidate runs."""
_STATEMENTS = 150
"""A candidate counts once more for each so many statements of the target."""


def of_candidate(target: Program) -> int:
    return CANDIDATE * (1 + len(target.statements) // _STATEMENTS)


class Effort:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.spent = 0
        self.tried: Counter[str] = Counter()
        """Candidates, by each strategy that has a part in them."""
        self._cut_short: Limit | None = None
        self.restart_clock()

    def restart_clock(self) -> None:
        self._deadline = time.monotonic() + self._settings.budget

    def left(self, share: float) -> int:
        """Of that share of the effort. Ask only with work in hand, since none left cuts the search short."""
        if self.is_late():
            return 0
        left = max(0, int(share * self._settings.effort) - self.spent)
        self._cut_short = self._cut_short or (None if left else "effort")
        return left

    def is_late(self) -> bool:
        if is_late := time.monotonic() >= self._deadline:
            self._cut_short = "budget"
        return is_late

    def summary(self) -> Searched:
        return Searched(self.spent, self._cut_short, dict(sorted(self.tried.items())))
