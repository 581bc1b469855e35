import random
from itertools import permutations

import pytest

from ruler.authoring.checking import check
from ruler.errors import RulerError
from ruler.languages import all_languages
from ruler.rules.base import load_rules, shipped_files, table_of
from ruler.settings import RuleFile, Settings

HEADER = "translate python -> cpp\n"
ALONE = Settings(default_rules=False)


def problems(text, settings=ALONE):
    return check([RuleFile("a.rrl", text)], settings)[1]


def test_every_problem_comes_in_one_run_with_a_caret_and_a_hint():
    found = problems("""\
translate python -> cpp
expression open {
  from `$a + 1
  to   `$a + 1`
}
expresion misspelt {
  from `$a`
}
expression unclosed {
  from `$a - 1`
expression unparsed { from `$a +* 1` to `$a` }
expression level { from `return $a` to `f($a)` }
expression unbound { from `-$a` to `$a - $b` }
expression unbound { from `+$a` to `+$a` where $a is nice }
expression sample { from `~$a` to `~$a` example `~` => `~x` }
expression clause { form `$a` }
translate python -> rust
expression ignored { from `$a` to `$a` }
expression still-read { from }
translate java -> cpp
expression unbound { from ` ` to `1` }
""")
    expected = [
        (3, "backtick is never closed"),
        (6, "unexpected 'expresion'"),
        (9, "brace is never closed"),
        (11, "not a Python expression"),
        (12, "parses at the statement level"),
        (13, "unbound hole $b"),
        (14, "the name unbound is taken by the rule at a.rrl:13"),
        (14, "unknown constraint 'nice'"),
        (15, "not a Python expression"),
        (16, "unexpected 'form'"),
        (17, "unknown language 'rust'"),
        (19, "unexpected '}'"),
        (21, "empty"),
    ]
    assert [each.place.line for each in found] == [line for line, _ in expected]
    for problem, (_, words) in zip(found, expected, strict=True):
        assert words in problem.cause
        assert "^\nhint: " in str(problem)


def test_a_missing_header_is_one_problem():
    [problem] = problems("# Mine.\nexpression a { from `-$a` to `-$a` }\nexpression b { from `1` to `1` }\n")
    assert problem.place.line == 2 and "translate python -> cpp" in problem.hint


@pytest.mark.parametrize(
    ("general", "special"),
    [
        ("from `$a + $b` to `$a + $b`", "from `$x + $y` to `$x + $y`"),
        ("from `$a + $b` to `$a + $b`", "from `$a + 1` to `($a + 1)`"),
        ("from `$a + $b` to `$a + $b`", "from `$a + $a` to `$a + $a`"),
        ("from `$a + $b` to `$a + $b`", "from `$a + $b` to `$a + $b` where $b is literal or name"),
        ("from `-$a` to `-$a` where $a is name or string", "from `-$b` to `-$b` where $b is name"),
        ("from `max($$xs)` to `max({$$xs})`", "from `max($a, $b)` to `max({$a, $b})`"),
        ("from `int($a)` to `($T) $a`", "from `int($a)` also `(int) $a`"),
        ("from `-$a` to `-$a`", 'from `-$a` to `-$a` caveat "none"'),
    ],
)
def test_a_redundant_rule(general, special):
    [problem] = problems(f"{HEADER}expression one {{ {general} }}\nexpression two {{ {special} }}")
    assert problem.cause == "rule two is made redundant by one (a.rrl:2)"


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("from `$a + $b` to `$a + $b`", "from `$a + $b` to `$b + $a`"),
        ("from `$a + $b` to `$a + $b`", "from `$a + $b` to `$a + $b` when $a is string"),
        ('from `$a % $b` to `$a % $b` caveat "sign"', "from `$a % 1` to `$a % 1`"),
        ("from `int($a)` to `($T) $a`", "from `int($a)` to `(int) $a`"),
        ("from `$a * $b` also `$b * $a`", "from `$a * 2` to `2 * $a`"),
        ("from `-$a` to `-$a` where $a is name", "from `-$a` to `-$a` where $a is string"),
        ("from `$a + $b` to `$a + $b`", "from `$a + 1` to `$a + 1` to `1 + $a`"),
        ("from `$a + $b` to `$a + $b`", "from `$a + 1` to `$a + 1` support 5"),
        ("from `$a + $b` to `$a + $b` support 5", "from `$a + 1` to `$a + 1`"),
    ],
)
def test_two_rules_that_are_both_needed(one, other):
    assert problems(f"{HEADER}expression one {{ {one} }}\nexpression two {{ {other} }}") == []


