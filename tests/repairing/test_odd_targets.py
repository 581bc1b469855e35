"""Targets that were cut off, or whose function is one expression."""

import pytest
from pairs import SETTINGS, case_of

from ruler import pipeline
from ruler.errors import InputError

TOTAL = "def total(xs):\n    s = 0\n    for x in xs:\n        s += x\n    return s\n"
BODY = "  {0} s = 0;\n  for ({0} x {1} xs) {{\n    s += x;\n  }}\n  return s;\n}}\n"
WHOLE = {
    "javascript": "const total = (xs) => {\n" + BODY.format("let", "of"),
    "cpp": "int total(vector<int> xs) {\n" + BODY.format("int", ":"),
}


def repair(source, target, language, tests):
    return pipeline.repair(case_of(source, target, tests, ("python", language)), SETTINGS)


@pytest.mark.parametrize("language", WHOLE)
def test_a_missing_last_brace_is_added(language):
    result = repair(TOTAL, WHOLE[language].removesuffix("}\n"), language, [[[1, 2]]])
    assert (result.divergence.kind, result.repaired) == ("compile", WHOLE[language])


@pytest.mark.parametrize("language", WHOLE)
def test_a_missing_ending_is_written(language):
    result = repair(TOTAL, WHOLE[language].partition("  }\n")[0], language, [[[1, 2]]])
    assert result.repaired == WHOLE[language]


def test_a_text_cut_off_anywhere_in_its_body_still_aligns():
    whole = WHOLE["javascript"]
    for end in range(whole.index("  for"), len(whole)):
        result = pipeline.align(case_of(TOTAL, whole[:end], languages=("python", "javascript")), SETTINGS)
        assert [2, 2] in map(list, result.alignment), whole[:end]


def test_an_arrow_function_of_one_expression_is_repaired():
    result = repair("def half(n):\n    return n // 2\n", "const half = (n) => n / 2;\n", "javascript", [[3]])
    assert result.repaired == "const half = (n) => Math.floor(n / 2);\n"


def test_such_a_helper_does_not_take_the_blame():
    source = "def twice(n):\n    return n * 2\ndef f(n):\n    m = twice(n)\n    return m // 4\n"
    target = "const twice = n => n * 2;\nfunction f(n) {\n  const m = twice(n);\n  return m / 4;\n}\n"
    result = pipeline.locate(case_of(source, target, [[3]], ("python", "javascript")), SETTINGS)
    assert (result.suspects[0], result.divergence.kind) == (4, "result")


def test_a_text_cut_off_before_any_function_is_refused_with_the_place():
    with pytest.raises(InputError, match=r"target.javascript:1.*not valid JavaScript"):
        repair(TOTAL, "const total = (xs", "javascript", [[[1, 2]]])
