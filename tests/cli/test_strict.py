"""The exit status under `--strict`."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from ruler import cli, pipeline
from ruler.results import Result, ToReview, Vouched

SOURCE = "def twice(n):\n    return n * 2\n"
TARGET = "function twice(n) {\n  return n * 2;\n}\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.py").write_text(SOURCE)
    Path("a.js").write_text(TARGET)


@pytest.mark.parametrize("command", ["locate", "repair"])
def test_a_function_without_a_port_fails_only_strict(monkeypatch, capsys, command):
    monkeypatch.setattr(
        pipeline, command, lambda *given: replace(pipeline.align(*given), status="agrees", unported=["half"])
    )
    assert cli.run([command, "a.py", "a.js"]) == 0
    assert cli.run([command, "a.py", "a.js", "--strict"]) == 1
    assert "".join(capsys.readouterr()).count("Fails --strict: 1 public function not ported (half).") == 1


def test_a_batch_counts_the_records_that_do_not_pass_old_or_new(capsys):
    def batch(*flags):
        return cli.run(["batch", "locate", "cases.jsonl", "-o", "out.jsonl", "-j", "1", *flags])

    def write_case(target):
        sides = {"source": ("python", SOURCE), "target": ("javascript", target)}
        case = {role: {"language": name, "code": code} for role, (name, code) in sides.items()}
        Path("cases.jsonl").write_text(json.dumps({"id": "a", **case, "tests": [{"args": [3]}]}) + "\n")

    write_case(TARGET.replace("* 2", "* 3"))
    assert (batch(), batch("--overwrite", "--strict")) == (0, 0)
    assert "1 case did not pass --strict" in capsys.readouterr().err
    stored = json.loads(Path("out.jsonl").read_text()) | {"status": "agrees", "parts": [], "caveats": []}
    entries = Result(
        "a", "agrees", review=[ToReview([2], [], "unrun", "")], vouched=[Vouched([2], "runs", "")]
    )
    for more, failing in (({}, 0), ({"unported": ["half"]}, 1)):
        Path("out.jsonl").write_text(json.dumps(stored | entries.to_json() | more) + "\n")
        capsys.readouterr()
        assert batch("--resume", "--strict") == 0
        said = capsys.readouterr().err
        assert "1 of 2 statements to review" in said
        assert ("1 case did not pass --strict" in said) == bool(failing)
