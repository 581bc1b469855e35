"""The list to review holds the statements for which neither rules nor runs speak."""

import json
import random
from pathlib import Path

import pytest
from pairs import examined

from ruler import cli
from ruler.results import Pinning

SOURCE = """
    def total(xs: list[int], cap: int):
        return min(sum(xs), cap)
"""
BODY = """
    LET sum = 0;
    for (LET x EACH xs)
        sum = x + sum;
    if (cap + 1 <= sum)
        return cap;
    return sum;
}"""
TARGETS = {
    "java": "static int total(int[] xs, int cap) {" + BODY.replace("LET", "int").replace("EACH", ":"),
    "cpp": "int total(vector<int> xs, int cap) {" + BODY.replace("LET", "int").replace("EACH", ":"),
    "javascript": "function total(xs, cap) {" + BODY.replace("LET", "let").replace("EACH", "of"),
}


def listed(result):
    return {line: each.why for each in result.review for line in each.target}


def vouched(result):
    return {line: each.by for each in result.vouched for line in each.target}


@pytest.mark.parametrize("language", TARGETS)
def test_a_statement_is_pinned_only_by_inputs_that_tell_it_from_its_near_misses(language):
    result = examined(f"python {language}", SOURCE, TARGETS[language], [{"args": [[1, 2], 9]}])
    assert listed(result) == {5: "unpinned", 6: "unrun"}
    assert [vouched(result)[line] for line in (2, 3, 4)] == ["runs"] * 3
    assert result.pinning.near_misses > 3


def test_python_takes_a_switch_too():
    source = "function f(a, b) {\n  return Math.max(a, b) * 2;\n}"
    target = "def f(a, b):\n    if b > a: a = b\n    a += a\n    return a\n"
    one, both = (
        examined("javascript python", source, target, [{"args": each} for each in tests])
        for tests in ([[5, 1]], [[5, 1], [1, 5]])
    )
    assert [each.why for each in one.review if each.target == [2]] == ["unpinned", "unrun"]
    assert (len(both.review), vouched(both)[3]) == (1, "runs")
    assert "`>=` for `>`" in both.review[0].message


def test_a_language_without_a_conditional_expression_switches_whole_bodies():
    target = """func total(xs []int, most int) int {
        sum := 0
        for _, x := range xs {
            sum = x + sum
        }
        if most+1 <= sum {
            return most
        }
        return sum
    }"""
    result = examined("python go", SOURCE, target, [{"args": [[1, 2], 9]}])
    assert listed(result) == {6: "unpinned", 7: "unrun"}
    assert [vouched(result)[line] for line in (2, 4)] == ["runs"] * 2
    assert result.pinning.near_misses > 3


def test_what_rules_derive_needs_no_run():
    source = "def f(a: int):\n    if a == 7:\n        return 1\n    return 0\n"
    target = "function f(a) {\n  if (a === 7)\n    return 1;\n  return 0;\n}"
    result = examined("python javascript", source, target, [{"args": [0]}])
    assert (result.review, vouched(result)) == ([], {2: "rules", 3: "rules", 4: "rules"})


def test_a_caveat_that_no_input_tried_is_listed():
    source, target = "def f(a, b):\n    return a % b\n", "function f(a, b) {\n  return a % b;\n}"
    [entry] = examined("python javascript", source, target, [{"args": [7, 3]}]).review
    assert (entry.target, entry.source, entry.why) == ([2], [2], "assumes")
    assert "negative" in entry.message


def test_a_missing_statement_that_no_input_needs_is_listed_at_its_place():
    source = "def f(a):\n    b = a + 1\n    if b > 900:\n        b = 900\n    return b\n"
    target = "function f(a) {\n  let b = a + 1;\n  return b;\n}"
    [entry] = examined("python javascript", source, target, [{"args": [1]}]).review
    assert (entry.target, entry.source) == ([2], [3])


