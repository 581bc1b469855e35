import json
from pathlib import Path

import pytest
from messages_mock import KEY, message
from sample_pairs import ruler_command

from ruler import cli

SOURCE = "import zlib\n\ndef low_sum(s):\n    return zlib.adler32(s.encode()) % 65536\n"
TARGET = "function low_sum(s) {\n    return s.length;\n}\n"
RIGHT = "return [...s].reduce((sum, c) => (sum + c.charCodeAt(0)) % 65521, 1);"
TESTS = [{"args": [text]} for text in ("a", "hello", "", "zebra crossing")]
REPAIR = ["repair", "a.py", "a.js", "--tests", "tests.json", "--format", "json"]
ALONE = ["--no-default-rules"]


@pytest.fixture(autouse=True)
def pair(own_replies):
    Path("a.py").write_text(SOURCE)
    Path("a.js").write_text(TARGET)
    Path("tests.json").write_text(json.dumps(TESTS))


def test_nothing_is_asked_without_the_flag(api):
    assert cli.run([*REPAIR, *ALONE]) == 1
    assert api.requests == []


def test_a_patch_that_the_rules_cannot_give_comes_from_the_model(api, capsys):
    api.replies.append(message(f"Try this:\n```js\n{RIGHT}\n```"))
    assert cli.run([*REPAIR, *ALONE, "--llm", "--base-url", api.url, "--model", "small"]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["repaired"] == TARGET.replace("return s.length;", RIGHT)
    assert "{\n    <MASK>\n}" in api.requests[0]["messages"][0]["content"]
    assert "translator: 1 request, 100 tokens in" in err and KEY not in out + err


@pytest.mark.parametrize("reply", ["return 98;", "return ((;", "I would rather not."])
def test_a_wrong_reply_is_not_accepted(api, reply):
    api.replies.append(message(reply))
    assert cli.run([*REPAIR, *ALONE, "--llm", "--base-url", api.url, "--in-place"]) == 1
    assert api.requests and Path("a.js").read_text() == TARGET


def test_a_batch_reports_what_its_workers_used(api):
    api.replies.append(message(RIGHT))
    sides = {"source": {"path": "a.py"}, "target": {"path": "a.js"}}
    Path("cases.jsonl").write_text(json.dumps(sides | {"tests": TESTS}))
    flags = ["--llm", "--base-url", api.url, "--no-reply-cache"]
    done = ruler_command("batch", "repair", "cases.jsonl", "-j", "2", *ALONE, *flags)
    assert json.loads(done.stdout)["status"] == "repaired"
    assert b"translator: 1 request" in done.stderr


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ([*REPAIR, "--translator-command", "cat"], 2, "--translator-command needs --llm"),
        ([*REPAIR, "--llm", "--translator-command", "cat", "--model", "m"], 2, "cannot be used together"),
        (["batch", "align", "cases.jsonl", "--llm", "--translator-command", "cat"], 2, "only for repair"),
        ([*REPAIR, "--llm"], 3, "ANTHROPIC_API_KEY holds no key"),
    ],
)
def test_flags_that_do_not_fit(api, monkeypatch, capsys, line, status, words):
    monkeypatch.delenv("ANTHROPIC_API_KEY")
    assert cli.run(line) == status
    assert words in capsys.readouterr().err
