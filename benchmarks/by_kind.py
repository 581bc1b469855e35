"""Breaks the judge's figures down by the kind of fault, beside the published tool's.

    python judge.py LABELS.jsonl RESULTS.jsonl --list | python benchmarks/by_kind.py LABELS.jsonl

A case with several kinds of fault counts under each.
"""

from __future__ import annotations

import argparse
import json
import sys
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from statistics import mean
from typing import Any

Label = dict[str, Any]


def misses_in(listing: Iterable[str]) -> dict[str, set[str]]:
    """The judge names a figure, and then its misses on indented lines."""
    misses: dict[str, set[str]] = {}
    current: set[str] = set()
    for line in listing:
        if line.startswith(" "):
            current.add(line.strip())
        elif line.strip():
            current = misses.setdefault(line.split()[0], set())
    return misses


def row(kind: str, labels: list[Label], misses: dict[str, set[str]]) -> str:
    placed = [label for label in labels if label["bug_lines"]]
    shares = (
        mean(label["id"] not in misses["locate_top1"] for label in placed),
        mean(label["published"]["line"] in label["bug_lines"] for label in placed),
        mean(label["id"] not in misses["repair_passes_tests"] for label in labels),
        mean(label["published"]["repaired"] for label in labels),
    )
    return f"| {kind} | {len(labels)} | {' | '.join(f'{share:.2f}' for share in shares)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("labels", type=Path)
    kinds: defaultdict[str, list[Label]] = defaultdict(list)
    for label in map(json.loads, parser.parse_args().labels.read_text("utf-8").splitlines()):
        for kind in set(label["faults"]):
            kinds[kind].append(label)
    misses = misses_in(sys.stdin)
    print("| fault | cases | located | published | repaired | published |\n|---|---|---|---|---|---|")
    for kind in sorted(kinds, key=lambda each: (-len(kinds[each]), each)):
        print(row(kind, kinds[kind], misses))


if __name__ == "__main__":
    main()
