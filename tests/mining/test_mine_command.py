"""`ruler mine` on pairs that really run."""

import json
import shlex
import sys

import pytest

from ruler import cli, folders
from ruler.batch.ordered import Schedule
from ruler.inputs.cases_file import read_records
from ruler.languages import language_named
from ruler.mining import collecting
from ruler.mining.samples import StatementPair
from ruler.mining.store import toolchain
from ruler.rules.base import load_rules
from ruler.settings import RuleFile, Settings

LISTS = [{"args": [[3, 1, 2]]}, {"args": [[5, 9, 7, 8]]}]
NUMBERS = [{"args": [number]} for number in (3, 40, 90)]


def case(source, target, tests, language="cpp"):
    sides = {
        "source": {"language": "python", "code": source},
        "target": {"language": language, "code": target},
    }
    return sides | ({"tests": tests} if tests else {})


def write_cases(folder, cases):
    path = folder / "cases.jsonl"
    path.write_text("".join(json.dumps(each) + "\n" for each in cases))
    return str(path)


def summed(name, extra):
    return case(
        f"def f({name}):\n    total = sum({name})\n    total = total + {extra}\n    return total\n",
        f"int f(vector<int> {name}) {{ int total = 0; for (int each : {name}) total += each;\n"
        f"total = total + {extra}; return total; }}",
        LISTS,
    )


PAIRS = {
    "sum": summed("marks", 1),
    "another sum": summed("prices", 2),
    "wrong": case("def f(n):\n    return n + 1\n", "int f(int n) { return n + 2; }", NUMBERS),
    "lucky": case("def f(n):\n    return n < 7 or n % 10 == 0\n", "bool f(int n) { return true; }", NUMBERS),
    "out of bounds": case(
        "def f(n):\n    return n\n", "int f(int n) { int t[2]; t[n % 2 + 2] = 1; return n; }", NUMBERS
    ),
    "broken": case("def f(n):\n    return n\n", "int f(int n) { return m; }", NUMBERS),
    "unfilled": case(
        "def f(n):\n    t = [0] * n\n    k = n + 1\n    if n < 0:\n        k = 5\n    return n\n",
        "int f(int n) { int t[n]; int k = n + 2; if (n < 0) k = 5; return n; }",
        NUMBERS,
    ),
}


@pytest.fixture(scope="module", autouse=True)
def own_cache(tmp_path_factory):
    """No result of an earlier run is at hand, while the compiler's cache stays warm."""
    folder, compiler = tmp_path_factory.mktemp("cache"), folders.cache("cpp")
    compiler.mkdir(parents=True, exist_ok=True)
    (folder / "cpp").symlink_to(compiler)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RULER_CACHE", str(folder))
        yield


@pytest.fixture(scope="module")
def findings(tmp_path_factory):
    path = write_cases(tmp_path_factory.mktemp("mining"), PAIRS.values())
    cases = [record.pair().case for record in read_records(path, None)]
    found = collecting.examine_all(
        cases, Settings(default_rules=False), Schedule(jobs=1, chunk_size=len(cases))
    )
    return dict(zip(PAIRS, found, strict=True))


def test_only_pairs_that_survive_nearby_inputs_and_a_checked_build_agree(findings):
    assert {name: finding.verdict for name, finding in findings.items()} == {
        "sum": "agree",
        "another sum": "agree",
        "wrong": "differ",
        "lucky": "differ on nearby inputs",
        "out of bounds": "differ",
        "broken": "do not compile",
        "unfilled": "agree",
    }


def test_a_run_in_a_gap_is_confirmed_without_any_rule(findings):
    assert findings["sum"].seen.pairs[0] == StatementPair((0,), (0, 1, 2))


def test_what_wrote_another_value_or_never_ran_is_not_confirmed(findings):
    assert findings["unfilled"].seen.pairs == (StatementPair((2,), (2,)), StatementPair((4,), (4,)))


def test_a_construct_that_no_rule_knows_is_learnt(findings, tmp_path, capfd):
    path = write_cases(tmp_path, [*PAIRS.values(), {"source": 1}])
    folder = tmp_path / "new"
    assert (
        cli.run(["mine", path, "-o", f"{folder}/", "--no-default-rules", "--both-directions", "-j", "2"]) == 0
    )
    assert "8 cases: 3 agree" in capfd.readouterr().err
    assert sorted(each.name for each in folder.glob("*.rrl")) == ["cpp-python.rrl", "python-cpp.rrl"]
    rules = load_rules([RuleFile("mined", (folder / "python-cpp.rrl").read_text())])
    [rule] = [rule for rule in rules if "sum" in rule.name]
    assert (rule.sources[0].text, rule.support) == ("$a = sum($b)", 2)
    assert rule.targets[0].code.text == "$T $a = 0; for (auto $c : $b) $a += $c;"
    assert [(each.hole, each.choices) for each in rule.targets[0].when] == [("$b", ("list",))]
    assert cli.run(["rules", "check", "--no-default-rules", str(folder)]) == 0


