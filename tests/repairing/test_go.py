"""Wrong translations into Go and out of it."""

import subprocess
import tomllib
from pathlib import Path

import pytest
from pairs import SETTINGS, case_of

import ruler
from ruler import pipeline

PAIRS = tomllib.loads(Path(__file__).with_name("go_pairs.toml").read_text("utf-8"))


def is_formatted(code):
    return subprocess.run(["gofmt"], input=code, capture_output=True, text=True, check=False).stdout == code


@pytest.mark.parametrize("name", PAIRS)
def test_it_is_repaired(name):
    pair = PAIRS[name]
    languages = pair.get("languages", ["python", "go"])
    target = "package main\n\n" * (languages[1] == "go") + pair["target"]
    result = pipeline.repair(case_of(pair["source"], target, pair["tests"], languages), SETTINGS)
    assert result.status == "repaired"
    assert not result.patch.guessed
    assert "line" not in pair or (result.divergence.kind, result.suspects[0]) == ("path", pair["line"])
    assert all(each in result.repaired for each in pair["contains"]), result.repaired
    assert not any(each in result.repaired for each in pair.get("lacks", ())), result.repaired
    if languages[1] == "go" and is_formatted(target):
        assert is_formatted(result.repaired), result.repaired


def test_a_map_that_is_in_order_by_chance_does_not_agree():
    source = "def f(a, b):\n    return list({a: 1, b: 2, a + b: 3, a * b: 4})\n"
    target = """
        package main

        func f(a, b int) (keys []int) {
            for key := range map[int]int{a: 1, b: 2, a + b: 3, a * b: 4} {
                keys = append(keys, key)
            }
            return keys
        }
    """
    tests = [[n, n + 1] for n in range(2, 6)]
    assert pipeline.locate(case_of(source, target, tests, ("python", "go")), SETTINGS).status == "diverges"


def test_the_entry_is_sought_in_the_given_file_and_not_in_its_package(write):
    write(
        {
            "twice.go": "package sums\n\nfunc Twice(n int) int { return 2 * n }\n",
            "half.go": "package sums\n\nfunc Half(n int) int { return n / 2 }\n",
            "twice.py": "def twice(n):\n    return n + n\n",
            "tests.json": '[{"args": [3]}]',
        }
    )
    assert ruler.locate("twice.go", "twice.py", tests="tests.json").status == "agrees"