def test_the_narrower_rule_is_the_redundant_one_wherever_it_stands():
    narrow = "statement narrow { from `while $c: ...` to `while ($c) ...` where $c is name support 2 }\n"
    [problem] = problems(
        HEADER + narrow + "statement wide { from `while $c: ...` to `while ($c) ...` support 9 }"
    )
    assert problem.cause.startswith("rule narrow is made redundant by wide")


def test_a_one_way_rule_does_not_serve_for_one_that_goes_both_ways():
    rule = "translate python -> cpp {} expression {} {{ from `-$a` to `-$a` }}\n"
    [problem] = problems(rule.format("only", "one") + rule.format("", "two"))
    assert problem.cause.startswith("rule one is made redundant by two")


@pytest.mark.parametrize(
    "clause",
    [
        f"from `f({'$a, ' * 20_000})`",
        f"from `{'(' * 5000}$a{')' * 5000}`",
        f"example `f({'a, ' * 20_000})` => `a`",
        f"example `a` => `a` with a = {'[' * 20_000}{']' * 20_000}",
        f"example `a` => `a` with a = {'9' * 6000}",
    ],
    ids=["wide pattern", "deep pattern", "wide sample", "deep value", "long number"],
)
def test_what_is_too_large_is_a_problem(clause):
    [problem] = problems(f"{HEADER}expression a {{ from `-$a` to `-$a` {clause} }}")
    assert problem.place.line == 2


def test_rules_for_several_statements_are_compared():
    rule = "statement {} {{ from `$a, $b = $b, $a` to `$T $t = $a; $a = $b; $b = $t;` }}\n"
    [problem] = problems(HEADER + rule.format("one") + rule.format("two"))
    assert problem.cause.startswith("rule two is made redundant by one")


def test_own_rules_are_held_against_the_shipped_ones():
    [problem] = problems(HEADER + "expression mine { from `$a - 1` to `$a - 1` }", Settings())
    assert "redundant by subtract (rules/core/" in problem.cause


PIECES = [
    *'`{}[]$#"\\,:=\n ',
    "``",
    "...",
    "$$",
    "$x",
    "=>",
    "is",
    "with",
    "where",
    "é",
    "\0",
    "1e999",
    "\ud800",
]


def mutated(chance):
    core = [each for each in shipped_files() if each.path.startswith("rules/core/")]
    header, *rules = chance.choice(core).text.split("\n}\n")
    text = "\n}\n".join([header, *chance.sample(rules[:-1], 2), ""])
    for _ in range(chance.randint(1, 4)):
        start, other = chance.randrange(len(text)), chance.randrange(len(text))
        piece = chance.choice([chance.choice(PIECES), "", text[other : other + chance.randint(1, 30)]])
        text = text[:start] + piece + text[start + chance.choice([0, 1, 1, 8]) :]
    return RuleFile("a.rrl", text)


def loads(file):
    try:
        rules = load_rules([file])
    except RulerError as error:
        assert error.place.path == "a.rrl" and str(error)
        return False
    for direction in permutations(all_languages(), 2):
        table_of(rules, *direction)
    return True


@pytest.mark.parametrize("seed", range(3))
def test_a_damaged_file_loads_or_is_refused_and_check_knows_which(seed):
    chance = random.Random(seed)
    for _ in range(40):
        file = mutated(chance)
        found = check([file], ALONE)[1]
        assert loads(file) or found, file.text
