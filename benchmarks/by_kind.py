"""Breaks the judge's figures down by the kind of fault, beside any published tool's.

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
FIGURES = ("locate_top1", "repair_passes_tests", "repair_passes_probes")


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
    shares = [
        mean(label["id"] not in misses[figure] for label in among)
        for figure, among in zip(FIGURES, (placed, labels, labels), strict=True)
    ]
    if "published" in labels[0]:
        shares.append(mean(label["published"]["line"] in label["bug_lines"] for label in placed))
        shares.append(mean(label["published"]["repaired"] for label in labels))
    return f"| {kind} | {len(labels)} | {' | '.join(f'{share:.2f}' for share in shares)} |"


def kinds_of(label: Label) -> set[str]:
    return set(label.get("faults") or label["kinds"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("labels", type=Path)
    labels = list(map(json.loads, parser.parse_args().labels.read_text("utf-8").splitlines()))
    kinds: defaultdict[str, list[Label]] = defaultdict(list)
    for label in labels:
        for kind in kinds_of(label):
            kinds[kind].append(label)
    if "prose" in kinds:
        kinds["more than prose"] = [label for label in labels if kinds_of(label) != {"prose"}]
    misses = misses_in(sys.stdin)
    headings = ["fault", "cases", "located", "repaired", "on probes"]
    headings += ["published: located", "published: repaired"] * ("published" in labels[0])
    print(f"| {' | '.join(headings)} |\n{'|---' * len(headings)}|")
    for kind in sorted(kinds, key=lambda each: (-len(kinds[each]), each)):
        print(row(kind, kinds[kind], misses))


if __name__ == "__main__":
    main()
