"""One small Python to JavaScript pair for each look-alike, located and repaired on node."""

import tomllib
from pathlib import Path

import pytest
from pairs import SETTINGS, case_of

from ruler import pipeline
from ruler.languages import language_named
from ruler.running.contract import Subject, Test
from ruler.syntax.parsing import read_program
from ruler.syntax.splices import apply

JAVASCRIPT = language_named("javascript")
PAIRS = tomllib.loads(Path(__file__).with_name("javascript_pairs.toml").read_text())


def returned(code, args):
    with JAVASCRIPT.runner("auto").build([Subject(code, "f", "target.js")]) as build:
        [[outcome]] = build.run([0], [Test(args)], 3)
    return outcome.message if outcome.failure else outcome.returned


def mended(code):
    return [
        apply(code, mend.splices) for mend in JAVASCRIPT.writer.pitfall_fixes(read_program(JAVASCRIPT, code))
    ]


@pytest.mark.parametrize("name", PAIRS)
def test_look_alike_is_located_and_repaired(name):
    """`unseen` is an input that the repair was not given, and `gives` the right result for it."""
    pair = PAIRS[name]
    case = case_of(pair["source"], pair["target"], pair["tests"], ("python", "javascript"), ("f", "f"))
    result = pipeline.repair(case, SETTINGS)

    assert result.status == "repaired"
    assert "// fault" in pair["target"].splitlines()[result.suspects[0] - 1]
    assert returned(result.repaired, pair["unseen"]) == pair["gives"], result.repaired


@pytest.mark.parametrize(
    ("body", "cure"),
    [
        ("const a = 1; a += n; return a;", "let a = 1; a += n; return a;"),
        ("for (const i = 0; i < n; i++) g(i);", "for (let i = 0; i < n; i++) g(i);"),
        ("if (n) { let a = 1; } return a;", "if (n) { var a = 1; } return a;"),
        ("g(a); let a = n;", "g(a); var a = n;"),
        ("let a = 0; if (n) { let a = 1; } return a;", "let a = 0; if (n) { a = 1; } return a;"),
        ("var a = 0; function g() { var a = n; }", "var a = 0; function g() { a = n; }"),
        ("let n = 2 * g(); return n;", "n = 2 * g(); return n;"),
        (
            "for (var i = 0; i < n; i++) for (var i = 0; i < 2; i++) g();",
            "for (var i = 0; i < n; i++) for (let i = 0; i < 2; i++) g();",
        ),
        ("[b, a] = g(n); return a;", "var a, b;\n[b, a] = g(n); return a;"),
    ],
)
def test_fault_of_scope_is_mended(body, cure):
    assert mended(f"function f(n) {{ {body} }}") == [f"function f(n) {{ {cure} }}"]


def test_sound_scopes_need_no_mend():
    code = """
    function f(n) {
      function g(k) { total += k; seen[k] = true; }
      const seen = {};
      let total = 0;
      for (let i = 0; i < n; i++) { const k = i; g(k); }
      for (const i of [1, 2]) { const k = -i; g(k); }
      return total;
    }
    """
    assert mended(code) == []
