"""The `on` of a caveat: how it is read, laid out and looked up."""

import pytest

import ruler
from ruler.authoring.checking import check
from ruler.languages import language_named
from ruler.rules.base import load_rules, rule_base, table_of
from ruler.rules.formatting import format_rules
from ruler.settings import RuleFile, Settings

RULES = """\
expression gap {
  python `gap($a, $b)`
  cpp    `$a - $b` caveat "it can be negative" unless $a is nonnegative on a = -1 on a = 2, b = 7
  like span caveat "one counts both ends" on b = set [1]
}

expression span {
  python `span($a, $b)`
  cpp    `span($a, $b)`
}

translate python -> cpp

expression most {
  from `most($$xs)`
  to   `most({$$xs})` caveat "it needs one" on xs = [] import `#include <most>`
}
"""


def test_the_values_are_found_by_rule_and_caveat():
    table = table_of(load_rules([RuleFile("my.rrl", RULES)]), language_named("python"), language_named("cpp"))
    assert table.parting_values("gap", "it can be negative") == [{"$a": -1}, {"$a": 2, "$b": 7}]
    assert table.parting_values("span", "one counts both ends") == [{"$b": [1]}]
    assert table.parting_values("most", "it needs one") == [{"$$xs": []}]
    assert table.parting_values("most", "it can be negative") == []


def test_a_link_knows_where_its_assumption_fails():
    direction = language_named("python"), language_named("javascript")
    pair = (
        ruler.Code("def f(x):\n    return round(x)\n", "python"),
        ruler.Code("function f(x) {\n  return Math.round(x);\n}\n", "javascript"),
    )
    [caveat] = ruler.align(*pair).links[0].assumes
    assert {"$a": 2.5} in rule_base(Settings()).table(*direction).parting_values("round", caveat)


def test_they_stay_on_the_line_of_their_caveat():
    assert format_rules(RuleFile("my.rrl", RULES.replace(" on ", "\n on  "))) == RULES


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [("on c = 1", "no pattern of this rule has $c"), ("on a = `x`", "`on` takes values, not code")],
)
def test_a_bad_one_is_a_problem(wrong, cause):
    file = RuleFile("my.rrl", RULES.replace("on a = -1", wrong))
    [problem] = check([file], Settings(default_rules=False), redundancy=False)[1]
    assert (problem.cause, problem.place.line) == (cause, 3)
