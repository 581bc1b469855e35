import pytest
from lsprotocol import types

RULES = """\
expression twice {
  python     `$a * 2`
  javascript `$a + $a`
  check a = 3 gives 6
}

expression thrice {
  python     `$a * 3`
  javascript `$a * 4`
  check a = 3 gives 9
}

expression unchecked {
  python     `f($a)`
  javascript `g($a)`
}
"""


@pytest.fixture(scope="module")
def editor(start_editor, tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    (folder / "half.rrl").write_text(
        "expression half {\n  python `$a / 2`\n  javascript `$a / 2`\n  check a = 8 gives 4\n}\n"
    )
    with start_editor(folder, "--no-default-rules", "--rules", "half.rrl") as editor:
        yield editor


def lenses(editor, uri):
    return editor.ask(types.TEXT_DOCUMENT_CODE_LENS, types.CodeLensParams(types.TextDocumentIdentifier(uri)))


def click(editor, command):
    editor.ask(
        types.WORKSPACE_EXECUTE_COMMAND, types.ExecuteCommandParams(command.command, command.arguments)
    )
    return editor.messages[-1].message


def test_a_lens_runs_one_rule_and_its_failures_last_until_an_edit(editor):
    uri = editor.open(RULES)
    twice, thrice = lenses(editor, uri)
    assert (twice.range.start.line, thrice.range.start.line) == (0, 6)
    assert click(editor, twice.command) == "twice: all checks pass"
    assert click(editor, thrice.command) == "thrice: 1 failure"
    [failure] = editor.diagnostics(uri)
    assert failure.range.start.line == 8
    assert "JavaScript gives 12" in failure.message
    editor.change(uri, RULES + "\n")
    assert editor.diagnostics(uri) == []


def test_an_added_spelling_is_held_to_the_checks_of_another_file_by_a_code_action(editor):
    uri = editor.open("expression half {\n  python also `$a / 4`\n}\n")
    cursor = types.Range(types.Position(1, 4), types.Position(1, 4))
    params = types.CodeActionParams(types.TextDocumentIdentifier(uri), cursor, types.CodeActionContext([]))
    [action] = editor.ask(types.TEXT_DOCUMENT_CODE_ACTION, params)
    assert click(editor, action) == "half: 1 failure"
    assert "the check at half.rrl:4 wants 4" in editor.diagnostics(uri)[0].message


def test_checks_that_cannot_run_say_why(editor):
    uri = editor.open(RULES + "expression {")
    lens, _ = lenses(editor, uri)
    assert ":17:12: unexpected '{'" in click(editor, lens.command)
    editor.close(uri)
    assert click(editor, lens.command) == "twice: the checks cannot run: no open file has this rule"
