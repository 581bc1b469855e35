"""Measures RulER on everyday classes, with no tests: how much runs, and what becomes of planted faults.

    python benchmarks/everyday.py reach FOLDER -o results.jsonl
    python benchmarks/everyday.py plant FOLDER --results results.jsonl -o planted.jsonl

`plant` takes the pairs that `reach` found to agree. The list to review is left out, as it has no say here.
A fault is undone if the pair is repaired, or if the patch restores the text, whatever else then differs.
"""

from __future__ import annotations

import argparse
import json
import random
import re
import traceback
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

from review import Job, pairs, planted

from ruler import pipeline
from ruler.checking.coverage import Coverage, is_traced
from ruler.errors import RulerError
from ruler.locating.survey import Survey
from ruler.results import result_of_error
from ruler.settings import Settings
from ruler.verdicts import result as verdicts

_NOT_OUR_OWN = re.compile(r"two runs|the fault in|does not compile|cannot run here")
"""Causes that lie in the programs. All others count as RulER's own."""


def reached(job: Job) -> dict[str, Any]:
    """The result, with the source's statements and the lines of those that no input runs."""
    found: dict[str, Any] = {}

    def count(survey: Survey, *_: object) -> tuple[None, None, None]:
        suite, source = survey.locator.suite, survey.alignment.pair.source
        own = {each for each in source.statements if is_traced(each)}
        coverage = Coverage(source, suite.oracle.source)
        coverage.cover([*suite.checks, *(each for group in suite.accidents for each in group)], until=own)
        found.update(
            statements=len(own), unrun=sorted(source.line(x.head.start) for x in own - coverage.ever)
        )
        return None, None, None

    try:
        with mock.patch.object(verdicts, "review_of", count):
            return pipeline.locate(job.case, Settings()).to_json() | found
    except RulerError as error:
        return result_of_error(job.case.id, error).to_json() | found


def repaired(job: Job) -> dict[str, Any]:
    case, fault = planted(job)
    try:
        record = pipeline.repair(case, Settings()).to_json() if fault else {"status": "none"}
    except RulerError as error:
        record = result_of_error(case.id, error).to_json()
    except Exception:
        record = _crash(job)
    is_exact = (record.get("repaired") or "").split() == job.case.target.code.split()
    return record | {"id": case.id, "fault": fault, "exact": is_exact}


def _crash(job: Job) -> dict[str, Any]:
    return {"id": job.case.id, "status": "crash", "trace": traceback.format_exc(), "fault": None}


def _survived(work: Callable[[Job], dict[str, Any]], job: Job) -> dict[str, Any]:
    """A job that crashes gives a record too, so that the others go on."""
    try:
        return work(job)
    except Exception:
        return _crash(job)


def print_reach(records: Sequence[dict[str, Any]]) -> None:
    statements = sum(each.get("statements", 0) for each in records)
    unrun = sum(len(each.get("unrun", ())) for each in records)
    parts = [part for each in records for part in each.get("parts") or () if part.get("status")]
    causes = [each["cause"] for each in parts if each["status"] == "unchecked"]
    own = [each for each in causes if not _NOT_OUR_OWN.search(each)]
    print(dict(Counter(each["status"] for each in records)))
    print(f"{1 - unrun / statements:.1%} of the sources' {statements} statements run")
    print(f"{len(own) / len(parts):.1%} of {len(parts)} parts are unchecked for a cause of RulER's own")
    print(*Counter(" ".join(each.split()[:5]) for each in causes).most_common(), sep="\n")


def print_faults(records: Sequence[dict[str, Any]]) -> None:
    totals: Counter[str] = Counter()
    for each in (x for x in records if x["fault"]):
        is_seen, lines = each["status"] != "agrees", each["fault"]["lines"]
        is_first = is_seen and any(x["suspects"][0] in lines for x in each.get("differences", ()))
        totals.update(planted=1, seen=is_seen, first=is_first, exact=each["exact"])
        totals.update(undone=each["status"] == "repaired" or each["exact"])
        if not (is_first and each["exact"]):
            print(each["id"], each["status"], each.get("suspects", [])[:3], each["fault"])
    print(dict(totals))


def _kept(records: Iterable[dict[str, Any]], path: Path) -> Iterator[dict[str, Any]]:
    with path.open("w") as output:
        for each in records:
            print(json.dumps(each), file=output, flush=True)
            if each["status"] == "crash":
                print(each["id"], each["trace"])
            yield each


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("what", choices=("reach", "plant"))
    parser.add_argument("classes", type=Path)
    parser.add_argument("--results", type=Path, help="as `reach` wrote them")
    parser.add_argument("--only", default="", help="pairs whose name has one of these words")
    parser.add_argument("--size", type=int, default=150, help="faults to plant")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("-o", "--output", type=Path, default=Path("/dev/null"))
    parser.add_argument("-j", "--jobs", type=int, default=2)
    options = parser.parse_args(namespace=argparse.Namespace(libraries=None, ports=None))
    jobs = [each for each in pairs(options) if any(word in each.case.id for word in options.only.split(","))]
    with ProcessPoolExecutor(options.jobs) as pool:
        if options.what == "reach":
            print_reach([*_kept(pool.map(partial(_survived, reached), jobs), options.output)])
            return
        results = map(json.loads, options.results.read_text().splitlines())
        agreeing = {each["id"] for each in results if each["status"] == "agrees"}
        drawn = random.Random(options.seed).choices(
            [x for x in jobs if x.case.id in agreeing], k=options.size
        )
        seeded = [each._replace(seed=f"{options.seed} {n}") for n, each in enumerate(drawn)]
        print_faults([*_kept(pool.map(partial(_survived, repaired), seeded), options.output)])


if __name__ == "__main__":
    main()
