"""What users stored with a release still opens and means the same. Each folder was written by that commit."""

import json
import shutil
from pathlib import Path

import pytest

from ruler import cli
from ruler.authoring.showing import show_rule
from ruler.rules.base import concepts_among, load_rules, shipped_files

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/cases.jsonl"))


@pytest.fixture(autouse=True, params=RELEASES, ids=lambda folder: folder.name)
def release(request, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(request.param, tmp_path / "stored"))


def records(path):
    return [json.loads(line) for line in Path(path).read_text().splitlines()]


def test_rules_load_hold_and_keep_their_layout(capsys):
    for command in (["check"], ["test"], ["fmt", "--check"]):
        assert cli.run(["rules", *command, "own.rrl"]) == 0, capsys.readouterr()


def test_cases_and_rules_give_the_stored_alignments():
    assert cli.run(["batch", "align", "cases.jsonl", "-o", "new.jsonl", "--rules", "own.rrl", "-j", "1"]) == 0
    old, new = records("align.jsonl"), records("new.jsonl")
    for key in ("schema", "id", "status", "alignment", "error", "digest"):
        assert [each.get(key) for each in new] == [each.get(key) for each in old]
    for before, after in zip(old[2]["links"], new[2]["links"], strict=True):
        assert after.items() >= before.items()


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
    if isinstance(value, dict):
        return {each for key in value for each in {(*path, key), *fields_of(value[key], (*path, key))}}
    return {each for item in value for each in fields_of(item, path)} if isinstance(value, list) else set()


@pytest.mark.parametrize("results", ["align.jsonl", "repair.jsonl"])
def test_stored_results_make_a_report(results):
    assert cli.run(["report", results, "-o", "report.html"]) == 0
    assert "the program is empty" in Path("report.html").read_text()


def test_every_name_of_a_core_rule_still_resolves():
    rules = load_rules(shipped_files())
    concepts, current = concepts_among(rules), {rule.name for rule in rules}
    names = Path("core-rule-names.txt").read_text().split()
    assert [name for name in names if name not in current and concepts.name_of(name) not in current] == []
    renamed = next(name for name in names if name not in current)
    assert f" {concepts.name_of(renamed)} {{" in show_rule(renamed, shipped_files())
