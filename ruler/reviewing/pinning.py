"""Runs near misses on the inputs that both programs agree on, to see whether those can tell them apart."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache

from ruler.calling.surface import SOURCE, TARGET
from ruler.checking.oracle import Check
from ruler.locating.survey import Survey
from ruler.repairing.effort import Effort
from ruler.results import Limit
from ruler.reviewing.near_misses import NearMiss
from ruler.reviewing.switching import Switched, Switcher
from ruler.running.contract import UNMADE, Build, Diagnostic, Outcome
from ruler.settings import Settings
from ruler.syntax.program import Program, Routine, Statement

_BUILDS = 5
"""Each leaves out the near misses that the compiler refused in the one before."""
_TURNS = (2, 4, 10, 24, 60)
"""The tests that each near miss gets in each turn. Most fail the first few."""
_SLOW_SECONDS, _SLOW_RUN = 0.05, 16
"""A test that takes longer counts as so many runs."""
_CALLS = 16
"""So many calls of one test count as one more."""
_SHARES = {TARGET: 0.8, SOURCE: 1.0}
"""Of the runs, that may have been made once each side is done."""
_LEAST_SECONDS, _SLACK = 0.04, 4
"""A near miss has so long, and so many times what its program needed."""
_RUNS_FOR_EACH_TEST, _LEAST_RUNS = 5, 800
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
        self._runs, self._allowed = (
            0,
            share * max(_LEAST_RUNS, _RUNS_FOR_EACH_TEST * sum(map(self._runs_in, self._outcomes))),
        )
        self._clock, self._usual = Effort(settings), cache(self._departures)
        self._is_faithful = cache(self._keeps_its_ways)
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
        found.untried = {each for each, own in misses.items() if own} - {each.statement for each in choices}
        if not (choices and self._may_run(side)):
            return Tally(untried={each for each, own in misses.items() if own})
        telling: Counter[tuple[Routine, Check]] = Counter()
        with self._built(side, program, switcher, choices, found.untried) as build:
            alive = {each: list(tests_for(each.statement)) for each in choices if build}
            for size in _TURNS:  # Turn by turn, so that a limit cuts off the longest searches.
                for miss, tests in list(alive.items()):
                    if not build or miss.statement in found.survivors or not self._may_run(side):
                        continue
                    self.tried += size == _TURNS[0]
                    routine = miss.statement.routine
                    tests.sort(key=lambda each: -telling[routine, each])  # What told one may tell another.
                    if teller := next(
                        (x for x in tests[:size] if self._tells(side, build, choices[miss], x)), None
                    ):
                        telling[routine, teller] += 1
                        found.failed[miss.statement] = found.failed.get(miss.statement, 0) + 1
                        del alive[miss]
                    elif size == _TURNS[-1] or not tests[size:]:
                        found.survivors[miss.statement] = miss
                    del tests[:size]
            found.untried.update(each.statement for each in alive)
        return found

    def _may_run(self, side: int) -> bool:
        is_spent = self._runs >= _SHARES[side] * self._allowed
        limit: Limit | None = "budget" if self._clock.is_late() else "effort" if is_spent else None
        self.cut_short = self.cut_short or limit
        return not limit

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

    def _tells(self, side: int, build: Build, choice: int, check: Check) -> bool:
        """Whether the near miss departs from the source where the target does not."""
        got = self._run(side, build, choice, check)
        is_new = got.failure not in UNMADE and self._departures(check, got) - self._usual(check)
        return bool(is_new) and self._is_faithful(side, build, check)

    def _keeps_its_ways(self, side: int, build: Build, check: Check) -> bool:
        """Whether the copy with switches, all of them off, does what the program does."""
        return self._departures(check, self._run(side, build, 0, check)) <= self._usual(check)

    def _run(self, side: int, build: Build, choice: int, check: Check) -> Outcome:
        caller, usual = self._oracle.callers[side], (check.expected, self._outcomes[check])[side].cpu_seconds
        test = replace(caller.scripted(check.test), choice=choice)
        [[raw]] = build.run([0], [test], _LEAST_SECONDS + _SLACK * usual)
        if raw.failure == "timeout":  # It may only have waited for a collector or a compiler.
            [[raw]] = build.run([0], [test], _SLACK * (_LEAST_SECONDS + usual))
        self._runs += _SLOW_RUN if usual > _SLOW_SECONDS or raw.failure == "timeout" else self._runs_in(check)
        return caller.outcome(check.test, raw)

    def _runs_in(self, check: Check) -> int:
        return 1 + len(check.expected.calls) // _CALLS

    def _departures(self, check: Check, got: Outcome | None = None) -> set[object]:
        """A field that the two hold otherwise tells nothing, at whichever call that first shows."""
        found = self._oracle.departures(check, got or self._outcomes[check])
        return {
            each.symptom if each.aspect == "state" else (place, each.aspect, each.weight)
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
        if isinstance(owner, Statement) and (
            copy.has_whole_bodies or all(each.statement.routine is not owner.routine for each in refused)
        ):
            own = [each for each in misses if each.statement.routine is owner.routine]
            if omissions := [each for each in own if each.is_omission and _may_be_needed(each.statement)]:
                refused.update(omissions)
            else:
                is_alone = owner in switched and not copy.has_whole_bodies
                spoilt.update([owner] if is_alone else (each.statement for each in own))
    return refused, spoilt


def _may_be_needed(statement: Statement) -> bool:
    """By a compiler that follows values and returns."""
    node = statement.node
    return (
        statement.role == "jump"
        or node.kind == "throw"
        or (node.kind == "assign" and node.children[0].kind == "name")
    )
