"""What a link by rule takes for granted about types, copies and its place."""

import pytest
from pairs import SETTINGS, case_of

from ruler import pipeline
from ruler.alignment.model import SHARED_LINE


def link_at(code, source, target, languages=("python", "cpp")):
    """The link by rule of the target's statement that starts with this code."""
    alignment, _ = pipeline.align_case(case_of(source, target, [], languages), SETTINGS)
    program = alignment.pair.target
    link = alignment.link_of[next(x for x in program.statements if program.text(x.head).startswith(code))]
    assert link.reason == "rule"
    return link


def looped(step, declared="int"):
    return (
        f"def f(n):\n    r = 1\n    for i in range(n):\n        {step}\n    return r\n",
        f"{declared} f(int n) {{\n{declared} r = 1;\nfor (int i = 0; i < n; i++)\n{step};\nreturn r;\n}}",
    )


@pytest.mark.parametrize(
    ("step", "declared", "expected"),
    [
        ("r *= 3", "int", ["`r` fits in 32 bits"]),
        ("r *= 3", "long", ["`r` fits in 64 bits"]),
        ("r += i", "int", ["`r` fits in 32 bits"]),
        ("r += i", "long", []),
        ("r += 1", "int", []),
        ("r = i + n", "int", []),
        ("r += i", "float", ["single precision is enough for `r`"]),
        ("r += i", "double", []),
    ],
)
def test_a_declaration_rests_on_its_type_being_wide_enough(step, declared, expected):
    link = link_at(f"{declared} r", *looped(step, declared))
    assert link.rests_on == link.outlasts_runs == expected
    assert link.assumes == []


def test_a_counter_rests_on_nothing():
    assert link_at("for", *looped("r *= 3")).taken_for_granted == []


def test_an_integer_for_a_float_is_settled_by_a_run():
    link = link_at("int r", *looped("r += 0.5"))
    assert ["whole number" in each for each in link.rests_on] == [True]
    assert link.outlasts_runs == []


@pytest.mark.parametrize(
    ("signature", "expected"),
    [
        ("long f(long n)", []),
        ("long f(int n)", ["`n` fits in 32 bits"]),
        ("int f(long n)", ["the result fits in 32 bits"]),
    ],
)
def test_parameters_and_results_are_as_wide_as_the_sources(signature, expected):
    body = " { return n + 1; }"
    assert link_at("return", f"long f(long n){body}", signature + body, ("java", "cpp")).rests_on == expected


def test_a_result_tells_all_that_a_link_takes_for_granted():
    result = pipeline.align(case_of(*looped("r *= 3"), [], ("python", "cpp")), SETTINGS)
    assert result.links[0].assumes == ["`r` fits in 32 bits"]


GUARDED = "def f(n):\n    if n < 0:\n        return 7\n    return n\n"


@pytest.mark.parametrize(
    ("header", "expected"), [("if (n < 0) ", []), ("if (n <= 0) ", [SHARED_LINE]), ("if (n <= 0)\n", [])]
)
def test_a_link_rests_on_the_rest_of_its_line(header, expected):
    target = f"int f(int n) {{\n{header}return 7;\nreturn n;\n}}"
    assert link_at("return 7", GUARDED, target).rests_on == expected


def test_an_else_after_a_return_is_no_other_header():
    target = "int f(int n) {\nif (n < 0)\nreturn 7;\nelse\nreturn n;\n}"
    assert link_at("return n", GUARDED, target).rests_on == []


def test_a_statement_under_another_header():
    source = "def f(n):\n    if n < 0:\n        n = 5\n    n += 2\n    return n\n"
    target = "int f(int n) {\nif (n < 0) {\nn = 5;\nn += 2;\n}\nreturn n;\n}"
    assert ["another header" in each for each in link_at("n += 2", source, target).rests_on] == [True]


@pytest.mark.parametrize(("second", "notes"), [("b = a - 7", 1), ("b = b - 7", 0)])
def test_a_move_matters_only_past_a_dependency(second, notes):
    source = f"def f(a, b):\n    a = 5\n    {second}\n    return a + b\n"
    target = f"int f(int a, int b) {{\n{second};\na = 5;\nreturn a + b;\n}}"
    assert sum(len(link_at(each, source, target).rests_on) for each in ("a = 5", second)) == notes


@pytest.mark.parametrize(("step", "words"), [("i += 1", "changing `i`"), ("n -= 1", "changing `n`")])
def test_a_range_does_not_see_what_its_body_changes(step, words):
    assert [words in each for each in link_at("for", *looped(step)).rests_on] == [True]


def test_a_counter_that_is_read_after_its_loop():
    source = "def f(n):\n    for i in range(n):\n        print(i)\n    return i\n"
    target = "int f(int n) {\nint i;\nfor (i = 0; i < n; i++)\ncout << i << endl;\nreturn i;\n}"
    assert ["one step further" in each for each in link_at("for", source, target).rests_on] == [True]


def test_a_renaming_does_not_explain_a_wrong_variable_away():
    source = "def f(key, n):\n    total = 0\n    total += n\n    return total\n"
    target = "int f(int key, int n) {\nint sum = 0;\nkey += n;\nreturn sum;\n}"
    alignment, _ = pipeline.align_case(case_of(source, target, [], ("python", "cpp")), SETTINGS)
    link = alignment.link_of[alignment.pair.target.statements[1]]
    assert link.reason != "rule" or link.rests_on


@pytest.mark.parametrize(("parameter", "notes"), [("vector<int> xs", 1), ("vector<int> &xs", 0)])
def test_a_change_to_a_copy(parameter, notes):
    link = link_at("xs", "def f(xs):\n    xs.append(1)\n", f"void f({parameter}) {{ xs.push_back(1); }}")
    assert len(link.outlasts_runs) == notes


def test_a_field_is_initialised_from_its_namesake():
    source = "class A:\n    def __init__(self, size):\n        self.size = size\n"
    target = "struct A {\nint size;\nA(int size) : size(size) {}\n};"
    assert link_at("size(size)", source, target).taken_for_granted == []
