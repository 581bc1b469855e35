"""Runs both programs of each reported difference plainly, with the outside judge's runners.

python benchmarks/reproduce.py JUDGE_FOLDER CASES.jsonl RESULTS.jsonl

The cases are whole programs, or those of `idioms.py`: a method of `Solution`, or a JavaScript function.
"""

from __future__ import annotations

import argparse
import importlib
import json
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

Record = dict[str, Any]

_CPP_CALLER = """
template <auto method> struct Caller;
template <class R, class... A, R (Solution::*method)(A...)> struct Caller<method> {
    static R call(A... args) { return (Solution().*method)(args...); }
};
"""
_JAVA_IMPORTS = (
    "import java.util.*; import java.util.function.*; import java.util.stream.*; import java.math.*;"
)


def as_function(side: Record) -> tuple[str, str]:
    """The code, and the name of a function in it that needs no object."""
    code, entry = side["code"], side["entry"]
    match side["language"]:
        case "python":
            return f"{code}\ncalled = Solution().{entry}\n", "called"
        case "cpp":
            return f"using namespace std;\n{code}\n{_CPP_CALLER}", f"Caller<&Solution::{entry}>::call"
        case "java":
            before, _, after = code.partition(f" {entry}(")
            returned, parameters = before.split()[-1], after.partition(")")[0]
            names = [each.split()[-1] for each in parameters.split(",") if "<" not in each or ">" in each]
            call = f"{'' if returned == 'void' else 'return '}new Solution().{entry}({', '.join(names)});"
            kind = "void" if returned == "void" else "Object"
            caller = f"class Caller {{ static {kind} called({parameters}) {{ {call} }} }}"
            return f"{_JAVA_IMPORTS}\n{caller}\n{code}", "called"
    return code, entry


def outcome(side: Record, test: Record) -> Record:
    if "stdin" in test:
        programs = importlib.import_module("programs")
        found = next(programs.outcomes(side["language"], side["code"], [test["stdin"]]))
        return found if "error" in found else {"return": found["stdout"].split()}
    return dict(importlib.import_module("judge").run(side["language"], *as_function(side), [test["args"]])[0])


def finding(case: Record, test: Record | None) -> str:
    """Empty if the source gives a result, and the target fails or gives another."""
    if test is None:
        return "no input is given"
    ours, theirs = outcome(case["source"], test), outcome(case["target"], test)
    is_run = "error" not in ours and not theirs.get("error", "").startswith("does not compile")
    compared = "args" if ours.get("return") is None and "args" in ours and "args" in theirs else "return"
    same = importlib.import_module("judge").same
    if is_run and ("error" in theirs or not same(ours[compared], theirs[compared])):
        return ""
    return f"{json.dumps(test)}: {ours} against {theirs}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    for name in ("judge", "cases", "results"):
        parser.add_argument(name, type=Path)
    options = parser.parse_args()
    sys.path.insert(0, str(options.judge))
    importlib.import_module("judge").precompiled_header()
    cases, results = (
        {record["id"]: record for record in map(json.loads, path.read_text().splitlines())}
        for path in (options.cases, options.results)
    )
    tests = {name: each["divergence"]["test"] for name, each in results.items() if "divergence" in each}
    with ThreadPoolExecutor(2) as pool:
        findings = list(pool.map(lambda name: finding(cases[name], tests[name]), tests))
    for name, text in zip(tests, findings, strict=True):
        if text:
            print(name, text)
    print(f"{findings.count('')} of {len(tests)} differences show in a plain run")


if __name__ == "__main__":
    main()
