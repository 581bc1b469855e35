"""Every difference, the list to review and the closing words, in each format."""

import json
from dataclasses import replace
from typing import get_args

import pytest
from reports.ports import aligned, reviewed
from sample_pairs import PYTHON, WRONG_CPP

import ruler
from ruler import Code
from ruler.api import PairResult
from ruler.results import (
    Caveat,
    CaveatKind,
    Difference,
    Divergence,
    Doubt,
    Part,
    Pinning,
    Result,
    ToReview,
    Tried,
)

MARKUP = "</script></template><img src=x onerror=alert(1)><!--"
PART = Part(
    "total", "total", "a.py", "a.cpp", 1, 1, "entry", 4, 4, "unchecked", "too little ran", public=True
)


@pytest.fixture(scope="module")
def port(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("port"))
        yield aligned()


@pytest.fixture(scope="module")
def single():
    return ruler.align(Code(PYTHON, "python"), Code(WRONG_CPP, "cpp"))


def changed(result, strict=False, **fields):
    plain = {name: getattr(result.joined, name) for name in Result.__slots__}
    return PairResult.of(Result(**plain | fields), result.pair, replace(result.settings, strict=strict))


def sarif_of(result):
    [run] = json.loads(result.render("sarif"))["runs"]
    assert all(run["tool"]["driver"]["rules"][x["ruleIndex"]]["id"] == x["ruleId"] for x in run["results"])
    return run


def selected(page):
    return [each.strip() for each in page.locator(".line[aria-selected] code").all_text_contents()]


def test_the_text_has_every_difference_and_the_list(port):
    text = reviewed(port).render()
    titles = [line.partition(":")[0] for line in text.split("\n") if line.startswith("Difference")]
    assert titles == [
        "Difference Counter.add-0 (value)",
        "Difference double-0 (value)",
        "Difference double-1 (crash)",
    ]
    assert text.count("double => double") == 1
    assert (
        "3 of 5 statements to review:\n  js/lib/maths.js:6  unchecked  return Math.min(x, LIMIT);\n" in text
    )
    assert text.endswith(
        "with 3 differences. Parts: 3 checked (2 diverge, 1 agrees), 1 unchecked, 1 unpaired.\n"
    )


def test_a_single_function_shows_each_of_its_differences(single, show):
    found = [Difference(name, [3], Divergence("value", name)) for name in ("one", "two")]
    result = changed(single, status="diverges", differences=found, divergence=found[0].divergence)
    assert "Difference one" in result.render() and "Difference two" in result.render()
    assert show(result.render("html")).locator(".divergence h2 code").all_inner_texts() == ["one", "two"]


def test_a_long_list_is_cut_and_no_entry_reaches_the_terminal_raw(single):
    text = changed(single, status="agrees", review=[ToReview([3], [3], "unrun", "\x1b[2J")] * 45).render()
    assert text.count("  unrun  ") == 30 and "and 15 more; --format json lists them all" in text
    assert "\x1b" not in text


@pytest.mark.parametrize("format", ["text", "html", "sarif"])
@pytest.mark.parametrize(
    ("pinning", "words"),
    [
        (Pinning(0, "effort"), "The pinning was skipped"),
        (Pinning(9, "budget"), "cut short after 9 near misses"),
    ],
)
def test_a_limit_on_the_pinning_is_told(single, format, pinning, words):
    assert words in changed(single, status="agrees", review=[], vouched=[], pinning=pinning).render(format)


def test_agreement_with_nothing_checked_is_no_clean_bill(single, show):
    result = changed(single, status="agrees", parts=[PART], tests=Tried(0, 9, 0))
    text = result.render()
    assert "Agrees" not in text and "too little ran" in text
    assert text.split("\n")[-2].startswith("Unchecked: no difference showed on 9 generated inputs")
    assert text.endswith("Parts: 0 checked, 1 unchecked, 0 unpaired.\n")
    page = show(result.render("html"))
    assert "agrees" not in page.inner_text("header") and "too little ran" in page.inner_text("main")


