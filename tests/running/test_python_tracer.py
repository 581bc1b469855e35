from itertools import islice

from ruler import limits
from ruler.languages.python.runner import RUNNER
from ruler.running import janitor
from ruler.running.contract import LEAVING, Subject, Test
from ruler.values.model import Unknown


def trace(code, *args, entry="f"):
    """Each step as the first word of its statement, its depth and its changes; then the outcome."""
    *steps, outcome = RUNNER("auto").trace(Subject(code, entry), Test(list(args) if entry else None))
    words = ["<" if step.offset == LEAVING else code[step.offset :].split()[0] for step in steps]
    return [(word, step.depth, step.changed) for word, step in zip(words, steps, strict=True)], outcome


def test_steps_are_statements():
    code = """def f(n):
    "A docstring."
    é = 'ü'; b = [k
        for k in sorted([1], key=lambda v: v)]
    for i in range(n):
        if i == 0: continue
        elif i == 1: b += [i]
        else: pass
    while n: n -= 1
    return b
"""
    steps, outcome = trace(code, 2)
    assert [(word, changed) for word, _, changed in steps] == [
        ("é", {"n": 2}),
        ("b", {"é": "ü"}),
        ("v)]", {"v": 1}),
        ("k", {"k": 1}),
        ("for", {"b": [1]}),
        ("if", {"i": 0}),
        ("continue", {}),
        ("if", {"i": 1}),
        ("elif", {}),
        ("b", {}),
        ("while", {"b": [1, 1]}),
        ("n", {}),
        ("n", {"n": 1}),
        ("return", {"n": 0}),
        ("<", {}),
    ]
    assert outcome.returned == [1, 1]


def test_frames_see_fields_globals_and_enclosing_variables():
    code = """from math import *
BASE = 10
class A:
    def __init__(self): self.total = 0
    def f(self, n):
        def add(k):
            self.total += k
        add(1)
"""
    assert trace(code, 5)[0] == [
        ("add(1)", 1, {"BASE": 10, "total": 0, "n": 5}),
        ("self.total", 2, {"BASE": 10, "total": 0, "n": 5, "k": 1}),
        ("<", 2, {"total": 1}),
        ("<", 1, {"total": 1}),
    ]


def test_a_frame_that_fails_does_not_leave():
    code = "def g(): raise KeyError(1)\ndef f():\n try: g()\n except KeyError: x = [][0]"
    steps, outcome = trace(code)
    assert [step[:2] for step in steps] == [("g()", 1), ("raise", 2), ("x", 1)]
    assert outcome.message == "IndexError: list index out of range"


def test_a_generator_is_a_frame_each_time_it_resumes():
    steps, outcome = trace("def g():\n yield 1\n yield 2\ndef f(): return sum(g())")
    assert [step[:2] for step in steps[:5]] == [("return", 1), ("yield", 2), ("<", 2), ("yield", 2), ("<", 2)]
    assert (steps[-1][:2], outcome.returned) == (("<", 1), 3)


def test_a_script_starts_at_depth_0():
    steps, outcome = trace("from __future__ import annotations\nx = 2\nprint(x)", entry=None)
    assert steps == [("x", 0, {}), ("print(x)", 0, {"x": 2}), ("<", 0, {})]
    assert outcome.stdout == "2\n"


def test_large_and_circular_values_are_clipped():
    last = trace("def f():\n a = []; a += [a]; b = [[0] * 900] * 900")[0][-2:]
    assert last[0][2] == {"a": [Unknown.OPAQUE]}
    assert [len(row) for row in last[1][2]["b"][:-1]] == [900, 900, 197]
    assert last[1][2]["b"][-1] is Unknown.OPAQUE


def test_an_endless_run_can_be_left_or_ends_in_a_timeout(monkeypatch):
    before = set(janitor.folder().iterdir())
    events = RUNNER("auto").trace(Subject("def f():\n while True: x = 1", "f"), Test([]))
    assert len(list(islice(events, 100))) == 100
    events.close()
    assert set(janitor.folder().iterdir()) == before
    monkeypatch.setattr(limits, "TRACE_SECONDS", 0.1)
    steps, outcome = trace("def f():\n while True: pass")
    assert (len(steps), outcome.failure) == (1, "timeout")


def test_one_harness_serves_trace_after_trace():
    subject = Subject("import os\ndef f(n):\n    while n < 0: pass\n    while n: n -= 1\n    return n", "f")
    runner = RUNNER("auto")

    def harness_after(trace):
        *steps, outcome = trace
        assert (steps[0].changed, outcome.returned) == ({"n": 2}, 0)
        return runner._idle.harness

    first = harness_after(runner.trace(subject, Test([2])))
    assert harness_after(runner.trace(subject, Test([2]))) is first

    endless = runner.trace(subject, Test([-1]))
    next(endless)
    beside = harness_after(runner.trace(subject, Test([2])))
    endless.close()
    assert first.closed and beside is not first

    last = harness_after(runner.trace(subject, Test([2])))
    runner.close()
    assert beside.closed and last.closed
