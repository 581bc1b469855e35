"""Measures locate and repair on synthetic faults, in every direction that the cases allow.

    python benchmarks/seeded_faults.py CASES.jsonl... [--size 30] [--seed 0] [--planted FILE] [-j N]

Pairs that share a program are joined, so that each problem has a program in several languages. For each
direction and file, pairs that agree on their tests get one fault each in the target. Only running decides
which faults are kept: no rule or alignment is consulted.
"""

from __future__ import annotations

import argparse
import json
import random
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, permutations
from pathlib import Path
from typing import Any

from faults import KINDS, Fault, faults_of

from ruler import pipeline
from ruler.alignment.model import Alignment, Pair
from ruler.calling.entries import select_entry
from ruler.calling.surface import Surface
from ruler.cases import Case, Side
from ruler.checking.oracle import Oracle
from ruler.checking.suite import Suite
from ruler.errors import RulerError
from ruler.inputs.cases_file import read_records
from ruler.results import Result
from ruler.settings import Settings
from ruler.syntax.parsing import read_program
from ruler.syntax.program import Program

TRIES = 4
"""Faults of one kind that are run on one program before the next kind has its turn."""


@dataclass(frozen=True)
class Planted:
    case: Case
    kind: str
    lines: list[int]
    origin: str
    """The file that the right pair is from."""

    @property
    def direction(self) -> str:
        return f"{self.case.source.language.title} → {self.case.target.language.title}"

    def to_json(self) -> dict[str, Any]:
        """A batch case, with a further field that the product ignores."""
        sides = {
            role: {"language": side.language.name, "code": side.code, "entry": side.entry}
            for role, side in (("source", self.case.source), ("target", self.case.target))
        }
        tests = [test.to_json() for test in self.case.tests]
        return {
            "id": self.case.id,
            **sides,
            "tests": tests,
            "fault": {"kind": self.kind, "lines": self.lines, "origin": self.origin},
        }


@dataclass(frozen=True)
class Score:
    planted: Planted
    located: bool
    claimed: bool
    repaired: bool
    guessed: bool
    result: Result


def program_of(side: Side) -> Program:
    return read_program(side.language, side.code, side.path)


def oracle_of(case: Case) -> Oracle:
    pair = Pair(program_of(case.source), program_of(case.target))
    return Oracle(select_entry(case, Surface(Alignment(pair, band=0))), Settings())


def verdicts(case: Case, oracle: Oracle) -> Callable[[str], bool | None]:
    """Tells whether a version of the target passes all tests; none if it does not compile."""
    checks = Suite(oracle, case.tests, Settings()).checks

    def passes(code: str) -> bool | None:
        with oracle.target.build([code]) as build:
            return None if build.diagnostics[0] else not oracle.failures(build, checks)

    return passes


# Planting


def plant(case: Case, seed: int, planted: Counter[str]) -> Fault | None:
    """The rarest kinds so far are tried first, which keeps the spread even."""
    chance, target = random.Random(f"{seed} {case.id}"), program_of(case.target)
    with oracle_of(case) as oracle:
        passes = verdicts(case, oracle)
        if not passes(case.target.code):
            return None
        for kind in sorted(KINDS, key=lambda each: (planted[each], chance.random())):
            faults = list(faults_of(target, kind))
            for fault in chance.sample(faults, min(TRIES, len(faults))):
                if passes(fault.code) is False:
                    return fault
    return None


def problems_in(path: Path) -> list[list[Case]]:
    """The cases with tests, in groups that share programs. A record that cannot be read is left out."""
    group_of: dict[str, list[Case]] = {}

    def keys(case: Case) -> list[str]:
        return ["".join(side.code.split()) for side in (case.source, case.target)]

    for record in read_records(path):
        with suppress(RulerError):
            if (case := record.pair().case).tests:
                known = {id(group_of[key]): group_of[key] for key in keys(case) if key in group_of}
                group = [*chain.from_iterable(known.values()), case]
                group_of.update((key, group) for each in group for key in keys(each))
    return list({id(group): group for group in group_of.values()}.values())


def right_pairs(path: Path) -> list[list[Case]]:
    """One list for each direction, with each problem's first program in either language."""
    directions: defaultdict[tuple[str, str], list[Case]] = defaultdict(list)
    for group in problems_in(path):
        sides = {side.language.name: side for case in reversed(group) for side in (case.source, case.target)}
        for one, other in permutations(sides, 2):
            name = f"{one}-{other}/{group[0].id}"
            directions[one, other].append(replace(group[0], id=name, source=sides[one], target=sides[other]))
    return [directions[each] for each in sorted(directions)]


