"""A literal table whose entries differ is linked in part, and those entries are named."""

import pytest
from pairs import SETTINGS

from ruler.alignment.aligner import align_pairs
from ruler.alignment.entries import differing_entries
from ruler.alignment.model import Pair
from ruler.languages import language_named
from ruler.rules.base import rule_base
from ruler.syntax.parsing import read_program

RATES = 'RATES = {"aa": 1, "bb": 20, "cc": 30}\n'


def aligned(source, language, target):
    ours, theirs = language_named("python"), language_named(language)
    pair = Pair(read_program(ours, source), read_program(theirs, target))
    return align_pairs([pair], rule_base(SETTINGS).table(ours, theirs), SETTINGS)[0]


@pytest.mark.parametrize(
    ("language", "target", "reason", "entries"),
    [
        ("javascript", "const RATES = { aa: 1, bb: 20, cc: 30 };", "rule", []),
        ("javascript", "const RATES = { aa: 1, bb: 21, cc: 30 };", "partial", [("20", "21")]),
        ("javascript", "const RATES = { aa: 1, cc: 30 };", "partial", [("bb", None), ("20", None)]),
        ("cpp", 'map<string, int> RATES = {{"aa", 1}, {"b", 20}, {"cc", 30}};', "partial", [("bb", "b")]),
        (
            "java",
            'class A { static Map RATES = Map.of("aa", 1, "bb", 20, "cc", 3); }',
            "partial",
            [("30", "3")],
        ),
    ],
)
def test_only_the_entries_that_differ_are_named(language, target, reason, entries):
    alignment = aligned(RATES, language, target)
    [link] = alignment.links
    assert link.reason == reason
    assert [tuple(x and x.mark for x in each) for each in differing_entries(alignment, link)] == entries


def test_a_nameless_export_pairs_with_the_only_function_that_nothing_calls():
    source = "def half(n):\n    return _cut(n) if n else 0\n\ndef _cut(n):\n    return n // 2\n"
    target = "module.exports = function (a, b) { while (b) b--; };\nfunction cut(n) { return n >> 1; }"
    partners = aligned(source, "javascript", target).partners
    assert {one.name: other.name for one, other in partners.items()}["half"] == "exports"
