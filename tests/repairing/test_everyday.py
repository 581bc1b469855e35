"""Faults in the use of the everyday library get the patch that a person would write."""

import json
import tomllib
from pathlib import Path

import pytest
from pairs import SETTINGS, case_of

from ruler import pipeline
from ruler.languages import language_named
from ruler.repairing.folding import folded

PAIRS = tomllib.loads(Path(__file__).with_name("everyday_pairs.toml").read_text("utf-8"))


@pytest.mark.parametrize("name", PAIRS)
def test_it_is_repaired_in_the_target_s_own_style(name):
    pair = PAIRS[name]
    case = case_of(pair["source"], pair["target"], json.loads(pair["tests"]), pair["languages"], ("f", "f"))
    result = pipeline.repair(case, SETTINGS)
    assert result.status == "repaired"
    assert not result.patch.guessed
    lines = result.repaired.splitlines()
    assert pair["line"] in lines, result.repaired
    assert len(set(pair["target"].splitlines()) - set(lines)) <= pair["removes"], result.repaired


@pytest.mark.parametrize(
    ("language", "text", "plain"),
    [
        ("javascript", 'new RegExp("^(?:" + "(?i)a/b" + ")$").test(s)', r"/^a\/b$/i.test(s)"),
        ("javascript", "new Date(y, 3 - 1, m + 1 - 1)", "new Date(y, 2, m)"),
        ("java", 's.split(java.util.regex.Pattern.quote("."), -1)', r's.split("\\.", -1)'),
        ("java", 'String.format("%." + 3 + "f", x)', 'String.format("%.3f", x)'),
        ("python", 'f"{x:.{3}f}"', 'f"{x:.3f}"'),
    ],
)
def test_what_a_template_leaves_is_worked_out(language, text, plain):
    assert folded(language_named(language), text, "expression", "call:", True)[0] == plain