def plant_direction(size: int, seed: int, origin: str, cases: list[Case]) -> list[Planted]:
    planted: list[Planted] = []
    for case in random.Random(f"{seed} {cases[0].id}").sample(cases, len(cases)):
        if len(planted) == size:
            break
        with suppress(RulerError):  # the source does not compile, or fails every test
            if fault := plant(case, seed, Counter(each.kind for each in planted)):
                faulty = replace(case, target=replace(case.target, code=fault.code))
                planted.append(Planted(faulty, fault.kind, fault.lines, origin))
    return planted


def plant_all(pool: ProcessPoolExecutor, paths: Sequence[Path], size: int, seed: int) -> list[Planted]:
    lots = [(path.name.partition(".")[0], cases) for path in paths for cases in right_pairs(path)]
    return [*chain.from_iterable(pool.map(partial(plant_direction, size, seed), *zip(*lots, strict=True)))]


def load(path: Path) -> Iterator[Planted]:
    for record in read_records(path):
        yield Planted(record.pair().case, **json.loads(record.text)["fault"])


# Scoring


def score(job: Callable[[Case, Settings], Result], settings: Settings, planted: Planted) -> Score:
    """A claimed repair counts once both programs have been built and run afresh."""
    try:
        result = job(planted.case, settings)
    except RulerError as error:
        result = Result(planted.case.id, "error", error=str(error))
    repaired = False
    if result.repaired is not None:
        with oracle_of(planted.case) as oracle:
            repaired = bool(verdicts(planted.case, oracle)(result.repaired))
    located = bool(result.suspects and result.suspects[0] in planted.lines)
    guessed = bool(result.patch and any(edit.strategy == "guess" for edit in result.patch.edits))
    return Score(planted, located, result.repaired is not None, repaired, guessed, result)


def row(title: str, scores: Sequence[Score]) -> str:
    located = sum(each.located for each in scores) / len(scores)
    repaired = sum(each.repaired for each in scores) / len(scores)
    reasoned = sum(each.repaired and not each.guessed for each in scores) / len(scores)
    return f"| {title} | {len(scores)} | {located:.2f} | {repaired:.2f} | {reasoned:.2f} |"


def report(scores: Sequence[Score]) -> Iterator[str]:
    """Markdown tables."""
    groupings: dict[str, Callable[[Planted], str]] = {
        "direction": lambda each: each.direction,
        "pairs": lambda each: each.origin,
        "pairs and direction": lambda each: f"{each.origin}, {each.direction}",
        "fault": lambda each: each.kind,
    }
    for title, key in groupings.items():
        groups = defaultdict(list)
        for each in scores:
            groups[key(each.planted)].append(each)
        yield f"| {title} | cases | located | repaired | without a guess |\n|---|---|---|---|---|"
        yield from (row(*group) for group in sorted(groups.items()))
        yield row("all", scores) + "\n"
    yield f"Claimed repairs that failed a fresh run: {sum(s.claimed and not s.repaired for s in scores)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cases", type=Path, nargs="*", help="pairs in the batch format")
    parser.add_argument("--size", type=int, default=30, help="faults for each direction and file")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--planted", type=Path, help="reuse the faults in this file, or else save them there")
    parser.add_argument("--plant-only", action="store_true", help="stop before repairing")
    parser.add_argument("--locate-only", action="store_true", help="score `locate`, which no patch informs")
    parser.add_argument("-o", "--output", type=Path, help="save the results there")
    parser.add_argument("-j", "--jobs", type=int, default=1)
    options = parser.parse_args()

    with ProcessPoolExecutor(options.jobs) as pool:
        if options.planted and options.planted.exists():
            print(f"reusing {options.planted}; --size and --seed do not apply", file=sys.stderr)
            planted = list(load(options.planted))
        elif not options.cases:
            parser.error("name a cases file, or a file of planted faults")
        else:
            planted = plant_all(pool, options.cases, options.size, options.seed)
            if options.planted:
                save(options.planted, [each.to_json() for each in planted])
        if options.plant_only:
            return
        job, scores = pipeline.locate if options.locate_only else pipeline.repair, []
        for each in pool.map(partial(score, job, Settings()), planted):
            scores.append(each)
            place, outcome = "located" if each.located else "not located", each.result.status
            print(f"{each.result.id} ({each.planted.kind}): {place}, {outcome}", file=sys.stderr)
    if options.output:
        save(options.output, [each.result.to_json() for each in scores])
    print("\n".join(report(scores)))


def save(path: Path, records: Sequence[dict[str, Any]]) -> None:
    path.write_text("".join(json.dumps(record) + "\n" for record in records), "utf-8")


if __name__ == "__main__":
    main()
