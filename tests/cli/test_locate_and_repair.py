"""Whole runs, with g++."""

import json
import re
import subprocess
from pathlib import Path

import pytest
from sample_pairs import CPP, PYTHON, TESTS, WRONG_CPP

from ruler import api, cli

PAIR = ["a.py", "a b.cpp", "--tests", "tests.json"]
TARGET = Path("a b.cpp")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.py").write_text(PYTHON)
    Path("tests.json").write_text(json.dumps(TESTS))
    TARGET.write_text(WRONG_CPP)


def test_locate_names_the_line_and_has_status_1(capsys):
    assert cli.run(["locate", *PAIR]) == 1
    assert "1.  a b.cpp:3  for (int i = 0; i <= n; i++) {" in capsys.readouterr().out


def test_the_diff_alone_is_printed_and_applies_to_the_saved_bytes(capsysbinary):
    saved = f"Voilà:\n```cpp\n{WRONG_CPP}```".replace("\n", "\r\n").encode("cp1252")
    TARGET.write_bytes(saved)
    assert cli.run(["repair", *PAIR]) == 0
    diff, reasons = capsysbinary.readouterr()
    assert TARGET.read_bytes() == saved
    assert diff.startswith(b"--- ") and b"Edit at a b.cpp:5" in reasons
    subprocess.run(["git", "apply"], input=diff, check=True, capture_output=True)
    assert TARGET.read_bytes() == saved.replace(b"<=", b"<")


def test_in_place_keeps_the_encoding_and_then_there_is_nothing_to_do(capsysbinary):
    TARGET.write_text(WRONG_CPP, "utf-16")
    assert cli.run(["repair", *PAIR, "--in-place", "--format", "json"]) == 0
    assert json.loads(capsysbinary.readouterr().out)["repaired"] == CPP
    assert cli.run(["repair", *PAIR, "-o", "copy.cpp"]) == 0
    assert capsysbinary.readouterr().out == b""
    assert TARGET.read_bytes() == Path("copy.cpp").read_bytes() == CPP.encode("utf-16")


def test_without_a_repair_nothing_is_printed_or_written(capsys):
    Path("a.py").write_text("import zlib\n\n\ndef total(n):\n    return zlib.crc32(bytes(n))\n")
    assert cli.run(["repair", *PAIR, "--budget", "0", "-o", "out.cpp"]) == 1
    out, err = capsys.readouterr()
    assert out == "" and "Not repaired" in err and not Path("out.cpp").exists()


def test_a_target_edited_during_the_search_is_left_alone(monkeypatch, capsys):
    def repair_while_editing(*arguments, **options):
        result = api.run("repair", *arguments, **options)
        TARGET.write_text("// mine")
        return result

    monkeypatch.setattr(api, "repair", repair_while_editing)
    assert cli.run(["repair", *PAIR, "--in-place"]) == 2
    assert TARGET.read_text() == "// mine"
    assert "+    for (int i = 0; i < n; i++) {" in capsys.readouterr().out


def test_the_example_in_the_api_docs_runs(capsys):
    page = (Path(__file__).parents[2] / "docs/api.md").read_text("utf-8")
    exec(re.findall(r"```python\n(.*?)```", page, re.DOTALL)[0], {})
    assert "* 2" in capsys.readouterr().out
