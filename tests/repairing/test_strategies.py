"""Strategies by name, what their edits bring with them, and the effort that bounds them."""

from dataclasses import replace

import pytest
from pairs import SETTINGS, case_of

from ruler import pipeline, reports
from ruler.repairing.edits import Edit
from ruler.repairing.strategies import STRATEGIES
from ruler.repairing.strategy import Candidate, Site, Strategy
from ruler.syntax.splices import Splice

TO_JS = ("python", "javascript")
TOTAL = (
    "def f(xs):\n    total = 0\n    for x in xs:\n        total += x\n        total *= 2\n    return total\n"
)
RIGHT = (
    "function f(xs) {\n  let total = 0;\n  for (const x of xs) {\n    total += x;\n    total *= 2;\n  }\n"
    "  return total;\n}\n"
)
TESTS = [[[1, 2]], [[5]], [[]]]


def repair(target, settings=SETTINGS):
    case = case_of(TOTAL, target, TESTS, TO_JS, ("f", "f"))
    return case, pipeline.repair(case, settings)


@pytest.mark.parametrize(
    ("strategy", "right", "wrong"),
    [
        ("retranslate", "+= x", "-= x"),
        ("restructure", "    total *= 2;\n", ""),
        ("pitfall", "let total", "const total"),
        ("rename", "function f(", "function g("),
    ],
)
def test_an_edit_names_its_strategy_in_every_report(strategy, right, wrong):
    case, result = repair(RIGHT.replace(right, wrong))
    assert result.repaired == RIGHT
    assert [edit["strategy"] for edit in result.to_json()["patch"]["edits"]] == [strategy]
    assert result.search.candidates[strategy] >= 1
    for format in ("text", "html"):
        assert f"{strategy}: {STRATEGIES[strategy].words}" in reports.render(format, case, result, SETTINGS)


def test_a_new_strategy_needs_only_its_place_in_the_list(monkeypatch):
    target = RIGHT.replace("function f", "'use strict'; throw 1;\nfunction f")

    def propose(situation):
        start = situation.target.code.index(" throw")
        yield Candidate(
            (Edit((Splice(start, start + len(" throw 1;"), ""),), "it throws"),), Site(is_wrong=True)
        )

    for name in list(STRATEGIES):
        monkeypatch.delitem(STRATEGIES, name)
    monkeypatch.setitem(STRATEGIES, "unthrow", Strategy("removed a throw", propose))
    [edit] = repair(target)[1].patch.edits
    assert (edit.strategy, edit.after) == ("unthrow", "'use strict';")


@pytest.mark.parametrize(("limit", "said"), [("effort", "--effort"), ("budget", "--budget")])
def test_a_result_says_which_limit_cut_it_short(limit, said):
    case, result = repair(RIGHT.replace("+= x", "-= x"), replace(SETTINGS, **{limit: 0}))
    assert (result.status, result.search.cut_short, result.search.effort) == ("unrepaired", limit, 0)
    assert said in reports.render("text", case, result, SETTINGS)


def test_effort_counts_candidates_and_is_the_same_on_every_run():
    target = RIGHT.replace("+= x", "-= x").replace("*= 2", "*= 3")
    whole, again = (repair(target)[1].search for _ in range(2))
    assert whole == again
    assert whole.cut_short is None
    assert 0 < repair(target, replace(SETTINGS, effort=2))[1].search.effort <= 2 < whole.effort


def test_renaming_leaves_strings_comments_and_other_variables_alone():
    source = "def depth(n):\n    return 1 + depth(n // 2) if n else 0\n"
    target = (
        "// levels(n) counts\nfunction levels(n) {\n  return n ? 1 + levels(Math.floor(n / 2)) : 0;\n}\n"
        "function show(levels) {\n  return 'levels(' + levels;\n}\n"
    )
    result = pipeline.repair(case_of(source, target, [[9]], TO_JS, ("depth", "depth")), SETTINGS)
    assert result.repaired == target.replace("function levels", "function depth").replace(
        "+ levels(", "+ depth("
    )


def test_a_wider_type_reaches_parameters_results_callers_and_prototypes():
    source = """
        def grown(x):
            return x * 1000

        def f(n):
            x = grown(n)
            x = grown(x)
            return grown(grown(x))
    """
    target = """
        int grown(int);

        int f(int n) {
            int x = grown(n);
            x = grown(x);
            return grown(grown(x));
        }

        int grown(int x) {
            return x * 1000;
        }
    """
    result = pipeline.repair(case_of(source, target, [[7], [90]], entries=("f", "f")), SETTINGS)
    assert result.repaired.startswith("long long grown(long long);\n\nlong long f(")
    assert "long long grown(long long x) {" in result.repaired
    assert {edit.strategy for edit in result.patch.edits} == {"retype"}


@pytest.mark.parametrize(
    ("other_line", "spelling"),
    [
        ("bool empty = s.empty();", "s.rfind(t, 0) == 0"),
        ("bool empty = !s.ends_with(t);", "s.starts_with(t)"),
    ],
)
def test_a_patch_needs_no_newer_edition_than_the_target(other_line, spelling):
    source = "def f(s, t):\n    return s.startswith(t)\n"
    target = f"bool f(string s, string t) {{\n    {other_line}\n    return false;\n}}\n"
    result = pipeline.repair(case_of(source, target, [["abc", "ab"], ["abc", "bc"]]), SETTINGS)
    assert f"return {spelling};" in result.repaired


def test_a_long_spelling_is_a_helper_that_is_added_once():
    source = "def f(a, b):\n    a = sorted(a)\n    b = sorted(b)\n    return a + b\n"
    target = "function f(a, b) {\n  a = [...a].sort();\n  b = [...b].sort();\n  return a.concat(b);\n}\n"
    rows = [[10, 1], [9, 5]]
    result = pipeline.repair(case_of(source, target, [[rows, rows]], TO_JS), SETTINGS)
    assert result.repaired.count("function compareLists(") == 1
    assert max(map(len, result.repaired.splitlines())) <= 100
    assert all(edit.strategy for edit in result.patch.edits)


def test_a_new_java_variable_is_declared_as_the_target_declares_its_own():
    source = "def f(xs):\n    total = 0\n    for x in xs:\n        total += x\n    return total\n"
    target = "static int f(int[] xs) {\n    int total = 0;\n    return total;\n}\n"
    result = pipeline.repair(case_of(source, target, TESTS, ("python", "java")), SETTINGS)
    assert "for (int x : xs)" in result.repaired
