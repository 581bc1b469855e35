"""Small programs through the real Datalog."""

from dataclasses import replace

import pytest
from pairs import SETTINGS, case_of

from ruler import pipeline
from ruler.errors import InputError
from ruler.settings import RuleFile


def links(source, target, settings=SETTINGS, languages=("python", "cpp")):
    result = pipeline.align(case_of(source, target, languages=languages), settings)
    return [(link.source, link.target, link.reason) for link in result.links]


def body(*statements):
    """A Python function and a C++ one from (Python, C++) lines. Line 1 is the signature."""
    source = "".join(f"    {line}\n" for line, _ in statements if line)
    target = "".join(f"    {line}\n" for _, line in statements if line)
    return f"def f(n, v):\n{source}", f"int f(int n, vector<int> v) {{\n{target}}}\n"


def with_only(rules):
    return replace(
        SETTINGS, default_rules=False, rule_files=(RuleFile("own.rrl", f"translate python -> cpp\n{rules}"),)
    )


def test_rules_compose_into_one_that_nobody_wrote():
    result = pipeline.align(case_of(*body(("t = n + len(v)", "int t = n + v.size();"))), SETTINGS)
    assert [(link.reason, link.rules) for link in result.links] == [("rule", ["add", "assign", "length"])]


def test_a_failing_hole_is_partial_and_no_rule_is_neighbours():
    source, target = body(
        ("t = max(n, 1)", "int t = min(n, 1);"), ("v.frob()", "frobnicate(v, 1);"), ("return t", "return t;")
    )
    assert [reason for *_, reason in links(source, target)] == ["partial", "neighbours", "rule"]


def test_one_to_many():
    source, target = body(
        ("t = [7] * n", "int t[n];"), ("", "for (int i = 0; i < n; i++)"), ("", "t[i] = 7;")
    )
    assert links(source, target) == [([2], [2, 3, 4], "rule")]


def test_a_group_with_one_wrong_hole_stays_a_group():
    source, target = body(
        ("t = [7] * n", "int t[n];"), ("", "for (int i = 0; i < n; i++)"), ("", "t[i] = 8;")
    )
    assert links(source, target) == [([2], [2, 3, 4], "partial")]


def test_many_to_one_by_a_rule_written_from_the_targets_side():
    rules = RuleFile(
        "own.rrl", "translate cpp -> python\nstatement both { from `mix($a, $b);` to `stir($a); shake($b)` }"
    )
    source, target = body(("stir(n)", "mix(n, v);"), ("shake(v)", ""))
    assert links(source, target, replace(SETTINGS, rule_files=(rules,))) == [([2, 3], [2], "rule")]


def test_repeated_statements_keep_their_order():
    step = ("n += 1", "n++;")
    source, target = body(step, ("n *= 2", "n *= 2;"), step, ("n += 1", ""), ("return n", "return n;"))
    assert [(s, t) for s, t, _ in links(source, target)] == [([2], [2]), ([3], [3]), ([4], [4]), ([6], [5])]


def test_reordered_declarations():
    source, target = body(("a = 1", "int c = 3;"), ("b = 2", "int a = 1;"), ("c = 3", "int b = 2;"))
    assert links(source, target) == [([2], [3], "rule"), ([3], [4], "rule"), ([4], [2], "rule")]


def test_a_renamed_variable_is_held_to_its_new_name():
    source, target = body(
        ("a = n", "int p = n;"), ("b = 2", "int q = 2;"), ("a += b", "p += q;"), ("return a", "return q;")
    )
    assert [reason for *_, reason in links(source, target)] == ["rule", "rule", "rule", "partial"]


def test_functions_pair_by_name_then_by_likeness():
    source = """
        def add_up(a, b):
            return a + b
        def twice(a):
            return a * 2
        def minus(a, b):
            return a - b
    """
    target = """
        int dbl(int a) {
            return a * 2; }
        int sub(int a, int b) {
            return a - b; }
        int addUp(int a, int b) {
            return a + b; }
    """
    assert links(source, target) == [([2], [6], "rule"), ([4], [2], "rule"), ([6], [4], "rule")]


def test_split_for_headers_align_part_by_part():
    code = "int f(int n) {\nfor (int i = 0;\ni < n;\ni++) { }\n}"
    assert pipeline.align(case_of(code, code, languages=("java", "cpp")), SETTINGS).alignment == [
        [2, 2],
        [3, 3],
        [4, 4],
    ]


@pytest.mark.parametrize(
    ("source", "target", "reason"),
    [
        ("twice(n, n)", "dup(n);", "rule"),
        ("twice(n, 1)", "dup(n);", "neighbours"),
        ("twice(1, 1)", "dup(1);", "neighbours"),
    ],
)
def test_a_repeated_hole_repeats_and_where_constrains(source, target, reason):
    settings = with_only("statement dup { from `twice($x, $x)` to `dup($x);` where $x is name }")
    assert links(*body((source, target)), settings) == [([2], [2], reason)]


def test_a_list_hole_takes_any_number():
    settings = with_only("expression all { from `every($first, $$rest)` to `each($$rest)` }")
    source, target = body(
        ("every(0)", "each();"), ("every(0, n, 2)", "each(n, 2);"), ("every(0, n, 2)", "each(n);")
    )
    assert [reason for *_, reason in links(source, target, settings)] == ["rule", "rule", "partial"]


@pytest.mark.parametrize(("shift", "end"), [(30, 70), (50, 120)])
def test_a_long_insertion_does_not_lose_the_way(shift, end):
    shared = [(f"n += {k}", f"n += {k};") for k in range(2, end)]
    extra = [("", f"cout << {k};") for k in range(shift)]
    found = links(*body(*extra, *shared, *((f"print({k}, 1, 2, 3, 4)", "") for k in range(shift))))
    assert [(s, t) for s, t, reason in found if reason == "rule"] == [
        ([k], [k + shift]) for k in range(2, end)
    ]


@pytest.mark.parametrize(
    ("source", "target", "languages", "message"),
    [
        (
            "def f(): return 1",
            "def f(): return 1",
            ("python", "python"),
            "this is Python, and so is source.python",
        ),
        ("int f() { return 1; }", "def f():\n    return 1", ("python", "cpp"), "not Python, but it reads as"),
        (
            "# nothing\n",
            "int f() { return 1; }",
            ("python", "cpp"),
            "source.python: there is no Python statement",
        ),
    ],
)
def test_a_senseless_pair_is_refused(source, target, languages, message):
    with pytest.raises(InputError, match=message):
        links(source, target, languages=languages)


def test_a_bad_case_costs_only_its_own_result():
    good = case_of(*body(("return n", "return n;")))
    results = pipeline.align_many([good, case_of("", ""), good], SETTINGS)
    assert [result.status for result in results] == ["aligned", "error", "aligned"]


def test_a_declaration_leaves_the_loop_after_it_to_the_sources_own_loop():
    source, target = body(
        ("best = 0", ""),
        ("t = [0] * n", "int t[n];"),
        ("for i in range(n):", "for (int i = 0; i < n; i++)"),
        ("    t[i] = v[i]", "    t[i] = v[i];"),
    )
    assert [link[:2] for link in links(source, target)] == [([3], [2]), ([4], [3]), ([5], [4])]


def test_a_chain_of_comparisons_joins_the_and_before_it():
    source, target = body(("t = n > 1 and 0 <= v[0] < n", "bool t = n > 1 && 0 <= v[0] && v[0] < n;"))
    assert links(source, target) == [([2], [2], "rule")]
