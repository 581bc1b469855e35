"""A language that has only `return` gets its other spellings by mining."""

import json

import pytest

import ruler
from ruler import cli
from ruler.mining.trials import Ran
from ruler.rules.base import load_rules
from ruler.rules.patterns import HOLE
from ruler.running.contract import Outcome
from ruler.settings import RuleFile
from ruler.values.model import Flags, Unordered

BASE = """
statement return { python `return $e` java, javascript `return $e;` }
expression subtract { python, java `$a - $b` check a = 2, b = 3 gives -1 }
expression absolute { python `abs($a)` java `Math.abs($a)` check a = -3 gives 3 }
expression length { python `len($xs)` java `$xs.length()` check xs = "abc" gives 3 }
expression upper { python `$s.upper()` java `$s.toUpperCase()` check s = "ab" gives "AB" }
expression is-none { python `$a is None` java `$a == null` }
expression floor-mod {
  python `$a % $b`
  java `Math.floorMod($a, $b)`
  like truncating-mod caveat "the signs differ" unless $a is nonnegative, $b is nonnegative
  check a = -7, b = 3 gives 2
}
expression truncating-mod {
  python `math.fmod($a, $b)`
  java `$a % $b`
  check a = -7, b = 3 gives -1
}
"""
MAGNITUDE = "function size(%s) { /* ours */ return %s < 0 ? -%s : %s; }"
NUMBERS, WORDS = [[7, 2], [9, 40]], [["ab", 1], ["cde", 2]]
PAIRS = [
    ("a - b", "a - b", NUMBERS),
    ("(a - b) ** 2", "Math.pow(a - b, 2)", NUMBERS),
    ("a - b", "-(b + -a)", NUMBERS),
    ("b % a", "b % a", NUMBERS),
    ("abs(a - b)", f"size(a - b); }} {MAGNITUDE % (('x',) * 4)} {{", NUMBERS),
    ("abs(b)", f"size(b); }} {MAGNITUDE % (('amount',) * 4)} {{", NUMBERS),
    ("len(a) - b", "a.length - b", WORDS),
    ("a is None", "a === -1", NUMBERS),
    ("a.upper()", "a", [["7", 1], ["12", 1]]),
]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("spellings")
    cases = [
        {
            "source": {"language": "python", "code": f"def f{nth}(a, b):\n    return {source}\n"},
            "target": {"language": "javascript", "code": f"function f{nth}(a, b) {{ return {target} }}"},
            "tests": [{"args": each} for each in arguments],
        }
        for nth, (source, target, arguments) in enumerate(PAIRS)
    ]
    (folder / "cases.jsonl").write_text("".join(json.dumps(each) + "\n" for each in cases))
    base, mined = folder / "base.rrl", folder / "mined.rrl"
    base.write_text(BASE)
    command = ["mine", str(folder / "cases.jsonl"), "-o", str(mined), "--no-default-rules", "-j", "1"]
    assert cli.run([*command, "--rules", str(base)]) == 0
    return [base, mined]


@pytest.fixture(scope="module")
def spellings(files):
    rules = load_rules([RuleFile(str(each), each.read_text()) for each in files])
    return {each.name: each.spellings for each in rules if each.support}


def test_only_what_a_run_bears_out_joins_a_concept_and_a_look_alike_joins_its_own(spellings):
    assert {name: [each.code.text for each in own] for name, own in spellings.items()} == {
        "subtract": ["$a - $b"],
        "truncating-mod": ["$a % $b"],
        "absolute": ["size($a)"],
        "length": ["$xs.length"],
    }


def test_a_spelling_is_guarded_by_the_kinds_that_passed(spellings):
    assert [each.condition for each in spellings["length"][0].when] == [("$xs", ("string",))]


def test_a_function_that_programs_define_for_a_missing_call_becomes_a_helper(spellings):
    assert spellings["absolute"][0].helpers == ("function size(a) {  return a < 0 ? -a : a; }",)


def test_the_spellings_pass_their_concepts_checks(files, capsys):
    command = ["rules", "test", "--no-default-rules", str(files[1]), "--rules", str(files[0])]
    assert cli.run(command) == 0, capsys.readouterr().out


