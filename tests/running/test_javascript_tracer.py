from ruler.languages.javascript.runner import RUNNER
from ruler.running.contract import LEAVING, Subject, Test
from ruler.values.model import Unknown


def trace(code, *args, entry="f"):
    """Each step as the first word of its statement, its depth and its changes; then the outcome."""
    *steps, outcome = RUNNER("auto").trace(Subject(code, entry), Test(list(args) if entry else None))
    words = ["<" if step.offset == LEAVING else code[step.offset :].split()[0] for step in steps]
    return [(word, step.depth, step.changed) for word, step in zip(words, steps, strict=True)], outcome


def test_steps_are_statements():
    code = """function f(n) {
  let é = 'ü'; b = [1].map((k) => { return k })
  outer: for (let i = 0; i < n; i++)
    if (i == 0) continue outer // a comment
    else if (i == 1) b [2] = i
    else ;
  do n -= 1; while (n)
  return b
}"""
    steps, outcome = trace(code, 2)
    assert [(word, changed) for word, _, changed in steps] == [
        ("let", {"n": 2}),
        ("b", {"é": "ü"}),
        ("return", {"k": 1}),
        ("for", {"b": [1]}),
        ("if", {"i": 0}),
        ("continue", {}),
        ("if", {"i": 1}),
        ("if", {}),
        ("b", {}),
        ("do", {"b": [1, Unknown.UNDEFINED, 1]}),
        ("n", {}),
        ("n", {"n": 1}),
        ("return", {"n": 0}),
        ("<", {}),
    ]
    assert outcome.returned == [1, None, 1]


def test_frames_see_fields_globals_and_enclosing_variables():
    code = """const fs = require('fs'), BASE = 10;
class A {
  total = 0;
  f(n) {
    const add = ({k}) => { this.total += k };
    add({k: 1})
  }
}"""
    assert trace(code, 5)[0] == [
        ("add({k:", 1, {"BASE": 10, "total": 0, "n": 5}),
        ("this.total", 2, {"BASE": 10, "total": 0, "n": 5, "k": 1}),
        ("<", 2, {"total": 1}),
        ("<", 1, {"total": 1}),
    ]


def test_scopes():
    code = """function f(x) { 'use strict'
  for (const [x] of [[7]]) switch (x) { case 7: let y = 1; break ; }
  try { throw 3 } catch (e) { var z = e }
}"""
    assert [(word, changed) for word, _, changed in trace(code, 1)[0]] == [
        ("for", {"x": 1, "z": Unknown.UNDEFINED}),
        ("switch", {"x": 7}),
        ("let", {}),
        ("break", {"y": 1}),
        ("throw", {"x": 1}),
        ("var", {"e": 3}),
        ("<", {"z": 3}),
    ]


def test_a_frame_that_fails_does_not_leave():
    steps, outcome = trace("function g() { throw 1 }\nfunction f() { try { g() } catch { x ; let x } }")
    assert [step[:2] for step in steps] == [("g()", 1), ("throw", 2), ("x", 1)]
    assert outcome.message.startswith("ReferenceError")


def test_a_script_starts_at_depth_0():
    steps, outcome = trace("let x = 2\nfunction g() {}\ng()\nconsole.log([x])", entry=None)
    assert [step[:2] for step in steps] == [
        ("let", 0),
        ("g()", 0),
        ("<", 1),
        ("console.log([x])", 0),
        ("<", 0),
    ]
    assert outcome.stdout == "[ 2 ]\n"


def test_large_and_circular_values_are_clipped():
    last = trace("function f() { const a = []; a.push(a); const b = Array(1e9) }")[0][-2:]
    assert last[0][2] == {"a": [Unknown.OPAQUE]}
    assert last[1][2]["b"] == [Unknown.UNDEFINED] * 1999 + [Unknown.OPAQUE]
