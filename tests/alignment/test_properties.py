"""Seeded properties, on the pairs that the repair tests use."""

import random
import re
import shutil
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest
from pairs import SETTINGS, case_of

from ruler import pipeline
from ruler.alignment import facts
from ruler.alignment.aligner import align_pairs
from ruler.alignment.pairs import read_pair
from ruler.syntax.splices import Splice, apply

CASES = [
    case_of(
        pair["source"],
        re.sub(" *//.*", "", pair["target"]),
        languages=(pair.get("language", "python"), "cpp"),
    )
    for path in sorted((Path(__file__).parents[1] / "repairing" / "pairs").glob("*.toml"))
    for name, pair in tomllib.loads(path.read_text()).items()
    # The first does not parse. The fault of the second is two swapped names, which any renaming hides.
    # In the third, `self.x = x` has one name for what the target has two: see docs/languages.md.
    if name not in ("missing-semicolon", "structured-bindings", "fields-with-underscores")
]


def statement_links(cases, settings=SETTINGS):
    """By the statements' numbers, so that layout does not count."""
    found = {}
    for language in {case.source.language for case in cases}:
        chosen = {
            number: read_pair(case) for number, case in enumerate(cases) if case.source.language is language
        }
        table = pipeline.rule_table(language, cases[0].target.language, settings)
        for number, alignment in zip(
            chosen, align_pairs(list(chosen.values()), table, settings), strict=True
        ):
            found[number] = [
                ([s.index for s in link.sources], [t.index for t in link.targets], link.reason)
                for link in alignment.links
            ]
    return found


def with_target(case, code):
    return replace(case, target=replace(case.target, code=code))


def renamed(case, pick):
    target = read_pair(case).target
    names = sorted({each.name for routine in target.routines for each in routine.declarations})
    fresh = dict(zip(names, (f"q{number}" for number in pick.sample(range(1000), len(names))), strict=True))
    marks = {
        node.start
        for each in target.statements
        for node in each.node.walk()
        if node.kind in ("mark", "member")
    }
    words = [
        word
        for word in re.finditer(r"(?<![\w\\<])\w+", target.code)
        if word[0] in fresh and word.start() not in marks
    ]
    return with_target(case, apply(target.code, [Splice(*word.span(), fresh[word[0]]) for word in words]))


def reformatted(case, pick):
    gaps = ("  ", "\n\t", " /* a; b */ ", " // note\n")
    lines = [
        line
        if line.startswith("#") or '"' in line
        else re.sub(" ", lambda _: pick.choice(gaps), line.strip())
        for line in case.target.code.split("\n")
    ]
    return with_target(case, "\n".join(lines))


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("change", [renamed, reformatted])
def test_renaming_layout_and_comments_change_no_link(change, seed):
    pick = random.Random(seed)
    assert statement_links([change(case, pick) for case in CASES]) == statement_links(CASES)


def test_a_pair_aligns_the_same_alone_as_among_others():
    together = statement_links(CASES)
    for number in random.Random(0).sample(range(len(CASES)), 12):
        assert statement_links([CASES[number]])[0] == together[number]


def jumbled(pick):
    """A pair made of a few statements that are much alike, some of them dropped, doubled or changed."""
    choices = [
        ("a += 1", "a += 1;"),
        ("a += 1", "a += 2;"),
        ("b = a", "b = a;"),
        ("a = b = 0", "a = 0; b = 0;"),
        ("if a: b = a", "if (a) b = a;"),
        ("return a", "return a;"),
        ("", "a += 1;"),
        ("b = a", ""),
    ]
    sources, targets = zip(*pick.choices(choices, k=pick.randint(1, 14)), strict=True)
    source = "\n    ".join(["def f(a, b):", *sources, "pass"])
    return case_of(source, "\n".join(["int f(int a, int b) {", *targets, "}"]))


def test_the_opening_is_what_the_search_would_find(monkeypatch):
    cases = [jumbled(random.Random(seed)) for seed in range(80)]
    usual = statement_links(cases)
    searching_all = f"{facts.datalog_program()}\ncontested(source, target) :- facing(source, target)."
    monkeypatch.setattr(facts, "datalog_program", lambda: searching_all)
    assert statement_links(cases) == usual


@pytest.mark.skipif(not shutil.which("souffle"), reason="Soufflé is not on PATH")
def test_both_engines_give_the_same_links():
    results = [
        pipeline.align_many(CASES, replace(SETTINGS, engine=engine)) for engine in ("souffle", "embedded")
    ]
    assert [result.links for result in results[0]] == [result.links for result in results[1]]
