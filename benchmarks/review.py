"""Measures the list to review: how long it is, what it costs, and whether a fault can slip past it.

    python benchmarks/review.py list|plant --classes FOLDER --libraries FOLDER --ports FOLDER [options]

docs/benchmarks.md says where the folders come from. `-o` keeps the results, for reading their differences.
"""

from __future__ import annotations

import argparse
import json
import random
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

import ports
from faults import DELETION, KINDS, lines_of_fault

from ruler import api, pipeline
from ruler.alignment.pairs import read_pair
from ruler.cases import Case
from ruler.errors import RulerError
from ruler.results import result_of_error
from ruler.settings import Settings
from ruler.syntax.parsing import read_program
from ruler.syntax.splices import apply
from ruler.verdicts import result as verdicts

TRIES = 12
"""Faults that are drawn in one pair before another is."""


class Job(NamedTuple):
    lot: str
    case: Case
    seed: str = ""
    """With one, a fault is planted."""


def pairs(options: argparse.Namespace) -> Iterator[Job]:
    for folder in sorted(options.classes.iterdir()) if options.classes else ():
        source = folder / "python" / f"{folder.name}.py"
        for target in sorted(folder.glob("[jc]*/*")) if source.exists() else ():
            yield Job("classes", replace(api.read_pair(source, target).case, id=target.name))
    for folder in sorted(options.libraries.iterdir()) if options.libraries else ():
        yield Job(
            "libraries", replace(api.read_pair(folder / "source", folder / "target").case, id=folder.name)
        )
    if options.ports:
        yield from (Job("ports", each) for each in ports.cases(options.ports, ports.PORTS))


def located(job: Job) -> dict[str, Any]:
    """The result, with the seconds that the list took."""
    case, fault = planted(job) if job.seed else (job.case, None)
    spent, review_of = [], verdicts.review_of

    def timed(*arguments: Any) -> Any:
        started = time.monotonic()
        found = review_of(*arguments)
        spent.append(time.monotonic() - started)
        return found

    try:
        with mock.patch.object(verdicts, "review_of", timed):
            record = (
                pipeline.locate(case, Settings()).to_json() if fault or not job.seed else {"status": "none"}
            )
    except RulerError as error:
        record = result_of_error(case.id, error).to_json()
    return record | {"lot": job.lot, "list_seconds": sum(spent), "fault": fault, "code": case.target.code}


def planted(job: Job) -> tuple[Case, dict[str, Any] | None]:
    """On any line, reached or not. It is kept if the target still compiles."""
    case, pick = job.case, random.Random(job.seed)
    target = read_pair(case).target
    slips = {
        kind: [(x, slip) for x in target.statements for slip in KINDS[kind](target, x)] for kind in KINDS
    }
    for kind in pick.choices([kind for kind, own in slips.items() if own], k=TRIES):
        statement, slip = pick.choice(slips[kind])
        code = apply(target.code, [slip])
        faulty = replace(case, target=replace(case.target, code=code))
        if len(read_program(target.language, code).faults) <= len(target.faults) and ports.compiles(faulty):
            lines = lines_of_fault(target, statement, slip, code, kind == DELETION)
            was = " ".join(target.text(statement.head).split())
            return faulty, {
                "kind": kind,
                "lines": lines,
                "was": was,
                "old": target.text(slip),
                "new": slip.text,
            }
    return case, None


def fate(record: dict[str, Any]) -> str:
    lines = set(record["fault"]["lines"])
    if "review" not in record:
        return "refused"
    if any(each["suspects"][0] in lines for each in record["differences"]):
        return "first suspect"
    return "on the list" if any(lines.intersection(each["target"]) for each in record["review"]) else "missed"


def print_faults(records: Sequence[dict[str, Any]]) -> None:
    kept = [each for each in records if each["fault"]]
    for each in kept:
        if fate(each) == "missed":
            print(each["id"], each["fault"])
    for lot in dict.fromkeys(each["lot"] for each in kept):
        print(lot, dict(Counter(fate(each) for each in kept if each["lot"] == lot)))
    print(
        f"{len(kept)} faults of {len({each['fault']['kind'] for each in kept})} kinds:",
        dict(Counter(map(fate, kept))),
    )


def print_lists(records: Sequence[dict[str, Any]]) -> None:
    totals: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for each in records:
        for own in (totals[each["lot"]], totals["all"]):
            own.update([each["status"], *(x["why"] for x in each.get("review", ()))])
            own.update(f"by {x['by']}" for x in each.get("vouched", ()))
            own.update(listed=len(each.get("review", ())), differences=len(each.get("differences", ())))
            own.update(seconds=each.get("seconds", 0), list_seconds=each["list_seconds"])
    for lot, own in totals.items():
        share = own["listed"] / max(1, own["listed"] + own["by rules"] + own["by runs"])
        cost = own["seconds"] / max(own["seconds"] - own["list_seconds"], 1e-9)
        print(
            f"{lot}: {share:.1%} to review, at {cost:.2f} times the cost;",
            {k: round(v) for k, v in own.items()},
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("what", choices=("list", "plant"))
    for name in ("classes", "libraries", "ports"):
        parser.add_argument(f"--{name}", type=Path)
    parser.add_argument("--only", default="", help="pairs whose name has one of these words")
    parser.add_argument("--without", default="\0", help="no pairs whose name has one of these words")
    parser.add_argument("--size", type=int, help="so many pairs, drawn at random; with `plant`, 200 faults")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("-o", "--output", type=Path, default=Path("/dev/null"))
    parser.add_argument("-j", "--jobs", type=int, default=2)
    options = parser.parse_args()
    pick, only, without = random.Random(options.seed), options.only.split(","), options.without.split(",")
    jobs = [
        x
        for x in pairs(options)
        if any(w in x.case.id for w in only) and all(w not in x.case.id for w in without)
    ]
    if options.what == "plant":
        jobs = [
            x._replace(seed=f"{options.seed} {n}")
            for n, x in enumerate(pick.choices(jobs, k=options.size or 200))
        ]
    elif options.size:
        jobs = pick.sample(jobs, options.size)
    records = []
    with ProcessPoolExecutor(options.jobs) as pool, options.output.open("w") as output:
        for each in pool.map(located, jobs):
            records.append(each)
            print(json.dumps(each), file=output, flush=True)
    (print_faults if options.what == "plant" else print_lists)(records)


if __name__ == "__main__":
    main()
