"""Runs pairs of programs: whether they agree, and if so the starts of a few of their traces.

This is the expensive step of mining. It depends on no rule, so its results outlive rule edits.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import islice
from random import Random
from typing import Literal, NamedTuple, TypeAlias, TypeVar

from ruler.alignment.model import Alignment
from ruler.calling.entries import select_entry
from ruler.calling.surface import SOURCE, Surface
from ruler.cases import Case
from ruler.checking.oracle import Check, Oracle
from ruler.checking.suite import Suite
from ruler.errors import InputError, LimitError
from ruler.generating.editing import distinct
from ruler.generating.nearby import Nearby
from ruler.grouping import first_of_each
from ruler.languages import Language
from ruler.mining.store import Store, digest, toolchain
from ruler.running import contract
from ruler.running.contract import Build, Outcome, Step, Subject, Test
from ruler.settings import Settings

Agreement: TypeAlias = Literal[
    "agree", "differ", "differ on nearby inputs", "do not compile", "cannot be run"
]
Trace: TypeAlias = list[Step | Outcome]
_Verdict = TypeVar("_Verdict")

_FORMAT = 2
_NEARBY_INPUTS = 12
_QUICK_SECONDS = 0.02
"""Further inputs are drawn near the tests that the source does in this time."""
_TRACED_TESTS = 2
_TRACED_STEPS = 300
_ENOUGH_REACHED = 0.7
_RUNS: Store[PairRun] = Store("runs")


class PairRun(NamedTuple):
    verdict: Agreement
    traces: Sequence[tuple[Trace, Trace]] = ()
    """The source's and the target's, on each of a few tests."""


@dataclass(frozen=True, slots=True, eq=False)
class Entrant:
    case: Case
    oracle: Oracle

    @property
    def target(self) -> Subject:
        return self.oracle.target.subject(self.case.target.code)


def pair_run_key(case: Case, settings: Settings) -> str:
    sides = [(toolchain(side.language), side.entry, side.code) for side in (case.source, case.target)]
    return digest(
        _FORMAT, sides, [test.to_json() for test in case.tests], settings.seed, settings.has_surroundings
    )


def run_pairs(pairs: Sequence[tuple[Case, Alignment]], settings: Settings) -> list[PairRun]:
    """The targets of one language that are not yet in the cache share one checked build.

    The cache is not read where a library may have changed since.
    """
    keys = [pair_run_key(case, settings) for case, _ in pairs]
    pair_runs = {
        key: pair_run for key in keys if not settings.has_surroundings and (pair_run := _RUNS.get(key))
    }
    waiting: defaultdict[Language, dict[str, Entrant]] = defaultdict(dict)
    for key, (case, alignment) in zip(keys, pairs, strict=True):
        if key not in pair_runs:
            try:
                oracle = Oracle(select_entry(case, Surface(alignment)), settings)
                waiting[case.target.language][key] = Entrant(case, oracle)
            except InputError:
                pair_runs[key] = PairRun("cannot be run")
    for entrants in waiting.values():
        for key, pair_run in zip(entrants, _pair_runs([*entrants.values()], settings), strict=True):
            pair_runs[key] = _RUNS.put(key, pair_run)
    return [pair_runs[key] for key in keys]


def judged_together(
    entrants: Sequence[Entrant], judge: Callable[[Entrant, Build, int], _Verdict]
) -> list[_Verdict | None]:
    """Targets of one language share a checked build, as its variants. None for one that does not compile."""
    targets = list(dict.fromkeys(entrant.target for entrant in entrants))
    with entrants[0].oracle.target.runner.build(targets, checked=True) as build:
        return [
            None if build.diagnostics[variant] else judge(each, each.oracle.target.through(build), variant)
            for each, variant in ((each, targets.index(each.target)) for each in entrants)
        ]


def _pair_runs(entrants: Sequence[Entrant], settings: Settings) -> Iterator[PairRun]:
    judged = [x or ("do not compile", []) for x in judged_together(entrants, partial(_judge, settings))]
    runs = [
        (entrant.target, entrant.oracle.target.scripted(test))
        for entrant, (_, tests) in zip(entrants, judged, strict=True)
        for test in tests
    ]
    target_steps = iter(entrants[0].oracle.target.runner.traces(runs))
    for entrant, (verdict, tests) in zip(entrants, judged, strict=True):
        yield PairRun(verdict, _traces(entrant, [(test, next(target_steps)) for test in tests]))


def _judge(settings: Settings, entrant: Entrant, build: Build, variant: int) -> tuple[Agreement, list[Test]]:
    """With the tests to trace, if the two agree."""
    try:
        with entrant.oracle as oracle:
            tests = entrant.case.tests
            generated = () if tests else Suite(oracle, (), settings).checks
            checks = oracle.accepted(tests) or [each for each in generated if not each.expected.failure]
            if not checks:
                return "cannot be run", []
            if not all(oracle.verdicts(build, variant, checks)):
                return "differ", []
            quick = [check.test for check in checks if check.expected.cpu_seconds < _QUICK_SECONDS]
            nearby = Nearby(quick, Random(settings.seed))
            further = distinct((nearby.near() for _ in range(_NEARBY_INPUTS) if quick), quick)
            if not all(oracle.verdicts(build, variant, oracle.accepted(further))):
                return "differ on nearby inputs", []
    except (InputError, LimitError):
        return "cannot be run", []
    return "agree", _telling_tests(checks)


def _traces(entrant: Entrant, runs: Sequence[tuple[Test, contract.Trace]]) -> list[tuple[Trace, Trace]]:
    """Stops once most of the source's statements have run."""
    source, traces = entrant.oracle.surface.programs[SOURCE], []
    starts = {each.span.start for each in source.statements if each.role not in ("else", "block")}
    reached: set[int] = set()
    for test, theirs in runs:
        ours = _start_of(entrant.oracle.source.trace(source.bare, test, "probes"))
        traces.append((ours, _start_of(theirs)))
        reached.update(step.offset for step in ours if isinstance(step, Step) and step.offset >= 0)
        if len(reached) >= _ENOUGH_REACHED * len(starts):
            break
    entrant.oracle.source.runner.close()
    return traces


def _telling_tests(checks: Sequence[Check]) -> list[Test]:
    """Small tests with different results, since those tend to take different paths."""
    by_size = sorted(checks, key=lambda check: check.size)
    preferred = by_size[len(by_size) // 4 :] + by_size[: len(by_size) // 4]
    varied = first_of_each(preferred, lambda check: ascii(check.expected.returned))
    return [check.test for check in dict.fromkeys([*varied, *preferred])][:_TRACED_TESTS]


def _start_of(steps: contract.Trace) -> Trace:
    with closing(steps):
        return list(islice(steps, _TRACED_STEPS))
