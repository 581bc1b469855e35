import json
import os
import re
import subprocess
import sys

import pytest
from lsprotocol import types

from ruler import folders
from ruler.cli import run

GAP = "expression gap {\n  python `gap($a, $b)`\n  cpp `apart($a, $b)`\n}\n"
UNBOUND = GAP.replace("apart($a, $b)", "apart($a, $c)")
FAULTY = """\
expression gap {
  python `gap($a)` when $a is integer
  cobol `gap($a)`
}
translate python -> cpp
expression twice {
  from `twice($x)`
  to `$x + $y`
}
expression unfinished {
  from `thrice($x)
"""


def extent(diagnostic):
    start, end = diagnostic.range.start, diagnostic.range.end
    return start.line, start.character, end.character


def test_they_are_the_problems_of_rules_check(editor, tmp_path, capsys):
    (tmp_path / "my.rrl").write_text(FAULTY)
    run(["rules", "check", str(tmp_path / "my.rrl"), "--format", "json", "--no-default-rules"])
    wanted = json.loads(capsys.readouterr().out)["problems"]
    found = editor.diagnostics(editor.open(FAULTY))
    assert len(found) == 3
    assert [(*extent(each)[:2], each.message) for each in found] == [
        (each["line"] - 1, each["column"] - 1, f"{each['cause']}\nhint: {each['hint']}") for each in wanted
    ]


def test_they_follow_the_buffer_and_go_when_it_closes(editor):
    uri = editor.open(GAP, "untitled:Untitled-1")
    assert editor.diagnostics(uri) == []
    editor.change(uri, UNBOUND)
    assert any("unbound hole $c" in each.message for each in editor.diagnostics(uri))
    editor.close(uri)
    assert editor.diagnostics(uri, until=lambda found: not found) == []


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_places_count_utf16_units_and_only_real_line_ends(editor, line_end):
    text = '\ufeff# a\u2028b\x0c\nexpression smile {\n  python `f("😀", $a)` when $a is lit\n}\n'
    [found] = editor.diagnostics(editor.open(text.replace("\n", line_end)))
    assert extent(found) == (2, 34, 37)


def test_a_file_may_add_to_a_shipped_concept(editor):
    uri = editor.open("statement swap {\n  cpp also `exchange_both($a, $b);`\n}\n")
    assert editor.diagnostics(uri) == []
    editor.change(uri, "expression swap {\n  cpp also `exchange_both($a, $b)`\n}\n")
    [found] = editor.diagnostics(uri)
    assert "is at the statement level at rules/core/assignment.rrl" in found.message


def test_an_edited_shipped_file_is_not_held_against_its_saved_self(editor):
    path = folders.shipped("rules") / "core" / "assignment.rrl"
    edited = path.read_text("utf-8").replace(
        "statement swap {", 'statement swap {\n  like no-such caveat "x"'
    )
    uri = editor.open(re.sub(r"\$t\b", "$spare", edited), path.as_uri())
    found = editor.diagnostics(uri)
    editor.close(uri)
    assert [each.message.partition("\n")[0] for each in found] == ["there is no other concept 'no-such'"]


def test_files_of_the_rules_flag_are_in_force_as_their_buffers_have_them(start_editor, tmp_path):
    (tmp_path / "gap.rrl").write_text(GAP)
    with start_editor(tmp_path, "--rules", ".", "--no-default-rules", encodings=["utf-8"]) as editor:
        addition = editor.open("expression gap {\n  java `é($a, $b)` }  é")
        assert [extent(each) for each in editor.diagnostics(addition)] == [(1, 23, 25)]
        editor.change(addition, "expression gap {\n  java `gap($a, $b)`\n}\n")
        assert editor.diagnostics(addition) == []

        base = editor.open("expression gap {", (tmp_path / "gap.rrl").as_uri())
        error, warning = editor.diagnostics(addition, until=bool)
        assert "spelt only in Java" in error.message
        assert warning.severity == types.DiagnosticSeverity.Warning
        assert warning.message.startswith("gap.rrl is left out\nhint: gap.rrl:1:17: unexpected end")
        editor.close(base)
        assert editor.diagnostics(addition, until=lambda found: not found) == []

        rule = "expression {} {{\n  from `f($x)`\n  to `g($x)`\n}}\n"
        twins = editor.open("translate python -> cpp\n" + rule.format("one") + rule.format("two"))
        [redundant] = editor.diagnostics(twins, until=bool)
        assert redundant.message.startswith("rule two is made redundant by one")


def test_a_held_up_check_blocks_nothing_and_is_dropped_when_stale(start_editor, tmp_path, monkeypatch):
    gate = tmp_path / "gate"
    os.mkfifo(gate)
    (tmp_path / "sitecustomize.py").write_text(
        f"import sys\nif 'ruler.batch.worker' in ' '.join(sys.orig_argv):\n    open({str(gate)!r}).close()\n"
        f"    open({str(gate)!r} + '2').close()\n"
    )
    os.mkfifo(f"{gate}2")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with start_editor(tmp_path, "--no-default-rules") as editor:
        uri = editor.open(UNBOUND)
        gate.write_text("")  # The first check has begun, and waits at the second gate.
        editor.change(uri, GAP)
        assert editor.at_cursor(types.TEXT_DOCUMENT_COMPLETION, "‸")
        (tmp_path / "gate2").write_text("")
        assert editor.diagnostics(uri) == []
        assert [each.version for each in editor.published if each.uri == uri] == [2]


def test_a_worker_that_dies_is_reported_and_replaced(start_editor, tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(
        "import os, sys\nif 'ruler.batch.worker' in ' '.join(sys.orig_argv) and not os.path.exists('died'):\n"
        "    os.mkdir('died')\n    os._exit(9)\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with start_editor(tmp_path, "--no-default-rules") as editor:
        uri = editor.open(GAP)
        assert editor.diagnostics(uri)[0].message.startswith("the check did not finish: its worker died")
        editor.change(uri, GAP)
        assert editor.diagnostics(uri) == []


def test_without_pygls_the_other_commands_load_and_this_one_says_what_to_install():
    program = (
        "import sys; sys.modules['pygls'] = sys.modules['lsprotocol'] = None\n"
        "import importlib, ruler.cli as cli\n"
        "for module, _ in cli.COMMANDS.values(): importlib.import_module(module)\n"
        "cli.main(['lsp'])"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, input="")
    assert done.returncode == 3
    assert "needs pygls\nhint: install RulER with its extra `lsp`" in done.stderr


def test_a_missing_rules_file_is_an_error_at_the_start(tmp_path, capsys):
    assert run(["lsp", "--rules", str(tmp_path / "absent.rrl")]) == 2
    assert "absent.rrl" in capsys.readouterr().err
