"""Draws a seeded sample of mined rules, runs each on fresh values, and counts its verdicts.

    python benchmarks/mined_sample.py CASES.jsonl... [--size 200] [--seed 0] [--list]

Each file is mined with no rules in force, in the directions that it has. The verdicts in mined_verdicts.tsv
are model-labelled; docs/mining.md defines them. A verdict holds for one text of a rule. Sampled rules that
have none are printed as lines for that file, and the status is 1.
"""

from __future__ import annotations

import argparse
import hashlib
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from ruler.batch.ordered import Schedule
from ruler.inputs.cases_file import read_records
from ruler.mining import run
from ruler.mining.collecting import CHUNK
from ruler.mining.refuting import StandingRule, tested
from ruler.mining.rulebook import rulebook_from
from ruler.mining.trials import Laboratory
from ruler.mining.writing import target_terms
from ruler.settings import Settings

VERDICTS = Path(__file__).with_name("mined_verdicts.tsv")
ALONE = Settings(default_rules=False)
FRESH_SEED = 2026


def key_of(verdict: StandingRule) -> tuple[str, str]:
    """Its direction, and all that a label depends on."""
    text = f"`{verdict.rule.source}` => {' or '.join(map(target_terms, verdict.by_guard()))}"
    return "-".join(each.name for each in verdict.rule.languages), " ".join(text.split())


def mined(path: str, laboratory: Laboratory, jobs: int) -> list[StandingRule]:
    witnesses = run.from_pairs(read_records(path, None), ALONE, Schedule(jobs, None, CHUNK)).witnesses
    return rulebook_from(witnesses, 2, {each.direction for each in witnesses}, laboratory).verdicts


def fresh_runs(drawn: list[StandingRule], laboratory: Laboratory) -> Iterator[str]:
    """On values that mining did not use, of the kinds that its guards let in, or that it was seen with."""
    for verdict, tests in zip(
        drawn, tested([each.rule for each in drawn], laboratory, FRESH_SEED, every=True), strict=True
    ):
        allowed = {each.typing for one in verdict.by_guard() for each in one.passed} or {
            *verdict.rule.typings
        }
        signs = [hole for hole, words in verdict.further if words == ("nonnegative",)]
        own = [each for each in tests if each.typing in allowed and each.ran]
        yield "not run" if not own else "differs" if any(each.fails(signs) for each in own) else "agrees"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="+")
    parser.add_argument("--size", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--list", action="store_true", help="print the rules that are not right")
    parser.add_argument("-j", "--jobs", type=int, default=1)
    options = parser.parse_args()
    laboratory = Laboratory(ALONE, Schedule(options.jobs))
    every = [each for path in options.cases for each in mined(path, laboratory, options.jobs)]

    def lot(verdict: StandingRule) -> bytes:
        """By the patterns, so that a rule more or less leaves the rest of the sample as it was."""
        rule = verdict.rule
        return hashlib.sha256(
            f"{options.seed} {key_of(verdict)[0]} {rule.source} {rule.target}".encode()
        ).digest()

    drawn = sorted(sorted(every, key=lot)[: options.size], key=key_of)
    rows = [line.split("\t") for line in VERDICTS.read_text("utf-8").splitlines()[1:]]
    labels = {(direction, text): (label, reason) for direction, text, label, reason in rows}
    counts = Counter[tuple[str, str]]()
    for verdict, fresh in zip(drawn, fresh_runs(drawn, laboratory), strict=True):
        label, reason = labels.get(key_of(verdict), ("unjudged", "-"))
        counts[label, fresh] += 1
        if label == "unjudged" or (options.list and (label != "right" or fresh != "agrees")):
            print(*key_of(verdict), label, reason, fresh, sep="\t")
    shares = "; ".join(f"{count} {label}, {fresh}" for (label, fresh), count in counts.most_common())
    print(f"{len(every)} rules, {len(drawn)} drawn: {shares}", file=sys.stderr)
    return int(any(label == "unjudged" for label, _ in counts))


if __name__ == "__main__":
    sys.exit(main())
