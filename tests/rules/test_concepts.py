"""Concepts in .rrl files: loading, patching, and the commands that read them."""

import json
from itertools import permutations
from pathlib import Path

import pytest

import ruler
from ruler import cli

CLAMP = """\
# The nearest value within the bounds.
expression clamp {
  python     `sorted([$low, $x, $high])[1]`
  java       `bounded($x, $low, $high)` helper `static int bounded(int x, int low, int high) { return Math.max(low, Math.min(x, high)); }`
  cpp        `clamp($x, $low, $high)`
  javascript `[$low, $x, $high].sort(($a, $b) => $a - $b)[1]`
  check x = 9, low = 1, high = 5 gives 5
  check x = 3, low = 1, high = 5 gives 3
}
"""  # noqa: E501
CLAMPS = {
    "python": "def f(x):\n    return sorted([1, x, 5])[1]\n",
    "java": "class A {\n    static int f(int x) {\n        return bounded(x, 1, 5);\n    }\n}\n",
    "cpp": "int f(int x) {\n    return clamp(x, 1, 5);\n}\n",
    "javascript": "function f(x) {\n    return [1, x, 5].sort((p, q) => p - q)[1];\n}\n",
}
OWN = CLAMP.replace("expression clamp", "expression between")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my.rrl").write_text(OWN)


@pytest.fixture
def run(capsys):
    def command(*arguments, status=0):
        returned, output = cli.run(list(arguments)), capsys.readouterr()
        assert returned == status, output
        return output.out + output.err

    return command


@pytest.mark.parametrize(("source", "target"), list(permutations(CLAMPS, 2)))
def test_any_spelling_translates_to_any_other(source, target):
    pair = ruler.Code(CLAMPS[source], source), ruler.Code(CLAMPS[target], target)
    [link] = ruler.align(*pair, rules="my.rrl").links
    assert (link.reason, link.assumes) == ("rule", [])
    assert "between" in link.rules


def test_a_later_file_adds_a_spelling_to_a_shipped_concept():
    pair = (
        ruler.Code("def f(a, b):\n    return a % b\n", "python"),
        ruler.Code("int f(int a, int b) {\n    return util::wrap(a, b);\n}\n", "cpp"),
    )
    assert ruler.align(*pair).links[0].reason == "partial"
    Path("more.rrl").write_text("expression floor-mod {\n  cpp `util::wrap($a, $b)`\n}\n")
    [link] = ruler.align(*pair, rules="more.rrl").links
    assert (link.reason, link.rules) == ("rule", ["floor-mod", "return"])


def test_a_patch_adds_a_helper_once():
    source = "def f(x):\n    a = sorted([1, x, 5])[1]\n    b = sorted([2, x, 7])[1]\n    return 10 * a + b\n"
    target = "class A {\n    static int f(int x) {\n        int a = x;\n        int b = x;\n"
    target += "        return 10 * a + b;\n    }\n}\n"
    pair, tests = (ruler.Code(source, "python"), ruler.Code(target, "java")), [{"args": [9]}, {"args": [0]}]
    result = ruler.repair(*pair, tests, rules="my.rrl")
    assert "int a = bounded(x, 1, 5);\n        int b = bounded(x, 2, 7);" in result.repaired
    assert result.repaired.count("static int bounded(") == 1


def test_a_patch_adds_an_import():
    Path("mean.rrl").write_text(
        "expression middle {\n  python `statistics.median([$a, $b, $c])` import `import statistics`\n"
        "  cpp    `max(min($a, $b), min(max($a, $b), $c))`\n}\n"
    )
    source = "int f(int a, int b, int c) {\n    return max(min(a, b), min(max(a, b), c));\n}\n"
    pair = ruler.Code(source, "cpp"), ruler.Code("def f(a, b, c):\n    return statistics.mid(a)\n", "python")
    result = ruler.repair(*pair, [{"args": [1, 5, 3]}, {"args": [9, 2, 1]}], rules="mean.rrl")
    assert result.repaired.startswith("import statistics\n")
    assert "return statistics.median([a, b, c])" in result.repaired


