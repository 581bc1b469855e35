import json
from pathlib import Path

import pytest

from ruler import cli

RULES = """\
translate python -> cpp

# A sum.
expression plus {
  from `$a + $b`
  to   `$a + $b`
  example `x + 1` => `x + 1`
}

statement give {
  from `return $e`
  to   `return $e;`
}
"""
ALONE = ["--no-default-rules"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my.rrl").write_text(RULES)


@pytest.fixture
def rules(capsys):
    def run(*arguments, status=0):
        assert cli.run(["rules", *arguments]) == status
        return capsys.readouterr()

    return run


def test_check_exits_with_2_and_test_with_1(rules):
    assert rules("check", "my.rrl", *ALONE).out == "2 rules, 0 problems\n"
    assert rules("test", "my.rrl", *ALONE).out == "1 sample, 0 run, 0 failures\n"
    Path("my.rrl").write_text(RULES.replace("=> `x + 1`", "=> `x + 2`"))
    assert rules("test", "my.rrl", *ALONE, status=1).out.startswith("my.rrl:7:3: rule plus")
    Path("my.rrl").write_text(RULES.replace("`return $e;`", "`return $f;`"))
    [problem] = json.loads(rules("check", "my.rrl", *ALONE, "--format", "json", status=2).out)["problems"]
    assert (problem["line"], problem["column"], problem["cause"]) == (12, 16, "unbound hole $f")
    assert "unbound hole" in rules("test", "my.rrl", status=2).err


@pytest.mark.parametrize("command", ["check", "test", "fmt", "coverage"])
def test_a_missing_file_is_named(rules, command):
    assert "absent.rrl" in rules(command, "absent.rrl", status=2).err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_fmt_keeps_the_encoding_and_the_line_ends(rules, encoding):
    tidy = RULES.replace("A sum", "Une somme, voilà").replace("\n", "\r\n")
    untidy = tidy.replace("to   ", "to ").encode(encoding)
    Path("my.rrl").write_bytes(untidy)
    assert rules("fmt", "--check", ".", status=1).out == "my.rrl\n"
    assert Path("my.rrl").read_bytes() == untidy
    assert rules("fmt", ".").out == "my.rrl\n"
    assert Path("my.rrl").read_bytes() == tidy.encode(encoding)
    assert rules("fmt", "--check", ".").out == ""


def test_fmt_leaves_a_broken_file_and_goes_on(rules):
    Path("broken.rrl").write_text("translate  python")
    Path("my.rrl").write_text(RULES + "\n\n")
    assert "broken.rrl:1" in rules("fmt", ".", status=2).err
    assert (Path("broken.rrl").read_text(), Path("my.rrl").read_text()) == ("translate  python", RULES)


def test_show_prints_a_rule_with_its_comment_and_place(rules):
    shown = rules("show", "plus", "--rules", "my.rrl", *ALONE).out
    assert shown == "# my.rrl:4\n" + RULES.partition("\nstatement")[0]
    assert "the nearest are plus" in rules("show", "plos", "--rules", "my.rrl", *ALONE, status=2).err


def test_ast_takes_any_snippet(rules):
    assert rules("ast", "C++", "-$x").out == "unary -\n└─ hole $x\n"
    assert rules("ast", "java", "long").out == "type long\n"
    assert rules("ast", "python", "f()", "--level", "statement").out.startswith("statement\n└─ call")
    assert "^" in rules("ast", "python", "x +* 1", status=2).err


def test_coverage_counts_distinct_statements(rules):
    def case(result):
        source = {"language": "python", "code": f"def f(a, b):\n    return {result}\n"}
        return json.dumps({"source": source, "target": {"language": "cpp", "code": "int f() { return 0; }"}})

    results = ["a", "( a )", "a + b", "a + b * 2", "b * a"]
    Path("cases.jsonl").write_text("\n".join([*map(case, results), "{}"]))
    Path("all.rrl").write_text("translate python -> cpp expression any { from `$a` to `(int) $a` }")
    arguments = ["coverage", "cases.jsonl", "--rules", ".", *ALONE]
    out, err = rules(*arguments, "--format", "json")
    report = json.loads(out)
    assert (report["statements"], report["coverage"], report["without_synthesis"]) == (4, 0.5, 0.25)
    assert report["uncovered_parts"] == [{"direction": "python -> cpp", "shape": "$a * $b", "count": 2}]
    assert "return $a * $b" in [row["shape"] for row in report["uncovered_statements"]]
    assert "case 6 is skipped" in err
    assert json.loads(rules(*arguments, "--format", "json", "--no-synthesis").out)["coverage"] == 0.25
    assert "50.0%" in rules(*arguments).out
