import pickle
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from messages_mock import KEY, failure, message

from ruler.errors import MissingToolError
from ruler.languages import language_named
from ruler.translators import Command, MessagesApi, Translator, Usage
from ruler.translators.replies import code_in, filling_in

PYTHON, CPP = language_named("python"), language_named("cpp")
CODE = "int f() {\n    return 1;\n}\n"


def through(api, model="small", **how):
    return Translator(MessagesApi(model, api.url), **how)


def translate(translator, code="def f(): return 1"):
    return translator.translate(PYTHON, code, CPP)


@pytest.mark.parametrize(
    "reply",
    [
        CODE,
        f"Sure! Here it is:\n\n```cpp\n{CODE}```\n\nIt returns `1`.",
        f"```python\ndef f():\n    return 1\n\n\n\n```\nbecomes\n```C++\n{CODE}```",
        f"Here is `f` in C++:\n\n{CODE}\nThat is all.\n",
        f"```\n{CODE}```".replace("\n", "\r\n"),
    ],
)
def test_the_code_is_found_among_prose(reply):
    assert code_in(reply, CPP) == CODE


@pytest.mark.parametrize(
    ("reply", "code"),
    [("", None), ("I cannot do that.", None), ("`n++;`", "n++;\n"), ("Use `n = 1;` there.", "n = 1;\n")],
)
def test_a_short_reply(reply, code):
    assert code_in(reply, CPP) == code


@pytest.mark.parametrize("reply", ["if (a)", "if (a) {", "void f(){\n if (a) { g(); }\n}"])
def test_a_filling_loses_what_is_already_there(reply):
    assert filling_in(reply, "void f() { ", " { g(); } }") == "if (a)"


def test_a_request_and_its_tokens(api):
    api.replies.append(message(f"```cpp\n{CODE}```"))
    translator = through(api)
    assert translate(translator, "s = '```{x}'") == CODE
    [asked] = api.requests
    assert (asked["path"], asked["key"], asked["model"]) == ("/v1/messages", KEY, "small")
    assert "````python\ns = '```{x}'\n````" in asked["messages"][0]["content"]
    assert str(translator.usage) == "1 request, 100 tokens in and 7 out"


def test_the_sdk_retries(api):
    api.replies += [failure(429, "slow down"), failure(529, "overloaded"), message(CODE)]
    assert translate(through(api)) == CODE
    assert len(api.requests) == 3


@pytest.mark.parametrize(
    "reply",
    [
        message(CODE, "max_tokens"),
        message(CODE, "refusal"),
        message(CODE, "model_context_window_exceeded"),
        failure(400, "prompt is too long"),
        failure(400, "input length and `max_tokens` exceed context limit: 190000 + 16000 > 200000"),
        failure(422, "This model's maximum context length is 8192 tokens; lower max_tokens"),
    ],
)
def test_an_unusable_reply_is_nothing_and_is_paid_for_once(api, reply):
    api.replies.append(reply)
    translator = through(api)
    assert [translate(translator), translate(translator)] == [None, None]
    assert (len(api.requests), translator.usage.unusable) == (1, 2)


@pytest.mark.parametrize(
    "reply",
    [
        failure(401, f"bad key {KEY}"),
        failure(400, "Your credit balance is too low"),
        failure(400, "max_tokens: 900000 > 64000, which is the maximum allowed number of output tokens"),
        failure(500, "down"),
        (200, ["no message"]),
    ],
)
def test_a_failure_stops_the_run_and_is_not_kept(api, reply):
    api.replies.append(reply)
    with pytest.raises(MissingToolError) as caught:
        translate(through(api))
    assert KEY not in str(caught.value) and caught.value.__context__ is None
    api.replies[:] = [message(CODE)]
    assert translate(through(api)) == CODE


