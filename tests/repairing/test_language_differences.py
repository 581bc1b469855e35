"""Where the languages differ, the repair is right at the boundaries too, and not merely passing."""

import json
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest
from pairs import SETTINGS, case_of

from ruler import pipeline

PAIRS = tomllib.loads(Path(__file__).with_name("language_differences.toml").read_text("utf-8"))


@pytest.mark.parametrize("name", PAIRS)
def test_it_is_located_and_repaired(name):
    pair = PAIRS[name]
    settings = replace(SETTINGS, strict=pair.get("strict", False))
    case = case_of(
        pair["source"], pair["target"], json.loads(pair.get("tests", "[]")), pair["languages"], ("f", "f")
    )
    result = pipeline.repair(case, settings)
    assert result.status == "repaired"
    assert result.suspects[0] in pair["lines"]
    assert not result.patch.guessed
    after = case_of(
        pair["source"], result.repaired, json.loads(pair["boundaries"]), pair["languages"], ("f", "f")
    )
    assert pipeline.locate(after, settings).status == "agrees"
