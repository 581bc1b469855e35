"""C++ as the source: Python and Java targets are located, and repaired in their own layout."""

import tomllib
from pathlib import Path

import pytest
from pairs import SETTINGS, case_of

from ruler import pipeline

PAIRS = tomllib.loads(Path(__file__).with_name("reverse_pairs.toml").read_text())


@pytest.mark.parametrize(("language", "name"), [(each, name) for each in PAIRS for name in PAIRS[each]])
def test_fault_is_located_and_repaired(language, name):
    pair = PAIRS[language][name]
    case = case_of(pair["source"], pair["target"], pair["tests"], ("cpp", language), ("f", "f"))
    result = pipeline.repair(case, SETTINGS)

    assert result.repaired == pair["mended"]
    assert result.suspects[0] == pair["line"]


@pytest.mark.parametrize(
    ("language", "source"),
    [
        ("python", "def f(n):\n    xs = [0] * n\n"),
        ("java", "void f(int n) {\n    int[] xs = new int[n];\n}\n"),
    ],
)
def test_unfilled_array_translates_only_out_of_cpp(language, source):
    unfilled = "void f(int n) {\n    int xs[n];\n}\n"
    outward = pipeline.align(case_of(unfilled, source, [], ("cpp", language), ("f", "f")), SETTINGS)
    inward = pipeline.align(case_of(source, unfilled, [], (language, "cpp"), ("f", "f")), SETTINGS)

    assert [link.reason for link in outward.links] == ["rule"]
    assert "rule" not in [link.reason for link in inward.links]


def test_operators_spelled_as_words_translate():
    source = "bool f(int a, int b) {\n    return not (a > 1 and b > 1) or a == b;\n}\n"
    target = "boolean f(int a, int b) {\n    return !(a > 1 && b > 1) || a == b;\n}\n"
    result = pipeline.align(case_of(source, target, [], ("cpp", "java")), SETTINGS)
    assert [link.reason for link in result.links] == ["rule"]


def test_a_loops_step_is_written_by_a_rule_applied_backwards():
    source = "int f(int n) {\n    int s = 0;\n    for (int i = 2; i < n; i++) s += i;\n    return s;\n}\n"
    target = source.replace("i = 2; i < n; i++", "i = n; i > 0; i--")
    assert pipeline.repair(case_of(source, target, [[6], [9]], ("cpp", "java")), SETTINGS).repaired == source
