import json
import random
import re
from dataclasses import replace

import pytest
from sample_pairs import CPP, PYTHON, WRONG_CPP

from ruler.cases import Case, Side
from ruler.languages import language_named
from ruler.reports import json as json_report
from ruler.reports import text
from ruler.reports.terminal import Screen, folded, width_of
from ruler.results import Change, Divergence, Link, Moment, Patch, Result, SetAside, Tried
from ruler.settings import Settings
from ruler.values.model import Unknown

CASE = Case("a", Side(language_named("py"), PYTHON, "a.py"), Side(language_named("cpp"), WRONG_CPP, "a.cpp"))
LINKS = [
    Link([2], [2], "rule", ["declare"]),
    Link([3], [3], "partial", ["count-up"]),
    Link([4], [4], "neighbours", []),
]
DIVERGES = Result(
    "a",
    "diverges",
    links=LINKS,
    tests=Tried(3, 0, 2, [SetAside({"args": ["x"]}, "TypeError")]),
    suspects=[3, 4],
    divergence=Divergence(
        "value", "result differs", {"args": [3]}, "result", 3, 6, 5, 6, [Moment(4, 4, {"i": 2}, {"i": 3})]
    ),
)
EDIT = Change([3], "i <= n", "i < n", "the bound is excluded", ["count-up"])


def shown(result, case=CASE, screen=None):
    return text.render(case, result, Settings(), screen)


def test_links_stand_side_by_side_with_their_reasons():
    assert shown(Result("a", "aligned", links=LINKS)) == (
        "   a.py (Python)               a.cpp (C++)\n"
        " 1 def total(n):             1 int total(int n) {\n"
        " 2     result = 0         =  2     int result = 0;                 rule: declare\n"
        " 3     for i in range(n): ~  3     for (int i = 0; i <= n; i++) {  partial: count-up\n"
        " 4         result += i    ?  4         result += i;                neighbours\n"
        " 5     return result         5     }\n"
        "                             6     return result;\n"
        "                             7 }\n"
        "\n"
        "3 links: 1 by rule (=), 1 by a rule in part (~), 1 by neighbours (?)\n"
    )


def test_every_line_is_shown_however_the_links_cross():
    chance = random.Random(3)
    for _ in range(50):
        links = [
            Link([line], chance.sample(range(1, 8), 2), "rule", []) for line in chance.sample(range(1, 6), 3)
        ]
        report = shown(Result("a", "aligned", links=links))
        assert all(line in report for line in (PYTHON + WRONG_CPP).splitlines())


@pytest.mark.parametrize("width", [60, 80, 120])
def test_long_and_wide_lines_are_folded_to_the_screen(width):
    case = replace(CASE, target=replace(CASE.target, code=WRONG_CPP.replace("0;", f"0; // {'長い ' * 70}")))
    table = shown(Result("a", "aligned", links=LINKS), case, Screen(width)).split("\n\n")[0]
    assert max(map(width_of, table.split("\n"))) <= width
    assert table.count("長") == 140


def test_folding_loses_nothing():
    assert folded("  abc defghijklmnopq", 9) == ["  abc", "   defghi", "   jklmno", "   pq"]


def test_a_divergence_shows_its_evidence():
    report = shown(DIVERGES)
    for part in (
        '{"args": [3]}',
        "result  3 in the source, 6 in the target",
        "source:4  i = 2  target:4  i = 3",
        "1.  a.cpp:3  for (int i = 0; i <= n; i++) {",
        '{"args": ["x"]}: TypeError',
        "Diverges on 2 of 3 given tests",
    ):
        assert part in report


def test_agreement_claims_only_what_was_tried():
    report = shown(Result("a", "agrees", links=LINKS, tests=Tried(1, 40, 0)))
    assert report.endswith(
        "\nAgrees on 1 given test and 40 generated inputs. Other inputs were not tried."
        " Parts: 1 checked, 0 unchecked, 0 unpaired.\n"
    )


def test_edits_give_their_reasons_and_a_partial_patch_is_marked():
    whole = replace(DIVERGES, status="repaired", patch=Patch([EDIT], False, CPP, 3, 3, 9, 10))
    report = text.findings(CASE, whole, Screen())
    assert "Edit at a.cpp:3: the bound is excluded\n  - i <= n\n  + i < n\n  rules: count-up" in report
    assert "passes 3 of 3 tests and 9 of 10 further inputs" in report and "artial" not in report
    partial = replace(DIVERGES, status="unrepaired", patch=Patch([EDIT], True, CPP, 2, 3, 0, 0))
    assert "Partial patch, not a repair:\n--- a/a.cpp" in text.findings(CASE, partial, Screen())


@pytest.mark.parametrize("coloured", [False, True])
def test_control_characters_never_reach_the_terminal(coloured):
    evil = "\x1b]0;x\x07\x9b2J\r\u202e"
    case = replace(CASE, target=Side(CASE.target.language, WRONG_CPP.replace("i++", evil), evil))
    result = replace(
        DIVERGES,
        links=[Link([2], [2], "rule", [evil])],
        tests=Tried(1, 0, 1, [SetAside({"stdin": evil}, evil)]),
        divergence=Divergence(
            "value", evil, {"stdin": evil}, evil, evil, 1, 1, 3, [Moment(1, 1, {evil: evil}, {})]
        ),
        patch=Patch([Change([3], evil, evil, evil, [evil])], True, evil, 0, 1, 0, 0),
    )
    report = shown(result, case, Screen(100, coloured))
    assert ("\x1b[31m" in report) == coloured
    assert re.sub(r"\x1b\[\d+m|\n", "", report).isprintable()


def test_values_that_json_lacks_become_strings():
    odd = [float("nan"), Unknown.UNDEFINED, {(1, 2): float("-inf")}, 1 << 20_000]
    line = json_report.to_line(
        Result("a", "diverges", divergence=Divergence("value", "", source_value=odd)).to_json()
    )
    expected = ["NaN", "<uninitialised>", {"[1, 2]": "-Infinity"}, hex(1 << 20_000)]
    assert json.loads(line)["divergence"]["source_value"] == expected
