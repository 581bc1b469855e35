"""A slip in a target that does the job in its own way."""

import pytest
from pairs import SETTINGS, case_of

from ruler import pipeline
from ruler.languages import language_named
from ruler.repairing.edits import patched
from ruler.repairing.strategies.guess import guesses
from ruler.syntax.parsing import read_program

SPREAD = """
int spread(vector<int> xs) {
    int low = xs[0], high = xs[0];
    for (int i = 1; i < xs.size(); i++) {
        if (xs[i] < low) low = xs[i];
        if (xs[i] > high) high = xs[i];
    }
    if (low == high) return 0;
    return high - low;
}
"""
BY_SORTING = "def spread(xs):\n    ordered = sorted(xs)\n    return ordered[-1] - ordered[0]\n"
TESTS = [[[4, 9, 1]], [[5, 5]], [[7, 2, 8, 3]]]


def repair(target):
    return pipeline.repair(case_of(SPREAD, target, TESTS, ("cpp", "python")), SETTINGS)


@pytest.mark.parametrize(("right", "wrong"), [("[0]", "[1]"), ("] - ", "] + "), ("- ordered", "- xs")])
def test_one_slip_is_mended_and_marked_as_a_guess(right, wrong):
    result = repair(BY_SORTING.replace(right, wrong))
    (edit,) = result.patch.edits
    assert (result.repaired, result.suspects[0], edit.rules) == (BY_SORTING, 3, [])
    assert edit.why.startswith("a guess")


def test_the_source_is_not_copied_over_a_target_that_no_guess_mends():
    assert repair("def spread(xs):\n    return len(set(xs)) ** 3\n").status == "unrepaired"


def test_a_guess_that_fits_only_the_tests_is_refused():
    source = "def f(n):\n    return int(str(n).translate({55: 49}))\n"
    target = "function f(n) {\n  return n * 6;\n}\n"
    result = pipeline.repair(case_of(source, target, [[7]], ("python", "javascript")), SETTINGS)
    assert (result.status, result.patch) == ("unrepaired", None)  # `n - 6` passes the one test


@pytest.mark.parametrize(
    ("language", "code", "among", "never"),
    [
        ("python", "x = a / b", "x = a // b", "x = a / b"),
        ("python", "x = (b - a) + c", "x = (b - c) + c", "x = (a - a) + c"),
        ("java", "int x = a / b;", "int x = a % b;", "int x = a // b;"),
        ("java", "int x = Integer.MAX_VALUE;", "int x = Integer.MIN_VALUE;", "int x = Integer.min_VALUE;"),
        ("cpp", "bool x = (a || b) and c;", "bool x = (a || b);", "bool x = a || b and c;"),
        ("cpp", "bool x = a /* why */ && b;", "bool x = a /* why */ || b;", "bool x = a;"),
        ("cpp", "if ((a || b) && c) f();", "if (a || b) f();", "if ((a || b)) f();"),
        ("cpp", "int x = xs[i - 2];", "int x = xs[i - 1];", "int x = xs[i - 2 + 1];"),
    ],
)
def test_guesses_suit_the_language(language, code, among, never):
    program = read_program(language_named(language), code)
    made = [patched(code, [edit]) for edit in guesses(program, program.statements)]
    assert among in made
    assert never not in made
