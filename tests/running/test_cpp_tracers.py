"""Tracing C++ with compiled-in probes and with GDB."""

import dataclasses
import re

import pytest

from ruler.languages.cpp.runner import RUNNER
from ruler.running.contract import LEAVING, Subject, Test
from ruler.values.model import Array, Char, Instance, Record, Unknown, Unordered

UNDEFINED, OPAQUE = Unknown.UNDEFINED, Unknown.OPAQUE

PROGRAM = """\
#define REPEAT(i, n) for (int i = 0; i < n; i++)
int total; // é
struct Point { int x; double y; unsigned bits : 3 = 5; };
int sum(int *cells, int n) { return n ? cells[0] + sum(cells + 1, n - 1) : 0; }
class Solution {
  int bonus = 7;
 public:
  vector<int> flow(int n) {
    vector<int> out, unused;
    auto add = [&](int k) { out.push_back(k); };
    for (int i = 0; i < n; i++) if (i == 0) continue; else if (i == 1) add(i); else { ; break; }
    REPEAT(j, 2) { total++; }
    switch (n) { case 3: sort(out.begin(), out.end(), [](int a, int b) { return a < b; }); }
    try { throw 1; } catch (int thrown) { do bonus++; while (0); }
    return out;
  }
  int values(int a[], int n) {
    int table[n][2]; int large[3000] = {}, *fresh = new int[2], *wild;
    bool flags[1]; Point point; char letter = 'Z', *text = (char *) 8;
    map<string, set<int>> index = {{"k", {2, 1}}}; unordered_map<int, char> names = {{1, 'b'}};
    stack<int> pile; priority_queue<long> heap; tuple<int, vector<bool>, list<float>> mixed{1, {true}, {0.5}};
    pile.push(1), pile.push(2), heap.push(3), table[1][0] = fresh[1] = 4;
    for (auto [key, name] : names) { n = key; int n = 9; n++; }
    return total = sum(a, 2);
  }
  int fail(int how, int, int) {
    int divisor = 0;
    while (how) divisor++;
    return how / divisor;
  }
  vector<int> run(int n) { return flow(n); }
  int run(int a[], int n) { return values(a, n); }
  int run(int how, int, int) { return fail(how, 0, 0); }
};
"""
SUBJECT = Subject(PROGRAM, "run")
both_tracers = pytest.mark.parametrize("tracer", ["probes", "debugger"])


def trace(args, tracer, subject=SUBJECT):
    *steps, outcome = RUNNER("auto").trace(subject, Test(args), tracer)
    return steps, dataclasses.replace(outcome, cpu_seconds=0)


def path(steps, code=PROGRAM):
    """Each step as its depth and the first word of its statement."""
    words = ("." if step.offset == LEAVING else re.match(r"\w+", code[step.offset :])[0] for step in steps)
    return " ".join(f"{step.depth}{word}" for step, word in zip(steps, words, strict=True))


def state(steps, depth):
    return {name: value for step in steps if step.depth == depth for name, value in step.changed.items()}


@both_tracers
def test_steps_are_statements(tracer):
    steps, outcome = trace([3], tracer)
    assert path(steps) == (
        "1return 2vector 2auto 2for 2if 2continue 2if 2if 2add 3out 3. 2if 2if 2break"
        " 2REPEAT 2total 2total 2switch 2sort 2throw 2do 2bonus 2return 2. 1."
    )
    assert steps[1].changed == {"total": 0, "bonus": 7, "n": 3}
    assert steps[2].changed == {"out": [], "unused": []}
    assert state(steps, 3) == {"total": 0, "out": [1], "k": 1}
    assert state(steps, 2)["out"] == outcome.returned == [1]


@both_tracers
def test_values(tracer):
    steps, outcome = trace([[5, 6], 2], tracer)
    seen = state(steps, 2)
    fields = {"x": UNDEFINED, "y": UNDEFINED, "bits": 5}
    structure = Instance("", fields.items()) if tracer == "probes" else Record(fields)  # GDB names no class.
    expected = {
        "a": Array([5, 6]),
        "table": Array([[UNDEFINED, UNDEFINED], [4, UNDEFINED]]),
        "large": Array([0] * 2000 + [OPAQUE]),
        "fresh": Array([UNDEFINED, 4]),
        "wild": UNDEFINED,
        "flags": Array([UNDEFINED]),
        "point": structure,
        "letter": Char("Z"),
        "text": OPAQUE,
        "index": {"k": [1, 2]},
        "names": {1: "b"},
        "pile": [1, 2],
        "heap": Unordered([3]),
        "mixed": [1, [True], [0.5]],
        "total": 11,
    }
    assert {name: (seen[name], type(seen[name])) for name in expected} == {
        name: (value, type(value)) for name, value in expected.items()
    }
    assert state(steps, 4)["cells"] == [6]
    assert outcome.returned == 11


def test_the_tracers_agree():
    assert trace([[5, 6], 2], "probes") == trace([[5, 6], 2], "debugger")


@both_tracers
def test_steps_before_a_crash_arrive(tracer):
    steps, outcome = trace([0, 0, 0], tracer)
    assert (path(steps), outcome.failure) == ("1return 2int 2while 2return", "crash")


def test_the_debugger_steps_in_where_probes_do_not_compile():
    code = "int f(int n) { int cells[n]; auto &alias = cells; alias[0] = 2; return cells[0]; }"
    assert trace([1], "probes", Subject(code, "f"))[0] == []
    steps, outcome = trace([1], "auto", Subject(code, "f"))
    assert (path(steps, code), outcome.returned) == ("1int 1auto 1alias 1return 1.", 2)
    assert state(steps, 1)["cells"] == [2]


def test_a_whole_program():
    code = "int main() { int a; cin >> a; cout << a + 1; }"
    *steps, outcome = RUNNER("auto").trace(Subject(code, None), Test(stdin="4"))
    assert [step.changed for step in steps] == [{}, {"a": UNDEFINED}, {"a": 4}, {}]
    assert outcome.stdout == "5"


def test_a_missing_result_is_undefined():
    assert trace([0], "auto", Subject("int f(int a) { if (a) return 1; }", "f"))[1].returned is UNDEFINED
