"""What a link claims: `when` and `caveat` against the kinds that are known."""

import json
from pathlib import Path

import pytest
from pairs import SETTINGS, case_of

from ruler import cli, pipeline
from ruler.alignment.aligner import export
from ruler.alignment.facts import Facts

REMAINDER = "def f(a, b):\n    return -a % b\n", "int f(int a, int b) {\n    return -a % b;\n}\n"


def link_of(source, target, languages=("python", "cpp")):
    return pipeline.align(case_of(source, target, [], languages), SETTINGS).links[-1]


@pytest.mark.parametrize(
    ("parameters", "quotient", "reason"),
    [
        ("int a, int b", "a / b", "partial"),
        ("long a, char b", "a / b", "partial"),
        ("double a, int b", "a / b", "rule"),
        ("int a, double b", "a / b", "rule"),
        ("int a, int b", "(double) a / b", "rule"),
    ],
)
def test_declared_kinds_decide_a_when(parameters, quotient, reason):
    link = link_of("def f(a, b):\n    return a / b\n", f"double f({parameters}) {{ return {quotient}; }}")
    assert (link.reason, link.assumes) == (reason, [])


def test_a_when_that_cannot_be_checked_is_assumed():
    link = link_of("def f(a):\n    return a / 2\n", "template <class T> T f(T a) { return a / 2; }")
    assert (link.reason, link.assumes) == ("rule", ["`a` is a float"])


def test_a_look_alike_is_a_rule_that_assumes():
    link = link_of(*REMAINDER)
    assert link.reason == "rule"
    assert ["negative" in each for each in link.assumes] == [True]


def test_a_look_alike_assumes_nothing_of_operands_that_cannot_be_negative():
    link = link_of(
        "def f(xs):\n    return len(xs) % 2\n", "int f(vector<int> xs) { return (int) xs.size() % 2; }"
    )
    assert (link.reason, link.assumes) == ("rule", [])


@pytest.mark.parametrize(("annotation", "reason"), [("list[int]", "partial"), ("int", "rule")])
def test_an_annotation_tells_whether_a_test_for_truth_translates(annotation, reason):
    source = f"def f(x: {annotation}):\n    return 1 if x else 0\n"
    link = link_of(source, "function f(x) { return x ? 1 : 0; }", ("python", "javascript"))
    assert link.reason == reason


@pytest.mark.parametrize(("arguments", "reason"), [([7, 3], "partial"), ([-7, 3], "rule")])
def test_explain_and_locate_give_one_verdict_by_the_traces(arguments, reason, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in zip(
        ("a.py", "a.cpp", "t.json"), (*REMAINDER, json.dumps([{"args": arguments}])), strict=True
    ):
        Path(name).write_text(text)
    shared = ["a.py", "a.cpp", "--tests", "t.json", "--format", "json"]

    assert cli.run(["explain", *shared, "--line", "2"]) == 0
    [explained] = json.loads(capsys.readouterr().out)["statements"]
    cli.run(["locate", *shared])
    [located] = json.loads(capsys.readouterr().out)["links"]
    assert explained["link"]["reason"] == located["reason"] == reason
    assert explained["link"]["assumes"] == located["assumes"]


def test_a_refuted_spelling_gives_way_to_one_that_holds():
    source = 'def f(name, n):\n    return f"{name}: {n} left"\n'
    target = 'String f(String name, int n) { return name + ": " + n + " left"; }'
    alignment, table = pipeline.align_case(case_of(source, target, [], ("python", "java")), SETTINGS)
    assert [(link.reason, link.assumes) for link in alignment.links] == [("rule", [])]

    facts = Facts(table)
    export(facts, alignment)
    chosen = [terms for *terms, _ in facts.evaluate(["chosen"], SETTINGS)["chosen"]]
    assert [terms for terms in chosen if chosen.count(terms) > 1] == []


def test_text_lists_each_assumption_once_below_the_programs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("a.py").write_text("def f(a, b):\n    c = a % b\n    return c % a\n")
    Path("a.cpp").write_text("int f(int a, int b) {\n    int c = a % b;\n    return c % a;\n}\n")
    assert cli.run(["align", "a.py", "a.cpp"]) == 0
    output = capsys.readouterr().out
    assert output.count("assumes [1]") == 2
    assert output.count("[1] one remainder takes the divisor's sign") == 1
