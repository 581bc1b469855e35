"""Rules are tried on real runs: guarded, made look-alikes or dropped; and they add to concepts."""

import json

import pytest

import ruler
from ruler import cli
from ruler.mining.holdings import Holding
from ruler.mining.typings import Typing, rows_for
from ruler.rules.base import load_rules
from ruler.settings import RuleFile
from ruler.values.types import CHAR, INT, STRING, Type

SUMS = ("int", "int", [[7, 2], [9, 4], [12, 5]])
WORDS = ("str", "int", [["a b", 1], ["c", 2], ["d e f", 3]])
TRANSLATIONS = [
    ("a % b", "a % b", SUMS),
    ("a + b", "a + b", SUMS),
    ("a - b", "a - b", SUMS),
    ("abs(a)", "Math.abs(a)", SUMS),
    ("abs(a)", "Math.trunc(a)", SUMS),
    ("a.count('x')", "a.search('x') + 1", WORDS),
    ("len(a)", "a.length", WORDS),
    ("a.capitalize()", "a.at(0).toUpperCase() + a.slice(1)", WORDS),
    ("a", "a", SUMS),
    ("a is b", "a === b", SUMS),
    ("chr(a) < 'A'", "a !== -1", SUMS),
]


def mine(folder, pairs, *flags):
    cases = [
        {
            "source": {"language": "python", "code": f"def f{nth}(a, b):\n    {source}\n"},
            "target": {"language": "javascript", "code": f"function f{nth}(a, b) {{\n{target}\n}}"},
            "tests": [{"args": each} for each in arguments],
        }
        for nth, (source, target, arguments) in enumerate(pairs)
    ]
    (folder / "cases.jsonl").write_text("".join(json.dumps(each) + "\n" for each in cases))
    output = folder / "mined.rrl"
    command = ["mine", str(folder / "cases.jsonl"), "-o", str(output), "--min-support", "1", "-j", "1"]
    assert cli.run([*command, *flags]) == 0
    return output


def targets(path):
    rules = load_rules([RuleFile("mined", path.read_text())])
    return {(rule.sources[0].text, rule.targets[0].code.text): rule.targets[0] for rule in rules}


@pytest.fixture(scope="module")
def mined(tmp_path_factory):
    pairs = [(f"return {one}", f"return {other};", kinds[2]) for one, other, kinds in TRANSLATIONS]
    return mine(tmp_path_factory.mktemp("refuting"), pairs, "--no-default-rules")


def test_a_rule_that_fails_below_zero_is_guarded(mined):
    when = {each.condition for each in targets(mined)["$a % $b", "$a % $b"].when}
    assert when == {(hole, words) for hole in ("$a", "$b") for words in (("float", "int"), ("nonnegative",))}
    assert {each.choices for each in targets(mined)["$a - $b", "$a - $b"].when} == {("float", "int")}
    assert "  to   `$a + $b` when $a is string, $b is string\n" in mined.read_text()
    assert ("$a", ("nonnegative",)) in [
        each.condition for each in targets(mined)["abs($a)", "Math.trunc($a)"].when
    ]


def test_a_rule_that_fails_at_a_boundary_is_a_look_alike_that_names_it(mined):
    [target] = [each for (source, _), each in targets(mined).items() if "capitalize" in source]
    assert not target.writable and target.caveat.startswith(
        "for $a = '', Python gives '' and JavaScript fails"
    )


def test_a_rule_is_tried_around_its_own_constants(mined):
    assert not any("chr" in source and each.writable for (source, _), each in targets(mined).items())


def test_identity_is_no_equality_though_small_integers_agree(mined):
    assert ("$a is $b", "$a === $b") not in targets(mined)


def test_a_comparison_is_tried_on_like_values_of_other_kinds():
    table = Type("map", INT, STRING)
    holdings = {"$a": INT, "$b": CHAR, "$c": STRING, "$d": table}
    typing = Typing(tuple((hole, Holding(kind, kind, ("", ""))) for hole, kind in holdings.items()))
    assert {"$a": 7, "$b": "7", "$c": "7", "$d": {"7": 7}} in rows_for(typing, 0, compares=True)


def test_each_rule_has_its_support_and_an_example_that_holds(mined, capsys):
    rules = load_rules([RuleFile("mined", mined.read_text())])
    assert all(rule.support and len(rule.samples) == 1 for rule in rules)
    assert any(rule.samples[0].values for rule in rules)
    assert cli.run(["rules", "test", "--no-default-rules", str(mined)]) == 0, capsys.readouterr().out


def test_parts_that_held_equal_values_give_a_rule_though_their_statements_are_unlike(tmp_path):
    counted = "(a.split('-').length - 1)"
    pairs = [
        (
            f"for a in a.split():\n        {one}\n    return b",
            f"for (a of a.split(' ')) {other}\nreturn b;",
            [[text, 1]],
        )
        for one, other, text in [
            ("b = b + 2 * a.count('-')", f"b += {counted} << 1;", "x-y z p-q-r"),
            ("b = b - a.count('-') * 4", f"b -= {counted} << 2;", "- z--"),
        ]
    ]
    found = targets(mine(tmp_path, pairs, "--no-default-rules", "--min-support", "2"))
    assert ("$a.count('-')", "$a.split('-').length - 1") in found


def test_a_spelling_that_one_direction_shows_serves_another(tmp_path):
    pairs = [("return max(a, b)", "return [a, b].reduce((x, y) => Math.max(x, y));", SUMS[2])]
    output = mine(tmp_path, pairs)
    assert "translate" not in output.read_text() and "  support 1\n" in output.read_text()
    source = ruler.Code("int f(int a, int b) { return max(a, b); }", "cpp")
    target = ruler.Code(f"function f(a, b) {{ {pairs[0][1]} }}", "javascript")
    assert [link.reason for link in ruler.align(source, target).links] == ["partial"]
    [link] = ruler.align(source, target, rules=output).links
    assert link.reason == "rule" and any("the mined rule" in each for each in link.assumes)
    assert cli.run(["rules", "test", str(output)]) == 0


def test_a_spelling_that_no_check_of_the_concept_suits_stays_a_rule_for_its_pair(tmp_path):
    """Python spells the intersection of sets so too."""
    pairs = [("a &= b\n    return a", "a = b && a;\nreturn a;", [[True, False], [True, True], [False, True]])]
    assert list(targets(mine(tmp_path, pairs))) == [("$a &= $b", "$a = $b && $a;")]
