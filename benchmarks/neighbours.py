"""Checks that a function's verdict and first suspect do not depend on unrelated functions beside it.

    python benchmarks/neighbours.py CASES.jsonl...

Each case is located alone, and with two more functions on each side: once with its tests, and once without.
"""

from __future__ import annotations

import argparse
import re
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

from ruler import pipeline
from ruler.cases import Case, Side
from ruler.errors import RulerError
from ruler.inputs.cases_file import read_records
from ruler.settings import Settings

NEIGHBOURS = {
    "python": "def twice_of(n: int):\n    return 2 * n\n\n"
    'def tag_of(n: int):\n    return "#~" + str(n + 731)\n',
    "javascript": 'function twice_of(n) { return 2 * n; }\nfunction tag_of(n) { return "#~" + (n + 731); }\n',
    "java": "static long twice_of(int n) { return 2L * n; }\n"
    'static String tag_of(int n) { return "#~" + (n + 731L); }\n',
    "cpp": "long twice_of(int n) { return 2L * n; }\n"
    'std::string tag_of(int n) { return "#~" + std::to_string(n + 731L); }\n',
}


def with_neighbours(side: Side) -> Side:
    """They come last, so that no line moves."""
    added, code = NEIGHBOURS[side.language.name], side.code.rstrip()
    if side.language.name == "java" and re.search(r"\bclass\b", code):
        return replace(side, code=f"{code[:-1]}\n{added}}}\n", entry=None)
    return replace(side, code=f"{code}\n\n{added}", entry=None)


def finding(case: Case) -> tuple[str, list[int]]:
    """The status and the first suspect, apart from the neighbours'."""
    try:
        result = pipeline.locate(case, Settings())
    except RulerError:
        return "unchecked", []
    own = [each.status for each in result.parts or () if each.status and not each.source.endswith("_of")]
    return "unchecked" if set(own) == {"unchecked"} else result.status, result.suspects[:1]


def differences(case: Case) -> list[str]:
    beside = replace(case, source=with_neighbours(case.source), target=with_neighbours(case.target))
    named = tuple(replace(each, entry=case.source.entry) for each in case.tests)
    alone = replace(case, source=replace(case.source, entry=None), target=replace(case.target, entry=None))
    runs = {
        # An entry that the target has misnamed is no fault of the function.
        "with its tests": (replace(case, target=alone.target), replace(beside, tests=named)),
        "without tests": (replace(alone, tests=()), replace(beside, tests=())),
    }
    found = {way: [*map(finding, pair)] for way, pair in runs.items()}
    return [
        f"{case.id} {way}: {one} alone, {other} beside" for way, (one, other) in found.items() if one != other
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cases", nargs="+")
    cases = []
    for record in (each for path in parser.parse_args().cases for each in read_records(path)):
        try:
            cases.append(record.pair().case)
        except RulerError as error:
            print(f"not read: {error.cause}")
    same = 0
    with ProcessPoolExecutor(2) as pool:
        for found in pool.map(differences, cases):
            same += not found
            print(*found, sep="\n", end="\n" * bool(found), flush=True)
    print(f"{same} of {len(cases)} cases are the same both ways")


if __name__ == "__main__":
    main()