def test_checks_run_in_every_language_and_name_the_spelling_that_fails(run):
    assert run("rules", "test", "my.rrl", "--no-boundaries") == "2 samples, 2 run, 0 failures\n"
    Path("my.rrl").write_text(OWN.replace("clamp($x, $low, $high)", "max($x, min($low, $high))"))
    output = run("rules", "test", "my.rrl", "--no-boundaries", status=1)
    assert output.startswith("my.rrl:5:15: concept between: C++ gives 9, but the check at my.rrl:7 wants 5")
    assert output.endswith("1 failure\n")


def test_a_check_that_suits_no_spelling_fails(run):
    Path("my.rrl").write_text(OWN.replace("x = 3, low = 1, high = 5", "x = 3"))
    assert "my.rrl:8:3: concept between: this check suits no" in run("rules", "test", "my.rrl", status=1)


@pytest.mark.parametrize(
    ("lines", "place", "cause", "remedy"),
    [
        (["python `$a @ $b`"], "1:12", "is spelt only in Python", "add a spelling in another language"),
        (["python `$a @ $b`", "cpp `dot($a, $c)`"], "2:16", "unbound hole $b", "use the holes of"),
        (["python `$a @ $b`", "rust `$a.dot($b)`"], "3:3", "rust", "javascript"),
        (["python `~$a`", "cpp `flip($a)`", 'like negat caveat "x"'], "4:8", "no other concept", "negate"),
        (["python `~$a`", "cpp `flip($a)` when $a is whole"], "3:29", "unknown constraint", "choose from"),
        (
            ["python `~$a`", "cpp `flip($a)` helper `int x;`"],
            "3:8",
            "is not a C++ function",
            "whole function",
        ),
    ],
)
def test_a_bad_concept_gets_its_place_and_a_remedy(run, lines, place, cause, remedy):
    Path("bad.rrl").write_text(
        "expression own-product {\n" + "".join(f"  {each}\n" for each in lines) + "}\n"
    )
    output = run("rules", "check", "bad.rrl", status=2)
    assert output.startswith(f"bad.rrl:{place}: ")
    assert cause in output.partition("\n")[0]
    assert remedy in output.partition("hint: ")[2]
    with pytest.raises(ruler.RuleError, match=r"^bad\.rrl:"):
        ruler.align(ruler.Code(CLAMPS["python"], "python"), ruler.Code(CLAMPS["cpp"], "cpp"), rules="bad.rrl")


def test_fmt_lines_the_spellings_up(run):
    Path("my.rrl").write_text("\n".join(" ".join(line.split()) for line in OWN.split("\n")))
    run("rules", "fmt", "my.rrl")
    assert Path("my.rrl").read_text() == OWN


def test_show_gives_every_part_of_a_concept_and_knows_its_former_names(run):
    Path("more.rrl").write_text("expression divide {\n  cpp `ratio($a, $b)`\n}\n")
    output = run("rules", "show", "divide", "--rules", "more.rrl")
    assert "# more.rrl:1\nexpression divide {" in output
    assert "expression true-divide {" in output


def test_coverage_counts_a_concept(run):
    sides = {
        role: {"language": language, "code": CLAMPS[language]}
        for role, language in (("source", "cpp"), ("target", "python"))
    }
    sides["source"]["code"] = sides["source"]["code"].replace("clamp(", "util::pin(")
    Path("cases.jsonl").write_text(json.dumps(sides) + "\n")
    Path("my.rrl").write_text(OWN.replace("clamp(", "util::pin("))
    command = ("rules", "coverage", "cases.jsonl", "--format", "json")
    assert json.loads(run(*command))["coverage"] == 0
    assert json.loads(run(*command, "--rules", "my.rrl"))["coverage"] == 1


def test_explanations_name_the_concept_and_both_spellings(run):
    Path("a.py").write_text(CLAMPS["python"])
    Path("a.cpp").write_text(CLAMPS["cpp"])
    spellings = "Python `sorted([$low, $x, $high])[1]` => C++ `clamp($x, $low, $high)`"
    output = run("explain", "a.py", "a.cpp", "--line", "2", "--rules", "my.rrl")
    assert "between (concept, my.rrl:2)" in output
    assert spellings in output

    Path("a.cpp").write_text(CLAMPS["cpp"].replace(", 5)", ")"))
    output = run("explain", "a.py", "a.cpp", "--line", "2", "--why-not", "2", "--rules", "my.rrl")
    assert "nearest   between (concept, my.rrl:2)" in output
    assert spellings in output
