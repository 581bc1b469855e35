"""From confirmed statements to rules. No program runs here."""

from dataclasses import replace
from random import Random
from re import escape, finditer

import pytest

from ruler import pipeline
from ruler.cases import Case, Side
from ruler.languages import language_named
from ruler.mining.examples import examples_of
from ruler.mining.refuting import StandingRule
from ruler.mining.rulebook import file_text, learnt_rules, section_of
from ruler.mining.samples import Observations, StatementPair, Witness
from ruler.rules.base import load_rules
from ruler.rules.formatting import format_rules
from ruler.settings import RuleFile, Settings
from ruler.syntax.parsing import read_program
from ruler.syntax.program import Span
from ruler.values.types import Type

ALONE = Settings(default_rules=False, engine="embedded")
FRAMES = {"python": "def f():\n    %s\n", "cpp": "void f() { %s }", "java": "class A { void f() { %s } }"}
BASICS = [("x = y", "x = y;"), ("x = y + z", "x = y + z;"), ("return x", "return x;")]


def case_of(source, target, languages=("python", "cpp"), name="a"):
    sides = zip(languages, (source, target), strict=True)
    return Case(name, *(Side(language_named(each), FRAMES[each] % code, each) for each, code in sides))


def witness(name, source, target, languages):
    """A body that is only `break` is no part of the pair."""
    case = case_of(source, target, languages, name)
    programs = [read_program(side.language, side.code) for side in (case.source, case.target)]
    runs = [[each for each in program.statements if each.role != "jump"] for program in programs]
    return Witness(case, Observations((StatementPair.of(*runs),)))


def witnesses(pairs, languages=("python", "cpp"), times=2):
    return [
        witness(f"{number}.{time}", *pair, languages)
        for number, pair in enumerate(pairs)
        for time in range(times)
    ]


def mined(found, settings=ALONE, both=False, support=2):
    """The rules as they are before any is tried."""
    examples = [each for one in sorted(found, key=lambda x: x.case.id) for each in examples_of(one)]
    sides = {found[0].direction: examples, found[0].direction[::-1]: [each.swapped() for each in examples]}
    sections = [
        section_of(direction, [*map(StandingRule, learnt_rules(own, support, settings))], both)
        for direction, own in list(sides.items())[: 1 + both]
    ]
    return RuleFile("mined.rrl", file_text(sections))


def beside(own):
    text = f"translate python -> cpp\n{own}"
    return Settings((RuleFile("own.rrl", text),), default_rules=False, engine="embedded")


def with_kinds(found, *kinds):
    """For each side, the kinds of some expressions, by their text."""

    def spans(code, by_text):
        return {
            Span(*at.span()): Type(kind)
            for text, kind in by_text.items()
            for at in finditer(escape(text), code)
        }

    return [
        replace(
            each,
            seen=each.seen._replace(
                kinds=tuple(map(spans, (each.case.source.code, each.case.target.code), kinds))
            ),
        )
        for each in found
    ]


def patterns(file):
    return {(rule.sources[0].text, rule.targets[0].code.text): rule for rule in load_rules([file])}


def translates(file, source, target):
    result = pipeline.align(
        case_of(source, target), Settings((file,), default_rules=False, engine="embedded")
    )
    return [link.reason for link in result.links] == ["rule"]


def test_statements_that_differ_in_one_subtree_give_expression_and_token_rules():
    file = mined(witnesses([*BASICS, ("x = len(v)", "x = v.size();"), ("return True", "return true;")]))
    assert {key: rule.level for key, rule in patterns(file).items()} == {
        ("$a = $b", "$a = $b;"): "statement",
        ("return $a", "return $a;"): "statement",
        ("$a + $b", "$a + $b"): "expression",
        ("len($a)", "$a.size()"): "expression",
        ("True", "true"): "token",
    }
    assert translates(file, "return len(p) + (q + 4)", "return p.size() + (q + 4);")
    assert not translates(file, "return len(p) + 4", "return p.size() + 5;")


def test_a_header_is_learnt_though_no_example_has_a_bare_name_in_it():
    pairs = [(f"if a {sign} b: break", f"if (a {sign} b) break;") for sign in ("<", ">", "==")]
    assert {source for source, _ in patterns(mined(witnesses(pairs)))} == {
        "if $a: ...",
        "$a < $b",
        "$a > $b",
        "$a == $b",
    }


def test_one_statement_against_several():
    pair = ("a, b = b, a", "int spare = a; a = b; b = spare;")
    file = mined(witnesses([pair]))
    assert list(patterns(file)) == [("$a, $b = $b, $a", "$T $c = $a; $a = $b; $b = $c;")]
    assert translates(file, "p, q = q, p", "long t = p; p = q; q = t;")


def test_a_constant_becomes_a_hole_only_once_it_has_varied():
    def filled(value):
        return (f"t = [{value}] * n", f"vector<int> t(n, {value});")

    assert not translates(mined(witnesses([filled(0)])), *filled(7))
    assert translates(mined(witnesses([filled(0)])), *filled(0))
    assert translates(mined(witnesses([filled(0), filled(1), filled(-1)])), *filled(7))


def test_a_constant_of_the_construct_stays():
    loops = [(f"for i in range({a}, n + 1): break", f"for (int i = {a}; i <= n; i++) break;") for a in "1k"]
    assert [source for source, _ in patterns(mined(witnesses(loops)))] == ["for $i in range($a, $b + 1): ..."]