def test_only_the_named_direction_is_learnt(findings, tmp_path, capfd):
    command = ["mine", write_cases(tmp_path, PAIRS.values()), "-o", str(tmp_path), "--no-default-rules"]
    assert cli.run([*command, "--direction", "c++:python", "-j", "1"]) == 0
    assert [each.name for each in tmp_path.glob("*.rrl")] == ["cpp-python.rrl"]
    for bad in ("python", "python:py", "python:cobol"):
        assert cli.run([*command, "--direction", bad]) == 2
    assert capfd.readouterr().err.count("is not two languages") == 2


def test_a_second_run_needs_only_the_cache(tmp_path, monkeypatch):
    """These cases have no tests, so inputs are generated."""
    monkeypatch.setenv("RULER_CACHE", str(tmp_path / "cache"))
    cases = [
        {
            "source": {"language": "python", "code": f"def f(n: int):\n    return abs(n - {number})\n"},
            "target": {
                "language": "javascript",
                "code": f"function f(n) {{ return Math.abs(n - {number}); }}",
            },
        }
        for number in (1, 2, 3)
    ]
    command = [
        "mine",
        write_cases(tmp_path, cases),
        "--no-default-rules",
        "--engine",
        "embedded",
        "-j",
        "1",
        "-o",
    ]
    assert cli.run([*command, str(tmp_path / "first.rrl")]) == 0
    assert "Math.abs" in (tmp_path / "first.rrl").read_text()
    for finding in (tmp_path / "cache/mining/findings").glob("*/*"):
        finding.write_bytes(b"damaged")
    kept = [*tmp_path.glob("cache/mining/runs/*/*"), *tmp_path.glob("cache/mining/trials/*/*")]
    written = [each.stat().st_mtime_ns for each in kept]
    assert cli.run([*command, str(tmp_path / "second.rrl")]) == 0
    assert kept and [each.stat().st_mtime_ns for each in kept] == written
    assert (tmp_path / "second.rrl").read_text() == (tmp_path / "first.rrl").read_text()


def test_nothing_is_overwritten_for_nothing(tmp_path, capfd):
    path, kept = write_cases(tmp_path, [{"source": 1}]), tmp_path / "kept.rrl"
    kept.write_text("# mine\n")
    assert cli.run(["mine", path, "-o", str(kept)]) == 2
    assert "no rule was learnt" in capfd.readouterr().err and kept.read_text() == "# mine\n"
    assert cli.run(["mine", path, "-o", path]) == 2
    assert "would overwrite the cases" in capfd.readouterr().err
    assert cli.run(["mine", path, "-o", str(tmp_path / "absent" / "a.rrl")]) == 2
    assert "cannot be written" in capfd.readouterr().err


def test_a_cluster_mines_the_same_rules(tmp_path):
    distributed = pytest.importorskip("distributed", reason="the extra `cluster` is not installed")
    cases = [
        case(
            f"def f(n):\n    return n - {number}\n",
            f"function f(n) {{ return n - {number}; }}",
            NUMBERS,
            "javascript",
        )
        for number in (1, 2, 3)
    ]
    command = ["mine", write_cases(tmp_path, cases), "--no-default-rules", "-o"]
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        assert cli.run([*command, str(tmp_path / "far.rrl"), "--scheduler", cluster.scheduler_address]) == 0
    assert cli.run([*command, str(tmp_path / "near.rrl"), "-j", "1"]) == 0
    assert "`$a - $b`" in (tmp_path / "far.rrl").read_text()
    assert (tmp_path / "far.rrl").read_text() == (tmp_path / "near.rrl").read_text()


TRANSLATOR = """
import re, sys
head, *body = sys.stdin.read().strip().split("\\n")
lines = [re.sub("abs", "Math.abs", line) + ";" for line in body if line.strip() != "pass"]
print(head.replace("def", "function").replace(":", " {"), *lines, "}", sep="\\n")
"""


def test_a_translator_command_mines_by_removal(tmp_path, capfd):
    (tmp_path / "translate.py").write_text(TRANSLATOR)
    source = {"language": "python", "code": "def f(n):\n    n = n - 50\n    n = abs(n)\n    return n\n"}
    path, output = write_cases(tmp_path, [{"source": source, "tests": NUMBERS}]), tmp_path / "mined.rrl"
    line = shlex.join([sys.executable, str(tmp_path / "translate.py")])
    command = ["mine", path, "-o", str(output), "--target-language", "javascript", "--min-support", "1"]
    command.append("--no-default-rules")
    assert cli.run([*command, "--translator-command", line, "--max-requests", "0"]) == 3
    assert "--max-requests was reached" in capfd.readouterr().err and not output.exists()
    assert cli.run([*command, "--translator-command", line]) == 0
    assert "Math.abs($a)" in output.read_text()


def test_a_change_of_toolchain_outdates_only_its_own_language(tmp_path, monkeypatch):
    languages = language_named("cpp"), language_named("java")
    before = [*map(toolchain, languages)]
    (tmp_path / "g++").touch(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    assert [toolchain(each) in before for each in languages] == [False, True]
