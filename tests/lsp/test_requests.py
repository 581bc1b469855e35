from pathlib import Path

import pytest
from lsprotocol import types
from pygls.uris import to_fs_path

from ruler.languages import all_languages
from ruler.rules.conditions import QUALITIES, SORTS

CONCEPT = "expression gap {\n  python `gap($a, $b)`\n"
RULE = "translate python -> cpp\nexpression gap {\n  from `gap($a, $b)`\n"


def offered(editor, marked):
    return {item.label for item in editor.at_cursor(types.TEXT_DOCUMENT_COMPLETION, marked)}


@pytest.mark.parametrize(
    ("marked", "wanted"),
    [
        ("‸", {"translate", "statement", "expression", "token"}),
        ("translate python -> ‸", {each.name for each in all_languages()}),
        (CONCEPT + "  cpp `f($a)` when $a is ‸", set(QUALITIES)),
        (CONCEPT + '  cpp `f($a)` caveat "x" unless $a is int or fl‸\n}', set(QUALITIES)),
        (CONCEPT + "  where $a is name, $b is ‸\n}", set(SORTS)),
        (CONCEPT + "  oops ! ?\n  where $a is ‸\n}", set(SORTS)),
        (CONCEPT + "  cpp ‸", {"also", "from"}),
        (CONCEPT + "  where $‸", {"$a", "$b"}),
        (CONCEPT + "  check ‸", {"a", "b", "showing", "gives", "leaves", "prints"}),
        (RULE + "  to `g($‸\n  also `h($a)`\n}", {"$a", "$b"}),
        (RULE + "  ‸\n}", {"from", "to", "also", "where", "given", "example", "reject", "support"}),
        (RULE + "  to `g(wh‸)`", set()),
        (RULE + "  # wh‸", set()),
        (RULE + '  to `g()` caveat "wh‸', set()),
        (RULE + "}\nexpression ‸", set()),
    ],
)
def test_completion_offers_what_may_stand_at_the_cursor(editor, marked, wanted):
    assert offered(editor, marked) == wanted


def test_completion_offers_concepts_of_the_level(editor):
    alike = offered(editor, "expression mine { }\n" + CONCEPT + "  like ‸")
    assert {"mine", "sort"} <= alike
    assert not {"gap", "swap"} & alike
    assert "swap" in offered(editor, "statement sw‸")


def test_a_completion_replaces_the_whole_of_a_name_with_hyphens(editor):
    item, *_ = editor.at_cursor(types.TEXT_DOCUMENT_COMPLETION, CONCEPT + '  cpp `"😀"` like sort-de‸')
    assert item.text_edit.range == types.Range(types.Position(2, 18), types.Position(2, 25))


def hovered(editor, marked):
    answer = editor.at_cursor(types.TEXT_DOCUMENT_HOVER, marked)
    return answer and answer.contents.value


def test_hover_shows_the_tree_and_the_other_spellings(editor):
    shown = hovered(
        editor, "statement swap {\r\n  java `half\r\n  cpp also `tr‸ade($a, $b);`\r\n  js `own()`"
    )
    assert shown.startswith("C++\n```text\nstatement\n")
    assert "hole $b" in shown
    assert "js `own()`" in shown
    assert "statement swap, rules/core/assignment.rrl:" in shown
    assert "`$a, $b = $b, $a`" in shown
    assert "trade($a" not in shown


@pytest.mark.parametrize(
    ("marked", "wanted"),
    [
        (RULE + "  to `‸$a->b`", "C++\n"),
        (RULE + "  example `‸x // y` => `x`", "Python\n"),
        (RULE + "  example `x` => `‸x`", "C++\n"),
        (CONCEPT + "  example python `x` => java `int ‸y = x;`", "Java\n"),
        (CONCEPT + "  java, cpp `$a`\n  also `‸$a + $b`", "Java, C++\n"),
        ("translate python->cpp token plus { from `‸+` }", "hole $left"),
        (CONCEPT + "  like so‸rt", "`$xs.sort()`"),
    ],
)
def test_hover_reads_code_in_its_own_language(editor, marked, wanted):
    assert wanted in hovered(editor, marked)


@pytest.mark.parametrize("marked", ["‸", "# so‸rt", RULE + "  to `(‸(`", RULE + "  to `g()` import `‸x`"])
def test_hover_is_silent_elsewhere(editor, marked):
    assert hovered(editor, marked) is None


@pytest.mark.parametrize(
    "marked", ["statement sw‸ap {}", "statement swap-by-hand‸ {", "statement mine { like ‸swap caveat"]
)
def test_a_concept_leads_to_its_shipped_part(editor, marked):
    [found] = editor.at_cursor(types.TEXT_DOCUMENT_DEFINITION, marked)
    lines = Path(to_fs_path(found.uri)).read_text("utf-8").split("\n")
    assert lines[found.range.start.line][found.range.start.character :] == "swap {"


@pytest.mark.parametrize("line", ["  to `g($‸b)`", "  where $b‸ is name", "  example `x` => `y` with ‸b = 1"])
def test_a_hole_leads_to_its_first_pattern(editor, line):
    [found] = editor.at_cursor(types.TEXT_DOCUMENT_DEFINITION, RULE + line)
    assert found.range == types.Range(types.Position(2, 16), types.Position(2, 18))


def edits(editor, uri):
    params = types.DocumentFormattingParams(
        types.TextDocumentIdentifier(uri), types.FormattingOptions(8, False)
    )
    return editor.ask(types.TEXT_DOCUMENT_FORMATTING, params)


def test_formatting_keeps_line_ends_and_replaces_all_of_the_text(editor):
    uri = editor.open("expression  gap{\r\npython `a` cpp `b`} # 😀")
    [edit] = edits(editor, uri)
    assert edit.new_text == "expression gap {\r\n  python `a`\r\n  cpp    `b`\r\n}  # 😀\r\n"
    assert edit.range == types.Range(types.Position(0, 0), types.Position(1, 24))
    editor.change(uri, edit.new_text)
    assert edits(editor, uri) is None
    editor.close(uri)


def test_formatting_leaves_alone_what_does_not_parse_or_is_not_open(editor):
    assert edits(editor, editor.open("expression   gap {")) is None
    assert edits(editor, "file:///not-open.rrl") is None