def test_a_type_that_gives_the_first_value_stays():
    file = mined(witnesses([("s = ''", "string s;"), ("v = []", "vector<int> v;")]))
    assert {target for _, target in patterns(file)} == {"string $a;", "vector<$T> $a;"}


def test_support_counts_programs_not_statements():
    one_program = [witness("same", "x = abs(y)", "x = abs(y);", ("python", "cpp"))] * 5
    rules = patterns(mined(witnesses(BASICS, times=3) + one_program))
    assert rules["$a + $b", "$a + $b"].support == 3
    assert not any("abs" in source for source, _ in rules)


@pytest.mark.parametrize(
    "lucky",
    [
        ("x = a + 1", "x = a + 2;"),
        ("x = 0", "x = 1;"),
        ("x = [a for _ in range(n)]", "x = vector<int>(n, a);"),
        ("x = a + b", "x = a;"),
        ("t = [0] * n", "int t[100];"),
        ("x = defaultdict(list)", "x = {};"),
        ("x = 10 ** 9 + 7", "x = 1000000009;"),
        ("x = 'secret'.upper()", 'x = upper("secret");'),
    ],
)
def test_what_is_wrong_in_form_is_never_learnt(lucky):
    assert not translates(mined(witnesses(BASICS) + witnesses([lucky], times=5)), *lucky)


def test_other_translations_outweigh_a_lucky_one():
    right, lucky = ("x = a < b", "x = a < b;"), ("x = a < b", "x = a <= b;")
    few = [witness(f"lucky{time}", *lucky, ("python", "cpp")) for time in range(2)]
    assert translates(mined(witnesses(BASICS) + few), *lucky)
    file = mined(witnesses(BASICS) + witnesses([right], times=60) + few)
    assert translates(file, *right) and not translates(file, *lucky)


def test_a_reject_line_refuses_a_rule_in_both_directions():
    settings = beside("expression less { from `$a < $b` to `$a < $b` reject `p < q` => `p <= q` }")
    found = witnesses([*BASICS, ("x = a < b", "x = a <= b;")])
    assert mined(found, both=True).text.count("`$a <= $b`") == 2
    assert "<=" not in mined(found, settings, both=True).text


def test_only_what_the_rules_in_force_lack_is_learnt():
    settings = beside(
        """statement assign { from `$x = $e` to `$x = $e;` }
        expression add { from `$a + $b` to `$a + $b` }"""
    )
    found = witnesses([("x = y + z", "x = y + z;"), ("x = len(v + w) + z", "x = (v + w).size() + z;")])
    found += witnesses([("x = len(v)", "x = v.size();")])
    assert list(patterns(mined(found, settings))) == [("len($a)", "$a.size()")]


def test_rules_too_rare_to_keep_still_show_their_parts():
    pairs = [(f"x {sign}= {value}", f"x {sign}= {value};") for sign in "+-" for value in ("y", "~y")]
    found = witnesses(pairs[::2]) + witnesses(pairs[1::2])  # two programs for each sign
    assert list(patterns(mined(found, support=4))) == [("~$a", "~$a")]


def test_a_value_does_not_pass_for_a_truth():
    found = witnesses([("x = m.get(k)", "x = m.contains(k);")])
    assert "contains($b)`" in mined(witnesses(BASICS) + found).text
    found = with_kinds(found, {"m.get(k)": "int"}, {"m.contains(k)": "bool"})
    assert "contains" not in mined(witnesses(BASICS) + found).text


def test_a_type_may_widen_but_not_narrow():
    pairs = [("int a = b;", "int a = b;"), ("int a = b;", "long long a = b;")]
    rules = patterns(mined(witnesses(pairs, ("java", "cpp")), both=True))
    assert ("int", "long long") in rules and ("long long", "int") not in rules


def test_types_translate_as_tokens():
    pairs = [("int a = b;", "int a = b;"), ("boolean a = b;", "bool a = b;")]
    rules = patterns(mined(witnesses(pairs, ("java", "cpp"))))
    assert list(rules) == [("$T $a = $b;", "$T $a = $b;"), ("boolean", "bool")]


def test_the_text_is_formatted_has_no_names_and_ignores_the_order():
    found = witnesses(
        [
            *BASICS,
            ("tally = helper ( tally , 3 )", "tally = helper ( tally , 3 ) ;"),
            ("tally = ( tally + step ) * cost [ 2 ]", "tally = ( tally + step ) * cost [ 2 ] ;"),
            ("tally = step * cost", "tally = step * cost;"),
            ("heap . append ( step )", "heap . push_back (\n step ) ;"),
        ]
    )
    file = mined(found, both=True)
    assert format_rules(file) == file.text
    assert not any(name in file.text for name in ("tally", "helper", "step", "cost", "heap"))
    assert (
        "statement mined-append-as-push-back {\n  from `$a.append($b)`\n  to   `$a.push_back($b);`"
        in file.text
    )
    assert "translate cpp -> python only" in file.text
    for seed in range(2):
        assert mined(Random(seed).sample(found, len(found)), both=True) == file


def test_an_item_of_what_was_read_before_is_no_way_to_read():
    pairs = [("x = y", "x = y;"), ("x = data[0]", "x = data.nextInt();"), ("x = data[0]", "x = data.peek();")]
    found = {target for _, target in patterns(mined(witnesses(pairs, ("python", "java"))))}
    assert found == {"$a = $b;", "$a.peek()"}
