"""Measures locate and repair on synthetic faults, with C++ as the source.

    python benchmarks/seeded_faults.py CASES.jsonl [--size 100] [--seed 0] [--planted FILE]

Takes the pairs with a C++ target that agree on their tests, swaps their sides, and plants one fault
in each new target. Only running decides which faults are kept: no rule or alignment is consulted.
"""

from __future__ import annotations

import argparse
import json
import random
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from faults import KINDS, Fault, faults_of

from ruler import pipeline
from ruler.cases import Case, Side
from ruler.errors import RulerError
from ruler.inputs.cases_file import read_records
from ruler.locating.oracle import Oracle
from ruler.repairing import guesses
from ruler.results import Result
from ruler.running.contract import Subject
from ruler.settings import Settings
from ruler.syntax.parsing import read_program
from ruler.syntax.program import Program

SOURCE = "cpp"
TRIES = 4
"""Faults of one kind that are run on one program before the next kind has its turn."""


@dataclass(frozen=True)
class Planted:
    case: Case
    kind: str
    lines: list[int]

    @property
    def direction(self) -> str:
        return f"{self.case.source.language.title} → {self.case.target.language.title}"

    @property
    def origin(self) -> str:
        """The id up to its first slash."""
        return self.case.id.partition("/")[0] if "/" in self.case.id else "elsewhere"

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
            "fault": {"kind": self.kind, "lines": self.lines},
        }


@dataclass(frozen=True)
class Score:
    planted: Planted
    located: bool
    claimed: bool
    repaired: bool
    guessed: bool


def program_of(side: Side) -> Program:
    return read_program(side.language, side.code, side.path)


def oracle_of(case: Case) -> Oracle:
    return Oracle(program_of(case.source), case.source.entry, program_of(case.target))


def verdicts(case: Case, oracle: Oracle) -> Callable[[str], bool | None]:
    """Tells whether a version of the target passes all tests; none if it does not compile."""
    checks, _ = oracle.given(case.tests)

    def passes(code: str) -> bool | None:
        with case.target.language.runner.build([Subject(code, case.target.entry)]) as build:
            return None if build.diagnostics[0] else not oracle.failures(build, checks)

    return passes


# Planting


def plant(case: Case, seed: int, planted: Counter[str]) -> Planted | None:
    """The rarest kinds so far are tried first, which keeps the spread even."""
    chance, target = random.Random(f"{seed} {case.id}"), program_of(case.target)
    with oracle_of(case) as oracle:
        passes = verdicts(case, oracle)
        if not passes(case.target.code):
            return None
        for kind in sorted(KINDS, key=lambda each: (planted[each], chance.random())):
            faults: list[Fault] = list(faults_of(target, kind))
            for fault in chance.sample(faults, min(TRIES, len(faults))):
                if passes(fault.code) is False:
                    return Planted(
                        replace(case, target=replace(case.target, code=fault.code)), kind, fault.lines
                    )
    return None


def swapped_pairs(path: Path) -> list[list[Case]]:
    """One list for each direction. A record that cannot be read is left out."""
    directions: defaultdict[str, list[Case]] = defaultdict(list)
    for record in read_records(path):
        with suppress(RulerError):
            case = record.pair().case
            if case.target.language.name == SOURCE and case.tests:
                directions[case.source.language.name].append(
                    replace(case, source=case.target, target=case.source)
                )
    return list(directions.values())


def plant_all(path: Path, size: int, seed: int) -> Iterator[Planted]:
    for cases in swapped_pairs(path):
        kinds: Counter[str] = Counter()
        for case in random.Random(seed).sample(cases, len(cases)):
            if kinds.total() == size:
                break
            with suppress(RulerError):  # the source does not compile, or fails every test
                if found := plant(case, seed, kinds):
                    kinds[found.kind] += 1
                    yield found


def load(path: Path) -> Iterator[Planted]:
    for record in read_records(path):
        yield Planted(record.pair().case, **json.loads(record.text)["fault"])


# Scoring


def result_of(job: Callable[[Case, Settings], Result], case: Case, settings: Settings) -> Result:
    try:
        return job(case, settings)
    except RulerError as error:
        return Result(case.id, "error", error=str(error))


def score(planted: Planted, result: Result) -> Score:
    """A claimed repair counts once both programs have been built and run afresh."""
    repaired = False
    if result.repaired is not None:
        with oracle_of(planted.case) as oracle:
            repaired = bool(verdicts(planted.case, oracle)(result.repaired))
    located = bool(result.suspects and result.suspects[0] in planted.lines)
    guessed = bool(result.patch and any(edit.why == guesses.WHY for edit in result.patch.edits))
    return Score(planted, located, result.repaired is not None, repaired, guessed)


def row(title: str, scores: Sequence[Score]) -> str:
    located = sum(each.located for each in scores) / len(scores)
    repaired = sum(each.repaired for each in scores) / len(scores)
    reasoned = sum(each.repaired and not each.guessed for each in scores) / len(scores)
    return f"| {title} | {len(scores)} | {located:.2f} | {repaired:.2f} | {reasoned:.2f} |"


def report(scores: Sequence[Score], pooled: Sequence[str]) -> Iterator[str]:
    """A Markdown table for each direction."""
    for title, own in grouped(scores, lambda each: each.direction):
        yield f"{title}, synthetic faults\n"
        yield "| faults | cases | located | repaired | without a guess |\n|---|---|---|---|---|"
        yield row("**all**", own)
        yield from (row(*group) for group in grouped(own, lambda each: each.kind))
        yield from (row(*group) for group in grouped(own, lambda each: f"in pairs from {each.origin}"))
        if pool := [each for each in own if each.planted.origin in pooled]:
            yield row(f"in pairs from {' or '.join(pooled)}", pool)
        false_claims = sum(each.claimed and not each.repaired for each in own)
        yield f"\nClaimed repairs that failed a fresh run: {false_claims}\n"


def grouped(scores: Sequence[Score], key: Callable[[Planted], str]) -> list[tuple[str, list[Score]]]:
    groups = defaultdict(list)
    for each in scores:
        groups[key(each.planted)].append(each)
    return sorted(groups.items())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cases", type=Path, help="pairs in the batch format")
    parser.add_argument("--size", type=int, default=100, help="faults for each direction")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--planted", type=Path, help="reuse the faults in this file, or else save them there")
    parser.add_argument("--plant-only", action="store_true", help="stop before repairing")
    parser.add_argument("--budget", type=float, default=Settings().budget, help="seconds for each repair")
    parser.add_argument("--locate-only", action="store_true", help="score `locate`, which no patch informs")
    parser.add_argument("--pool", nargs="+", default=[], metavar="ORIGIN", help="add a row for these origins")
    options = parser.parse_args()

    if options.planted and options.planted.exists():
        print(f"reusing {options.planted}; --size and --seed do not apply", file=sys.stderr)
        planted = list(load(options.planted))
    else:
        planted = list(plant_all(options.cases, options.size, options.seed))
        if options.planted:
            options.planted.write_text(
                "".join(json.dumps(each.to_json()) + "\n" for each in planted), "utf-8"
            )
    job, scores = pipeline.locate if options.locate_only else pipeline.repair, []
    for each in () if options.plant_only else planted:
        result = result_of(job, each.case, Settings(budget=options.budget))
        scores.append(score(each, result))
        place = "located" if scores[-1].located else "not located"
        print(f"{each.case.id} ({each.kind}): {place}, {result.error or result.status}", file=sys.stderr)
    print("\n".join(report(scores, options.pool)))


if __name__ == "__main__":
    main()