@pytest.mark.parametrize(
    "reply",
    [
        failure(400, "Output blocked by content filtering policy"),
        failure(413, "Request exceeds the maximum size"),
        failure(422, "messages: invalid text"),
    ],
)
def test_an_error_about_one_request_fails_it_alone(api, reply):
    api.replies += [reply, message(CODE)]
    translator = through(api)
    assert [translate(translator), translate(translator)] == [None, CODE]


def test_a_reply_too_long_to_wait_for_is_streamed(api):
    api.replies.append(message(CODE))
    translator = through(api)
    assert translate(replace(translator, backend=replace(translator.backend, max_tokens=64_000))) == CODE
    assert [each.get("stream") for each in api.requests] == [True]


def test_an_error_in_a_stream_stops_the_run_unless_it_is_about_that_request(api):
    api.replies += [failure(200, "Output blocked", "invalid_request_error"), failure(200, "Overloaded")]
    translator = through(api)
    translator = replace(translator, backend=replace(translator.backend, max_tokens=64_000))
    assert translate(translator) is None
    with pytest.raises(MissingToolError, match="Overloaded"):
        translate(translator)


def test_without_a_key_nothing_is_sent(api, monkeypatch):
    monkeypatch.delenv("ANTHROPIC_API_KEY")
    with pytest.raises(MissingToolError, match="ANTHROPIC_API_KEY"):
        translate(through(api))
    assert api.requests == []


def test_a_second_run_resumes_from_the_disk(api):
    api.replies.append(message(CODE))
    translate(through(api))
    again = through(api, max_requests=0)
    assert (translate(again), again.usage) == (CODE, Usage(cached=1))
    [kept] = Path("replies").iterdir()
    assert KEY not in kept.read_text()
    kept.write_text(kept.read_text()[:-3])
    for translator in (through(api), through(api, "large"), through(api, use_cache=False)):
        assert (translate(translator), translator.usage.requests) == (CODE, 1)


def test_copies_in_other_processes_share_the_cap_and_hold_no_key(api):
    api.replies.append(message(CODE))
    translator = through(api, max_requests=2)
    translate(translator, "a = 1")
    sent = pickle.dumps((translator, PYTHON, CPP))
    assert KEY.encode() not in sent and KEY not in repr(translator)
    script = "import pickle, sys; t, a, b = pickle.load(sys.stdin.buffer); t.translate(a, 'a = 2', b)"
    subprocess.run(
        [sys.executable, "-c", f"import os; os.environ['RULER_CACHE'] = '.'; {script}"],
        input=sent,
        check=True,
    )
    assert translate(translator, "a = 3") is None
    assert translator.usage == Usage(requests=2, denied=1, input_tokens=200, output_tokens=14)
    assert len(api.requests) == 2


def test_a_command_learns_what_is_wanted():
    line = 'echo "$RULER_TASK $RULER_SOURCE_LANGUAGE $RULER_TARGET_LANGUAGE"; cat - "$RULER_SOURCE_FILE"'
    translator = Translator(Command(line))
    assert translate(translator, "$(é);\n") == "translate python cpp\n$(é);\n$(é);\n"
    assert translator.fill("python", "x = 1", "cpp", "{ ", " }\n") == "fill python cpp\n{ <MASK> }\nx = 1"
    assert translate(Translator(Command('grep -c "into C++" "$RULER_PROMPT_FILE"'))) == "1\n"


def test_a_command_that_fails_is_reported_and_asked_again(capsys):
    translator = Translator(Command("cat ready || { echo 'x;'; exit 4; }"))
    assert translate(translator) is None
    assert "failed with status 4: cat: " in capsys.readouterr().err
    Path("ready").write_text(CODE)
    assert translate(translator) == CODE


def test_a_command_that_hangs_or_is_absent(capsys):
    assert translate(Translator(Command("sleep 600", seconds=0.2))) is None
    assert "timeout" in capsys.readouterr().err
    with pytest.raises(MissingToolError, match="does not start"):
        translate(Translator(Command("./absent")))