@pytest.mark.parametrize(
    ("fields", "shortfalls"),
    [
        ({}, []),
        ({"parts": [replace(PART, public=False)]}, []),
        ({"parts": [PART]}, ["1 public part unchecked (total)"]),
        ({"unported": ["f", "g"]}, ["2 public functions not ported (f, g)"]),
        ({"caveats": [Caveat("message", "", {}, None)]}, ["1 caveat left (message)"]),
    ],
)
def test_strict_fails_what_is_not_checked_and_says_why(single, fields, shortfalls):
    lenient, strict = (changed(single, each, status="agrees", **fields) for each in (False, True))
    assert (lenient.exit_status, lenient.shortfalls) == (0, [])
    assert (strict.exit_status, strict.shortfalls) == (len(shortfalls), shortfalls)
    for format in ("text", "html", "sarif"):
        assert "--strict" not in lenient.render(format)
        assert all(f"Fails --strict: {each}." in strict.render(format) for each in shortfalls)


def test_sarif_has_a_result_for_each_difference_and_a_note_for_each_entry(port):
    results = sarif_of(reviewed(port))["results"]
    assert [each["partialFingerprints"].get("rulerDifferenceId/v1") for each in results[:3]] == [
        "Counter.add-0",
        "double-0",
        "double-1",
    ]
    notes = [(x["level"], x["ruleId"], x["locations"][0]["physicalLocation"]["region"]) for x in results[3:]]
    assert [(level, rule, region["startLine"]) for level, rule, region in notes] == [
        ("note", "review-unchecked", 6),
        ("note", "review-unpinned", 11),
        ("note", "review-unrun", 13),
    ]


def test_sarif_has_a_rule_for_every_caveat_and_doubt(single):
    caveats = [Caveat(kind, "", {}, None) for kind in get_args(CaveatKind)]
    review = [ToReview([3], [], why, "") for why in get_args(Doubt) * 2]
    results = sarif_of(changed(single, status="agrees", caveats=caveats, review=review))["results"]
    assert len({json.dumps(each["partialFingerprints"]) for each in results}) == len(caveats) + len(review)


def test_the_page_steps_through_the_list_by_buttons_and_keys(port, show):
    page = show(reviewed(port).render("html"))
    assert page.locator(".divergence h2 code").all_inner_texts() == ["Counter.add-0", "double-0", "double-1"]
    assert "3 of 5 statements to review" in page.inner_text("#review h2")
    clip = ["return min(x, LIMIT)", "return Math.min(x, LIMIT);"]
    double, alone = ["return x * 2", "return x * 3;"], ["module.exports = { clip, double };"]
    page.click("#stepper >> text=Next")
    assert selected(page) == clip
    for key, nth, lines in [("Enter", 2, double), ("r", 3, alone), ("r", 1, clip), ("R", 3, alone)]:
        page.keyboard.press(key)
        assert (page.inner_text("#position"), selected(page)) == (f"{nth} of 3 to review", lines)
        assert all(0 < x.bounding_box()["y"] < 780 for x in page.locator(".line[aria-selected]").all())
        assert page.inner_text("#why .note .message") == "no input tells it from x * 4"
    page.click("#stepper >> text=Previous")
    assert selected(page) == double
    page.click("#review .jump >> nth=0")
    assert (page.inner_text("#position"), selected(page)) == ("1 of 3 to review", clip)
    page.click(".line[data-shade=runs]")
    assert "it is pinned" in page.inner_text("#why .note")


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_shades_differ_in_colour_and_in_sign(port, show, scheme):
    page = show(reviewed(port).render("html"))
    page.emulate_media(color_scheme=scheme)
    page.keyboard.press("Escape")
    lines = [page.locator(f".line[data-shade={name}]").first for name in ("rules", "runs", "nobody")]
    assert len({each.evaluate("line => getComputedStyle(line).backgroundColor") for each in lines}) == 3
    signs = [each.locator(".sign").text_content() for each in lines]
    assert page.locator(".legend .shade").all_inner_texts() == [
        f"{sign} {words}"
        for sign, words in zip(
            signs, ["1 vouched for by rules", "1 vouched for by runs", "3 to review"], strict=True
        )
    ]
    assert len(set(signs)) == 3


def test_markup_in_an_entry_stays_text(port, show):
    page = show(reviewed(port, MARKUP).render("html"))
    page.keyboard.press("r")
    assert MARKUP in page.text_content("#review") and MARKUP in page.text_content("#why")
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 1)
