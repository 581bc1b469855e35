"""From finished pairs of programs to confirmed pairs of statements, on any number of workers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Generator, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from ruler.alignment.aligner import align_pairs
from ruler.alignment.model import Alignment, Pair
from ruler.alignment.pairs import read_pair
from ruler.batch.ordered import Schedule, map_chunks
from ruler.cases import Case
from ruler.errors import InputError, LimitError
from ruler.languages import Language
from ruler.mining.observing import observations
from ruler.mining.pair_runs import PairRun, pair_run_key, run_pairs
from ruler.mining.samples import Observations, Witness
from ruler.mining.store import Store, digest
from ruler.rules.base import rule_base, shipped_files
from ruler.settings import Settings

CHUNK = 32
"""Pairs that share an engine run and a compiler run."""

_FORMAT = 6


class PairOutcome(NamedTuple):
    """What one pair of programs showed."""

    verdict: str
    seen: Observations = Observations()

    def witness(self, case: Case) -> Witness:
        """All the translations of one source count as one program."""
        case = replace(case, id=digest(case.source.code.split()), tests=())
        return Witness(case, self.seen)


_FINDINGS: Store[PairOutcome] = Store("findings")


def examine_all(
    cases: Iterable[Case], settings: Settings, schedule: Schedule
) -> Generator[PairOutcome, None, None]:
    """One finding for each case, in order."""
    files = (*settings.rule_files, *(shipped_files() if settings.default_rules else ()))
    work = _Work(settings, digest([file.text for file in files]))
    return map_chunks(work, cases, lambda _case, _cause: PairOutcome("cannot be run"), schedule)


@dataclass(frozen=True, slots=True)
class _Work:
    settings: Settings
    rules_digest: str

    def __call__(self, cases: list[Case]) -> list[PairOutcome]:
        keys = [digest(_FORMAT, pair_run_key(case, self.settings), self.rules_digest) for case in cases]
        findings = {
            key: finding
            for key in keys
            if not self.settings.has_surroundings and (finding := _FINDINGS.get(key))
        }
        waiting = {key: case for key, case in zip(keys, cases, strict=True) if key not in findings}
        aligned = self._aligned(waiting)
        pair_runs = run_pairs(
            [(waiting[key], alignment) for key, alignment in aligned.items()], self.settings
        )
        for (key, alignment), pair_run in zip(aligned.items(), pair_runs, strict=True):
            findings[key] = _FINDINGS.put(key, _finding(alignment, pair_run))
        return [findings.get(key, PairOutcome("cannot be read")) for key in keys]

    def _aligned(self, cases: dict[str, Case]) -> dict[str, Alignment]:
        """Those that can be read. A direction needs no rules: likeness alone aligns it."""
        directions: defaultdict[tuple[Language, Language], dict[str, Pair]] = defaultdict(dict)
        for key, case in cases.items():
            try:
                directions[case.source.language, case.target.language][key] = read_pair(case)
            except (InputError, LimitError):
                continue
        aligned: dict[str, Alignment] = {}
        for direction, pairs in directions.items():
            table = rule_base(self.settings).table(*direction)
            aligned.update(zip(pairs, align_pairs(list(pairs.values()), table, self.settings), strict=True))
        return aligned


def _finding(alignment: Alignment, pair_run: PairRun) -> PairOutcome:
    links = [each for each in alignment.links if not each.fits]
    return PairOutcome(pair_run.verdict, observations(alignment, links, pair_run.traces))
