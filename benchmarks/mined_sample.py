"""Draws a seeded sample of the shipped mined rules, and counts its verdicts.

    python benchmarks/mined_sample.py [--size 100] [--seed 0] [--list]

The verdicts in mined_verdicts.tsv are model-labelled; docs/mining.md defines them. A verdict holds for
one text of a rule. Sampled rules that have none are printed as lines for that file, and the status is 1.
"""

from __future__ import annotations

import argparse
import hashlib
import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ruler.authoring.proofs import by_direction
from ruler.rules.base import load_rules, shipped_files
from ruler.rules.model import Rule

VERDICTS = Path(__file__).with_name("mined_verdicts.tsv")


def text_of(rule: Rule) -> str:
    """All that a verdict depends on, on one line."""
    [source], [target] = rule.sources, rule.targets
    when = ", ".join(f"{each.hole} is {' or '.join(each.choices)}" for each in target.when)
    limits = f" when {when}" * bool(when) + f' caveat "{target.caveat}"' * bool(target.caveat)
    return " ".join(f"`{source.text}` => `{target.code.text}`{limits}".split())


def drawn(rules: Sequence[Rule], size: int, seed: int) -> list[Rule]:
    """By a hash of the patterns, so that a rule more or less leaves the rest of the sample as it was."""

    def lot(rule: Rule) -> bytes:
        return hashlib.sha256(f"{seed} {rule.sources[0].text} {rule.targets[0].code.text}".encode()).digest()

    return sorted(sorted(rules, key=lot)[:size], key=lambda rule: rule.line)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--size", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--list", action="store_true", help="print the rules that are not right")
    options = parser.parse_args()
    rows = [line.split("\t") for line in VERDICTS.read_text("utf-8").splitlines()[1:]]
    judged = {(direction, text): (verdict, reason) for direction, text, verdict, reason in rows}
    mined = load_rules(file for file in shipped_files() if file.path.startswith("rules/mined/"))
    complete = True
    for languages, rules in by_direction(mined).items():
        direction, counts = "-".join(language.name for language in languages), Counter[str]()
        for text in map(text_of, drawn(rules, options.size, options.seed)):
            verdict, reason = judged.get((direction, text), ("unjudged", "-"))
            counts[verdict] += 1
            if verdict == "unjudged" or (options.list and verdict != "right"):
                print(direction, text, verdict, reason, sep="\t")
        shares = ", ".join(f"{n} {verdict} ({n / counts.total():.1%})" for verdict, n in counts.most_common())
        print(f"{direction}: {len(rules)} rules, {counts.total()} drawn: {shares}", file=sys.stderr)
        complete = complete and not counts["unjudged"]
    return 0 if complete else 1


if __name__ == "__main__":
    sys.exit(main())
