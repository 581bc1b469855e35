import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from sample_pairs import ALIGNMENT, CPP, OWN_RULE, PYTHON, ruler_command

from ruler import api, cli
from ruler.reports.terminal import Screen


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.py").write_text(PYTHON)
    Path("a.cpp").write_text(CPP)


def test_align_prints_the_programs_side_by_side(capsys):
    assert cli.run(["align", "a.py", "a.cpp"]) == 0
    out, err = capsys.readouterr()
    [row] = [line for line in out.splitlines() if "range(n)" in line]
    assert "i < n" in row and "rule: " in row
    assert "\x1b" not in out and err == ""


def test_align_reads_a_reply_as_windows_saves_it(capsys):
    Path("la réponse.txt").write_text(f"Here:\n```C++\n{CPP}```".replace("\n", "\r\n"), "utf-16")
    assert cli.run(["align", "a.py", "la réponse.txt", "--format", "json"]) == 0
    alignment = json.loads(capsys.readouterr().out)["alignment"]
    assert all([source, target + 2] in alignment for source, target in ALIGNMENT)


def test_own_rules_may_stand_alone(capsys):
    Path("rules").mkdir()
    Path("rules/own.RRL").write_text(OWN_RULE.replace("\n", "\r\n"), "utf-8-sig")
    assert (
        cli.run(["align", "a.py", "a.cpp", "--rules", "rules", "--no-default-rules", "--format", "json"]) == 0
    )
    assert {name for link in json.loads(capsys.readouterr().out)["links"] for name in link["rules"]} == {
        "own-sum"
    }


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("align a.py none.cpp", "ruler: none.cpp: cannot be read"),
        ("locate a.py a.cpp --tests .", "Is a directory"),
        ("align a.py a.cpp --source-language c++ --target-language py", "swapped"),
        ("align a.py a.cpp --target-language cobol", "unknown language 'cobol'"),
        ("align a.py a.cpp --encoding klingon", "unknown encoding"),
        ("align a.py a.cpp --rules a.py", "a.py:1:1"),
        ("align a.py a.cpp --format sarif", "--format"),
        ("align a.py \x1b[2J.cpp", r"\x1b[2J.cpp"),
        ("locate a.py a.cpp --tests a.py", "a.py:1:1: not valid JSON"),
        ("repair a.py a.cpp -o a.py", "would overwrite the source"),
        ("repair a.py a.cpp -o none/b.cpp", "cannot be written"),
        ("repair a.py a.cpp -o b.cpp --in-place", "cannot be used together"),
        ("repair a.py a.cpp --budget nan", "budget"),
        ("batch align .", "this is a folder"),
        ("aline", "No such command"),
    ],
)
def test_bad_input_is_named_and_has_status_2(capsys, line, message):
    assert cli.run(line.split()) == 2
    out, err = capsys.readouterr()
    assert out == "" and message in err


def test_an_error_is_also_a_json_record(capsys):
    assert cli.run(["align", "a.py", "none.cpp", "--format", "json"]) == 2
    assert json.loads(capsys.readouterr().out)["status"] == "error"


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (KeyboardInterrupt, 130, "interrupted"),
        (MemoryError, 3, "out of memory"),
        (KeyError, 3, "internal error"),
    ],
)
def test_nothing_ends_in_a_traceback(monkeypatch, capsys, error, status, message):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(api, "align", fail)
    monkeypatch.delenv("RULER_DEBUG", raising=False)
    assert cli.run(["align", "a.py", "a.cpp"]) == status
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("line", ["align a.py a.cpp", "batch align -"])
def test_a_closed_pipe_is_quiet(line):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "ruler", *line.split()]
    done = subprocess.run(command, input=b"{}", stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize(("no_color", "coloured"), [("", True), ("1", False)])
def test_a_terminal_has_colour_unless_it_is_declined(monkeypatch, no_color, coloured):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("NO_COLOR", no_color)
    near, far = os.openpty()
    with os.fdopen(near, "rb"), os.fdopen(far, "w") as terminal:
        assert Screen.of(terminal).coloured == coloured


@pytest.mark.parametrize("name", ["", "align", "locate", "repair", "batch", "doctor", "completion"])
def test_help_has_examples(capsys, name):
    assert cli.run([*name.split(), "--help"]) == 0
    assert f"ruler {name}" in capsys.readouterr().out.partition("Examples:")[2]


def test_the_version_is_the_projects(capsys):
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))["project"]
    assert cli.run(["--version"]) == 0
    assert capsys.readouterr().out == f"ruler {project['version']}\n"


@pytest.mark.parametrize(
    ("words", "offer"), [("ruler al", b"plain,align"), ("ruler repair --in", b"--in-place")]
)
def test_a_shell_gets_completions(words, offer):
    asked = {"_RULER_COMPLETE": "bash_complete", "COMP_WORDS": words, "COMP_CWORD": str(words.count(" "))}
    assert offer in ruler_command(env=os.environ | asked).stdout


def test_the_completion_script_asks_the_command(capsys):
    assert cli.run(["completion", "zsh"]) == 0
    assert "_RULER_COMPLETE=zsh_complete" in capsys.readouterr().out


def test_align_imports_nothing_heavy():
    ruler_command("align", "a.py", "a.cpp")
    log = ruler_command("align", "a.py", "a.cpp", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    imported = {line.rpartition("|")[2].strip() for line in log.decode().splitlines()}
    assert "click" in imported
    assert not imported & {"rich", "lark", "anthropic", "hypothesis", "dask", "pygdbmi"}


def test_doctor_tells_found_from_broken_and_missing():
    for name, script in {"g++": "echo 'g++ (Some Linux) 14.2.1'", "gdb": "exit 1"}.items():
        Path(name).write_text(f"#!/bin/sh\n{script}\n")
        Path(name).chmod(0o755)
    env = os.environ | {"PATH": str(Path.cwd())}
    report = json.loads(ruler_command("doctor", "--format", "json", env=env).stdout)
    tools = {tool["name"]: (tool["state"], tool["version"]) for tool in report["tools"]}
    assert [tools[name] for name in ("g++", "gdb", "node")] == [
        ("found", "14.2.1"),
        ("broken", None),
        ("missing", None),
    ]
    text = ruler_command("doctor", env=env).stdout
    assert b"apt-get install nodejs" in text and b"No sandbox: bubblewrap is not installed" in text


def test_aligning_loads_no_code_that_only_repairs():
    script = "import sys, ruler; ruler.align('a.py', 'a.cpp'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "ruler.languages.cpp.writer" in loaded
    unwanted = {"repairing", "locating", "checking", "generating", "calling", "runner"}
    assert [name for name in loaded if unwanted & set(name.split("."))] == []
