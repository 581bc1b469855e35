import json
import re
from dataclasses import replace
from pathlib import Path

import pytest
from pairs import SETTINGS, case_of
from sample_pairs import CPP, PYTHON, WRONG_CPP

from ruler import api, pipeline, reports
from ruler.results import Change, Divergence, Moment, Patch, Result
from ruler.settings import Settings

FOUND = Divergence("path", "it goes on", {"args": [3]}, None, False, True, 3, 3, [Moment(2, 2, {"n": 3}, {})])
DIVERGES = Result("a", "diverges", suspects=[4, 3], divergence=FOUND)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run_of(result, saved=WRONG_CPP):
    Path("a.py").write_text(PYTHON)
    Path("my file.cpp").write_bytes(saved.encode())
    pair = api.read_pair("a.py", Path("my file.cpp").absolute())
    log = json.loads(api.PairResult.of(result, pair, Settings()).render("sarif"))
    assert log["version"] == "2.1.0"
    return log["runs"][0]


def place(location):
    where = location["physicalLocation"]
    return where["artifactLocation"]["uri"], where["region"]["startLine"]


def applied(text, fix):
    starts = [0, *(found.end() for found in re.finditer("\n", text))]
    for each in reversed(fix["artifactChanges"][0]["replacements"]):
        region = each["deletedRegion"]
        start, end = (starts[region[f"{e}Line"] - 1] + region[f"{e}Column"] - 1 for e in ("start", "end"))
        text = text[:start] + each["insertedContent"]["text"] + text[end:]
    return text


def test_a_divergence_is_one_finding_at_the_likeliest_suspect():
    run = run_of(DIVERGES)
    [finding] = run["results"]
    assert run["tool"]["driver"]["rules"][finding["ruleIndex"]]["id"] == finding["ruleId"] == "path"
    assert finding["message"]["text"] == 'This differs from a.py: it goes on. Test: {{"args": [3]}}'
    assert place(finding["locations"][0]) == ("my%20file.cpp", 4)
    assert [place(each)[0] for each in finding["relatedLocations"]] == ["a.py", *["my%20file.cpp"] * 2]
    source_steps = finding["codeFlows"][0]["threadFlows"][1]["locations"]
    assert source_steps[0]["location"]["message"]["text"] == "n = 3"
    assert "fixes" not in finding


@pytest.mark.parametrize(
    "saved_as",
    [str, lambda code: code.replace("\n", "\r\n"), str.rstrip, "Here it is:\n```cpp\n{}```\n".format],
    ids=["plain", "crlf", "no last line end", "markdown"],
)
def test_a_fix_gives_the_repaired_file(saved_as):
    saved, mended = saved_as(WRONG_CPP), "#include <vector>\n" + CPP.removesuffix("}\n") + "} // é\n"
    code = "\n" * 2 * saved.startswith("Here") + mended
    patch = Patch([Change([3], "<=", "<", "one too far", ["count-up"])], False, code, 3, 3, 0, 0)
    [fix] = run_of(replace(DIVERGES, status="repaired", patch=patch, repaired=code), saved)["results"][0][
        "fixes"
    ]
    assert applied(saved, fix) == saved_as(mended)
    assert fix["description"]["text"] == "one too far (rules: count-up)"


def test_a_partial_patch_is_no_fix():
    patch = Patch([Change([3], "<=", "<", "one too far", [])], True, CPP, 2, 3, 0, 0)
    assert "fixes" not in run_of(replace(DIVERGES, status="unrepaired", patch=patch))["results"][0]


def test_agreement_and_errors_have_no_findings():
    agrees, failed = run_of(Result("a", "agrees")), run_of(Result("a", "error", error="no compiler"))
    assert agrees["results"] == failed["results"] == []
    assert [run["invocations"][0]["executionSuccessful"] for run in (agrees, failed)] == [True, False]


def test_it_has_what_code_scanning_requires():
    case = case_of(
        "def f(n):\n    return n\n", "function f(n) {\n  return -n;\n}\n", [[1]], ("python", "javascript")
    )
    [run] = json.loads(reports.render("sarif", case, pipeline.locate(case, SETTINGS), SETTINGS))["runs"]
    assert run["automationDetails"]["id"] == "ruler/target.javascript/"
    assert all(
        rule["fullDescription"]["text"] and rule["help"]["text"] for rule in run["tool"]["driver"]["rules"]
    )
    [found] = [each for each in run["results"] if each["level"] != "note"]
    region = found["locations"][0]["physicalLocation"]["region"]
    assert region == {"startLine": 2, "startColumn": 1, "endLine": 2, "endColumn": 13}
    assert {*found["partialFingerprints"]} == {"rulerSuspectHash/v1", "rulerDifferenceId/v1"}


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("it gives [a](b)", r"it gives \[a\](b)"),
        (r"calls[2](0) gives \[", r"calls\[2\](0) gives \\\["),
        ("xs[2] is out of bounds", "xs[2] is out of bounds"),
    ],
)
def test_what_a_program_says_is_never_a_link(text, written):
    [finding] = run_of(replace(DIVERGES, divergence=replace(FOUND, message=text, test=None)))["results"]
    assert finding["message"]["text"] == f"This differs from a.py: {written}."


def test_a_fingerprint_follows_the_text_of_the_suspect_and_not_its_line():
    def fingerprint(suspect, saved):
        return run_of(replace(DIVERGES, suspects=[suspect]), saved)["results"][0]["partialFingerprints"]

    assert fingerprint(4, WRONG_CPP) == fingerprint(5, "// new\n" + WRONG_CPP) != fingerprint(3, WRONG_CPP)
