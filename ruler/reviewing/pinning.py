"""Runs near misses on the inputs that both programs agree on, to see whether those can tell them apart."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache

from ruler.checking.oracle import Check
from ruler.locating.survey import Survey
from ruler.repairing.effort import Effort
from ruler.results import Limit
from ruler.reviewing.near_misses import NearMiss
from ruler.reviewing.switching import Switched, Switcher
from ruler.running.contract import UNMADE, Build, Diagnostic, Outcome
from ruler.settings import Settings
from ruler.syntax.program import Program, Statement

_BUILDS = 5
"""Each leaves out the near misses that the compiler refused in the one before."""
_BATCHES = (2, 6, 16, 40, 96)
"""Tests that are run at once. Most near misses fail the first few."""
_SLACK = 4
_RUNS_FOR_EACH_TEST, _LEAST_RUNS = 6, 800
"""With the usual effort. That costs about what it does to check the pair."""


@dataclass
class Tally:
    """What became of the near misses of some statements."""

    survivors: dict[Statement, NearMiss] = field(default_factory=dict)
    untried: set[Statement] = field(default_factory=set)
    failed: dict[Statement, int] = field(default_factory=dict)
    """How many of each one's an input told from it."""


class Pinner:
    """Serves both sides, out of one allowance of runs."""

    def __init__(self, survey: Survey) -> None:
        self._survey, self._oracle, settings = survey, survey.locator.oracle, survey.locator.settings
        self._outcomes = survey.examination.trial.outcomes if survey.examination else {}
        share = settings.effort / Settings().effort
        self._runs_left = share * max(_LEAST_RUNS, _RUNS_FOR_EACH_TEST * len(self._outcomes))
        self._clock, self._usual = Effort(settings), cache(self._departures)
        self.tried = 0
        self.cut_short: Limit | None = None if settings.effort else "effort"

    def tally(
        self,
        side: int,
        misses: Mapping[Statement, Sequence[NearMiss]],
        tests_for: Callable[[Statement], list[Check]],
    ) -> Tally:
        """`tests_for` gives the passing tests that may run a statement, the likeliest first."""
        program = (self._survey.alignment.pair.source, self._survey.target)[side]
        switcher, found = Switcher(program), Tally()
        fitting = (each for own in misses.values() for each in own if switcher.slot_for(each))
        choices = {each: number for number, each in enumerate(fitting, 1)}
        if self.cut_short or not choices:
            return Tally(untried={each.statement for each in choices})
        with self._built(side, program, switcher, choices, found.untried) as build:
            alive = {each: tests_for(each.statement) for each in choices if build}
            for size in _BATCHES:  # Batch by batch, so that a limit cuts off the longest searches.
                for miss, tests in list(alive.items()):
                    if build and miss.statement not in found.survivors and self._may_run():
                        self.tried += size == _BATCHES[0]
                        if self._is_told(side, build, choices[miss], tests[:size]):
                            found.failed[miss.statement] = found.failed.get(miss.statement, 0) + 1
                            del alive[miss]
                        elif size == _BATCHES[-1] or not tests[size:]:
                            found.survivors[miss.statement] = miss
                        else:
                            alive[miss] = tests[size:]
            found.untried.update(each.statement for each in alive)
        return found

    def _may_run(self) -> bool:
        self.cut_short = "budget" if self._clock.is_late() else "effort" if self._runs_left <= 0 else None
        return not self.cut_short

    @contextmanager
    def _built(
        self,
        side: int,
        program: Program,
        switcher: Switcher,
        choices: dict[NearMiss, int],
        untried: set[Statement],
    ) -> Iterator[Build | None]:
        """Takes out of `choices` what does not compile. Where the switch is at fault, that is `untried`."""
        caller = self._oracle.callers[side]
        for _ in range(_BUILDS):
            copy = switcher.switched(choices)
            with caller.runner.build([caller.subject(copy.code)]) as build:
                if not build.diagnostics[0]:
                    yield build
                    return
                refused, spoilt = _refused(copy, build.diagnostics[0], [*choices])
            untried.update(spoilt)
            if not (gone := [each for each in choices if each in refused or each.statement in spoilt]):
                break
            for each in gone:
                del choices[each]
        untried.update(each.statement for each in choices)
        yield None

    def _is_told(self, side: int, build: Build, choice: int, checks: Sequence[Check]) -> bool:
        """Whether the near miss departs from the source where the target does not, even with switches."""
        for check, got in self._run(side, build, choice, checks):
            if got.failure not in ("skipped", *UNMADE) and self._departures(check, got) - self._usual(check):
                [(_, plain)] = self._run(side, build, 0, [check])
                if self._departures(check, plain) <= self._usual(check):
                    return True
        return False

    def _run(
        self, side: int, build: Build, choice: int, checks: Sequence[Check]
    ) -> Iterator[tuple[Check, Outcome]]:
        caller, seconds = self._oracle.callers[side], _SLACK * self._oracle.seconds_for(checks)
        tests = [replace(caller.scripted(each.test), choice=choice) for each in checks]
        self._runs_left -= len(tests)
        for check, raw in zip(checks, build.run([0], tests, seconds, 1)[0] if tests else (), strict=True):
            yield check, caller.outcome(check.test, raw)

    def _departures(self, check: Check, got: Outcome | None = None) -> set[object]:
        found = self._oracle.departures(check, got or self._outcomes[check])
        return {
            (place, each.aspect, each.sign if each.aspect == "state" else each.weight)
            for place, each in found
        }


def _refused(
    copy: Switched, errors: Sequence[Diagnostic], misses: Sequence[NearMiss]
) -> tuple[set[NearMiss], set[Statement]]:
    """The near misses that do not compile, and the statements that do not with a switch.

    An error elsewhere, such as a variable without a value, comes from an omission in that function.
    """
    refused, spoilt, switched = set[NearMiss](), set[Statement](), {each.statement for each in misses}
    owners = [copy.owners[each.line] for each in errors if each.line < len(copy.owners)]
    refused.update(each for each in owners if isinstance(each, NearMiss))
    for owner in owners:
        if isinstance(owner, Statement) and all(
            each.statement.routine is not owner.routine for each in refused
        ):
            own = [each for each in misses if each.statement.routine is owner.routine]
            if omissions := [each for each in own if each.is_omission and _may_be_needed(each.statement)]:
                refused.update(omissions)
            else:
                spoilt.update([owner] if owner in switched else (each.statement for each in own))
    return refused, spoilt


def _may_be_needed(statement: Statement) -> bool:
    """By a compiler that follows values and returns."""
    node = statement.node
    return (
        statement.role == "jump"
        or node.kind == "throw"
        or (node.kind == "assign" and node.children[0].kind == "name")
    )
