"""How many repairs each strategy wins, and what it costs, from the results of `ruler batch repair`.

python benchmarks/strategies.py RESULTS.jsonl... [--same-as RESULTS.jsonl]
"""

from __future__ import annotations

import argparse
import json
from collections import Counter
from pathlib import Path
from typing import Any

from ruler.repairing.strategies import STRATEGIES


def records(path: Path) -> list[dict[str, Any]]:
    return [json.loads(line) for line in path.read_text("utf-8").splitlines()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("results", type=Path, nargs="+")
    parser.add_argument("--same-as", type=Path, help="another run, whose patches should be the same")
    options = parser.parse_args()
    results = [record for path in options.results for record in records(path)]
    searches = [record["search"] for record in results if "search" in record]
    repairs = [
        {edit["strategy"] for edit in each["patch"]["edits"]} for each in results if "repaired" in each
    ]
    built = sum((Counter(search["candidates"]) for search in searches), Counter[str]())

    print("| strategy | repairs with its edits | with its alone | candidates built | for each repair |")
    print("|---|---|---|---|---|")
    for name in STRATEGIES:
        wins = sum(name in used for used in repairs)
        each = f"{built[name] / wins:.0f}" if wins else ""
        print(f"| `{name}` | {wins} | {repairs.count({name})} | {built[name]:,} | {each} |")
    unnamed = sum(not used <= STRATEGIES.keys() for used in repairs)
    print(f"\n{len(repairs)} repairs in {len(results)} cases; {unnamed} have an edit without a strategy")
    print("cut short:", dict(Counter(filter(None, (search["cut_short"] for search in searches)))))
    if options.same_as:
        patches = {record["id"]: record.get("patch", {}).get("code") for record in results}
        others = records(options.same_as)
        differing = [
            each["id"] for each in others if each.get("patch", {}).get("code") != patches[each["id"]]
        ]
        print(f"{len(differing)} of {len(others)} patches differ", *differing, sep="\n")


if __name__ == "__main__":
    main()