def test_a_dropped_condition_that_no_input_needs_is_listed():
    source = "def f(a, b):\n    if a > 0 and b != 77:\n        return 1\n    return 0\n"
    target = "function f(a, b) {\n  if (a > 0)\n    return 1;\n  return 0;\n}"
    result = examined("python javascript", source, target, [{"args": [a, 1]} for a in (0, 1)])
    assert listed(result) == {2: "unpinned"}


def test_a_part_that_is_unchecked_is_listed_and_a_plain_getter_is_not():
    source = """
        import random
        class Die:
            def __init__(self):
                self.sides = 6
            def roll(self):
                return random.randint(1, self.sides)
            def twice(self, n: int):
                return n * 2
    """
    target = """
        class Die {
          constructor() { this.sides = 6; this.rolls = 0; }
          roll(extra, more) { return 1 + Math.floor(Math.random() * this.sides); }
          twice(n) { return n * 2; }
          getSides() { return this.sides; }
          getRolls() { return this.sides; }
        }"""
    found = listed(examined("python javascript", source, target))
    assert (found[3], found.get(5), found[6]) == ("unchecked", None, "unrun")


def test_no_effort_skips_the_pinning_and_says_so():
    result = examined("python javascript", SOURCE, TARGETS["javascript"], [{"args": [[1, 2], 9]}], effort=0)
    assert result.pinning == Pinning(0, "effort")
    assert "--effort 0" in result.review[0].message
    assert "runs" not in vouched(result).values()


SLIPS = [("= 0", "= 1"), ("x + sum", "x - sum"), ("+ 1", "+ 2"), ("<=", "<"), ("return cap", "return sum")]


@pytest.mark.parametrize("seed", range(8))
def test_a_slip_is_a_first_suspect_or_on_the_list_whatever_the_tests(seed):
    pick = random.Random(seed)
    right, wrong = SLIPS[seed % len(SLIPS)]
    target = TARGETS["javascript"].replace(right, wrong)
    line = 1 + TARGETS["javascript"].partition(right)[0].count("\n")
    tests = [{"args": [pick.sample(range(9), pick.randint(0, 3)), pick.randint(0, 20)]} for _ in range(3)]
    result = examined("python javascript", SOURCE, target, tests)
    assert line in {*listed(result), *(each.suspects[0] for each in result.differences)}


def test_an_empty_branch_and_an_empty_function_are_listed():
    source = """
        def f(a: int):
            if a > 900:
                a = 900
            return a
        def g(a: int):
            return a
    """
    target = "function f(a) {\n  if (a > 900) {\n  }\n  return a;\n}\nfunction g(a) {\n}"
    assert listed(examined("python javascript", source, target, [{"entry": "f", "args": [1]}])).keys() == {
        2,
        6,
    }


def test_a_statement_with_the_fields_of_an_object_has_its_near_misses():
    source = """
        class Box:
            def __init__(self, size: int):
                self.size = size
            def fits(self, other: "Box"):
                return self.size <= other.size
    """
    target = """
        public class Box {
            public int size;
            public Box(int size) { this.size = size; }
            public boolean fits(Box other) { return Integer.compare(size, other.size) <= -1; }
        }"""
    other = {"$made": {"entry": "Box", "new": [2], "calls": []}}
    tests = [{"entry": "Box", "new": [n], "calls": [{"method": "fits", "args": [other]}]} for n in (1, 3)]
    assert listed(examined("python java", source, target, tests)) == {4: "unpinned"}


def test_where_no_part_can_be_checked_the_error_still_has_the_list(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("a.py").write_text("def f(a: int):\n    return a + 1\ndef g(a: int):\n    return a\n")
    Path("a.js").write_text("function f(a, b) {\n  return a + b;\n}\nfunction g(a, b) {\n  return a;\n}\n")
    assert cli.run(["locate", "a.py", "a.js", "--format", "json"]) == 2
    record = json.loads(capsys.readouterr().out)
    assert record["status"] == "error"
    assert [(each["target"], each["why"]) for each in record["review"]] == [([2], "unchecked")]
