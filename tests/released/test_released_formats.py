"""What users stored with a release still opens and means the same. Each folder was written by that commit."""

import html
import json
import runpy
import shutil
from pathlib import Path

import pytest

from ruler import cli
from ruler.authoring.showing import show_rule
from ruler.rules.base import concepts_among, load_rules, shipped_files

RELEASES = sorted(path.parent.name for path in Path(__file__).parent.glob("*/cases.jsonl"))

every_release = pytest.mark.parametrize("release", RELEASES, indirect=True)
only_with_parts = pytest.mark.parametrize("release", ["b3a084c"], indirect=True)
pytestmark = pytest.mark.usefixtures("release")


@pytest.fixture
def release(request, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).with_name(request.param), tmp_path / "stored"))


def records(path):
    return [json.loads(line) for line in Path(path).read_text().splitlines()]


@every_release
def test_rules_load_hold_and_keep_their_layout(capsys):
    for command in (["check"], ["test"], ["fmt", "--check"]):
        assert cli.run(["rules", *command, "own.rrl"]) == 0, capsys.readouterr()


@every_release
def test_cases_and_rules_give_the_stored_alignments():
    assert cli.run(["batch", "align", "cases.jsonl", "-o", "new.jsonl", "--rules", "own.rrl", "-j", "1"]) == 0
    old, new = records("align.jsonl"), records("new.jsonl")
    for key in ("schema", "id", "status", "alignment", "error", "digest"):
        assert [each.get(key) for each in new] == [each.get(key) for each in old]
    for before, after in zip(old[2]["links"], new[2]["links"], strict=True):
        assert after.items() >= before.items()


@every_release
def test_stored_results_are_resumed_unchanged_and_the_rest_has_every_field():
    stored = records("repair.jsonl")
    for kept in (0, len(stored)):
        lines = Path("repair.jsonl").read_text().splitlines(keepends=True)[:kept]
        Path("new.jsonl").write_text("".join(lines))
        Path("some.jsonl").write_text("".join(Path("cases.jsonl").read_text().splitlines(True)[: kept or 2]))
        assert cli.run(["batch", "repair", "some.jsonl", "-o", "new.jsonl", "--resume", "-j", "1"]) == 0
        assert Path("new.jsonl").read_text().startswith("".join(lines))
        for before, after in zip(stored, records("new.jsonl"), strict=False):
            assert fields_of(before) <= fields_of(after)
            assert (after["status"], after.get("repaired")) == (before["status"], before.get("repaired"))


def fields_of(value, path=()):
    """Each key, with the keys that lead to it. Those of `candidates` and of a call's arguments are data."""
    if isinstance(value, dict) and not {"candidates", "args"} & set(path):
        return {each for key in value for each in {(*path, key), *fields_of(value[key], (*path, key))}}
    return {each for item in value for each in fields_of(item, path)} if isinstance(value, list) else set()


@every_release
@pytest.mark.parametrize("results", ["align.jsonl", "repair.jsonl"])
def test_stored_results_make_a_report(results):
    assert cli.run(["report", results, "-o", "report.html"]) == 0
    assert "the program is empty" in Path("report.html").read_text()


@every_release
def test_a_program_written_against_the_api_still_runs():
    runpy.run_path("uses_api.py")


@only_with_parts
@pytest.mark.parametrize("command", ["locate", "repair"])
def test_an_entry_a_whole_program_and_parts_read_as_they_did(command):
    assert cli.run(["batch", command, "cases.jsonl", "-o", "new.jsonl", "-j", "1"]) == 0
    for before, after in zip(records(f"{command}.jsonl"), records("new.jsonl"), strict=True):
        assert_reads_alike(before, after)


@only_with_parts
def test_a_pair_of_folders_reads_as_it_did(capsys):
    assert cli.run(["repair", "python", "javascript", "--tests", "post.jsonl", "--format", "json"]) == 0
    [before] = records("folders.json")
    assert_reads_alike(before, json.loads(capsys.readouterr().out))


def assert_reads_alike(before, after):
    assert fields_of(before) - fields_of(after) == set(), before["id"]
    assert findings_of(after) == findings_of(before)


def findings_of(result):
    """What a result says that no choice of the search may change."""
    tests = result.get("tests", {})
    return {
        **{
            key: result.get(key)
            for key in ("schema", "id", "status", "unpaired", "repaired", "repaired_files")
        },
        "first suspect": result.get("suspects", [])[:1],
        "keys of the test": list(result.get("divergence", {}).get("test", ())),
        "tests": [tests.get(key) for key in ("given", "failing", "set_aside", "unreached")],
        "parts": [(part["source"], part["target"], part.get("status")) for part in result.get("parts", ())],
    }


@only_with_parts
def test_every_recorded_test_runs(capsys):
    Path("shelf.js").write_text(Path("shelf.js").read_text().replace("> this.room", ">= this.room"))
    assert cli.run(["locate", "shelf.py", "shelf.js", "--tests", "recorded.json", "--format", "json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["tests"]["given"], result["tests"]["set_aside"]) == (11, [])
    assert {part["status"] for part in result["parts"]} == {"agrees"}


@only_with_parts
def test_a_report_of_stored_results_shows_the_divergence_of_a_pair_with_parts():
    assert cli.run(["report", "locate.jsonl", "-o", "report.html"]) == 0
    assert records("locate.jsonl")[3]["divergence"]["message"] in html.unescape(
        Path("report.html").read_text()
    )


@every_release
def test_every_name_of_a_core_rule_still_resolves():
    rules = load_rules(shipped_files())
    concepts, current = concepts_among(rules), {rule.name for rule in rules}
    names = Path("core-rule-names.txt").read_text().split()
    assert [name for name in names if name not in current and concepts.name_of(name) not in current] == []
    shown = next((name for name in names if name not in current), names[0])
    assert f" {concepts.name_of(shown)} {{" in show_rule(shown, shipped_files())
