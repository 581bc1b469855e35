"""How often a faulty statement hides in a sure link, and whether the engines agree.

python benchmarks/claims.py hidden RESULTS.jsonl LABELS.jsonl
python benchmarks/claims.py engines CASES.jsonl... [--size N]
"""

from __future__ import annotations

import argparse
import json
from dataclasses import replace
from pathlib import Path

from seeded_faults import right_pairs

from ruler import pipeline
from ruler.cases import Case
from ruler.inputs.cases_file import read_records
from ruler.results import Result
from ruler.settings import Engine, Settings


def hidden(options: argparse.Namespace) -> None:
    results, labels = ([json.loads(line) for line in path.read_text().splitlines()] for path in options.files)
    faulty = {label["id"]: set(label["bug_lines"]) for label in labels}
    touched, grazed, found = 0, 0, []
    for result in results:
        lines: dict[bool, set[int]] = {True: set(), False: set()}
        for link in result["links"]:
            lines[link["reason"] == "rule" and not link.get("assumes")].update(link["target"])
        touched += faulty[result["id"]] <= lines[True]
        grazed += bool(faulty[result["id"]] & lines[True])
        found += [result["id"]] * (faulty[result["id"]] <= lines[True] - lines[False])
    print(*found, sep="\n")
    print(
        f"{len(found)} of {len(results)} ({len(found) / len(results):.1%}) have only sure links on each fault"
    )
    print(f"{touched} ({touched / len(results):.1%}) have one at least, as on `if (wrong) return right;`")
    print(f"{grazed} ({grazed / len(results):.1%}) have a sure link on any line of any fault")


def engines(options: argparse.Namespace) -> None:
    """Each file as it is, or with `--size`, that many of its pairs in each direction that they allow."""
    for path in options.files:
        lots = right_pairs(path) if options.size else [[record.pair().case for record in read_records(path)]]
        for cases in (lot[: options.size] for lot in lots):
            differing = sum(
                one != other
                for one, other in zip(
                    *(_aligned(cases, each) for each in ("souffle", "embedded")), strict=True
                )
            )
            print(f"{path.name}, from {cases[0].id}: {differing} of {len(cases)} differ", flush=True)


def _aligned(cases: list[Case], engine: Engine) -> list[Result]:
    return [replace(result, seconds=0) for result in pipeline.align_many(cases, Settings(engine=engine))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("measure", choices=["hidden", "engines"])
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--size", type=int)
    options = parser.parse_args()
    {"hidden": hidden, "engines": engines}[options.measure](options)


if __name__ == "__main__":
    main()
