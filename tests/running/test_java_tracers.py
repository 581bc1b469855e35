from itertools import islice

import pytest

from ruler import limits
from ruler.languages.java import machine
from ruler.languages.java.runner import RUNNER
from ruler.languages.java.toolchain import Setup
from ruler.running.contract import LEAVING, Subject, Test
from ruler.values.model import Char, Instance, Reference, Unknown, Unordered

both = pytest.mark.parametrize("tracer", ["probes", "debugger"])


def trace(tracer, code, *args, entry="f"):
    """Each step as the first word of its statement, its depth and its changes; then the outcome."""
    *steps, outcome = RUNNER("auto").trace(Subject(code, entry), Test(list(args) if entry else None), tracer)
    words = ["<" if step.offset == LEAVING else code[step.offset :].split()[0] for step in steps]
    return [(word, step.depth, step.changed) for word, step in zip(words, steps, strict=True)], outcome


@both
def test_steps_are_statements(tracer):
    code = """static int f(int n) {
  String é = "😀"; int a = 1, b = 2;;
  outer: for (int i = 0; i < n; i++)
    if (i == 0) continue outer; // a comment
    else if (i == 1) a = i + 4;
    else ;
  do n -= 1; while (n > 0);
  switch (a) { case 5 -> b = 3; default -> { } }
  if (b > 0) return b++;
  return 0;
}"""
    steps, outcome = trace(tracer, code, 2)
    assert [(word, changed) for word, _, changed in steps] == [
        ("String", {"n": 2}),
        ("int", {"é": "😀"}),
        ("for", {"a": 1, "b": 2}),
        ("if", {"i": 0}),
        ("continue", {}),
        ("if", {"i": 1}),
        ("if", {}),
        ("a", {}),
        ("do", {"a": 5}),
        ("n", {}),
        ("n", {"n": 1}),
        ("switch", {"n": 0}),
        ("b", {}),
        ("if", {"b": 3}),
        ("return", {}),
        ("<", {"b": 4}),
    ]
    assert outcome.returned == 3


@both
def test_a_variable_shows_once_it_is_assigned_and_in_scope(tracer):
    code = """void f(Object o) {
  final int x; int y;
  if (o instanceof Integer k) x = k; else x = 0;
  switch (x) { case 0: int z = 1; case 7: z = 2; y = z; }
  for (char c : new char[] {'c'}) y = c;
  final long last = 9;
}"""
    assert [(word, changed) for word, _, changed in trace(tracer, code, 7)[0]] == [
        ("final", {"o": 7}),
        ("int", {}),
        ("if", {}),
        ("x", {"k": 7}),
        ("switch", {"x": 7}),
        ("z", {}),
        ("y", {"z": 2}),
        ("for", {}),
        ("y", {"c": "c"}),
        ("final", {}),
        ("<", {"last": 9}),
    ]


@both
def test_frames_see_fields_and_lambdas_open_none(tracer):
    code = """import java.util.*;
class Till {
  static int calls;
  int total;
  Till() { total = 1; }
  class Item { final int cost; Item(int c) { super(); cost = c; } int sum() { return cost + total; } }
  void add(int k) { total += new Item(k).cost; }
  void f(List<Integer> xs) {
    xs.forEach( x -> { int y = x; add(y); });
    new Runnable() { public void run() { calls++; } }.run();
  }
}"""
    steps = trace(tracer, code, [5])[0]
    inner = [("int", -1, {"x": 5}), ("add(y);", -1, {"x": 5, "y": 5}), ("calls++;", -1, {})]
    assert [each for each in steps if each[1] < 0] == inner * (tracer == "probes")
    assert [each for each in steps if each[1] >= 0] == [
        ("xs.forEach(", 1, {"calls": 0, "total": 1, "xs": [5]}),
        ("total", 2, {"calls": 0, "total": 1, "k": 5}),
        ("cost", 3, {"calls": 0, "total": 1, "cost": 0, "c": 5}),
        ("<", 3, {"cost": 5}),
        ("<", 2, {"total": 6}),
        ("new", 1, {"total": 6}),
        ("<", 1, {"calls": 1}),
    ]


@both
def test_a_frame_that_fails_gives_no_last_step(tracer):
    code = """int g(int n) { throw new IllegalStateException("no " + n); }
void f() { try { g(1); } catch (RuntimeException e) { g(2); } }"""
    steps, outcome = trace(tracer, code)
    assert steps == [
        ("g(1);", 1, {}),
        ("throw", 2, {"n": 1}),
        ("g(2);", 1, {"e": Unknown.OPAQUE}),
        ("throw", 2, {"n": 2}),
    ]
    assert (outcome.failure, outcome.message) == ("exception", "IllegalStateException: no 2")


@both
def test_values(tracer):
    code = """class Link { Link next = this; }
void f() {
  var stack = new Stack<Character>() {{ push('a'); }};
  var heap = new PriorityQueue<>(List.of(1));
  var map = Map.of(List.of(1), new StringBuilder("s"));
  var entry = Map.entry(1, 0.5f);
  var link = new Link();
  var big = new int[5000];
}"""
    seen = {name: value for _, _, changed in trace(tracer, code)[0] for name, value in changed.items()}
    assert seen.pop("big") == [0] * 1999 + [Unknown.OPAQUE]
    link = {"next": Reference(seen["link"], "#")}
    assert seen == {"stack": ["a"], "heap": [1], "map": {(1,): "s"}, "entry": [1, 0.5], "link": link}
    assert [type(value) for value in (seen["stack"][0], seen["heap"], seen["link"])] == [
        Char,
        Unordered,
        Instance,
    ]


@both
def test_a_whole_program_ends_at_its_exit(tracer):
    code = """class Main { public static void main(String[] args) {
  try { System.out.print(1); System.exit(0); } finally { System.out.print(2); }
} }"""
    steps, outcome = trace(tracer, code, entry=None)
    assert [word for word, _, _ in steps] == ["System.out.print(1);", "System.exit(0);"]
    assert (outcome.failure, outcome.stdout) == (None, "1")


@pytest.mark.slow
def test_a_loop_without_steps_ends_in_a_timeout(monkeypatch):
    monkeypatch.setattr(limits, "TRACE_SECONDS", 0.1)
    steps, outcome = trace("probes", "void f() { for (;;); }")
    assert (steps, outcome.failure) == ([("for", 1, {})], "timeout")


def test_closing_a_trace_keeps_the_jvm_and_traces_may_overlap():
    with machine.borrowed(Setup("auto")) as borrowed:
        jvm = borrowed.process()
    subject = Subject("void f(int n) { while (true) n++; }", "f")
    first, second = (RUNNER("auto").trace(subject, Test([start])) for start in (0, 100))
    pairs = [(a.changed["n"], b.changed["n"]) for a, b in islice(zip(first, second, strict=True), 2, 4)]
    assert pairs == [(1, 101), (2, 102)]
    second.close()
    first.close()
    assert trace("auto", "int f() { return 1; }")[1].returned == 1
    with machine.borrowed(Setup("auto")) as borrowed:
        assert borrowed.process() is jvm


def test_the_debugger_takes_over_where_probes_do_not_compile():
    code = "int f(int $frame) { return $frame; }"
    assert trace("auto", code, 3)[0] == [("return", 1, {"$frame": 3}), ("<", 1, {})]
    steps, outcome = trace("probes", code, 3)
    assert (steps, outcome.returned) == ([], 3)
