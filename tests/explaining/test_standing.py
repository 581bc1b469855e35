"""Why a line is on the list to review, or off it."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import ruler
from ruler import cli, pipeline
from ruler.errors import InputError, MissingToolError
from ruler.results import ToReview, Vouched

SOURCE = "def f(a):\n    b = 0\n    c = a % 3\n    return b + c\n"
TARGET = "function f(a) {\n  let b = 0;\n  let c = a % 3;\n  debugger;\n  return b + c;\n}\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.py").write_text(SOURCE)
    Path("a.js").write_text(TARGET)
    Path("tests.json").write_text('[{"args": [4]}]')


@pytest.fixture
def explain(capsys):
    def explain(flags, status=0):
        assert cli.run(["explain", "a.py", "a.js", *flags.split()]) == status
        return "".join(capsys.readouterr())

    return explain


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (
            "--line 2",
            "a.js:2  let b = 0;\nOff the list to review (rules): rules derive it with nothing assumed.",
        ),
        ("--line 3", "Perhaps on the list to review: rules derive it under assumptions"),
        ("--target-line 3", "Aligned with target line 3"),
        ("--target-line 4", "no rule derives it, so only runs can speak for it; ask with --run or --tests."),
    ],
)
def test_without_running_it_says_what_rules_can(explain, monkeypatch, flags, words):
    for name in ("locate", "observe_tests"):
        monkeypatch.delattr(pipeline, name)
    assert words in explain(flags)


@pytest.mark.parametrize("flag", ["--run", "--tests tests.json"])
def test_a_run_gives_the_entry_that_locate_has(explain, monkeypatch, flag):
    review, vouched = [ToReview([4], [], "unpinned", "it can go")], [Vouched([3], "runs", "it is pinned")]
    monkeypatch.setattr(
        pipeline, "locate", lambda *given: replace(pipeline.align(*given), review=review, vouched=vouched)
    )
    assert "On the list to review (unpinned): it can go." in explain(f"--target-line 4 {flag}")
    assert json.loads(explain(f"--line 3 {flag} --format json"))["review"] == [
        {"target": [3], "listed": False, "message": "it is pinned", "why": None, "by": "runs"}
    ]


def test_tests_still_explain_a_link_whose_target_cannot_run(explain, monkeypatch):
    def locate(*_):
        raise MissingToolError("node is not installed")

    monkeypatch.setattr(pipeline, "locate", locate)
    assert "but node is not installed" in explain("--target-line 4 --tests tests.json")
    explain("--target-line 4 --run", status=3)


@pytest.mark.parametrize(
    "flags", ["", "--line 2 --target-line 2", "--target-line 2 --why-not 3", "--target-line 6 --run"]
)
def test_a_question_needs_one_line_with_a_statement(explain, monkeypatch, flags):
    monkeypatch.delattr(pipeline, "locate")
    explain(flags, status=2)


def test_the_api_answers_as_the_command_does(explain):
    found = ruler.explain("a.py", "a.js", target_line="a.js:2")
    assert (found.review[0].by, found.statements[0].statement.line) == ("rules", 2)
    assert found.render() == explain("--target-line 2")
    for lines in ({}, {"line": 0}, {"line": "a.py"}):
        with pytest.raises(InputError):
            ruler.explain("a.py", "a.js", **lines)
