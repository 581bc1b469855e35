"""Locates and repairs each pair in pairs/, with the real compilers and tracers."""

import difflib
import re
import tomllib
from pathlib import Path

import pytest
from pairs import SETTINGS, case_of

from ruler import pipeline

PAIRS = {
    name: pair
    for path in sorted(Path(__file__).with_name("pairs").glob("*.toml"))
    for name, pair in tomllib.loads(path.read_text()).items()
}


def changed_lines(before, after):
    """The includes that a patch needs, and blank lines, do not count."""
    old, new = (
        [code for line in text.splitlines() if (code := line.partition("//")[0].strip()) and code[0] != "#"]
        for text in (before, after)
    )
    steps = difflib.SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
    return sum(max(b - a, d - c) for tag, a, b, c, d in steps if tag != "equal")


@pytest.mark.parametrize("name", ["container-passed-by-value", "heap-of-pairs"])
def test_a_declaration_is_blamed_without_a_patch_to_confirm_it(name):
    pair = PAIRS[name]
    result = pipeline.locate(case_of(pair["source"], pair["target"], pair["tests"]), SETTINGS)
    assert "// fault" in pair["target"].splitlines()[result.suspects[0] - 1]


@pytest.mark.parametrize("name", PAIRS)
def test_pair_is_located_and_repaired(name):
    pair = PAIRS[name]
    source, target, languages = pair["source"], pair["target"], (pair.get("language", "python"), "cpp")
    result = pipeline.repair(case_of(source, target, pair["tests"], languages), SETTINGS)

    assert result.status == "repaired"
    assert "// fault" in target.splitlines()[result.suspects[0] - 1]
    assert result.divergence.kind == pair["kind"]
    assert changed_lines(target, result.repaired) <= pair["lines"], result.repaired
    if "contains" in pair:
        assert pair["contains"] in result.repaired
    assert sorted(re.findall("//.*", result.repaired)) == sorted(re.findall("//.*", target))
    again = pipeline.locate(
        case_of(source, result.repaired, pair["tests"] + pair["unseen"], languages), SETTINGS
    )
    assert again.status == "agrees", result.repaired
