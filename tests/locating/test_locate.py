from dataclasses import replace

import pytest
from pairs import SETTINGS, case_of

from ruler import pipeline
from ruler.errors import InputError

TOTAL = """
    def total(values):
        result = 0
        for value in values:
            result += value * 2
        return result
"""


def total_in_cpp(step):
    return f"""
        int total(vector<int> values) {{
            int result = 0;
            for (int value : values) {step}
            return result;
        }}
    """


@pytest.mark.parametrize("tracer", ["probes", "debugger"])
def test_a_value_divergence_names_the_test_the_variable_and_both_values(tracer):
    case = case_of(TOTAL, total_in_cpp("result += value + 2;"), [[[5, 6, 7, 8]], [[2, 3]]])
    found = pipeline.locate(case, replace(SETTINGS, tracer=tracer)).divergence
    assert (found.kind, found.test, found.variable) == ("value", {"args": [[2, 3]]}, "result")
    assert (found.source_value, found.target_value, found.source_line, found.target_line) == (10, 9, 4, 3)


def test_agreement_claims_only_the_given_tests():
    result = pipeline.locate(case_of(TOTAL, total_in_cpp("result += value + 2;"), [[[2, 2]]]), SETTINGS)
    assert (result.status, result.suspects, result.tests.given, result.tests.generated) == (
        "agrees",
        [],
        1,
        0,
    )


def test_without_tests_a_difference_is_found_and_shrunk():
    result = pipeline.locate(case_of(TOTAL, total_in_cpp("result += abs(value) * 2;")), SETTINGS)
    assert result.divergence.test == {"args": [[-1]]}
    assert result.tests.given == 0
    assert result.tests.generated > 50


def test_without_tests_or_types_the_kinds_are_guessed():
    target = """
        function total(values) {
            let result = 0;
            for (const value of values) result += value;
            return result;
        }
    """
    assert (
        pipeline.locate(case_of(TOTAL, target, languages=("python", "javascript")), SETTINGS).suspects[0] == 3
    )


def test_an_example_in_the_source_becomes_a_test():
    source = """
        def code(word):
            '''
            >>> code("sesame street")
            '''
            return 1 if word == "sesame " + "street" else 0
    """
    result = pipeline.locate(case_of(source, "int code(string word) { return 0; }"), SETTINGS)
    assert result.divergence.test == {"args": ["sesame street"]}


def test_a_test_that_the_source_fails_is_set_aside():
    case = case_of("def f(n):\n    return 6 // n\n", "int f(int n) { return 6 / n; }", [[0], [3]])
    result = pipeline.locate(case, SETTINGS)
    assert result.status == "agrees"
    assert [(each.test, "ZeroDivisionError" in each.cause) for each in result.tests.set_aside] == [
        ({"args": [0]}, True)
    ]


def test_the_compilers_message_is_at_the_users_line():
    result = pipeline.locate(case_of(TOTAL, total_in_cpp("result += valeu * 2;"), [[[1]]]), SETTINGS)
    assert (result.divergence.kind, result.divergence.target_line, result.suspects[0]) == ("compile", 3, 3)
    assert "valeu" in result.divergence.message
    assert len(result.links) == 4


@pytest.mark.parametrize(
    ("source", "tests", "message"),
    [
        (
            "def f(n):\n    return 1 // 0\n",
            [[1]],
            "source.python: the source fails every test: ZeroDivisionError",
        ),
        ("def f(n):\n    return n\n", [[1, 2]], "source.python: the tests' arguments do not fit"),
        (
            "def a(n):\n    return n\ndef b(n):\n    return n\n",
            [[1]],
            "several functions could be the entry: a, b",
        ),
        ("def f(n):\n    return n +\n", [[1]], "source.python:2"),
    ],
)
def test_what_cannot_be_run_is_refused_with_its_cause(source, tests, message):
    with pytest.raises(InputError, match=message):
        pipeline.locate(case_of(source, "int f(int n) { return n; }", tests), SETTINGS)


def test_a_crash_after_a_call_has_returned_is_blamed_on_the_caller():
    source = "int one() {\n  return 1;\n}\nint f(int n) {\n  return one() + n;\n}\n"
    target = "def one():\n    return 1\ndef f(n):\n    return one() + n.real()\n"
    divergence = pipeline.locate(case_of(source, target, [[2]], ("cpp", "python")), SETTINGS).divergence
    assert (divergence.kind, divergence.target_line) == ("crash", 4)


@pytest.mark.parametrize(
    ("language", "target", "status"),
    [
        ("cpp", "int f(vector<int> xs) {\n  return xs.empty() ? -1 : xs[0];\n}\n", "agrees"),
        ("javascript", "function f(xs) {\n  return xs.length ? xs[0] : -1;\n}\n", "diverges"),
    ],
)
def test_none_needs_a_stand_in_only_where_results_have_a_type(language, target, status):
    source = "def f(xs):\n    return xs[0] if xs else None\n"
    case = case_of(source, target, [[[]], [[4]]], ("python", language))
    assert pipeline.locate(case, SETTINGS).status == status


@pytest.mark.parametrize(("code", "status"), [(200, "agrees"), (201, "diverges")])
def test_a_byte_past_ascii_is_the_character_of_its_number(code, status):
    source, target = (
        "def f(n):\n    return chr(200) * n\n",
        f"string f(int n) {{ return string(n, {code}); }}",
    )
    assert pipeline.locate(case_of(source, target, [[2]]), SETTINGS).status == status
