"""A small port of several files, and results for it by part."""

from dataclasses import replace
from pathlib import Path

import ruler
from ruler.api import PairResult
from ruler.results import Change, Difference, Divergence, Moment, Patch, Pinning, ToReview, Tried, Vouched

FILES = {
    "py/counter.py": """\
# Copyright the authors. Licensed to all.

class Counter:
    def __init__(self):
        self.count = 0

    def add(self, step):
        self.count = self.count + step
        return self.count
""",
    "py/maths.py": """\
LIMIT = 100

def double(x):
    return x * 2

def clip(x):
    return min(x, LIMIT)

def lonely(words):
    print("only here", words)
""",
    "py/test_maths.py": "assert True\n",
    "js/counter.js": """\
class Counter {
  add(step) {
    this.count = this.count - step;
    return this.count;
  }

  constructor() {
    this.count = 0;
  }
}
module.exports = { Counter };
""",
    "js/lib/maths.js": """\
/* Copyright the authors.
   Licensed to all. */
const LIMIT = 100;

function clip(x) {
  return Math.min(x, LIMIT);
}

// Twice as much.
function double(x) {
  return x * 3;
}
module.exports = { clip, double };
""".replace("\n", "\r\n"),
    "js/notes.txt": "not code\n",
}
FAULTS = {"Counter.add": ("this.count - step", "this.count + step"), "double": ("x * 3", "x * 2")}
CAUSE = "it needs <b>a file</b>"
CALLS = {"entry": "Counter", "new": [], "calls": [{"method": "add", "args": [nth]} for nth in range(40)]}


def write_port():
    for name, text in FILES.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(text.encode())


def aligned():
    write_port()
    return ruler.align("py", "js")


def line_of(side, text):
    return side.code[: side.code.index(text)].count("\n") + 1


def checked(result, status):
    """As `locate` or `repair` would leave it: two parts differ, `clip` is unchecked, and one agrees."""
    target, parts, edits = result.pair.case.target, [], []
    code = target.code
    for part in result.joined.parts:
        if part.source not in FAULTS:
            is_checked = part.source != "clip"
            parts.append(
                replace(part, status="agrees")
                if is_checked
                else replace(part, status="unchecked", cause=CAUSE)
            )
            continue
        before, after = FAULTS[part.source]
        lines = part.source_line + 1, line_of(target, before)
        values = [{"name": "n" * 300, "next": {"items": [1, last]}} for last in (2, 3)]
        test = CALLS if part.source == "Counter.add" else {"entry": "double", "args": [1]}
        found = Divergence("value", "they differ", test, "x", *values, *lines, [Moment(*lines, {}, {"x": 1})])
        parts.append(replace(part, status=status, suspects=[lines[1]], divergence=found))
        edits.append(Change([lines[1]], before, after, "it is wrong", []))
        code = code.replace(before, after)
    first = next(each for each in parts if each.divergence)
    joined = replace(
        result.joined,
        status=status,
        parts=parts,
        suspects=first.suspects,
        divergence=first.divergence,
        tests=Tried(0, 9, 2),
        patch=None if status == "diverges" else Patch(edits, status == "unrepaired", code, 9, 9, 0, 0),
        repaired=code if status == "repaired" else None,
    )
    return PairResult.of(joined, result.pair, result.settings)


def reviewed(result, message="no input tells it from `x * 4`"):
    """`double` differs in two ways, and three statements are left to review."""
    joined, case = checked(result, "diverges").joined, result.pair.case
    parts = []
    for part in joined.parts:
        causes = [part.divergence] if part.divergence else []
        if part.source == "double":
            causes.append(replace(part.divergence, kind="crash", message="it also fails"))
        own = [Difference(f"{part.source}-{nth}", part.suspects, x) for nth, x in enumerate(causes)]
        parts.append(replace(part, differences=own, public=True))

    def listed(theirs, ours, why):
        return ToReview(
            [line_of(case.target, theirs)], [line_of(case.source, ours)] if ours else [], why, message
        )

    joined = replace(
        joined,
        parts=parts,
        differences=[each for part in parts for each in part.differences],
        unported=["lonely"],
        review=[
            listed("Math.min", "min(x", "unchecked"),
            listed("x * 3", "x * 2", "unpinned"),
            listed("module.exports = { clip", "", "unrun"),
        ],
        vouched=[
            Vouched([line_of(case.target, "return this.count")], "runs", "it is pinned"),
            Vouched([line_of(case.target, "LIMIT = 100")], "rules", "rules derive it"),
        ],
        pinning=Pinning(12, None),
    )
    return PairResult.of(joined, result.pair, result.settings)
