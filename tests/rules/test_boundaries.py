"""`rules test` on boundary values: what it finds, what it leaves to the types, and what a caveat excuses."""

import json
import random

import pytest

import ruler
from ruler import cli
from ruler.authoring.boundary_values import rows_around
from ruler.authoring.testing import try_samples
from ruler.authoring.traits import is_like
from ruler.settings import RuleFile, Settings
from ruler.values.types import type_of

RULES = r"""
expression tie { python `round($a)` java `Math.round($a)` check a = 2.7 gives 3 }
expression tie-named {
  python `round($a)` java `Math.round($a)` caveat "a half" on a = 2.5 check a = 2.7 gives 3
}
expression other-named {
  python `round($a)` java `Math.round($a)` caveat "negative" on a = -1.5 check a = 2.7 gives 3
}
expression idle { python `-$a` java `-$a` caveat "no" on a = 7 check a = 2 gives -2 }
expression vague { python `round($a)` java `Math.round($a)` caveat "a half" check a = 2.7 gives 3 }
expression signed {
  python `$a % $b` cpp `$a % $b` caveat "sign" unless $a is nonnegative check a = 7, b = 3 gives 1
}
expression product { python, java, cpp, javascript `$a * $b` check a = 2, b = 3 gives 6 }
expression narrow { python `math.floor($a)` java `(int) Math.floor($a)` check a = 2.5 gives 2 }
expression wraps { python `int($a)` javascript `$a | 0` check a = 2.5 gives 2 }
expression letters { python `len($s)` cpp `$s.size()` check s = "ab" gives 2 }
expression dollar {
  python `$s.replace("a", $t)` javascript `$s.replaceAll("a", $t)` check s = "ab", t = "cd" gives "cdb"
}
expression refused { python `max($xs)` javascript `Math.max(...$xs)` check xs = [1, 2] gives 2 }
expression crashes { python `$xs[0] if $xs else 0` cpp `$xs[0]` check xs = [1, 2] gives 1 }
expression search {
  python `bisect.bisect_left($xs, $x)` javascript `$xs.filter((y) => y < $x).length`
  given $xs is sorted check xs = [1, 3], x = 2 gives 1
}
expression by-guard {
  python `max($a, $b)` javascript `Math.max($a, $b)` when $a is int
  javascript `$a.length > $b.length ? $a : $b` when $a is string
  check a = 2, b = 3 gives 3
}
statement counts {
  python `for $i in range($n): ...` java `for (int $i = 0; $i < Math.abs($n); $i++) ...`
  check n = 2 showing i prints "0 1"
}
statement stable {
  python `$xs.sort(key=lambda x: x & 1)`
  cpp `sort($xs.begin(), $xs.end(), [](int a, int b) { return (a & 1) < (b & 1); });`
  check xs = [1, 2] leaves xs = [2, 1]
}
expression down { python `$a // 2` java `$a >> 1` like toward caveat "sign" on a = 7 check a = 7 gives 3 }
expression toward { python `int($a / 2)` javascript `Math.trunc($a / 2)` check a = 7 gives 3 }

translate python -> java
expression rest { from `$a % $b` to `$a % $b` example `x % 7` => `x % 7` with x = 10 }
statement grow {
  from `$v.append($x)` to `$v.add($x);` example `v.append(x)` => `v.add(x);` with v = [1], x = 2
}
"""


@pytest.fixture(scope="module")
def report():
    return try_samples([RuleFile("a.rrl", RULES)], Settings(default_rules=False))


def causes(report, name):
    return [each.cause for each in report.failures if each.cause.split(":")[0].split()[1] == name]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("tie", "on a = 0.5, `Math.round($a)` in Java gives 1, but `round($a)` in Python gives 0"),
        ("other-named", "on a = 0.5, "),
        ("idle", "the spellings do not part on a = 7"),
        ("signed", "on a = 7, b = -2, "),
        ("wraps", "on a = 2147483648.5, "),
        ("dollar", 't = "$$", '),
        ("crashes", "on xs = [], `$xs[0]` in C++ fails"),
        ("by-guard", "$a.length > $b.length"),
        ("counts", "on n = -1, "),
        ("stable", "on xs = [1, 8, 15, "),
        ("down", "on a = -1, `int($a / 2)`"),
        ("down", "the spellings do not part on a = 7"),
        ("rest", "on a = -1, b = 7, `$a % $b` in Java gives -1, but `$a % $b` in Python gives 6"),
    ],
)
def test_it_finds(report, name, words):
    assert any(words in each for each in causes(report, name)), causes(report, name)


@pytest.mark.parametrize("name", ["tie-named", "product", "narrow", "letters", "refused", "search", "grow"])
def test_it_tries_and_passes(report, name):
    assert causes(report, name) == []
    assert name not in {spelt.part.name for spelt, _ in report.boundaries.untried}


def test_a_caveat_that_names_no_values_is_listed_or_else_held_strictly(tmp_path, capsys):
    path = tmp_path / "a.rrl"
    path.write_text(
        'expression vague {\n python `$a % 2`\n js `$a % 2` caveat "sign"\n check a = 7 gives 1\n}\n'
    )
    assert cli.run(["rules", "test", str(path), "--no-default-rules", "--format", "json"]) == 0
    assert (
        json.loads(capsys.readouterr().out)["boundaries"]["untried"][-1]["why"]
        == "its caveat names no values"
    )
    assert cli.run(["rules", "test", str(path), "--no-default-rules", "--strict"]) == 1
    assert "a.rrl:3:6: rule vague: on a = -1, " in capsys.readouterr().out


def test_a_rare_caveat_is_assumed_and_an_exact_spelling_mends_it():
    source = ruler.Code("def f(s, n):\n    return s.zfill(n)\n", "python")
    target = ruler.Code('function f(s, n) {\n  return s.padEnd(n, "0");\n}\n', "javascript")
    repaired = ruler.repair(source, target, [{"args": ["12", 4]}, {"args": ["-12", 5]}]).repaired
    assert "zeroFilled(s, n)" in repaired
    short = ruler.Code(target.text.replace("padEnd", "padStart"), "javascript")
    [link] = ruler.align(source, short).links
    assert (link.reason, link.assumes) == ("rule", ["the zeros come before a sign"])


@pytest.mark.parametrize(
    ("named", "alike", "unlike"),
    [
        ({"i": -1}, {"i": -8}, {"i": 0}),
        ({"i": 9}, {"xs": []}, {"i": 0}),
        ({"s": "a b"}, {"s": " "}, {"s": ""}),
        ({"xs": [2, 2]}, {"xs": [1, 3, 1]}, {"xs": [3, 1]}),
        ({"i": 2.5}, {"i": 0.125}, {"i": 0.49999999999999994}),
    ],
)
def test_an_on_speaks_for_values_like_its_own(named, alike, unlike):
    usual = {"xs": [4, 5], "i": 1, "s": "abc"}
    assert is_like(named, usual | alike, usual)
    assert not is_like(named, usual | unlike, usual)


def test_any_generated_value_can_be_named_by_an_on():
    usual = {"xs": [[1, 2]], "i": 0, "s": "12", "a": 1.5, "m": {"ab": [1]}}
    rows = rows_around(usual, {name: type_of(value) for name, value in usual.items()}, ["i", "a"])
    for row in random.Random(0).sample(rows, 100):
        assert is_like(row, row, usual), row