def link(source, target, rules):
    java = ruler.Code(f"class A {{ int f(String s, int n) {{ return {source}; }} }}", "java")
    script = ruler.Code(f"function f(s, n) {{ return {target}; }}", "javascript")
    [found] = ruler.align(java, script, rules=rules, default_rules=False).links
    return found


def test_they_serve_a_language_that_the_corpus_lacks(files):
    assert link("s.length() % n", "s.length % n", files[:1]).reason == "partial"
    assert link("s.length() % n", "s.length % n", files).reason == "rule"


def test_a_written_spelling_takes_the_place_of_a_mined_one_so_that_its_caveat_shows(files, tmp_path):
    written = tmp_path / "written.rrl"
    written.write_text('expression length { javascript `$xs.length` caveat "it counts units" }')
    [assumed] = link("s.length()", "s.length", [*files, written]).assumes
    assert "it counts units" in assumed


TYPED_BASE = """
statement return { python, go `return $e` }
expression append { python `$xs.append($x)` java `$xs.add($x)` check xs = [1], x = 2 leaves xs = [1, 2] }
statement copied { python `return [$x for $x in $xs]` cpp `return $xs;` check xs = [1] gives [1] }
expression suffix { python `$xs[$i:]` javascript `$xs.slice($i)` check xs = [4, 5], i = 1 gives [5] }
"""
TYPED_PAIRS = [
    ("xs.append(n)\n    return xs", "xs = append(xs, n)\nreturn xs"),
    ("assert 0 <= n <= len(xs)\n    return xs[n:]", "return xs[n:]"),
    (
        "return [x for x in xs]",
        "kept := []int{}\nfor _, v := range xs {\nkept = append(kept, v)\n}\nreturn kept",
    ),
]


def test_a_typed_language_gets_loops_for_calls_open_types_and_caveats_where_it_fails(tmp_path):
    cases = [
        {
            "source": {"language": "python", "code": f"def f(xs: list[int], n: int):\n    {source}\n"},
            "target": {"language": "go", "code": f"func f(xs []int, n int) []int {{\n{target}\n}}"},
            "tests": [{"args": [[3, 1, 2], 1]}],
        }
        for source, target in TYPED_PAIRS
    ]
    (tmp_path / "cases.jsonl").write_text("".join(json.dumps(each) + "\n" for each in cases))
    base, mined = tmp_path / "base.rrl", tmp_path / "mined.rrl"
    base.write_text(TYPED_BASE)
    command = ["mine", str(tmp_path / "cases.jsonl"), "-o", str(mined), "--no-default-rules", "-j", "1"]
    assert cli.run([*command, "--rules", str(base)]) == 0
    rules = load_rules([RuleFile(str(each), each.read_text()) for each in (base, mined)])
    found = {each.name: each.spellings[0] for each in rules if each.support}
    assert [each.choices for each in found["append"].when] == [("list",)]
    assert found["suffix"].writable and found["suffix"].caveat.endswith("Go fails")
    loop = "$a := []$Item{}; for _, $x := range $xs { $a = append($a, $x) }; return $a"
    assert HOLE.sub("$", found["copied"].code.text) == HOLE.sub("$", loop)
    assert "[]$Item{}" in found["copied"].code.text


def test_a_key_that_is_set_to_false_has_not_left_a_set():
    source = Outcome(returned=[Unordered([1]), 2])
    assert Ran(0, source, Outcome(returned=[Flags({1: True}), 2])).agrees
    assert not Ran(0, source, Outcome(returned=[Flags({1: True, 2: False}), 2])).agrees


def test_a_mined_example_may_follow_from_a_rule_that_was_written_since(tmp_path, capsys):
    rule = "translate python -> java\nexpression mined-abs {{ from `abs($a)` to `Math.abs($a)` {} {} }}"
    for support, status in (("support 2", 0), ("", 1)):
        (tmp_path / "my.rrl").write_text(rule.format("example `-a` => `-a`", support))
        assert cli.run(["rules", "test", str(tmp_path / "my.rrl"), "--no-run"]) == status
    assert "derived without this rule" in capsys.readouterr().out
