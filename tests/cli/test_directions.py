"""Every job in all twelve directions, on examples/receipt: one program in four languages, right and wrong."""

import json
from itertools import permutations
from pathlib import Path

import pytest

import ruler
from ruler import cli

EXAMPLE = Path(__file__).parents[2] / "examples" / "receipt"
FILES = {"python": "receipt.py", "java": "Receipt.java", "cpp": "receipt.cpp", "javascript": "receipt.js"}
FAULTY_LINE = {"python": 8, "java": 9, "cpp": 9, "javascript": 4}
TESTS = EXAMPLE / "tests.json"
DIRECTIONS = list(permutations(FILES, 2))
directions = pytest.mark.parametrize(("source", "target"), DIRECTIONS)


def write_cases(path, folder):
    cases = [
        {
            "id": f"{source}-{target}",
            "source": {"path": str(EXAMPLE / FILES[source])},
            "target": {"path": str(folder / FILES[target])},
            "tests": {"path": str(TESTS)},
        }
        for source, target in DIRECTIONS
    ]
    path.write_text("".join(json.dumps(case) + "\n" for case in cases))
    return str(path)


@directions
def test_the_right_programs_align_by_rule_and_are_explained(source, target, capsys):
    paths = EXAMPLE / FILES[source], EXAMPLE / FILES[target]
    links = ruler.align(*paths).links
    assert [link.reason for link in links] == ["rule"] * 8

    assert cli.run(["explain", *map(str, paths), "--line", str(links[4].source[0])]) == 0
    assert "raise-to (concept, rules/core/" in capsys.readouterr().out


@directions
def test_the_wrong_program_is_repaired_to_the_right_one(source, target):
    result = ruler.repair(EXAMPLE / FILES[source], EXAMPLE / "wrong" / FILES[target], TESTS)
    assert result.repaired == (EXAMPLE / FILES[target]).read_text()
    assert {bool(edit.rules) for edit in result.patch.edits} == {True}


@pytest.mark.slow
def test_one_batch_locates_in_every_direction(tmp_path):
    cases, results = write_cases(tmp_path / "cases.jsonl", EXAMPLE / "wrong"), tmp_path / "results.jsonl"
    assert cli.run(["batch", "locate", cases, "-o", str(results), "-j", "1"]) == 0
    found = [json.loads(line)["suspects"][0] for line in results.read_text().splitlines()]
    assert found == [FAULTY_LINE[target] for _, target in DIRECTIONS]


@pytest.mark.slow
def test_mining_learns_every_direction_from_no_rules(tmp_path):
    cases, mined = write_cases(tmp_path / "cases.jsonl", EXAMPLE), tmp_path / "mined.rrl"
    flags = ["--min-support", "1", "--no-default-rules", "-j", "1"]
    assert cli.run(["mine", cases, "-o", str(mined), *flags]) == 0
    for source, target in DIRECTIONS:
        result = ruler.align(
            EXAMPLE / FILES[source], EXAMPLE / FILES[target], rules=mined, default_rules=False
        )
        assert sum(link.reason == "rule" for link in result.links) >= 5, (source, target)
