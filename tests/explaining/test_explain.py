"""`ruler explain`, against a rule base of its own, so that the shipped rules are free to change."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

import ruler
from ruler import cli

RULES = """\
translate python -> cpp

statement assign {
  from `$x = $e`
  to   `$x = $e;`
  to   `$T $x = $e;`
}

statement swap {
  from `$a, $b = $b, $a`
  to   `$T $t = $a; $a = $b; $b = $t;`
}

statement count {
  from `for $i in range($n): ...`
  to   `for (int $i = 0; $i < $n; $i++) ...`
}

statement give {
  from `return $e`
  to   `return $e;`
}

expression add {
  from `$a + $b`
  to   `$a + $b`
}

expression remainder {
  from `$a % $b`
  to   `$a % $b` caveat "signs differ"
}

expression call {
  from `$f($$args)`
  to   `$f($$args)`
  where $f is name
}

expression square {
  from `$a ** 2`
  to   `$a * $a`
  where $a is name
}
"""
FLAGS = ["--no-default-rules", "--rules", "own.rrl"]
needs_souffle = pytest.mark.skipif(not shutil.which("souffle"), reason="Soufflé is not installed")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("RULER_CACHE", str(tmp_path.parent / "cache"))
    Path("own.rrl").write_text(RULES)


@pytest.fixture
def run(capsys):
    def run(*arguments, status=0):
        assert cli.run([*map(str, arguments)]) == status, capsys.readouterr()
        return capsys.readouterr()

    return run


@pytest.fixture
def explain(run):
    def explain(line, *more):
        done = run("explain", "a.py", "a.cpp", "--line", line, *more, *FLAGS, "--format", "json")
        return json.loads(done.out)["statements"]

    return explain


def write(python, cpp):
    """The first statement of each is on line 2."""
    Path("a.py").write_text("def f(a, b):\n" + "".join(f"    {line}\n" for line in python))
    Path("a.cpp").write_text("int f(int p, int q) {\n" + "".join(f"    {line}\n" for line in cpp) + "}\n")


def test_a_derivation_names_rules_bindings_and_caveats(explain):
    write(["x = (a + 1) % b"], ["long x = (p + 1) % q;"])
    [found] = explain(2)
    root = found["link"]["derivation"]
    assert (root["rule"]["name"], root["rule"]["path"], root["rule"]["line"]) == ("assign", "own.rrl", 3)
    assert root["bindings"] == {"$T": "long"}
    name, remainder = root["premises"]
    assert name["grounds"] == "spelled alike"
    assert remainder["rule"]["caveat"] == "signs differ"
    assert remainder["target"] == {"text": "(p + 1) % q", "line": 2, "column": 14}
    assert remainder["premises"][1]["grounds"] == "in the same position"


def test_the_synthesised_rule_keeps_precedence_and_does_the_work_alone(explain, run):
    write(["x = (a + 1) % f(b, 2)"], ["long x = (p + 1) % f(q, 2);"])
    rule = explain(2)[0]["link"]["synthesised"]
    assert "from `$x = ($a + $n) % $f($b, $n2)`" in rule
    assert 'caveat "signs differ"' in rule
    assert "where $f is name" in rule
    Path("new.rrl").write_text(rule)
    run("rules", "check", "new.rrl", *FLAGS)
    [link] = ruler.align("a.py", "a.cpp", rules="new.rrl", default_rules=False).links
    assert link.reason == "rule"


def test_a_link_of_several_statements_is_one_derivation(explain):
    write(["a, b = b, a"], ["int t = p;", "p = q;", "q = t;"])
    [found] = explain(2)
    assert found["link"]["target"] == [2, 3, 4]
    assert found["link"]["derivation"]["bindings"] == {"$T": "int", "$t": "t"}
    assert found["link"]["synthesised"] is None


def test_a_link_by_neighbours_names_its_anchors(explain):
    write(["x = 1", "a += 2", "b -= 3", "return x"], ["int x = 1;", "", "p += 2;", "q -= 3;", "return x;"])
    link = explain(4)[0]["link"]
    assert link["reason"] == "neighbours"
    assert (link["above"], link["below"]) == ({"source": [2], "target": [2]}, {"source": [5], "target": [6]})
    assert "they write the same variable" in link["likeness"]


@pytest.mark.parametrize(
    ("python", "cpp", "line", "rival", "objection", "winner"),
    [
        (["a = 1"], ["p = 2;", "p = 1;"], 2, 2, "lighter", [2]),
        (["a = 1"], ["p = 1;", "p = 1;"], 2, 3, "tie", [2]),
        (["a = 1", "a = 1"], ["p = 1;"], 3, 2, "taken", [2]),
        (["b = 2", "a = 1"], ["p = 1;", "q = 5;", "q = 2;", "p = 1;"], 3, 2, "crosses", [2]),
    ],
)
def test_each_rival_has_the_reason_that_it_lost(explain, python, cpp, line, rival, objection, winner):
    write(python, cpp)
    [lost] = [each for each in explain(line)[0]["rivals"] if each["target"]["line"] == rival]
    assert (lost["objection"], lost["winner"]["source"]) == (objection, winner)


@pytest.mark.parametrize(
    ("python", "cpp", "rule", "side", "found", "expected", "drafted"),
    [
        ("x = b % (a + 1)", "int x = q % (p - 1);", "add", "target", "p - 1", "`$a + $b`", "$a + 1"),
        ("x = a + 1", "int x = p + 2;", "add", "target", "2", "`1`", "$a + 1"),
        ("return a", "return q;", "give", "target", "q", "`p`, which stands for `a`", "return $a"),
        ("return a ** 2", "return p * q;", "square", "target", "q", "`p` again, as $a is repeated",
         "$a ** 2"),
        ("return 3.5 ** 2", "return p * p;", "square", "source", "3.5", "a name for $a", "3.5 ** 2"),
        ("return a ** 3", "return p * p;", "square", "source", "3", "`2`", "$a ** 3"),
        ("return f(a)", "return f(p, 1);", "call", "target", "1", "nothing", "$f($a)"),
        ("for i in range(a): pass", "for (int i = 0; i <= p; i++) ;", "count", "target", "i <= p",
         "`$i < $n`", "for $i in range($a): ..."),
    ],
)  # fmt: skip
def test_why_not_finds_the_spot_and_drafts_a_rule_that_aligns(
    explain, run, python, cpp, rule, side, found, expected, drafted
):
    write([python], [cpp])
    answer = explain(2, "--why-not", 2)[0]["why_not"]
    [failure] = answer["failures"]
    assert (failure["rule"]["name"], failure["side"]) == (rule, side)
    assert (failure["found"]["text"], failure["expected"]) == (found, expected)
    assert f"from `{drafted}`" in answer["draft"]
    Path("draft.rrl").write_text(answer["draft"])
    run("rules", "check", "draft.rrl", *FLAGS)
    assert explain(2, "--why-not", 2, "--rules", "draft.rrl")[0]["why_not"]["verdict"] == "aligned"


def test_statements_of_two_kinds_get_a_draft_with_the_body(explain):
    write(["b = sum(a)"], ["for (int v : p)", "    q += v;"])
    answer = explain(2, "--why-not", 2)[0]["why_not"]
    assert answer["verdict"] == "roles"
    assert "also `\n    for (int $v : $a)\n        $b += $v;\n  `" in answer["draft"]


@pytest.mark.parametrize(
    ("python", "cpp", "drafted"),
    [
        (["x, y = a, b"], ["int x = 0,", "y = q;"], "from `$x = $a`\n  to   `int $x = 0;`"),
        (["while a: b = 1"], ["do { q = 1; } while (p);"], "to   `do ... while ($a);`"),
        (["b = a % 2 + a"], ["q = p - 2;", "q += p;"], "from `$a % 2`\n  to   `$a - 2`"),
        (["b = 2 + a"], ["q = 3;", "q += p;"], "$b = 3;\n    $b += $a;"),
    ],
    ids=["a piece", "a header after its body", "a part of a group", "a whole group"],
)
def test_drafts_for_statements_that_are_not_one_stretch_of_code(explain, python, cpp, drafted):
    write(python, cpp)
    Path("own.rrl").write_text(RULES + "statement sum { from `$x = $a + $b` to `$x = $a; $x += $b;` }")
    assert drafted in explain(2, "--why-not", 2)[0]["why_not"]["draft"]


@pytest.mark.parametrize(
    ("cpp", "line", "verdict", "words"),
    [
        (["p = 1;", "p = 1;"], 3, "lost", "at a tie the earlier one wins"),
        (["p = 1;", "p = 2;"], 3, "fails", "No draft"),
        (["while (p) {}"], 2, "roles", "simple and loop"),
        (
            ["p = 1; }", "int g(int p) {", "p = 1;"],
            4,
            "routines",
            "functions that do not stand for each other",
        ),
    ],
)
def test_no_draft_is_shown_that_would_not_align_them(explain, cpp, line, verdict, words):
    write(["a = 1"], cpp)
    answer = explain(2, "--why-not", line)[0]["why_not"]
    assert (answer["verdict"], answer["draft"]) == (verdict, None)
    assert words in answer["message"]


def test_each_statement_of_a_line_is_explained(explain):
    write(["x = 1; y = a - 2"], ["int x = 1, y = p + 2;"])
    assert [each["link"]["reason"] for each in explain(2)] == ["rule", "partial"]
    answers = [each["why_not"] for each in explain(2, "--why-not", 2)]
    assert [each["verdict"] for each in answers] == ["aligned", "fails"]
    assert answers[1]["target"]["text"] == "int y = p + 2;"


def test_a_list_of_thousands_is_explained_item_by_item(explain):
    items = ", ".join(map(str, range(3000)))
    write([f"return f({items})"], [f"return f({items}, 7);"])
    [call] = explain(2, "--engine", "embedded")[0]["link"]["derivation"]["premises"]
    assert [step["hole"] for step in call["premises"] if not step["holds"]] == ["$$args[3001]"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--line", 3], "a.py:3: this line has no statement to align\nhint: try line 2 or 4"),
        (["--line", 9], "a.py: it has only 4 lines\nhint: try line 4"),
        (["--line", 2, "--why-not", 1], "a.cpp:1: this line has no statement to align\nhint: try line 2"),
        (["--line", 2, "--dump", "a.py"], "a.py: cannot be written"),
    ],
)
def test_a_bad_request_gets_a_clear_error(run, flags, message):
    write(["a = 1", "# a comment", "return a"], ["p = 1;"])
    assert message in run("explain", "a.py", "a.cpp", *flags, *FLAGS, status=2).err


def test_the_text_shows_the_tree_the_failure_and_the_draft(run):
    write(["return a + len('\x1b[2J')"], ["return p + 4;"])
    text = run("explain", "a.py", "a.cpp", "--line", 2, "--why-not", 2, *FLAGS).out
    assert "│  give (own.rrl:19)\n" in text
    assert "├─ $a: `a` => `p`  (in the same position)\n" in text
    assert "Fails at a.py:2:16\n  found     `len`\n  expected  a name for $f\n" in text
    assert "translate python -> cpp\n\nexpression draft-" in text
    assert "\x1b" not in text


@needs_souffle
def test_plain_souffle_reproduces_the_relations(explain):
    write(["x = a + 1", "return x % b"], ["int x = p + 1;", "x = 0;", "return x + q;"])
    arguments = (3, "--why-not", 4)
    assert explain(*arguments, "--engine", "souffle") == explain(*arguments, "--engine", "embedded")
    [found] = explain(2, "--dump", "out")
    subprocess.run(["souffle", "--no-preprocessor", "program.dl"], cwd="out", check=True)
    weights = [int(row.split()[2]) for row in Path("out/rival.csv").read_text().splitlines()]
    assert weights == [rival["weight"] for rival in found["rivals"]] != []
    assert [row.split()[-1] for row in sorted(Path("out/link.csv").read_text().splitlines())] == ["0", "1"]
